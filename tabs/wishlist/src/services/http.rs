//! Requests to one host: paced, bounded, and with failures in the user's words.

use jiff::Timestamp;
use parking_lot::Mutex;
use serde_json::Value;
use std::io::Read as _;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tab_contracts::Paced;
use ureq::http::HeaderMap;
use ureq::tls::{RootCerts, TlsConfig};

use super::pace::Pace;
use crate::text::counted;

const TIMEOUT: Duration = Duration::from_secs(15);
const MAX_REPLY_BYTES: u64 = 8_000_000;
/// A longer wait than this is not just pacing.
const LONGEST_TURN: Duration = Duration::from_secs(10);

/// How a service is reached.
#[derive(Clone, Debug)]
pub struct Access {
    /// The address that takes the place of all its hosts.
    pub stand_in: Option<String>,
    pub is_paced: bool,
    pub timeout: Duration,
}

impl Access {
    /// The real service, unless `variable` names a stand-in.
    pub fn from_environment(variable: &str) -> Self {
        let stand_in = std::env::var_os(variable).filter(|it| !it.is_empty());
        let stand_in = stand_in.map(|it| it.to_string_lossy().into_owned());
        Self { stand_in, is_paced: true, timeout: TIMEOUT }
    }

    /// A stand-in that has no rate limit.
    pub fn unpaced(address: &str) -> Self {
        Self { stand_in: Some(address.to_owned()), is_paced: false, timeout: 4 * TIMEOUT }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    /// The rate limit allows no request for so long.
    #[error("Too many requests. Try again in {}.", counted(.0.as_secs().div_ceil(60) as usize, "minute"))]
    Wait(Duration),
    #[error("The service answered with status {0}. Try again later.")]
    Status(u16),
    #[error("The answer cannot be read. Try again later.")]
    Unreadable,
    #[error("{0}")]
    Other(String),
}

impl Failure {
    /// How long until the next turn, if nothing is wrong but that.
    pub fn turn(&self) -> Option<Duration> {
        match self {
            Self::Wait(wait) if *wait <= LONGEST_TURN => Some(*wait),
            _ => None,
        }
    }
}

/// A result as a price source gives it.
pub fn paced<T>(result: Result<T, Failure>) -> tab_sdk::Result<Paced<T>> {
    match result {
        Ok(answer) => Ok(Paced::Ready(answer)),
        Err(Failure::Wait(wait)) => Ok(Paced::Wait { milliseconds: wait.as_millis() as u64 + 1 }),
        Err(failure) => Err(failure.into()),
    }
}

/// Waits for its turn, for a user who is waiting too. A refusal is not tried again.
pub fn patiently<T>(mut ask: impl FnMut() -> Result<T, Failure>) -> Result<T, Failure> {
    loop {
        let result = ask();
        match result.as_ref().err().and_then(Failure::turn) {
            Some(wait) => std::thread::sleep(wait),
            None => return result,
        }
    }
}

pub struct Reply {
    pub body: Vec<u8>,
    pub headers: HeaderMap,
}

impl Reply {
    pub fn json(&self) -> Result<Value, Failure> {
        let body = self.body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&self.body);
        serde_json::from_slice(body).map_err(|_| Failure::Unreadable)
    }
}

pub struct Host {
    address: String,
    agent: ureq::Agent,
    pace: Mutex<Pace>,
}

impl Host {
    pub fn new(address: &str, spacing: Duration, access: &Access) -> Self {
        let address = access.stand_in.as_deref().unwrap_or(address).trim_end_matches('/');
        #[allow(
            deprecated,
            reason = "`ring` lacks only post-quantum key exchange, and prices are public"
        )]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(crypto)
            .root_certs(RootCerts::PlatformVerifier);
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("Tabshell/", env!("CARGO_PKG_VERSION"), " (desktop wishlist)"))
            .timeout_global(Some(access.timeout))
            .http_status_as_error(false)
            // The user agreed to ask this service, and no one that it may point to.
            .max_redirects(0)
            .proxy(ureq::Proxy::try_from_env().filter(|_| !is_loopback(address)));
        Self {
            address: address.to_owned(),
            agent: config.build().into(),
            pace: Mutex::new(Pace::new(if access.is_paced { spacing } else { Duration::ZERO })),
        }
    }

    /// Sends a request, if it is this host's turn.
    pub fn get(&self, path: &str, query: &[(&str, &str)]) -> Result<Reply, Failure> {
        self.pace.lock().take_turn(Instant::now()).map_err(Failure::Wait)?;
        self.follow_up(path, query)
    }

    /// Sends a further request within the turn of the last.
    pub fn follow_up(&self, path: &str, query: &[(&str, &str)]) -> Result<Reply, Failure> {
        let request = self.agent.get(format!("{}{path}", self.address));
        let response = request.query_pairs(query.iter().copied()).call().map_err(unreachable)?;
        let (head, body) = response.into_parts();
        match head.status.as_u16() {
            200 => {}
            // 403 is how Steam turns away a client that has asked too often.
            403 | 429 => {
                let header = head.headers.get("retry-after");
                return Err(self.throttled(header.and_then(|it| retry_after(it.to_str().ok()?))));
            }
            status => return Err(Failure::Status(status)),
        }
        // Counted after unpacking, as a small reply may unpack to any size.
        let (mut bytes, mut reader) = (Vec::new(), body.into_reader().take(MAX_REPLY_BYTES + 1));
        reader.read_to_end(&mut bytes).map_err(|error| unreachable(error.into()))?;
        if bytes.len() as u64 > MAX_REPLY_BYTES {
            return Err(Failure::Other("The answer was too long. Try again later.".to_owned()));
        }
        // Steam's quiet way to say 429.
        if bytes.trim_ascii() == b"null" {
            return Err(self.throttled(None));
        }
        self.pace.lock().answered();
        Ok(Reply { body: bytes, headers: head.headers })
    }

    /// Stays away from a host that has had too many requests.
    pub fn throttled(&self, requested: Option<Duration>) -> Failure {
        Failure::Wait(self.pace.lock().refused(Instant::now(), requested))
    }
}

/// A proxy would reach its own machine at such an address, not this one.
fn is_loopback(address: &str) -> bool {
    url::Url::parse(address).is_ok_and(|url| match url.host() {
        Some(url::Host::Ipv4(ip)) => ip.is_loopback(),
        Some(url::Host::Ipv6(ip)) => ip.is_loopback(),
        _ => url.host_str() == Some("localhost"),
    })
}

/// The header holds either seconds or a date.
fn retry_after(header: &str) -> Option<Duration> {
    if let Ok(seconds) = header.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date = jiff::fmt::rfc2822::parse(header).ok()?.timestamp();
    date.duration_since(Timestamp::now()).try_into().ok()
}

fn unreachable(error: ureq::Error) -> Failure {
    Failure::Other(match error {
        ureq::Error::Timeout(_) => "No answer in time. Try again later.".to_owned(),
        // How a certificate that the system does not trust is reported.
        ureq::Error::Io(error) if error.kind() == std::io::ErrorKind::InvalidData => {
            format!("The connection failed: {error}. Check the system's clock and certificates.")
        }
        ureq::Error::Io(_) | ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => {
            "No connection. Check the network and any proxy.".to_owned()
        }
        error => format!("The connection failed: {error}."),
    })
}
