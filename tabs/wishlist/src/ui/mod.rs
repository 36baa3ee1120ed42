//! The tab and the settings section.
//!
//! The views only draw, and return an [`Intent`]; [`WishlistTab`] carries it out.

mod controls;
mod covers;
mod details;
mod editor;
mod form;
mod import_dialog;
mod import_line;
mod import_options;
mod import_preview;
mod import_rows;
mod import_undo;
mod intent;
mod link_prompt;
mod price_plot;
mod price_section;
mod profile_prompt;
mod row;
mod selection;
mod settings;
mod suggestions;
mod tab;
mod table;
#[cfg(test)]
mod tests;
mod toolbar;

use intent::Intent;
pub use settings::PriceSettingsSection;
pub use tab::WishlistTab;
