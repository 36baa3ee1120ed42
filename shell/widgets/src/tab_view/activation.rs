//! Ends a plugin's user activation when the user turns to something else.

use egui::{Context, Event};
use tab_host::host::Host;

/// Call this in each frame before any tab is shown. A tab that gets the input is then given the
/// activation as it is shown.
pub fn end_activation_on_input(context: &Context, host: &Host) {
    if context.input(|input| input.events.iter().any(is_user_action)) {
        host.ui_queue().activation.clear();
    }
}

fn is_user_action(event: &Event) -> bool {
    matches!(
        event,
        Event::PointerButton { pressed: true, .. }
            | Event::Key { pressed: true, repeat: false, .. }
            | Event::Text(_)
            | Event::Paste(_)
            | Event::Ime(egui::ImeEvent::Commit(_))
            | Event::AccessKitActionRequest(_)
    )
}
