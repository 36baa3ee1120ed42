//! Asks the price sources, on a thread of its own, and is the Steam source.

mod checker;
mod pace;
mod steam;
#[cfg(test)]
mod tests;
mod watcher;

pub use checker::Status;
pub use steam::SteamPrices;
pub use watcher::{PriceWatcher, Wake};
