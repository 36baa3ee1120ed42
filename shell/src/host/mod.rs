//! Builds the rooms below it and connects them, and has the operations that the window and the
//! command line share. It works the same with a window and without.

mod answers;
mod assembly;
mod background;
mod calling;
pub mod install;
mod main_loop;
mod offer;
mod operations;
mod options;
mod permit;
pub mod rollback;

pub use assembly::Session;
pub use calling::{CALL_DEADLINE, is_called};
pub use offer::Offer;
pub use operations::Host;
pub use options::Options;
pub use permit::change_access;
