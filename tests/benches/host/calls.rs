//! The cost of a call between two plugins, compared with a round trip over a Unix socket.

use crate::{interleaved_medians, peer, report};
use std::{
    io::{Read as _, Write as _},
    os::{
        fd::{AsFd as _, OwnedFd},
        unix::net::UnixStream,
    },
    process::Command,
    time::{Duration, Instant},
};
use tab_host::{
    composition::Instance,
    diagnostics::CallKey,
    host::Session,
    ids::{PartId, PluginId},
};
use tab_sdk::compose::{ContractId, ImportDef};
use tabshell_tests::{Running, TestHome};

/// The argument that makes this executable run [`echo`].
pub const ECHO: &str = "--echo";
const CALLS: u32 = 2000;

/// The baseline's other process: it sends back each byte from the socket on its standard input.
pub fn echo() {
    let mut socket = UnixStream::from(std::io::stdin().as_fd().try_clone_to_owned().unwrap());
    let mut byte = [0];
    while socket.read_exact(&mut byte).is_ok() && socket.write_all(&byte).is_ok() {}
}

fn mean_time(mut action: impl FnMut()) -> Duration {
    let start = Instant::now();
    for _ in 0..CALLS {
        action();
    }
    start.elapsed() / CALLS
}

pub fn call() {
    let home = TestHome::with(&[]);
    for id in ["peer-a", "peer-b"] {
        home.put(id, peer(id, 1));
    }
    let host = Session::start(home.options());
    host.rescan_and_probe();
    let import = ImportDef::new(ContractId::new("test.peer", 1)).named("peer-a");
    let caller = Instance::for_import(host.container(), &import, "peer-a/Service").unwrap();
    let arguments =
        serde_json::value::to_raw_value(&serde_json::json!({"to": "peer-b", "calls": CALLS}))
            .unwrap();

    let (mut socket, echo_socket) = UnixStream::pair().unwrap();
    let _echo = Running(
        Command::new(std::env::current_exe().unwrap())
            .arg(ECHO)
            .stdin(OwnedFd::from(echo_socket))
            .spawn()
            .unwrap(),
    );
    let from = PluginId::new("peer-a").unwrap();
    let to = PartId::new(&from, "Service");
    let sample = r#"{"id":1,"instance":1,"contract":{"id":"test.peer","version":1},"method":"nothing","args":{}}"#;
    let sample = serde_json::from_str(sample).unwrap();
    let [call, socket, counting] = interleaved_medians(21, || {
        let nanoseconds =
            caller.call_json(&import.contract, "time_calls", arguments.clone(), None).unwrap();
        [
            Duration::from_nanos(nanoseconds.get().parse::<f64>().unwrap() as u64),
            mean_time(|| {
                socket.write_all(&[0]).and_then(|()| socket.read_exact(&mut [0])).unwrap()
            }),
            // The host's bookkeeping for the inspector on each call. A frame needs less.
            mean_time(|| {
                let key = CallKey::new(from.clone(), to.clone(), "test.peer", "nothing");
                let started = Instant::now();
                assert!(host.diagnostics().tracer.begin(&key, &sample, started).is_none());
                host.diagnostics().count_call(key, started.elapsed(), None);
            }),
        ]
    });
    report("a call between plugins / a socket round trip", call, socket, 5.0);
    report("the closed inspector's counting / a call", counting, call, 0.02);
}
