use crate::{in_turns, peer, report};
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

pub const ECHO: &str = "--echo";
const CALLS: u32 = 2000;

pub fn echo() {
    let (mut socket, mut byte) =
        (UnixStream::from(std::io::stdin().as_fd().try_clone_to_owned().unwrap()), [0]);
    while socket.read_exact(&mut byte).is_ok() && socket.write_all(&byte).is_ok() {}
}

fn each(mut action: impl FnMut()) -> Duration {
    let start = Instant::now();
    (0..CALLS).for_each(|_| action());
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

    let (mut socket, theirs) = UnixStream::pair().unwrap();
    let _echo = Running(
        Command::new(std::env::current_exe().unwrap())
            .arg(ECHO)
            .stdin(OwnedFd::from(theirs))
            .spawn()
            .unwrap(),
    );
    let from = PluginId::new("peer-a").unwrap();
    let to = PartId::new(&from, "Service");
    let sample = r#"{"id":1,"instance":1,"contract":{"id":"test.peer","version":1},"method":"nothing","args":{}}"#;
    let sample = serde_json::from_str(sample).unwrap();
    let [call, socket, counting] = in_turns(21, || {
        let nanoseconds =
            caller.call_json(&import.contract, "time_calls", arguments.clone(), None).unwrap();
        [
            Duration::from_nanos(nanoseconds.get().parse::<f64>().unwrap() as u64),
            each(|| socket.write_all(&[0]).and_then(|()| socket.read_exact(&mut [0])).unwrap()),
            // All that the host does for the inspector's sake on a call, which is more than on a frame.
            each(|| {
                let (key, started) = (
                    CallKey::new(from.clone(), to.clone(), "test.peer", "nothing"),
                    Instant::now(),
                );
                assert!(host.diagnostics().tracer.begin(&key, &sample, started).is_none());
                host.diagnostics().count_call(key, started.elapsed(), None);
            }),
        ]
    });
    report("a call between plugins / a socket round trip", call, socket, 4.0);
    report("the closed inspector's counting / a call", counting, call, 0.02);
}
