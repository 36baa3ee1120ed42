//! Downloads one file over HTTP or HTTPS, with the system's certificates and proxy.
//!
//! It has no limits on time or size. It is meant for a child process, whose parent enforces those.

use serde::{Deserialize, Serialize};
use std::{
    io::{self, Read},
    sync::Arc,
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
    /// The text names the step that failed.
    Other(String),
}

impl Failure {
    pub fn into_error(self, file: &str) -> crate::Error {
        let file = file.into();
        match self {
            Self::NotFound => crate::Error::NotFound { file },
            Self::BadRedirect(target) => crate::Error::BadRedirect { file, target },
            Self::Other(reason) => crate::Error::Unreachable { file, reason },
        }
    }
}

/// Requests `url`, follows its redirects, and returns the body.
pub fn get(url: &str) -> Result<impl Read + use<>, Failure> {
    let mut url = Url::parse(url).map_err(|error| Failure::Other(error.to_string()))?;
    for _ in 0..=MAX_REDIRECTS {
        // A proxy would connect to its own machine.
        let proxy = if is_loopback(&url) { None } else { ureq::Proxy::try_from_env() };
        let response = agent(proxy.clone()).get(url.as_str()).call();
        let response = response.map_err(|error| explain(error, &url, proxy.as_ref()))?;
        let status = response.status();
        let location = response.headers().get("location").and_then(|value| value.to_str().ok());
        match (status.as_u16(), location) {
            (200, _) => return Ok(response.into_body().into_reader()),
            (301..=303 | 307 | 308, Some(location)) => match url.join(location) {
                Ok(next) if ["http", "https"].contains(&next.scheme()) => url = next,
                _ => return Err(Failure::BadRedirect(location.chars().take(200).collect())),
            },
            (404 | 410, _) => return Err(Failure::NotFound),
            _ => return Err(Failure::Other(format!("the server answered {status}"))),
        }
    }
    Err(Failure::Other(format!("the server redirected more than {MAX_REDIRECTS} times")))
}

fn agent(proxy: Option<ureq::Proxy>) -> ureq::Agent {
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
    let is_bypassed = |proxy: &&ureq::Proxy| {
        url.as_str().parse().is_ok_and(|uri: ureq::http::Uri| proxy.is_no_proxy(&uri))
    };
    let peer = match proxy.filter(|proxy| !is_bypassed(proxy)) {
        Some(proxy) => format!("the proxy {}:{}", proxy.host(), proxy.port()),
        None => server.into(),
    };
    let tls_failed = |error: &dyn std::fmt::Display| {
        format!(
            "the TLS handshake with {server} failed ({error}); check the system's clock and certificates"
        )
    };
    Failure::Other(match error {
        ureq::Error::HostNotFound => format!("the name of {peer} was not found; check the network"),
        ureq::Error::Rustls(error) => tls_failed(&error),
        // An untrusted certificate is reported as invalid data.
        ureq::Error::Io(error) if error.kind() == io::ErrorKind::InvalidData => tls_failed(&error),
        ureq::Error::Io(error) => {
            format!("the connection to {peer} failed ({error}); check the network")
        }
        ureq::Error::ConnectProxyFailed(reason) => {
            format!("{peer} did not connect to {server} ({reason})")
        }
        error => format!("the request to {peer} failed ({error})"),
    })
}
