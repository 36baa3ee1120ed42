//! Sends requests and checks their responses.

use super::{HttpConfig, HttpError, rate_limiter::RateLimiter};
use parking_lot::Mutex;
use serde::de::DeserializeOwned;
use std::io::Read as _;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};
use ureq::http::{HeaderMap, Uri};
use ureq::tls::{RootCerts, TlsConfig};

/// A successful response.
#[derive(Debug)]
pub struct HttpResponse {
    /// The body, after decompression.
    pub body: Vec<u8>,
    headers: HeaderMap,
}

impl HttpResponse {
    /// Parses the body as JSON, which may start with a byte order mark.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, HttpError> {
        let body = self.body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&self.body);
        serde_json::from_slice(body).map_err(|_| HttpError::InvalidResponse)
    }

    /// The value of a header. The name's case is ignored.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }
}

/// An HTTP client with one rate limit, which its clones share.
#[derive(Clone)]
pub struct HttpClient {
    base: String,
    config: HttpConfig,
    agent: ureq::Agent,
    rate_limiter: Arc<Mutex<RateLimiter>>,
}

impl HttpClient {
    /// `base` is put before each request's path. Leave it empty to request whole URLs. Requests
    /// start at least `min_interval` apart.
    pub fn new(base: &str, min_interval: Duration, config: &HttpConfig) -> Self {
        #[allow(deprecated, reason = "`ring` lacks only post-quantum key exchange")]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(crypto)
            .root_certs(RootCerts::PlatformVerifier);
        let agent = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(format!(
                "Tabshell/{} (desktop {})",
                env!("CARGO_PKG_VERSION"),
                config.plugin
            ))
            .timeout_global(Some(config.timeout))
            .http_status_as_error(false)
            .max_redirects(config.max_redirects)
            .max_redirects_will_error(false);
        let min_interval = if config.is_paced { min_interval } else { Duration::ZERO };
        Self {
            base: base.into(),
            config: config.clone(),
            agent: agent.build().into(),
            rate_limiter: Arc::new(Mutex::new(RateLimiter::new(min_interval))),
        }
    }

    /// Whether this plugin may use the network.
    pub fn has_network(&self) -> bool {
        self.config.has_network
    }

    /// Sends a request if the rate limit allows one now. [`with_retries`](super::with_retries)
    /// waits for that.
    pub fn get(&self, path: &str, query: &[(&str, &str)]) -> Result<HttpResponse, HttpError> {
        self.rate_limiter.lock().try_acquire(Instant::now()).map_err(HttpError::RateLimited)?;
        self.get_follow_up(path, query)
    }

    /// Sends a request at once. The rate limit counts it together with the preceding one.
    pub fn get_follow_up(
        &self,
        path: &str,
        query: &[(&str, &str)],
    ) -> Result<HttpResponse, HttpError> {
        if !self.has_network() {
            return Err(HttpError::NoPermission(self.config.plugin.clone()));
        }
        let url = self.url(path).ok_or(HttpError::InvalidUrl)?;
        let mut request = self.agent.get(&url).query_pairs(query.iter().copied()).config();
        // A proxy would connect to its own machine.
        if is_loopback(&url) {
            request = request.proxy(None);
        }
        let (head, body) = request.build().call().map_err(HttpError::from_connection)?.into_parts();
        let status = head.status.as_u16();
        let mut response = HttpResponse { body: Vec::new(), headers: head.headers };
        let read = self.read_body(body, &mut response.body);

        let requested_wait = response.header("retry-after").and_then(parse_retry_after);
        if status == 429
            || (status == 503 && requested_wait.is_some())
            || (self.config.is_throttled)(status, &response.body)
        {
            return Err(self.back_off(requested_wait));
        }
        if !head.status.is_success() {
            return Err(HttpError::Status(status));
        }
        read?;
        self.rate_limiter.lock().record_success();
        Ok(response)
    }

    /// Blocks requests for `requested` or the next [`Backoff`](super::Backoff), whichever is longer.
    /// Call it if a successful response turns out to mean "too many requests".
    pub fn back_off(&self, requested: Option<Duration>) -> HttpError {
        HttpError::RateLimited(self.rate_limiter.lock().record_throttled(Instant::now(), requested))
    }

    fn url(&self, path: &str) -> Option<Uri> {
        let url: Uri = format!("{}{path}", self.base).parse().ok()?;
        if !matches!(url.scheme_str(), Some("http" | "https")) {
            return None;
        }
        let Some(origin) = &self.config.origin_override else { return Some(url) };
        format!("{}{}", origin.trim_end_matches('/'), url.path_and_query()?).parse().ok()
    }

    /// The limit applies after decompression, because a small response can expand to any size.
    fn read_body(&self, body: ureq::Body, bytes: &mut Vec<u8>) -> Result<(), HttpError> {
        let mut reader = body.into_reader().take(self.config.max_bytes.saturating_add(1));
        reader.read_to_end(bytes).map_err(|error| HttpError::from_connection(error.into()))?;
        if bytes.len() as u64 > self.config.max_bytes {
            return Err(HttpError::TooLong);
        }
        Ok(())
    }
}

fn is_loopback(url: &Uri) -> bool {
    let host = url.host().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}

/// The header holds either seconds or a date.
fn parse_retry_after(header: &str) -> Option<Duration> {
    if let Ok(seconds) = header.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date = jiff::fmt::rfc2822::parse(header).ok()?.timestamp();
    date.duration_since(jiff::Timestamp::now()).try_into().ok()
}
