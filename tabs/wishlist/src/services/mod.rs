//! HTTP clients for the stores' web services.
//!
//! Only this module uses the network, and its callers decide when. Each store's client is built on
//! `http`, which applies a `rate_limiter` to each host.

mod cheapshark;
mod gog;
mod http;
mod json;
mod price_source;
mod rate_limiter;
mod steam;
#[cfg(test)]
mod tests;

pub use cheapshark::CheapSharkPrices;
pub use gog::GogPrices;
pub use http::{ServiceConfig, ServiceError, with_retries};
pub use rate_limiter::Backoff;
pub use steam::pages::Suggestion;
pub use steam::prices::SteamPrices;
pub use steam::profile::SteamWish;
pub use steam::{BATCH_SIZE, Steam};
