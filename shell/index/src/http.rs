//! Downloads one file over HTTP or HTTPS, with the system's certificates and proxy.
//!
//! It limits only the time to connect. It is meant for a child process, whose parent enforces the
//! other limits on time and size.

use serde::{Deserialize, Serialize};
use std::{
    env,
    io::{self, Read},
    sync::Arc,
    time::Duration,
};
use ureq::tls::{RootCerts, TlsConfig};
use url::{Host, Url};

const MAX_REDIRECTS: usize = 10;

/// Why a download did not start.
#[derive(Debug, Serialize, Deserialize)]
pub enum Failure {
    NotFound,
    /// The server redirected to this address, which is not HTTP or HTTPS.
    BadRedirect(String),
    /// No connection was made. The text names the step that failed.
    NoConnection(String),
    Other(String),
}

impl Failure {
    pub fn into_error(self, file: &str) -> crate::Error {
        let file = file.into();
        match self {
            Self::NotFound => crate::Error::NotFound { file },
            Self::BadRedirect(target) => crate::Error::BadRedirect { file, target },
            Self::NoConnection(reason) => crate::Error::Unreachable { file, reason },
            Self::Other(reason) => crate::Error::FetchFailed { file, reason },
        }
    }
}

/// Requests `url`, follows its redirects, and returns the body. Looking up a name and connecting
/// may each take `connect_timeout`.
pub fn get(url: &str, connect_timeout: Duration) -> Result<impl Read + use<>, Failure> {
    let mut url = Url::parse(url).map_err(|error| Failure::Other(error.to_string()))?;
    for _ in 0..=MAX_REDIRECTS {
        let proxy = proxy_for(&url);
        let response = agent(proxy.clone(), connect_timeout).get(url.as_str()).call();
        let response = response.map_err(|error| explain(error, &url, proxy.as_ref()))?;
        let status = response.status();
        let location = response.headers().get("location").and_then(|value| value.to_str().ok());
        match (status.as_u16(), location) {
            (200, _) => return Ok(response.into_body().into_reader()),
            (301..=303 | 307 | 308, Some(location)) => url = redirect_target(&url, location)?,
            (404 | 410, _) => return Err(Failure::NotFound),
            _ => return Err(Failure::Other(format!("the server answered {status}"))),
        }
    }
    Err(Failure::Other(format!("the server redirected more than {MAX_REDIRECTS} times")))
}

fn redirect_target(url: &Url, location: &str) -> Result<Url, Failure> {
    match url.join(location) {
        Ok(next) if url.scheme() == "https" && next.scheme() == "http" => Err(Failure::Other(
            "the server redirects from HTTPS to HTTP, which is refused; tell its publisher".into(),
        )),
        Ok(next) if ["http", "https"].contains(&next.scheme()) => Ok(next),
        _ => Err(Failure::BadRedirect(location.chars().take(200).collect())),
    }
}

/// ureq's own choice is the first variable that is set, whatever the address's scheme.
fn proxy_for(url: &Url) -> Option<ureq::Proxy> {
    let default = ureq::Proxy::try_from_env()?;
    // For a loopback address, a proxy would connect to its own machine.
    if is_loopback(url) || url.as_str().parse().is_ok_and(|uri| default.is_no_proxy(&uri)) {
        return None;
    }
    let from_variable = |scheme: &str| {
        let name = format!("{scheme}_proxy");
        let values = [env::var(&name), env::var(name.to_uppercase())];
        values.into_iter().flatten().find_map(|value| ureq::Proxy::new(&value).ok())
    };
    if ["http", "https", "all"].into_iter().all(|scheme| from_variable(scheme).is_none()) {
        // It comes from the settings of Windows.
        return Some(default);
    }
    from_variable(url.scheme()).or_else(|| from_variable("all"))
}

fn agent(proxy: Option<ureq::Proxy>, connect_timeout: Duration) -> ureq::Agent {
    #[allow(deprecated, reason = "`ring` lacks only post-quantum key exchange")]
    let crypto = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(crypto)
        .root_certs(RootCerts::PlatformVerifier);
    let config = ureq::Agent::config_builder()
        .tls_config(tls.build())
        .user_agent(concat!("tab-index/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .max_redirects(0)
        .timeout_resolve(Some(connect_timeout))
        .timeout_connect(Some(connect_timeout))
        .proxy(proxy);
    config.build().into()
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        _ => url.host_str() == Some("localhost"),
    }
}

/// Names the step that failed: the lookup, the connection, the proxy or TLS.
fn explain(error: ureq::Error, url: &Url, proxy: Option<&ureq::Proxy>) -> Failure {
    let server = url.host_str().unwrap_or_default();
    let peer = match proxy {
        Some(proxy) => format!("the proxy {}:{}", proxy.host(), proxy.port()),
        None => server.into(),
    };
    let tls_failed = |error: &dyn std::fmt::Display| {
        format!(
            "the TLS handshake with {server} failed ({error}); check the system's clock and certificates"
        )
    };
    let kind = if is_failure_to_connect(&error) { Failure::NoConnection } else { Failure::Other };
    kind(match error {
        ureq::Error::HostNotFound => format!("the name of {peer} was not found; check the network"),
        ureq::Error::Rustls(error) => tls_failed(&error),
        // An untrusted certificate is reported as invalid data.
        ureq::Error::Io(error) if error.kind() == io::ErrorKind::InvalidData => tls_failed(&error),
        ureq::Error::Io(error) => {
            format!("the connection to {peer} failed ({error}); check the network")
        }
        ureq::Error::Timeout(_) => format!("the connection to {peer} timed out; check the network"),
        ureq::Error::ConnectProxyFailed(reason) => {
            format!("{peer} did not connect to {server} ({reason})")
        }
        error => format!("the request to {peer} failed ({error})"),
    })
}

fn is_failure_to_connect(error: &ureq::Error) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    match error {
        // A failed lookup has no kind of its own, so this lists the ways to lose a connection.
        ureq::Error::Io(error) => !matches!(
            error.kind(),
            BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof
        ),
        ureq::Error::HostNotFound
        | ureq::Error::ConnectionFailed
        | ureq::Error::ConnectProxyFailed(_)
        | ureq::Error::Rustls(_)
        | ureq::Error::Timeout(_) => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_redirect_never_leaves_https() {
        let follows = |from: &str, to| redirect_target(&from.parse().unwrap(), to).is_ok();
        assert!(follows("http://a.invalid", "https://b.invalid"));
        assert!(follows("https://a.invalid", "//b.invalid"));
        assert!(!follows("https://a.invalid", "http://a.invalid"));
    }
}
