//! Notices a frame that paints what the last one did, before the work of making its meshes.

use egui::{
    Context, FullOutput, Shape,
    epaint::{ClippedShape, TessellationOptions, TextShape},
};
use std::sync::Arc;

#[derive(Default)]
pub struct Repeats(Option<(Vec<ClippedShape>, f32, TessellationOptions)>);

impl Repeats {
    /// An animating page is not expected to repeat itself, so its shapes are not kept.
    pub fn is_repeat(
        &mut self,
        context: &Context,
        output: &FullOutput,
        is_animating: bool,
    ) -> bool {
        let settings = (output.pixels_per_point, context.tessellation_options(|options| *options));
        let is_repeat = self.0.as_ref().is_some_and(|(last, scale, options)| {
            let mut pairs = last.iter().zip(&output.shapes);
            (*scale, *options) == settings
                && output.textures_delta.is_empty()
                && last.len() == output.shapes.len()
                && pairs.all(|(a, b)| a.clip_rect == b.clip_rect && is_same(&a.shape, &b.shape))
        });
        if !is_repeat {
            self.0 = (!is_animating).then(|| (output.shapes.clone(), settings.0, settings.1));
        }
        is_repeat
    }
}

/// egui keeps the layout of unchanged text, so comparing pointers spares comparing its glyphs.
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
        let (context, mut repeats) = (Context::default(), Repeats::default());
        let mut frame = |text: &str, color| {
            let mut output =
                context.run_ui(Default::default(), |ui| drop(ui.colored_label(color, text)));
            let is_repeat = repeats.is_repeat(&context, &output, false);
            output.textures_delta.clear();
            is_repeat
        };
        let (red, blue) = (egui::Color32::RED, egui::Color32::BLUE);
        let frames =
            [("ab", red), ("ab", red), ("ba", red), ("ba", blue), ("ba", blue), ("new", blue)];
        assert_eq!(
            frames.map(|(text, color)| frame(text, color)),
            [false, true, false, false, true, false]
        );
    }
}
