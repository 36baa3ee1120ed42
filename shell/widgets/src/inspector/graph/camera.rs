//! Which part of the graph is in view.

use egui::{Rect, Response, Ui, Vec2, emath::TSTransform, vec2};

#[derive(Default)]
pub struct Camera {
    /// What the view is fitted to, until the user pans or zooms.
    subject: Option<Rect>,
    /// From the graph to the view's corner, once they have.
    chosen: Option<TSTransform>,
}

impl Camera {
    pub fn fit(&mut self, subject: Option<Rect>) {
        *self = Self { subject, chosen: None };
    }

    /// Moves only if it is still fitted, and `subject` would be cut off.
    pub fn keep_in_view(&mut self, view: Rect, subject: Option<Rect>) {
        let is_cut_off = |subject| !view.contains_rect(self.to_screen(view) * subject);
        if self.chosen.is_none() && subject.is_some_and(is_cut_off) {
            self.subject = subject;
        }
    }

    pub fn to_screen(&self, view: Rect) -> TSTransform {
        TSTransform::from_translation(view.min.to_vec2()) * self.to_view(view)
    }

    pub fn steer(&mut self, ui: &Ui, response: &Response) {
        let view = response.rect;
        if response.drag_delta() != Vec2::ZERO {
            self.chosen =
                Some(TSTransform::from_translation(response.drag_delta()) * self.to_view(view));
        }
        if let Some(pointer) = ui.pointer_hover_pos().filter(|_| response.contains_pointer()) {
            let factor =
                ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
            self.zoom(view, factor, pointer - view.min);
        }
    }

    pub fn zoom(&mut self, view: Rect, factor: f32, around: Vec2) {
        if factor != 1.0 {
            let TSTransform { scaling, translation } = self.to_view(view);
            let factor = (scaling * factor).clamp(0.005, 2.0) / scaling;
            self.chosen =
                Some(TSTransform::new(around + (translation - around) * factor, scaling * factor));
        }
    }

    fn to_view(&self, view: Rect) -> TSTransform {
        self.chosen.unwrap_or_else(|| {
            let (room, subject) = (view.shrink2(vec2(16.0, 12.0)), self.subject.unwrap_or(view));
            let scaling = (room.size() / subject.size()).min_elem().clamp(0.005, 1.0);
            let shift = room.center() - view.min - subject.center().to_vec2() * scaling;
            TSTransform::new(shift.round(), scaling)
        })
    }
}
