//! The life of helper processes. A helper knows nothing of the container, or of other helpers.

mod budget;
mod decoder;
mod helper;
mod launch;
mod life;
mod outbox;
mod output;
mod reader;
mod screen;

pub use budget::Canvas;
pub use decoder::Painted;
pub use helper::Helper;
pub use launch::{Runner, Start};
pub use life::{Ending, Hello};
pub use screen::Screen;
