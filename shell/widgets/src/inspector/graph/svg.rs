//! The graph as an SVG file.

use super::{
    scene::{Canvas, Scene, initials, mark_places, short_id},
    screen::fitted,
};
use egui::{Color32, FontFamily, FontId, Painter, Pos2, Rect, Stroke, vec2};
use std::collections::BTreeSet;

struct Svg<'a> {
    /// Only measures text.
    painter: &'a Painter,
    elements: Vec<String>,
}

pub fn write(scene: &Scene<'_>, painter: &Painter) -> String {
    let (graph, key) = (scene.diagram.bounds().unwrap_or(Rect::ZERO), key(scene));
    let width = 5.5 * key.len() as f32;
    let footer = Rect::from_min_size(graph.left_bottom() + vec2(0.0, 16.0), vec2(width, 14.0));
    let (page, mut svg) = (graph.union(footer).expand(16.0), Svg { painter, elements: Vec::new() });
    svg.rect(page, 0.0, scene.colors.surface, Stroke::NONE);
    scene.draw(&mut svg);
    svg.text(footer, &key, FontId::proportional(10.0), scene.colors.text_subdued);
    let (Pos2 { x, y }, width, height) = (page.min, page.width().ceil(), page.height().ceil());
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x:.1} {y:.1} {width} {height}" font-family="Inter, sans-serif">
<title>Plugins, and the contracts between them</title>
{}
</svg>
"#,
        svg.elements.join("\n")
    )
}

/// A file has no icons and no tooltips, so it spells its marks out.
fn key(scene: &Scene<'_>) -> String {
    let marks: BTreeSet<_> =
        scene.diagram.cards.iter().flat_map(mark_places).map(|mark| mark.0).collect();
    let names = marks.into_iter().map(|part| short_id(&scene.snapshot.parts[part].id));
    let services = Vec::from_iter(names.map(|name| format!("{} is {name}", initials(name))));
    let arrows = "An arrow leads from an importer to its provider.";
    match services.is_empty() {
        true => arrows.into(),
        false => format!("{arrows} Of the shell's services, {}.", services.join(", ")),
    }
}

fn hex(color: Color32) -> String {
    format!("#{:02x}{:02x}{:02x}", color.r(), color.g(), color.b())
}

fn outlined(stroke: Stroke) -> String {
    format!(r#"stroke="{}" stroke-width="{}""#, hex(stroke.color), stroke.width)
}

fn listed(points: &[Pos2]) -> String {
    Vec::from_iter(points.iter().map(|Pos2 { x, y }| format!("{x:.1},{y:.1}"))).join(" ")
}

/// Control characters have been made plain already. XML forbids two more.
fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

impl Canvas for Svg<'_> {
    fn view(&self) -> Rect {
        Rect::EVERYTHING
    }

    fn zoom(&self) -> f32 {
        1.0
    }

    fn rect(&mut self, rect: Rect, radius: f32, fill: Color32, outline: Stroke) {
        let (Pos2 { x, y }, width, height) = (rect.min, rect.width(), rect.height());
        self.elements.push(format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}" fill="{}" {}/>"#,
            hex(fill),
            outlined(outline)
        ));
    }

    fn line(&mut self, points: Vec<Pos2>, stroke: Stroke, dashes: Option<[f32; 2]>) {
        let dashes = dashes.map(|[dash, gap]| format!(r#" stroke-dasharray="{dash} {gap}""#));
        self.elements.push(format!(
            r#"<polyline points="{}" fill="none" {}{}/>"#,
            listed(&points),
            outlined(stroke),
            dashes.unwrap_or_default()
        ));
    }

    fn triangle(&mut self, corners: [Pos2; 3], fill: Color32) {
        self.elements.push(format!(
            r#"<polygon points="{}" fill="{}"/>"#,
            listed(&corners),
            hex(fill)
        ));
    }

    fn text(&mut self, within: Rect, text: &str, font: FontId, color: Color32) {
        let (size, weight) =
            (font.size, if font.family == FontFamily::Proportional { 500 } else { 600 });
        // The text is whole. Its length is given, so it keeps to its place in any font.
        let length = fitted(self.painter, text, font, f32::INFINITY).size().x.min(within.width());
        self.elements.push(format!(
            r#"<text x="{:.1}" y="{:.1}" font-size="{size}" font-weight="{weight}" fill="{}" textLength="{length:.1}" lengthAdjust="spacingAndGlyphs">{}</text>"#,
            within.left(),
            within.center().y + size * 0.35,
            hex(color),
            escaped(text)
        ));
    }

    fn icon(&mut self, Pos2 { x, y }: Pos2, _: &str, letters: &str, color: Color32) {
        let (fill, letters) = (hex(color), escaped(letters));
        self.elements.push(match letters.is_empty() {
            true => format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{fill}"/>"#),
            false => format!(
                r#"<text x="{x:.1}" y="{:.1}" font-size="9" text-anchor="middle" fill="{fill}">{letters}</text>"#,
                y + 3.0
            ),
        });
    }
}
