//! Detects a frame that paints the same as the previous one, so that tessellating it can be
//! skipped.

use egui::{
    Context, FullOutput, Shape,
    epaint::{ClippedShape, TessellationOptions, TextShape},
};
use std::sync::Arc;

/// Compares each of a tab's frames with the previous one.
#[derive(Default)]
pub struct RepeatDetector {
    previous: Option<PreviousFrame>,
}

struct PreviousFrame {
    shapes: Vec<ClippedShape>,
    pixels_per_point: f32,
    options: TessellationOptions,
}

impl RepeatDetector {
    /// Whether `output` paints the same as the previous frame. An animating tab is unlikely to
    /// repeat a frame, so its shapes are not copied for the next comparison.
    pub fn is_repeat(
        &mut self,
        context: &Context,
        output: &FullOutput,
        is_animating: bool,
    ) -> bool {
        let pixels_per_point = output.pixels_per_point;
        let options = context.tessellation_options(|options| *options);
        let is_repeat = self.previous.as_ref().is_some_and(|previous| {
            let mut pairs = previous.shapes.iter().zip(&output.shapes);
            previous.pixels_per_point == pixels_per_point
                && previous.options == options
                && output.textures_delta.is_empty()
                && previous.shapes.len() == output.shapes.len()
                && pairs.all(|(a, b)| a.clip_rect == b.clip_rect && is_same(&a.shape, &b.shape))
        });
        if is_repeat {
            return true;
        }
        self.previous = if is_animating {
            None
        } else {
            Some(PreviousFrame { shapes: output.shapes.clone(), pixels_per_point, options })
        };
        false
    }
}

/// egui caches the layout of unchanged text, so text is compared by pointer instead of glyph by
/// glyph.
fn is_same(a: &Shape, b: &Shape) -> bool {
    match (a, b) {
        (Shape::Text(a), Shape::Text(b)) => {
            let TextShape {
                pos,
                galley,
                underline,
                fallback_color,
                override_text_color,
                opacity_factor,
                angle,
            } = a;
            Arc::ptr_eq(galley, &b.galley)
                && (pos, underline, fallback_color) == (&b.pos, &b.underline, &b.fallback_color)
                && (override_text_color, opacity_factor, angle)
                    == (&b.override_text_color, &b.opacity_factor, &b.angle)
        }
        (Shape::Mesh(a), Shape::Mesh(b)) => Arc::ptr_eq(a, b) || a == b,
        (Shape::Vec(a), Shape::Vec(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        _ => a == b,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_frame_that_paints_the_same_is_a_repeat() {
        let context = Context::default();
        let mut detector = RepeatDetector::default();
        let mut frame = |text: &str, color| {
            let mut output =
                context.run_ui(Default::default(), |ui| drop(ui.colored_label(color, text)));
            let is_repeat = detector.is_repeat(&context, &output, false);
            output.textures_delta.clear();
            is_repeat
        };
        let red = egui::Color32::RED;
        let blue = egui::Color32::BLUE;
        let frames =
            [("ab", red), ("ab", red), ("ba", red), ("ba", blue), ("ba", blue), ("new", blue)];
        assert_eq!(
            frames.map(|(text, color)| frame(text, color)),
            [false, true, false, false, true, false]
        );
    }
}
