//! Translates between egui's types and the wire's. The plugin uses one direction and the shell the
//! other, so each pair stands together.
//!
//! egui's structs and enums are taken apart with no `..` and no `_` arm, so that what a new egui
//! adds does not compile until it is carried or refused. `docs/egui.md` lists both kinds.

#![expect(missing_docs, reason = "the names say what each conversion does")]

mod actions;
mod events;
mod images;
mod input;
mod logging;
#[cfg(feature = "memory")]
mod memory;
mod nodes;
mod output;
mod paint;
mod properties;
mod repeats;
mod viewport;

pub use actions::action_to_wire;
pub use events::{event_from_wire, event_to_wire};
pub use images::{picture_from_wire, picture_to_wire};
pub use input::raw_input;
pub use input::window_to_wire;
#[cfg(feature = "memory")]
pub use memory::Memory;
pub use nodes::node_from_wire;
pub use output::{cursor_from_wire, ime_from_wire, platform_output_to_wire};
pub use paint::{Blob, describe_paint, read_image, read_mesh};
pub use properties::retain_relations;
pub use repeats::Repeats;
pub use viewport::Viewport;
pub use viewport::attention_from_wire;

/// The wire's names for the values of one of egui's enums.
struct Names<T: 'static>(&'static [(T, &'static str)]);

impl<T: Copy + PartialEq> Names<T> {
    fn name(&self, value: T) -> String {
        self.0.iter().find(|(known, _)| *known == value).unwrap_or(&self.0[0]).1.into()
    }

    fn value(&self, name: &str) -> Option<T> {
        self.0.iter().find(|(_, known)| *known == name).map(|(value, _)| *value)
    }
}

/// The name that AccessKit gives a role or an action.
fn name(value: impl serde::Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::String(name)) => name,
        _ => String::new(),
    }
}

fn named<T: serde::de::DeserializeOwned>(name: &str) -> Option<T> {
    T::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(name)).ok()
}

fn rect_to_wire(rect: egui::Rect) -> tab_protocol::frame::Rect {
    // JSON has no infinity, and egui clips with it.
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(finite)
}

fn finite(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(-1e7, 1e7) }
}

/// A rectangle of a tab whose corner is at `origin`.
pub fn rect_from_wire(rect: tab_protocol::frame::Rect, origin: egui::Pos2) -> egui::Rect {
    let [left, top, right, bottom] = rect.map(finite);
    egui::Rect::from_min_max([left, top].into(), [right, bottom].into()).translate(origin.to_vec2())
}
