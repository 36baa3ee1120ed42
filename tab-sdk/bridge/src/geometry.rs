//! Converts rectangles.

pub(crate) fn rect_to_wire(rect: egui::Rect) -> tab_protocol::frame::Rect {
    // egui's clip rectangles can be infinite, which JSON cannot express.
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(finite)
}

fn finite(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(-1e7, 1e7) }
}

/// Converts a rectangle to window coordinates, given the tab's top left corner `origin`.
pub fn rect_from_wire(rect: tab_protocol::frame::Rect, origin: egui::Pos2) -> egui::Rect {
    let [left, top, right, bottom] = rect.map(finite);
    egui::Rect::from_min_max([left, top].into(), [right, bottom].into()).translate(origin.to_vec2())
}
