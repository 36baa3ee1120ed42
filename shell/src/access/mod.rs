//! What each plugin may do: what it declares, what the user has chosen, and the result.
//! It decides, and `platform` enforces.

mod choices;
mod command;
mod confinement;
mod handover;
mod permissions;
mod places;
mod policy;
mod system;

pub use choices::{Change, Choices, Ledger};
pub use command::stage_arguments;
pub use confinement::Confinement;
pub use handover::Handover;
pub use permissions::Permissions;
pub use places::Places;
pub use policy::{Access, Policy};
