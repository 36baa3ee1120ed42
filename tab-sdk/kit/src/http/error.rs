//! Why a request failed, and retrying it.

use std::time::Duration;

/// A wait up to this long is normal pacing. A longer one is reported as an error.
const MAX_SHORT_WAIT: Duration = Duration::from_secs(10);

/// Why a request failed. Each message gives the cause and then the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HttpError {
    /// The rate limit allows no request for this duration.
    #[error("Too many requests. Try again in {}.", minutes(*.0))]
    RateLimited(Duration),
    /// The status was not one of success.
    #[error("The service answered with status {0}. Try again later.")]
    Status(u16),
    /// The body is not what was expected.
    #[error("The answer cannot be read. Try again later.")]
    InvalidResponse,
    /// The body is over the size limit.
    #[error("The answer was too long. Try again later.")]
    TooLong,
    /// The URL is malformed, or is not for HTTP.
    #[error("That is not a web address. It must start with https:// or http://.")]
    InvalidUrl,
    /// The plugin with this id may not use the network.
    #[error(
        "{} may not use the network. Allow it under Access on the Plugins page, or with \
        `tabshell plugins grant {} network`.", capitalized(.0), .0
    )]
    NoPermission(String),
    /// Any other failure, as a message for the user.
    #[error("{0}")]
    Other(String),
}

impl HttpError {
    /// The time to wait, if this is only the normal delay between requests.
    pub fn short_wait(&self) -> Option<Duration> {
        match self {
            Self::RateLimited(wait) if *wait <= MAX_SHORT_WAIT => Some(*wait),
            _ => None,
        }
    }

    pub(super) fn from_connection(error: ureq::Error) -> Self {
        Self::Other(match error {
            ureq::Error::Timeout(_) => "No answer in time. Try again later.".to_owned(),
            // An untrusted certificate is reported as invalid data.
            ureq::Error::Io(error) if error.kind() == std::io::ErrorKind::InvalidData => {
                format!(
                    "The connection failed: {error}. Check the system's clock and certificates."
                )
            }
            ureq::Error::Io(_) | ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => {
                "No connection. Check the network and any proxy.".to_owned()
            }
            error => format!("The connection failed: {error}."),
        })
    }
}

/// Sends a request, sleeping and retrying while the rate limiter asks for a short wait. Other
/// errors, including a backoff that the server demands, are returned at once.
pub fn with_retries<T>(mut request: impl FnMut() -> Result<T, HttpError>) -> Result<T, HttpError> {
    loop {
        let result = request();
        match result.as_ref().err().and_then(HttpError::short_wait) {
            Some(wait) => std::thread::sleep(wait),
            None => return result,
        }
    }
}

fn minutes(wait: Duration) -> String {
    match wait.as_secs().div_ceil(60) {
        0 | 1 => "1 minute".into(),
        count => format!("{count} minutes"),
    }
}

fn capitalized(id: &str) -> String {
    let mut letters = id.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
