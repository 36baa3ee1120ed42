//! The canvas that draws the graph in the window, and the legend below the graph.

use super::renderer::{Canvas, DEFERRED_DASHES, MANY_WIDTH, NEAR_MISS_DASHES, SINGLE_WIDTH};
use egui::{
    Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Shape, Stroke, StrokeKind,
    emath::TSTransform,
    text::{LayoutJob, TextWrapping},
    vec2,
};
use std::sync::Arc;
use tab_sdk::{theme::Colors, widgets};

pub const LEGEND_HEIGHT: f32 = 26.0;

/// A [`Canvas`] that draws with an egui painter.
pub struct PainterCanvas {
    pub painter: Painter,
    /// The transform from diagram coordinates to window coordinates.
    pub transform: TSTransform,
}

/// Lays out one line of text, truncated to `width`.
pub fn layout_truncated(painter: &Painter, text: &str, font: FontId, width: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text.into(), font, Color32::PLACEHOLDER);
    job.wrap = TextWrapping::truncate_at_width(width);
    painter.layout_job(job)
}

impl PainterCanvas {
    /// The font size at this zoom. Each size takes up space in the font atlas, so sizes are rounded
    /// down to half a point.
    fn text_size(&self, size: f32) -> f32 {
        (size * self.transform.scaling * 2.0).floor() / 2.0
    }
}

impl Canvas for PainterCanvas {
    fn view(&self) -> Rect {
        self.transform.inverse() * self.painter.clip_rect()
    }

    fn zoom(&self) -> f32 {
        self.transform.scaling
    }

    fn rect(&mut self, rect: Rect, radius: f32, fill: Color32, outline: Stroke) {
        let radius = radius * self.transform.scaling;
        self.painter.rect(self.transform * rect, radius, fill, outline, StrokeKind::Inside);
    }

    fn line(&mut self, mut points: Vec<Pos2>, mut stroke: Stroke, dashes: Option<[f32; 2]>) {
        for point in &mut points {
            *point = self.transform * *point;
        }
        let scaling = self.transform.scaling.max(0.6);
        stroke.width *= scaling;
        match dashes {
            Some([dash, gap]) => {
                self.painter.extend(Shape::dashed_line(
                    &points,
                    stroke,
                    dash * scaling,
                    gap * scaling,
                ));
            }
            None => {
                self.painter.line(points, stroke);
            }
        }
    }

    fn triangle(&mut self, corners: [Pos2; 3], fill: Color32) {
        let corners = corners.map(|corner| self.transform * corner).into();
        self.painter.add(Shape::convex_polygon(corners, fill, Stroke::NONE));
    }

    fn text(&mut self, within: Rect, text: &str, mut font: FontId, color: Color32) {
        font.size = self.text_size(font.size);
        let within = self.transform * within;
        let galley = layout_truncated(&self.painter, text, font, within.width());
        self.painter.galley(within.left_center() - vec2(0.0, galley.size().y / 2.0), galley, color);
    }

    fn icon(&mut self, center: Pos2, name: &str, _: &str, color: Color32) {
        widgets::paint_icon(
            &self.painter,
            self.transform * center,
            name,
            self.text_size(12.0),
            color,
        );
    }
}

/// Draws as much of the legend as fits.
pub fn legend(painter: Painter, colors: &Colors) {
    let available = painter.clip_rect();
    let color = colors.text_subdued;
    let mut canvas = PainterCanvas { painter, transform: TSTransform::IDENTITY };
    let mut position = available.left_center() + vec2(12.0, 0.0);
    let entries = [
        ("imports from", (SINGLE_WIDTH, None), color),
        ("many", (MANY_WIDTH, None), color),
        ("lazy or factory", (SINGLE_WIDTH, Some(DEFERRED_DASHES)), color),
        ("near miss", (SINGLE_WIDTH, Some(NEAR_MISS_DASHES)), colors.warning),
    ];
    let caption = |canvas: &PainterCanvas, position: Pos2, text: &str| {
        let font = FontId::proportional(11.0);
        canvas.painter.text(position, Align2::LEFT_CENTER, text, font, color).right() + 16.0
    };
    for (name, (width, dashes), color) in entries {
        let tip = position + vec2(28.0, 0.0);
        canvas.line(vec![position, tip], Stroke::new(width, color), dashes);
        canvas.triangle([tip, tip + vec2(-7.0, 3.5), tip + vec2(-7.0, -3.5)], color);
        position.x = caption(&canvas, tip + vec2(5.0, 0.0), name);
    }
    for (icon, text, width) in [
        ("database", "uses a service of the shell", 160.0),
        (
            "mouse-pointer-click",
            "click a plugin for its parts, point at an edge for its calls",
            320.0,
        ),
    ] {
        if position.x + width < available.right() {
            canvas.icon(position + vec2(6.0, 0.0), icon, "", color);
            position.x = caption(&canvas, position + vec2(17.0, 0.0), text);
        }
    }
}
