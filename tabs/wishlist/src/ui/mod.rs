//! The tab and the settings section.
//!
//! The views only draw, and return an [`Intent`]; [`WishlistTab`] carries it out.

mod answers;
mod covers;
mod details;
mod editor;
mod form;
mod import_dialog;
mod intent;
mod offers;
mod plot;
mod preview;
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
