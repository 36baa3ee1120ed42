//! HTTP clients for the stores' web services.
//!
//! Only this module uses the network, and its callers decide when.

mod cheapshark;
mod config;
mod gog;
mod json;
mod price_source;
mod steam;
#[cfg(test)]
mod tests;

pub use cheapshark::CheapSharkPrices;
pub use config::test_config;
pub use gog::GogPrices;
pub use steam::pages::Suggestion;
pub use steam::prices::SteamPrices;
pub use steam::{BATCH_SIZE, Steam};
