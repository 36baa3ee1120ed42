//! A helper goes on reading its messages while its threads serve calls or wait for replies.

use super::*;
use serde_json::Value;
use std::{
    thread::{self, JoinHandle},
    time::Duration,
};
use tab_host::composition::Instance;
use tab_protocol::message::{FaultKind, Outcome};
use tab_sdk::compose::{ContractId, ImportDef};

/// Runs `test` on two peers, with full access and then confined. The tab of `peer-a` is on screen,
/// and calls `peer-b` in each frame.
fn with_peers(test: impl Fn(&mut Window)) {
    for is_confined in [false, true] {
        let home = TestHome::with(&[]);
        for (id, other) in [("peer-a", "peer-b"), ("peer-b", "nobody")] {
            home.put(id, peer(id, 1, other));
            if is_confined {
                home.ok(&["plugins", "confine", id]);
            }
        }
        let mut window = Window::open(&home);
        window.see("peer-b build 1\")");
        test(&mut window);
    }
}

/// Calls a peer on a new thread.
fn start_call(
    window: &Window,
    id: &str,
    method: &'static str,
    arguments: Value,
    timeout: Duration,
) -> JoinHandle<Outcome> {
    let import = ImportDef::new(ContractId::new("test.peer", 1)).named(id);
    let part = format!("{id}/Service");
    let instance = Instance::for_import(window.host.container(), &import, &part).unwrap();
    let arguments = serde_json::value::to_raw_value(&arguments).unwrap();
    thread::spawn(move || instance.call_json(&import.contract, method, arguments, Some(timeout)))
}

fn call_peer_b(window: &Window, method: &str, arguments: Value) -> String {
    call(window, "peer-b/Service", "test.peer", method, arguments).unwrap()
}

/// Makes `peer-a` wait for a call that blocks in `peer-b`, where `held` calls are then blocked.
fn start_slow_call(window: &Window, held: u32) -> JoinHandle<Outcome> {
    let slow = start_call(window, "peer-a", "hold_at", json!({"to": "peer-b"}), TIMEOUT);
    wait_until("the call", || call_peer_b(window, "held", json!({})) == held.to_string());
    slow
}

#[test]
fn frames_events_and_other_calls_go_on_during_slow_calls() {
    with_peers(|window| {
        let slow_calls = [1, 2, 3].map(|held| {
            let slow = start_slow_call(window, held);
            window.click("Count");
            window.see(&format!("{held} clicks"));
            call_peer_b(window, "announce", json!({"news": held.to_string()}));
            window.see(&format!("heard '{held}'"));
            slow
        });
        call_peer_b(window, "release", json!({}));
        for slow in slow_calls {
            slow.join().unwrap().unwrap();
        }
    });
}

#[test]
fn nested_calls_from_many_threads_each_get_their_own_reply() {
    with_peers(|window| {
        for _ in 0..5 {
            let calls = [1, 2, 3, 4, 5, 6, 7, 8].map(|depth| {
                let route = ["peer-b", "peer-a"].repeat(depth);
                let call = start_call(window, "peer-a", "relay", json!({"route": route}), TIMEOUT);
                (call, json!([vec!["peer-a"], route].concat()).to_string())
            });
            for (call, visited) in calls {
                assert_eq!(call.join().unwrap().unwrap().get(), visited);
            }
        }
    });
}

#[test]
fn a_provider_serves_other_calls_after_one_has_timed_out() {
    with_peers(|window| {
        let stuck = start_call(window, "peer-b", "hold", json!({}), Duration::from_millis(50));
        assert_eq!(stuck.join().unwrap().unwrap_err().kind, FaultKind::Timeout);
        wait_until("the call", || call_peer_b(window, "held", json!({})) == "1");
        call_peer_b(window, "release", json!({}));
        assert_eq!(call_peer_b(window, "held", json!({})), "0");
    });
}

#[test]
fn a_caller_and_a_provider_shut_down_by_themselves_during_a_slow_call() {
    for id in ["peer-a", "peer-b"] {
        with_peers(|window| {
            let slow = start_slow_call(window, 1);
            let helper = window.host.plugin_table().plugins[id].running().unwrap();
            let exit = helper.stop_and_wait().unwrap();
            assert!(exit.clean, "{exit:?}");
            assert!(slow.join().unwrap().is_err());
        });
    }
}
