//! The widgets that give the bundled tabs their look. Each has an accessible name.
//!
//! Icons have their [Lucide](https://lucide.dev/icons) names, such as `"gamepad-2"`. For a button
//! or a message, an empty name means no icon.

mod buttons;
mod dialog;
mod fields;
mod icons;
mod layout;
mod screen_reader;
mod states;

pub use buttons::{button, danger_button, icon_button, icon_toggle, primary_button, segmented};
pub use dialog::dialog;
pub use fields::{search_field, starts_typing, text_field};
pub use icons::{icon, paint_icon, show_icon};
pub use layout::{badge, card, heading, list_row, property, section};
pub use screen_reader::{announce, set_current_row};
pub use states::{access_notice, empty_state, error_state, level_icon, loading_state, notice};
