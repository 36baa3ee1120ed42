//! The settings of a client.

use std::time::Duration;
use tab_core::services::AccessInfo;

/// The settings that the clients of one service share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HttpConfig {
    /// The time for a whole request. The default is 15 seconds.
    pub timeout: Duration,
    /// The size limit of a response after decompression. The default is 8 MB.
    pub max_bytes: u64,
    /// The default is 0, because the user agreed to contact a service, and not the hosts that it
    /// may redirect to.
    pub max_redirects: u32,
    /// Recognises a service's own way to say "too many requests", from the status and the body.
    /// Status 429 always counts, and so does 503 with `Retry-After`.
    pub is_throttled: fn(u16, &[u8]) -> bool,
    pub(super) plugin: String,
    pub(super) has_network: bool,
    /// Replaces the scheme, host and port of every request.
    pub(super) origin_override: Option<String>,
    pub(super) is_paced: bool,
}

impl HttpConfig {
    /// `plugin` is your plugin's id, for the `User-Agent` header and for errors. `access` comes from
    /// the service `PluginAccess`.
    pub fn new(plugin: &str, access: &AccessInfo) -> Self {
        Self {
            timeout: Duration::from_secs(15),
            max_bytes: 8_000_000,
            max_redirects: 0,
            is_throttled: |_, _| false,
            plugin: plugin.into(),
            has_network: access.allows_network(),
            origin_override: None,
            is_paced: true,
        }
    }

    /// If the environment variable holds an address, every request goes there, whichever host it is
    /// for. Start its name with `TABSHELL_`, or the sandbox hides it.
    pub fn redirect_by(mut self, variable: &str) -> Self {
        if let Some(address) = std::env::var_os(variable)
            && !address.is_empty()
        {
            self.origin_override = Some(address.to_string_lossy().into_owned());
        }
        self
    }

    /// Sends every request to a test's server, with no interval between them and a long timeout.
    pub fn for_test_server(mut self, address: &str) -> Self {
        self.origin_override = Some(address.into());
        self.is_paced = false;
        self.timeout = Duration::from_secs(60);
        self
    }
}
