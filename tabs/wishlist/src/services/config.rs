//! The HTTP settings that the stores' clients share.

use tab_kit::http::HttpConfig;
use tab_sdk::services::{AccessInfo, PluginAccess};

/// Uses the real service, unless the environment variable `variable` holds another address.
pub fn store_config(variable: &str, access: &dyn PluginAccess) -> tab_sdk::Result<HttpConfig> {
    Ok(config(&access.current()?).redirect_by(variable))
}

/// Uses a test server at `address`, with no rate limit and a longer timeout.
pub fn test_config(address: &str) -> HttpConfig {
    config(&AccessInfo::default()).for_test_server(address)
}

fn config(access: &AccessInfo) -> HttpConfig {
    let mut config = HttpConfig::new("wishlist", access);
    // Steam answers too many requests with 403, or with a body of `null`.
    config.is_throttled =
        |status, body| status == 403 || (status == 200 && body.trim_ascii() == b"null");
    config
}
