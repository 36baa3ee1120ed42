//! The client, against a loopback server.

use super::*;
use crate::testing::{Reply, Server};
use std::time::Duration;
use tab_core::services::AccessInfo;

fn config(server: &Server) -> HttpConfig {
    HttpConfig::new("birds", &AccessInfo::default()).for_test_server(&server.url(""))
}

fn client(config: &HttpConfig) -> HttpClient {
    HttpClient::new("https://birds.invalid/v1", Duration::ZERO, config)
}

#[test]
fn a_redirected_client_keeps_the_path_and_escapes_the_query() {
    let server = Server::new();
    server.on("/list", Reply::new(200, "\u{feff}[1, 2]").with_header("X-Total", "2"));
    let response = client(&config(&server)).get("/list", &[("name", "a&b")]).unwrap();
    assert_eq!(response.json(), Ok([1, 2]));
    assert_eq!(response.header("x-total"), Some("2"));
    assert_eq!(server.requests(""), ["/v1/list?name=a%26b"]);
}

#[test]
fn retry_after_blocks_requests_whether_it_is_seconds_or_a_date() {
    for (status, header, seconds) in
        [(429, "300", 300), (503, "120", 120), (429, "Fri, 31 Dec 2100 23:59:59 GMT", 86_400)]
    {
        let server = Server::new();
        server.on("", Reply::new(status, "").with_header("Retry-After", header));
        let client = client(&config(&server));
        let error = with_retries(|| client.get("/", &[])).unwrap_err();
        assert_eq!(error, HttpError::RateLimited(Duration::from_secs(seconds)));
        assert!(matches!(client.clone().get("/", &[]), Err(HttpError::RateLimited(_))));
        assert_eq!(server.requests("").len(), 1);
    }
}

#[test]
fn redirects_and_sizes_are_limited() {
    let server = Server::new();
    server.on("/old", Reply::new(302, "").with_header("Location", "/new"));
    server.on("/new", Reply::new(200, "12345"));
    let mut config = config(&server);
    let get = |config: &HttpConfig| client(config).get("/old", &[]).map(|response| response.body);
    assert_eq!(get(&config), Err(HttpError::Status(302)));
    config.max_redirects = 1;
    config.max_bytes = 5;
    assert_eq!(get(&config), Ok(b"12345".into()));
    config.max_bytes = 4;
    assert_eq!(get(&config), Err(HttpError::TooLong));
}

#[test]
fn a_missing_permission_and_a_bad_address_are_explained_without_a_request() {
    let server = Server::new();
    let mut access = AccessInfo::default();
    access.confined = true;
    let confined = HttpConfig::new("birds", &access).for_test_server(&server.url(""));
    let error = client(&confined).get("/", &[]).unwrap_err().to_string();
    assert!(error.contains("`tabshell plugins grant birds network`"), "{error}");
    let anywhere = HttpClient::new("", Duration::ZERO, &config(&server));
    for url in ["", "birds.invalid", "ftp://birds.invalid/", "http://a b/"] {
        assert_eq!(anywhere.get(url, &[]).unwrap_err(), HttpError::InvalidUrl);
    }
    assert!(server.requests("").is_empty());
}
