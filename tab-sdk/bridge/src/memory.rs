//! egui's memory, such as scroll positions and open headers, kept for the tab's next instance.

use egui::{Context, Event, util::id_type_map::TypeId};
use tab_protocol::frame::MAX_MEMORY_BYTES;

/// Seconds between copies while the tab never comes to rest.
const ANIMATED_INTERVAL: f64 = 1.0;

#[derive(Default)]
pub struct Memory {
    sent: String,
    /// When the user first did something that the last copy lacks.
    stale_since: Option<f64>,
    is_too_large: bool,
}

/// egui files its entries by `TypeId`, so they fit only the same build of egui.
fn header() -> String {
    format!("1 {:?}\n", TypeId::of::<egui::Memory>())
}

impl Memory {
    /// Call it before fonts and a theme are set. What does not fit is discarded.
    pub fn restore(&mut self, context: &Context, text: String) {
        let saved = text.strip_prefix(&header()).map(ron::from_str::<egui::Memory>);
        if let Some(Ok(saved)) = saved {
            let options = context.options(Clone::clone);
            context.memory_mut(|memory| {
                *memory = saved;
                memory.options = options;
            });
            self.sent = text;
        }
    }

    /// The memory, if it has changed. Copying waits until the tab is at rest, so that it does not
    /// delay the answer to input.
    pub fn take_change(&mut self, context: &Context, is_at_rest: bool) -> Option<String> {
        let is_idle = |event: &Event| {
            matches!(event, Event::PointerMoved(_) | Event::MouseMoved(_) | Event::PointerGone)
        };
        let (now, has_acted) =
            context.input(|input| (input.time, !input.events.iter().all(is_idle)));
        self.stale_since = self.stale_since.or(has_acted.then_some(now));
        let since = self.stale_since?;
        if !is_at_rest && now - since < ANIMATED_INTERVAL {
            return None;
        }
        // A scroll may still be gliding.
        self.stale_since = (!is_at_rest).then_some(now);
        let text = header() + &context.memory(ron::to_string).ok()?;
        let was_too_large =
            std::mem::replace(&mut self.is_too_large, text.len() > MAX_MEMORY_BYTES);
        if self.is_too_large && !was_too_large {
            super::logging::warn("egui's memory is over 1 MiB, so it is not kept for a restart");
        }
        if self.is_too_large || text == self.sent {
            return None;
        }
        self.sent.clone_from(&text);
        Some(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_comes_back_unless_it_is_damaged_or_from_another_egui() {
        let (context, id) = (Context::default(), egui::Id::unique("kept"));
        context.data_mut(|data| data.insert_persisted(id, 7u32));
        let mut memory = Memory { stale_since: Some(0.0), ..Memory::default() };
        assert_eq!(memory.take_change(&context, false), None);
        let text = memory.take_change(&context, true).unwrap();
        assert_eq!(memory.take_change(&context, true), None);

        let restored = |text: &str| {
            let context = Context::default();
            Memory::default().restore(&context, text.into());
            context.data_mut(|data| data.get_persisted::<u32>(id))
        };
        assert_eq!(restored(&text), Some(7));
        assert_eq!(restored(&text[..text.len() - 1]), None);
        assert_eq!(restored(&text.replacen("TypeId(", "TypeId(1", 1)), None);
    }
}
