//! Fakes for a plugin's tests. Use them beside `tab_sdk::testing`, whose `TestHost` has a temporary
//! data folder for a database and for downloaded pictures.

use std::sync::{Arc, Mutex};
use tiny_http::{Header, Response};

type Route = (String, Box<dyn Fn(&str) -> Reply + Send>);

/// A canned HTTP response.
#[derive(Clone)]
pub struct Reply {
    status: u16,
    body: Vec<u8>,
    headers: Vec<(String, String)>,
}

impl Reply {
    /// A response with no headers.
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self { status, body: body.into(), headers: Vec::new() }
    }

    /// A successful response. `body` is JSON text, or a `serde_json::Value`.
    pub fn json(body: impl ToString) -> Self {
        Self::new(200, body.to_string()).with_header("Content-Type", "application/json")
    }

    /// Adds a header.
    pub fn with_header(mut self, name: &str, value: &str) -> Self {
        self.headers.push((name.into(), value.into()));
        self
    }
}

/// An HTTP server on the loopback address, which stops when it is dropped.
///
/// It answers with the latest route whose text occurs in the request's path and query, or with 404.
pub struct Server {
    http: Arc<tiny_http::Server>,
    routes: Arc<Mutex<Vec<Route>>>,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    /// Starts a server on a free port.
    pub fn new() -> Self {
        let http = Arc::new(tiny_http::Server::http("127.0.0.1:0").expect("a free port"));
        let server = Self { http: http.clone(), routes: Arc::default(), requests: Arc::default() };
        let routes = server.routes.clone();
        let requests = server.requests.clone();
        std::thread::spawn(move || {
            for request in http.incoming_requests() {
                // Lists of ids are common, and are easier to match with plain commas.
                let path = request.url().replace("%2C", ",");
                let reply = {
                    let routes = routes.lock().unwrap();
                    let route = routes.iter().rfind(|(text, _)| path.contains(text));
                    route.map_or(Reply::new(404, ""), |(_, answer)| answer(&path))
                };
                requests.lock().unwrap().push(path);
                let mut response = Response::from_data(reply.body).with_status_code(reply.status);
                for (name, value) in reply.headers {
                    response.add_header(Header::from_bytes(name, value).expect("an ASCII header"));
                }
                // A client may hang up on a reply that is too long.
                _ = request.respond(response);
            }
        });
        server
    }

    /// The URL of `path` on this server. With an empty path, it is the server's address.
    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.http.server_addr())
    }

    /// Adds a route that sends `reply` for every request that contains `text`.
    pub fn on(&self, text: &str, reply: Reply) {
        self.on_with(text, move |_| reply.clone());
    }

    /// Adds a route that computes its reply from the request's path and query.
    pub fn on_with(&self, text: &str, answer: impl Fn(&str) -> Reply + Send + 'static) {
        self.routes.lock().unwrap().push((text.into(), Box::new(answer)));
    }

    /// The path and query of each request so far that contains `text`.
    pub fn requests(&self, text: &str) -> Vec<String> {
        self.requests.lock().unwrap().iter().filter(|path| path.contains(text)).cloned().collect()
    }
}

impl Default for Server {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.http.unblock();
    }
}

/// A PNG file of this size in pixels.
#[cfg(feature = "pictures")]
pub fn png(width: u32, height: u32) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let image = image::RgbImage::from_fn(width, height, |x, y| [x as u8, y as u8, 160].into());
    image.write_to(&mut file, image::ImageFormat::Png).expect("a size above zero");
    file.into_inner()
}
