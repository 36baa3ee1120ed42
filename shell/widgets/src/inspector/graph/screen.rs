//! The graph's canvas in the window, and the legend under it.

use super::scene::{Canvas, line_style};
use egui::{
    Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Shape, Stroke, StrokeKind,
    emath::TSTransform,
    text::{LayoutJob, TextWrapping},
    vec2,
};
use std::sync::Arc;
use tab_compose::Cardinality;
use tab_sdk::{theme::Colors, widgets};

pub const LEGEND_HEIGHT: f32 = 26.0;

pub struct Screen {
    pub painter: Painter,
    pub camera: TSTransform,
}

pub fn fitted(painter: &Painter, text: &str, font: FontId, width: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text.into(), font, Color32::PLACEHOLDER);
    job.wrap = TextWrapping::truncate_at_width(width);
    painter.layout_job(job)
}

impl Screen {
    /// Each size of text costs room in the font atlas, so sizes come in steps.
    fn text_size(&self, size: f32) -> f32 {
        (size * self.camera.scaling * 2.0).floor() / 2.0
    }
}

impl Canvas for Screen {
    fn view(&self) -> Rect {
        self.camera.inverse() * self.painter.clip_rect()
    }

    fn zoom(&self) -> f32 {
        self.camera.scaling
    }

    fn rect(&mut self, rect: Rect, radius: f32, fill: Color32, outline: Stroke) {
        let radius = radius * self.camera.scaling;
        self.painter.rect(self.camera * rect, radius, fill, outline, StrokeKind::Inside);
    }

    fn line(&mut self, mut points: Vec<Pos2>, mut stroke: Stroke, dashes: Option<[f32; 2]>) {
        for point in &mut points {
            *point = self.camera * *point;
        }
        let scaling = self.camera.scaling.max(0.6);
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
            None => drop(self.painter.line(points, stroke)),
        }
    }

    fn triangle(&mut self, corners: [Pos2; 3], fill: Color32) {
        let corners = corners.map(|corner| self.camera * corner).into();
        self.painter.add(Shape::convex_polygon(corners, fill, Stroke::NONE));
    }

    fn text(&mut self, within: Rect, text: &str, mut font: FontId, color: Color32) {
        font.size = self.text_size(font.size);
        let within = self.camera * within;
        let galley = fitted(&self.painter, text, font, within.width());
        self.painter.galley(within.left_center() - vec2(0.0, galley.size().y / 2.0), galley, color);
    }

    fn icon(&mut self, center: Pos2, name: &str, _: &str, color: Color32) {
        widgets::paint_icon(&self.painter, self.camera * center, name, self.text_size(12.0), color);
    }
}

/// As much of it as fits.
pub fn legend(painter: Painter, colors: &Colors) {
    let (room, color) = (painter.clip_rect(), colors.text_subdued);
    let mut screen = Screen { painter, camera: TSTransform::IDENTITY };
    let mut at = room.left_center() + vec2(12.0, 0.0);
    let entries = [
        ("imports from", line_style(Cardinality::One, false), color),
        ("many", line_style(Cardinality::Many, false), color),
        ("lazy or factory", line_style(Cardinality::One, true), color),
        ("near miss", (1.2, Some([2.0, 3.0])), colors.warning),
    ];
    let caption = |screen: &Screen, at: Pos2, text: &str| {
        let font = FontId::proportional(11.0);
        screen.painter.text(at, Align2::LEFT_CENTER, text, font, color).right() + 16.0
    };
    for (name, (width, dashes), color) in entries {
        let tip = at + vec2(28.0, 0.0);
        screen.line(vec![at, tip], Stroke::new(width, color), dashes);
        screen.triangle([tip, tip + vec2(-7.0, 3.5), tip + vec2(-7.0, -3.5)], color);
        at.x = caption(&screen, tip + vec2(5.0, 0.0), name);
    }
    for (icon, text, width) in [
        ("database", "uses a service of the shell", 160.0),
        (
            "mouse-pointer-click",
            "click a plugin for its parts, point at an edge for its calls",
            320.0,
        ),
    ] {
        if at.x + width < room.right() {
            screen.icon(at + vec2(6.0, 0.0), icon, "", color);
            at.x = caption(&screen, at + vec2(17.0, 0.0), text);
        }
    }
}
