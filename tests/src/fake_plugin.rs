//! A plugin that a test controls. It runs in a real helper, and relays every message over a
//! loopback connection to a closure in the test.

use crate::libraries::{Libraries, contract, patched};
use serde_json::{Value, json};
use std::{
    io::{Read as _, Write as _},
    net::{TcpListener, TcpStream},
    sync::{Arc, OnceLock},
    thread,
};

/// The test's end of such a plugin. [`Self::library`] is the plugin to install.
pub struct FakePlugin {
    port: u16,
}

/// The connection to one helper. Dropping it ends the helper with status 0.
pub struct Connection(TcpStream);

impl FakePlugin {
    /// `serve` runs on a thread of its own for each helper, probes included.
    pub fn new(serve: impl Fn(Connection) + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let fake_plugin = Self { port: listener.local_addr().unwrap().port() };
        let serve = Arc::new(serve);
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let serve = serve.clone();
                stream.set_nodelay(true).unwrap();
                thread::spawn(move || serve(Connection(stream)));
            }
        });
        fake_plugin
    }

    /// Sends `hello`, accepts each `create`, and passes every other message to `answer`.
    pub fn serving(
        manifest: Value,
        answer: impl Fn(&mut Connection, &str, &Value) + Send + Sync + 'static,
    ) -> Self {
        Self::new(move |mut line| {
            line.send(json!({"hello": manifest}));
            while let Some((name, body)) = line.receive() {
                match &*name {
                    "shutdown" => return,
                    "create" => line.reply(&body, Value::Null),
                    _ => answer(&mut line, &name, &body),
                }
            }
        })
    }

    pub fn library(&self) -> Vec<u8> {
        static TEMPLATE: OnceLock<Vec<u8>> = OnceLock::new();
        let template = TEMPLATE
            .get_or_init(|| {
                Libraries::c("fake_plugin.c", if cfg!(unix) { &["-pthread"] } else { &[] })
            })
            .clone();
        self.with_port(template)
    }

    /// A build that declares these permissions. It needs `network` to reach the test.
    #[cfg(unix)]
    pub fn library_declaring(&self, permissions: &Value) -> Vec<u8> {
        let define = format!("-DPERMISSIONS={}", json!(permissions.to_string()));
        self.with_port(Libraries::c("fake_plugin.c", &["-pthread", &define]))
    }

    fn with_port(&self, library: Vec<u8>) -> Vec<u8> {
        patched(library, "@PORT@", format!("{:6}", self.port))
    }
}

impl Connection {
    pub fn send(&mut self, message: Value) {
        self.send_raw(&message.to_string(), &[]);
    }

    /// Ignores write errors, because some tests expect the shell to kill the helper.
    pub fn send_raw(&mut self, json: &str, blob: &[u8]) {
        let lengths = [json.len(), blob.len()].map(|length| (length as u32).to_le_bytes());
        self.send_bytes(&[lengths.as_flattened(), json.as_bytes(), blob].concat());
    }

    /// Sends any part of a message.
    pub fn send_bytes(&mut self, bytes: &[u8]) {
        let _ = self.0.write_all(bytes);
    }

    pub fn reply(&mut self, request: &Value, result: Value) {
        self.send(json!({"reply": {"id": request["id"], "ok": result}}));
    }

    /// Answers a `draw` with a page of one colour.
    pub fn paint(&mut self, draw: &Value, color: [u8; 3]) {
        let mesh = json!({"texture": 0, "clip": [0, 0, 2000, 2000], "vertices": 3, "indices": 3});
        let frame = json!({"instance": draw["instance"], "textures": [{"id": 0, "size": [1, 1]}], "meshes": [mesh]});
        self.send_raw(
            &json!({"frame": frame}).to_string(),
            &[vec![255; 4], triangles(color, 1)].concat(),
        );
    }

    /// The next message's name and body.
    pub fn receive(&mut self) -> Option<(String, Value)> {
        let mut lengths = [0; 8];
        self.0.read_exact(&mut lengths).ok()?;
        let mut json = vec![0; u32::from_le_bytes(lengths[..4].try_into().unwrap()) as usize];
        self.0.read_exact(&mut json).ok()?;
        let message: serde_json::Map<_, _> = serde_json::from_slice(&json).unwrap();
        message.into_iter().next()
    }

    /// Whether the input that has arrived, and has not been read yet, contains these bytes.
    pub fn has_waiting(&self, bytes: &[u8]) -> bool {
        let mut waiting = [0; 65536];
        self.0.set_nonblocking(true).unwrap();
        let count = self.0.peek(&mut waiting).unwrap_or(0);
        self.0.set_nonblocking(false).unwrap();
        waiting[..count].windows(bytes.len()).any(|window| window == bytes)
    }

    /// Resolves `part` by the contract `id`, and returns its instance.
    pub fn resolve(&mut self, part: &str, id: &str) -> Value {
        let resolve = json!({"resolve": {"id": 1, "import": contract(id), "part": part}});
        self.ask(resolve).unwrap()["ok"]["instance"].take()
    }

    /// Calls a method of `part`, and returns the reply, which has either `ok` or `error`.
    pub fn call(&mut self, part: &str, id: &str, method: &str, args: Value) -> Value {
        let call = json!({"id": 2, "instance": self.resolve(part, id),
            "contract": contract(id)["contract"], "method": method, "args": args});
        self.ask(json!({"call": call})).unwrap()
    }

    /// Sends a request and returns its reply, skipping any other messages.
    pub fn ask(&mut self, request: Value) -> Option<Value> {
        self.send(request);
        loop {
            let (name, body) = self.receive()?;
            if name == "reply" {
                return Some(body);
            }
        }
    }
}

/// A mesh of three vertices, whose triangles each cover a whole page.
pub fn triangles([red, green, blue]: [u8; 3], count: usize) -> Vec<u8> {
    let vertex = |[x, y]: [f32; 2]| {
        [x.to_le_bytes(), y.to_le_bytes(), [0; 4], [0; 4], [red, green, blue, 255]]
    };
    let vertices = [[0.0, 0.0], [4000.0, 0.0], [0.0, 4000.0]].map(vertex);
    let indices = [0u32, 1, 2].map(u32::to_le_bytes).repeat(count);
    [vertices.as_flattened(), &indices].concat().concat()
}
