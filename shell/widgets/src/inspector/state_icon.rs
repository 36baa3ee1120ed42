//! The icon that stands for a part's state in every view.

use egui::Color32;
use tab_host::snapshot::PartState;
use tab_sdk::theme::Colors;

/// Returns the icon's name and its colour.
pub fn state_icon(state: PartState, colors: &Colors) -> (&'static str, Color32) {
    match state {
        PartState::NotCreated => ("circle-dashed", colors.text_subdued),
        PartState::Live => ("circle-check", colors.success),
        PartState::Rejected => ("circle-x", colors.danger),
        PartState::Crashed => ("zap", colors.danger),
        PartState::Disabled => ("circle-pause", colors.warning),
    }
}
