//! The contract that both plugins compile in. In projects of your own, make it a small crate.

use tab_sdk::prelude::*;

/// Times laps.
#[contract(id = "example.clock")]
pub trait Clock {
    /// Ends a lap.
    fn lap(&self) -> Result<()>;

    /// The length of each lap so far, in seconds.
    fn laps(&self) -> Result<Vec<f32>>;

    /// Emitted with each lap's length.
    fn lapped(&self) -> &Event<f32>;
}
