//! Installs and updates plugins from indexes.
//!
//! `selection` decides which versions a set of [`Request`]s means, with their dependencies.
//! [`InstallPlan::prepare`] downloads and checks them all, and changes nothing. Once the user has
//! consented, [`InstallPlan::apply`] installs all of them or none.

mod plan;
pub mod plugin_set;
mod selection;
mod step;
pub mod updates;

pub use plan::InstallPlan;
pub use selection::Request;
pub use step::Step;
