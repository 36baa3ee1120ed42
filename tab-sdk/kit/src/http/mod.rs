//! An HTTP client that keeps to a service's rate limit, and words its errors for the user.
//!
//! It uses the system's certificates and proxy. Requests block, so make them in a `Background`. The
//! plugin must declare `"network": true`.
//!
//! ```no_run
//! # use std::time::Duration;
//! # use tab_kit::http::{HttpClient, HttpConfig, HttpError, with_retries};
//! # fn main() -> Result<(), HttpError> {
//! # let access = Default::default();
//! let config = HttpConfig::new("birds", &access).redirect_by("TABSHELL_BIRDS_URL");
//! let client = HttpClient::new("https://example.org", Duration::from_secs(1), &config);
//! let names: Vec<String> = with_retries(|| client.get("/birds", &[("page", "1")]))?.json()?;
//! # Ok(())
//! # }
//! ```

mod client;
mod config;
mod error;
mod rate_limiter;
#[cfg(test)]
mod tests;

pub use client::{HttpClient, HttpResponse};
pub use config::HttpConfig;
pub use error::{HttpError, with_retries};
pub use rate_limiter::Backoff;
