//! Writes the graph as an SVG file.

use super::{
    painter_canvas::layout_truncated,
    renderer::{Canvas, GraphRenderer, initials, service_icon_positions, short_id},
};
use egui::{Color32, FontFamily, FontId, Painter, Pos2, Rect, Stroke, vec2};
use std::collections::BTreeSet;

struct SvgCanvas<'a> {
    /// This painter is used only to measure text.
    painter: &'a Painter,
    elements: Vec<String>,
}

pub fn write(renderer: &GraphRenderer<'_>, painter: &Painter) -> String {
    let graph = renderer.diagram.bounds().unwrap_or(Rect::ZERO);
    let legend = legend(renderer);
    let width = 5.5 * legend.len() as f32;
    let footer = Rect::from_min_size(graph.left_bottom() + vec2(0.0, 16.0), vec2(width, 14.0));
    let page = graph.union(footer).expand(16.0);
    let mut svg = SvgCanvas { painter, elements: Vec::new() };
    svg.rect(page, 0.0, renderer.colors.surface, Stroke::NONE);
    renderer.draw(&mut svg);
    svg.text(footer, &legend, FontId::proportional(10.0), renderer.colors.text_subdued);
    let Pos2 { x, y } = page.min;
    let width = page.width().ceil();
    let height = page.height().ceil();
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x:.1} {y:.1} {width} {height}" font-family="Inter, sans-serif">
<title>Plugins, and the contracts between them</title>
{}
</svg>
"#,
        svg.elements.join("\n")
    )
}

/// The text below the graph. An SVG file has no icons or tooltips, so this explains the letters
/// that stand for the shell's services.
fn legend(renderer: &GraphRenderer<'_>) -> String {
    let shell_services: BTreeSet<_> = renderer
        .diagram
        .cards
        .iter()
        .flat_map(service_icon_positions)
        .map(|(service, _)| service)
        .collect();
    let names = shell_services.into_iter().map(|part| short_id(&renderer.snapshot.parts[part].id));
    let services = Vec::from_iter(names.map(|name| format!("{} is {name}", initials(name))));
    let arrows = "An arrow leads from an importer to its provider.";
    if services.is_empty() {
        arrows.into()
    } else {
        format!("{arrows} Of the shell's services, {}.", services.join(", "))
    }
}

fn hex(color: Color32) -> String {
    format!("#{:02x}{:02x}{:02x}", color.r(), color.g(), color.b())
}

fn stroke_attributes(stroke: Stroke) -> String {
    format!(r#"stroke="{}" stroke-width="{}""#, hex(stroke.color), stroke.width)
}

fn points_attribute(points: &[Pos2]) -> String {
    Vec::from_iter(points.iter().map(|Pos2 { x, y }| format!("{x:.1},{y:.1}"))).join(" ")
}

/// Escapes text for XML. Control characters have already been replaced, but XML also forbids U+FFFE
/// and U+FFFF.
fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

impl Canvas for SvgCanvas<'_> {
    fn view(&self) -> Rect {
        Rect::EVERYTHING
    }

    fn zoom(&self) -> f32 {
        1.0
    }

    fn rect(&mut self, rect: Rect, radius: f32, fill: Color32, outline: Stroke) {
        let Pos2 { x, y } = rect.min;
        let width = rect.width();
        let height = rect.height();
        self.elements.push(format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}" fill="{}" {}/>"#,
            hex(fill),
            stroke_attributes(outline)
        ));
    }

    fn line(&mut self, points: Vec<Pos2>, stroke: Stroke, dashes: Option<[f32; 2]>) {
        let dashes = dashes.map(|[dash, gap]| format!(r#" stroke-dasharray="{dash} {gap}""#));
        self.elements.push(format!(
            r#"<polyline points="{}" fill="none" {}{}/>"#,
            points_attribute(&points),
            stroke_attributes(stroke),
            dashes.unwrap_or_default()
        ));
    }

    fn triangle(&mut self, corners: [Pos2; 3], fill: Color32) {
        self.elements.push(format!(
            r#"<polygon points="{}" fill="{}"/>"#,
            points_attribute(&corners),
            hex(fill)
        ));
    }

    fn text(&mut self, within: Rect, text: &str, font: FontId, color: Color32) {
        let size = font.size;
        let weight = if font.family == FontFamily::Proportional { 500 } else { 600 };
        // The text is not truncated. Its length is set, so that it fits its space in any font.
        let length =
            layout_truncated(self.painter, text, font, f32::INFINITY).size().x.min(within.width());
        self.elements.push(format!(
            r#"<text x="{:.1}" y="{:.1}" font-size="{size}" font-weight="{weight}" fill="{}" textLength="{length:.1}" lengthAdjust="spacingAndGlyphs">{}</text>"#,
            within.left(),
            within.center().y + size * 0.35,
            hex(color),
            escaped(text)
        ));
    }

    fn icon(&mut self, Pos2 { x, y }: Pos2, _: &str, letters: &str, color: Color32) {
        let fill = hex(color);
        let letters = escaped(letters);
        let element = if letters.is_empty() {
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{fill}"/>"#)
        } else {
            format!(
                r#"<text x="{x:.1}" y="{:.1}" font-size="9" text-anchor="middle" fill="{fill}">{letters}</text>"#,
                y + 3.0
            )
        };
        self.elements.push(element);
    }
}
