//! Loopback web servers that serve a folder. The one for plain HTTP can be told to misbehave.

use crate::process::{Outcome, Running};
use std::{
    fs,
    io::{self, BufRead as _, BufReader, Write as _},
    net::{TcpListener, TcpStream},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::{Arc, Mutex},
    thread,
};

/// What the server does in place of sending a file.
#[derive(Clone)]
pub enum Misbehaviour {
    /// It sends zeroes for as long as the client reads.
    Endless,
    /// It sends half of the file, and then waits until the client hangs up.
    Stall,
    /// It sends the headers, and then waits.
    StallAfterHeaders,
    NotFound,
    Redirect(String),
    /// It closes the connection without an answer.
    HangUp,
}

#[derive(Default)]
struct State {
    /// It applies to the paths that contain the text.
    misbehaviour: Option<(String, Misbehaviour)>,
    requests: Vec<String>,
    bytes_sent: usize,
}

/// It also acts as a proxy for any host, by serving the same folder.
pub struct WebServer {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl WebServer {
    pub fn serve(folder: PathBuf) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap());
        let server = Self { url, state: Arc::default() };
        let state = server.state.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let state = state.clone();
                let folder = folder.clone();
                // Clients are expected to hang up on a server that misbehaves.
                thread::spawn(move || drop(answer(&stream, &folder, &state)));
            }
        });
        server
    }

    pub fn misbehave(&self, part_of_path: &str, how: Misbehaviour) {
        self.state.lock().unwrap().misbehaviour = Some((part_of_path.into(), how));
    }

    pub fn behave(&self) {
        self.state.lock().unwrap().misbehaviour = None;
    }

    /// The requested paths and the bytes of the answers, with their headers, since the last call.
    pub fn take_traffic(&self) -> (Vec<String>, usize) {
        let mut state = self.state.lock().unwrap();
        (std::mem::take(&mut state.requests), std::mem::take(&mut state.bytes_sent))
    }
}

fn answer(mut stream: &TcpStream, folder: &Path, state: &Mutex<State>) -> io::Result<()> {
    let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
    let mut next_request = || {
        let head = Vec::from_iter(lines.by_ref().take_while(|line| !line.is_empty()));
        head.into_iter().next().unwrap_or_default()
    };
    let mut request = next_request();
    if request.starts_with("CONNECT") {
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
        request = next_request();
    }
    let path = request.split(' ').nth(1).unwrap_or_default().trim_start_matches('/');
    let (status, body) = match fs::read(folder.join(path)) {
        Ok(body) => ("200 OK", body),
        Err(_) => ("404 Not Found", Vec::new()),
    };
    let head = format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n", body.len());
    let misbehaviour = {
        let mut state = state.lock().unwrap();
        state.requests.push(path.into());
        state.bytes_sent += head.len() + body.len();
        state.misbehaviour.clone().filter(|(part, _)| path.contains(part))
    };
    match misbehaviour.map(|(_, how)| how) {
        None => stream.write_all(&[head.as_bytes(), &body].concat()),
        Some(Misbehaviour::Endless) => {
            stream.write_all(b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n")?;
            io::copy(&mut io::repeat(0), &mut stream).map(drop)
        }
        Some(Misbehaviour::Stall) => {
            stream.write_all(&[head.as_bytes(), &body[..body.len() / 2]].concat())?;
            io::copy(&mut { stream }, &mut io::sink()).map(drop)
        }
        Some(Misbehaviour::StallAfterHeaders) => {
            stream.write_all(head.as_bytes())?;
            io::copy(&mut { stream }, &mut io::sink()).map(drop)
        }
        Some(Misbehaviour::NotFound) => {
            stream.write_all(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n")
        }
        Some(Misbehaviour::Redirect(target)) => {
            write!(stream, "HTTP/1.1 302 Found\r\nLocation: {target}\r\nContent-Length: 0\r\n\r\n")
        }
        Some(Misbehaviour::HangUp) => Ok(()),
    }
}

/// Starts OpenSSL's test server on a loopback port, to serve `folder`. It makes a new
/// `certificate.pem` there.
pub fn https_server(folder: &std::path::Path) -> (Running, String) {
    let openssl = |arguments: &str| {
        let mut command = Command::new("openssl");
        command.args(arguments.split_whitespace()).current_dir(folder);
        command
    };
    Outcome::of(&mut openssl(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost
         -addext subjectAltName=DNS:localhost -addext basicConstraints=critical,CA:FALSE
         -keyout key.pem -out certificate.pem",
    ))
    .ok();
    let mut command =
        openssl("s_server -WWW -accept 127.0.0.1:0 -key key.pem -cert certificate.pem");
    let mut server = Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    let lines = BufReader::new(server.0.stdout.as_mut().unwrap()).lines();
    let mut ports = lines.map_while(Result::ok).filter_map(|line| {
        line.strip_prefix("ACCEPT 127.0.0.1:").map(|port| format!("https://localhost:{port}"))
    });
    let url = ports.next().expect("the server prints its port");
    (server, url)
}
