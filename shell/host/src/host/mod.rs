//! Builds the rooms below it and connects them, and has the operations that the window and the
//! command line share. It works the same with a window and without.

mod accessors;
mod background;
mod change_access;
pub mod install;
mod install_candidate;
mod main_loop;
mod manual_call;
mod operations;
mod options;
mod queries;
pub mod rollback;
mod session;

pub use change_access::change_access;
pub use install_candidate::InstallCandidate;
pub use manual_call::{CALL_DEADLINE, is_called};
pub use operations::Host;
pub use options::Options;
pub use session::Session;
