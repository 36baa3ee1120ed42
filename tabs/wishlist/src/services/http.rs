//! An HTTP client for one host, with a rate limit, a size limit and errors worded for the user.

use jiff::Timestamp;
use parking_lot::Mutex;
use serde_json::Value;
use std::io::Read as _;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tab_sdk::services::PluginAccess;
use ureq::http::HeaderMap;
use ureq::tls::{RootCerts, TlsConfig};

use super::rate_limiter::RateLimiter;
use crate::text::format_count;

const TIMEOUT: Duration = Duration::from_secs(15);
const MAX_RESPONSE_BYTES: u64 = 8_000_000;
/// A wait up to this long is normal rate limiting. A longer one is reported as an error.
const MAX_SHORT_WAIT: Duration = Duration::from_secs(10);

/// The connection settings of a service.
#[derive(Clone, Debug)]
pub struct ServiceConfig {
    /// Replaces the base URL of every host of the service, for tests.
    pub base_url_override: Option<String>,
    pub is_rate_limited: bool,
    pub timeout: Duration,
    /// Whether this plugin may use the network.
    pub has_network: bool,
}

impl ServiceConfig {
    /// Uses the real service, unless the environment variable `variable` holds another base URL.
    pub fn from_environment(variable: &str, access: &dyn PluginAccess) -> tab_sdk::Result<Self> {
        let base_url_override = std::env::var_os(variable).filter(|it| !it.is_empty());
        let base_url_override = base_url_override.map(|it| it.to_string_lossy().into_owned());
        let has_network = access.current()?.allows_network();
        Ok(Self { base_url_override, is_rate_limited: true, timeout: TIMEOUT, has_network })
    }

    /// Uses a test server at `address`, with no rate limit and a longer timeout.
    pub fn without_rate_limit(address: &str) -> Self {
        Self {
            base_url_override: Some(address.to_owned()),
            is_rate_limited: false,
            timeout: 4 * TIMEOUT,
            has_network: true,
        }
    }
}

/// Why a request to a service failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ServiceError {
    /// The rate limit allows no request for this duration.
    #[error("Too many requests. Try again in {}.", format_count(.0.as_secs().div_ceil(60) as usize, "minute"))]
    RateLimited(Duration),
    #[error("The service answered with status {0}. Try again later.")]
    Status(u16),
    #[error("The answer cannot be read. Try again later.")]
    InvalidResponse,
    #[error(
        "Wishlist may not use the network. Allow it under Access on the Plugins page, or with \
        `tabshell plugins grant wishlist network`."
    )]
    NoPermission,
    #[error("{0}")]
    Other(String),
}

impl ServiceError {
    /// The time to wait, if this is only the normal delay between requests.
    pub fn short_wait(&self) -> Option<Duration> {
        match self {
            Self::RateLimited(wait) if *wait <= MAX_SHORT_WAIT => Some(*wait),
            _ => None,
        }
    }
}

/// Sends a request, sleeping and retrying while the rate limiter asks for a short wait. Other
/// errors, including a backoff that the server demands, are returned at once.
pub fn with_retries<T>(
    mut request: impl FnMut() -> Result<T, ServiceError>,
) -> Result<T, ServiceError> {
    loop {
        let result = request();
        match result.as_ref().err().and_then(ServiceError::short_wait) {
            Some(wait) => std::thread::sleep(wait),
            None => return result,
        }
    }
}

/// A successful response.
pub struct HttpResponse {
    pub body: Vec<u8>,
    pub headers: HeaderMap,
}

impl HttpResponse {
    pub fn json(&self) -> Result<Value, ServiceError> {
        let body = self.body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&self.body);
        serde_json::from_slice(body).map_err(|_| ServiceError::InvalidResponse)
    }
}

/// A rate-limited HTTP client for one host.
pub struct HttpClient {
    address: String,
    agent: ureq::Agent,
    pub has_network: bool,
    rate_limiter: Mutex<RateLimiter>,
}

impl HttpClient {
    pub fn new(address: &str, min_interval: Duration, config: &ServiceConfig) -> Self {
        let address = config.base_url_override.as_deref().unwrap_or(address).trim_end_matches('/');
        #[allow(
            deprecated,
            reason = "`ring` lacks only post-quantum key exchange, and prices are public"
        )]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(crypto)
            .root_certs(RootCerts::PlatformVerifier);
        let agent_config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("Tabshell/", env!("CARGO_PKG_VERSION"), " (desktop wishlist)"))
            .timeout_global(Some(config.timeout))
            .http_status_as_error(false)
            // The user agreed to contact this service, but not the hosts that it may redirect to.
            .max_redirects(0)
            .proxy(if is_loopback(address) { None } else { ureq::Proxy::try_from_env() });
        Self {
            address: address.to_owned(),
            agent: agent_config.build().into(),
            has_network: config.has_network,
            rate_limiter: Mutex::new(RateLimiter::new(if config.is_rate_limited {
                min_interval
            } else {
                Duration::ZERO
            })),
        }
    }

    /// Sends a request if the rate limit allows one now.
    pub fn get(&self, path: &str, query: &[(&str, &str)]) -> Result<HttpResponse, ServiceError> {
        self.rate_limiter.lock().try_acquire(Instant::now()).map_err(ServiceError::RateLimited)?;
        self.get_without_limit(path, query)
    }

    /// Sends a follow-up request, which the rate limiter counts together with the preceding one.
    pub fn get_without_limit(
        &self,
        path: &str,
        query: &[(&str, &str)],
    ) -> Result<HttpResponse, ServiceError> {
        if !self.has_network {
            return Err(ServiceError::NoPermission);
        }
        let request = self.agent.get(format!("{}{path}", self.address));
        let response =
            request.query_pairs(query.iter().copied()).call().map_err(connection_error)?;
        let (head, body) = response.into_parts();
        match head.status.as_u16() {
            200 => {}
            // Steam sends 403 to a client that has made too many requests.
            403 | 429 => {
                let header = head.headers.get("retry-after");
                return Err(self.back_off(header.and_then(|it| retry_after(it.to_str().ok()?))));
            }
            status => return Err(ServiceError::Status(status)),
        }
        // The limit applies after decompression, because a small response can expand to any size.
        let mut bytes = Vec::new();
        let mut reader = body.into_reader().take(MAX_RESPONSE_BYTES + 1);
        reader.read_to_end(&mut bytes).map_err(|error| connection_error(error.into()))?;
        if bytes.len() as u64 > MAX_RESPONSE_BYTES {
            return Err(ServiceError::Other(
                "The answer was too long. Try again later.".to_owned(),
            ));
        }
        // Steam also signals rate limiting with a body of `null`.
        if bytes.trim_ascii() == b"null" {
            return Err(self.back_off(None));
        }
        self.rate_limiter.lock().record_success();
        Ok(HttpResponse { body: bytes, headers: head.headers })
    }

    /// Blocks requests for a while, after the host has reported too many. `requested` is its
    /// `Retry-After`.
    pub fn back_off(&self, requested: Option<Duration>) -> ServiceError {
        ServiceError::RateLimited(
            self.rate_limiter.lock().record_throttled(Instant::now(), requested),
        )
    }
}

/// A loopback address must bypass the proxy, which would connect to its own machine.
fn is_loopback(address: &str) -> bool {
    url::Url::parse(address).is_ok_and(|url| match url.host() {
        Some(url::Host::Ipv4(ip)) => ip.is_loopback(),
        Some(url::Host::Ipv6(ip)) => ip.is_loopback(),
        _ => url.host_str() == Some("localhost"),
    })
}

/// Parses a `Retry-After` header, which holds either seconds or a date.
fn retry_after(header: &str) -> Option<Duration> {
    if let Ok(seconds) = header.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date = jiff::fmt::rfc2822::parse(header).ok()?.timestamp();
    date.duration_since(Timestamp::now()).try_into().ok()
}

fn connection_error(error: ureq::Error) -> ServiceError {
    ServiceError::Other(match error {
        ureq::Error::Timeout(_) => "No answer in time. Try again later.".to_owned(),
        // An untrusted certificate is reported as invalid data.
        ureq::Error::Io(error) if error.kind() == std::io::ErrorKind::InvalidData => {
            format!("The connection failed: {error}. Check the system's clock and certificates.")
        }
        ureq::Error::Io(_) | ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => {
            "No connection. Check the network and any proxy.".to_owned()
        }
        error => format!("The connection failed: {error}."),
    })
}
