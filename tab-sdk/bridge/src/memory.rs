//! Saves egui's memory, such as scroll positions and open headers, for the tab's next instance.

use egui::{Context, Event, util::id_type_map::TypeId};
use tab_protocol::frame::MAX_MEMORY_BYTES;

/// How often the memory is saved while the tab repaints continuously.
const SAVE_INTERVAL_SECS: f64 = 1.0;

/// Restores one tab's egui memory, and decides when to save it again.
#[derive(Default)]
pub struct MemoryPersistence {
    sent: String,
    /// The time of the first user action since the memory was last saved.
    stale_since: Option<f64>,
    is_too_large: bool,
}

/// Identifies this build of egui. Its entries are keyed by `TypeId`, so no other build can read
/// them.
fn header() -> String {
    format!("1 {:?}\n", TypeId::of::<egui::Memory>())
}

impl MemoryPersistence {
    /// Restores saved memory, unless it is damaged or from another build of egui. Call this before
    /// setting the fonts and the theme.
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

    /// Returns the serialized memory if it has changed. `repaint_after_ms` is the delay that the
    /// current frame asks for. Serializing waits until the tab stops repainting, so that it does
    /// not delay the response to input.
    pub fn take_change(
        &mut self,
        context: &Context,
        repaint_after_ms: Option<u64>,
    ) -> Option<String> {
        let is_at_rest = repaint_after_ms != Some(0);
        let is_pointer_motion = |event: &Event| {
            matches!(event, Event::PointerMoved(_) | Event::MouseMoved(_) | Event::PointerGone)
        };
        let now = context.input(|input| input.time);
        let has_acted = context.input(|input| !input.events.iter().all(is_pointer_motion));
        if has_acted {
            self.stale_since.get_or_insert(now);
        }
        let since = self.stale_since?;
        if !is_at_rest && now - since < SAVE_INTERVAL_SECS {
            return None;
        }
        // While the tab still repaints, a scroll animation may change the memory with no input.
        self.stale_since = if is_at_rest { None } else { Some(now) };
        let text = header() + &context.memory(ron::to_string).ok()?;
        let was_too_large =
            std::mem::replace(&mut self.is_too_large, text.len() > MAX_MEMORY_BYTES);
        if self.is_too_large && !was_too_large {
            crate::logging::warn("egui's memory is over 1 MiB, so it is not kept for a restart");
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
    fn memory_is_restored_unless_it_is_damaged_or_from_another_egui() {
        let context = Context::default();
        let id = egui::Id::unique("kept");
        context.data_mut(|data| data.insert_persisted(id, 7u32));
        let mut memory =
            MemoryPersistence { stale_since: Some(0.0), ..MemoryPersistence::default() };
        assert_eq!(memory.take_change(&context, Some(0)), None);
        let text = memory.take_change(&context, None).unwrap();
        assert_eq!(memory.take_change(&context, None), None);

        let restored = |text: &str| {
            let context = Context::default();
            MemoryPersistence::default().restore(&context, text.into());
            context.data_mut(|data| data.get_persisted::<u32>(id))
        };
        assert_eq!(restored(&text), Some(7));
        assert_eq!(restored(&text[..text.len() - 1]), None);
        assert_eq!(restored(&text.replacen("TypeId(", "TypeId(1", 1)), None);
    }
}
