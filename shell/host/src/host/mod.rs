//! Builds and connects the other modules, and offers the operations that the window and the command
//! line share. It works the same with or without a window.
//!
//! `session` builds a [`Host`] and starts the `main_loop`, the only thread that changes the set of
//! plugins. `operations` sends events to that loop, and `accessors` and `queries` read its results.
//! `install`, `rollback`, `change_access` and `change_limits` change files and then request a
//! rescan. Before access widens, the user is shown a `consent`.

mod accessors;
mod background;
mod change_access;
mod change_limits;
mod chosen_folders;
mod consent;
mod consent_request;
pub mod from_index;
pub mod install;
mod install_candidate;
mod main_loop;
mod manual_call;
mod operations;
mod options;
mod policy_loader;
mod previous_build;
mod queries;
pub mod rollback;
mod session;
mod shared_file;
mod staged_build;
mod user_folder;

pub use change_access::{change_access, consent_to_reset};
pub use change_limits::change_limits;
pub use consent::{Consent, ConsentItem, ConsentTopic};
pub use consent_request::{AskConsent, ConsentRequest};
pub use install_candidate::{InstallCandidate, NextStep};
pub use manual_call::{CALL_TIMEOUT, contract_matches};
pub use operations::Host;
pub use options::Options;
pub use session::Session;
