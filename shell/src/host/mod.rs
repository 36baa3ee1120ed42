//! Builds the rooms below it and connects them, and has the operations that the window and the
//! command line share. It works the same with a window and without.

mod assembly;
mod background;
pub mod install;
mod main_loop;
mod operations;
mod options;

pub use assembly::Session;
pub use operations::Host;
pub use options::Options;
