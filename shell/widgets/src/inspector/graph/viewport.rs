//! Pans and zooms the graph.

use egui::{Rect, Response, Ui, Vec2, emath::TSTransform, vec2};

/// The region of the diagram that is visible.
#[derive(Default)]
pub struct Viewport {
    /// The region that the view is fitted to, until the user pans or zooms.
    target: Option<Rect>,
    /// The transform from the diagram to the view's corner, once the user has panned or zoomed.
    manual: Option<TSTransform>,
}

impl Viewport {
    pub fn fit(&mut self, target: Option<Rect>) {
        *self = Self { target, manual: None };
    }

    /// Fits the view to `target` if some of it would be cut off, unless the user has panned or
    /// zoomed.
    pub fn keep_in_view(&mut self, view: Rect, target: Option<Rect>) {
        let is_cut_off = |target| !view.contains_rect(self.to_screen(view) * target);
        if self.manual.is_none() && target.is_some_and(is_cut_off) {
            self.target = target;
        }
    }

    pub fn to_screen(&self, view: Rect) -> TSTransform {
        TSTransform::from_translation(view.min.to_vec2()) * self.to_view(view)
    }

    pub fn handle_input(&mut self, ui: &Ui, response: &Response) {
        let view = response.rect;
        if response.drag_delta() != Vec2::ZERO {
            self.manual =
                Some(TSTransform::from_translation(response.drag_delta()) * self.to_view(view));
        }
        if response.contains_pointer()
            && let Some(pointer) = ui.pointer_hover_pos()
        {
            let factor =
                ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
            self.zoom(view, factor, pointer - view.min);
        }
    }

    /// Zooms by `factor`. `anchor` is the point that stays still, relative to the view's corner.
    pub fn zoom(&mut self, view: Rect, factor: f32, anchor: Vec2) {
        if factor != 1.0 {
            let TSTransform { scaling, translation } = self.to_view(view);
            let factor = (scaling * factor).clamp(0.005, 2.0) / scaling;
            self.manual =
                Some(TSTransform::new(anchor + (translation - anchor) * factor, scaling * factor));
        }
    }

    fn to_view(&self, view: Rect) -> TSTransform {
        self.manual.unwrap_or_else(|| {
            let available = view.shrink2(vec2(16.0, 12.0));
            let target = self.target.unwrap_or(view);
            let scaling = (available.size() / target.size()).min_elem().clamp(0.005, 1.0);
            let shift = available.center() - view.min - target.center().to_vec2() * scaling;
            TSTransform::new(shift.round(), scaling)
        })
    }
}
