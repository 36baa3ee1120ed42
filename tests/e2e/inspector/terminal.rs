//! The open window, from a terminal.

use super::*;
use serde_json::Value;
use std::{
    io::{BufRead as _, BufReader},
    process::Stdio,
    sync::mpsc,
    time::Duration,
};

struct OpenWindow {
    app: Running,
    _display: Display,
}

/// A command that goes on printing. Its output is read only as far as the test has asked.
struct Follower {
    command: Running,
    lines: mpsc::Receiver<String>,
}

/// A real window, once it answers.
fn open_window(home: &TestHome) -> OpenWindow {
    home.ok(&["plugins", "list"]);
    let display = Display::start();
    let app = display.spawn(&mut home.command(&[]));
    await_status(home, &["plugins", "list", "--live"], 0);
    OpenWindow { app, _display: display }
}

#[track_caller]
fn await_status(home: &TestHome, arguments: &[&str], status: i32) -> Outcome {
    eventually("a status", || Some(home.run(arguments)).filter(|run| run.status == Some(status)))
}

impl Follower {
    fn start(home: &TestHome, arguments: &[&str]) -> Self {
        let mut child =
            home.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        if arguments[0] == "trace" {
            let mut greeting = String::new();
            BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut greeting).unwrap();
            assert_has(greeting, "Tracing the open window");
        }
        let (output, (sender, lines)) =
            (BufReader::new(child.stdout.take().unwrap()), mpsc::sync_channel(0));
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { command: Running(child), lines }
    }

    /// The limit only ends a hung test.
    #[track_caller]
    fn next_with(&self, part: &str) -> String {
        let mut lines =
            std::iter::from_fn(|| self.lines.recv_timeout(Duration::from_secs(60)).ok());
        lines.find(|line| line.contains(part)).unwrap_or_else(|| panic!("no line has {part:?}"))
    }
}

#[test]
fn with_no_window_the_live_commands_say_so() {
    let home = TestHome::with(&[]);
    for arguments in [
        &["inspect", "--live"][..],
        &["why", "--live", "shell"],
        &["call", "--live", "tabshell.storage", "data_dir"],
        &["plugins", "list", "--live"],
        &["trace"],
        &["log", "-f"],
    ] {
        assert_has(home.error(arguments), "no window is open");
    }
    assert_has(
        home.error(&["inspect", "--live", "--safe-mode"]),
        "leave out --plugins and --safe-mode",
    );

    assert_eq!(home.ok(&["log"]), "");
    home.write(home.data("tabshell.old.log"), "T Info one: older\nT Info two: one: other\n");
    home.write(home.data("tabshell.log"), "T Error one: \x1b[2J\n");
    assert_eq!(home.ok(&["log", "one"]), "T Info one: older\nT Error one: \\u{1b}[2J\n");
}

#[test]
fn live_commands_answer_from_the_windows_own_instances() {
    let home = TestHome::with(&[]);
    home.put("counter", Libraries::c("counter.c", &[]));
    let window = open_window(&home);
    assert_eq!(home.ok(&["call", "--live", "example.counter", "add", r#"{"amount":2}"#]), "2\n");
    let pid = home.json(&["plugins", "list", "--json", "--live"])[0]["pid"].as_u64().unwrap();
    assert!(children_of(window.app.0.id()).contains(&(pid as u32)));
    assert_has(home.ok(&["why", "counter", "--live"]), "[live, 1 instance");
    assert_has(home.ok(&["why", "counter"]), "[not created");
    assert_eq!(home.json(&["inspect", "--live", "--format", "json"])["parts"][0]["instances"], 1);
    assert_has(home.error(&["call", "--live", "example.counter", "halve"]), "can only add");
    assert_has(home.ok(&["doctor"]), "open; the plugins below are its own");

    home.put("app", Scripted::tab("app", json!([contract("test.base")])).build());
    let rejected = await_status(&home, &["inspect", "--live"], 1);
    assert_has(rejected.stdout, "nothing provides test.base@1");
}

#[test]
fn trace_and_log_stream_until_the_window_closes() {
    let home = TestHome::with(&[]);
    home.put("peer-a", peer("peer-a", 1, "nobody"));
    let window = open_window(&home);
    let say = |text: &str| {
        let arguments = json!({"level": "info", "message": text}).to_string();
        home.ok(&["call", "--live", "tabshell.logger", "log", &arguments]);
    };
    say("earlier");
    let mut log = Follower::start(&home, &["log", "-f", "shell"]);
    let text = Follower::start(&home, &["trace"]);
    let json = Follower::start(&home, &["trace", "--json"]);
    log.next_with("Info shell: earlier");
    say("later");
    assert_has(log.next_with(""), "Info shell: later");
    assert_has(home.error(&["log", "nobody"]), "there is no plugin \"nobody\"");

    home.put("peer-b", peer("peer-b", 1, "nobody"));
    await_status(&home, &["why", "--live", "peer-b/Service"], 0);
    home.ok(&[
        "call",
        "--live",
        "test.peer",
        "relay",
        r#"{"route":["peer-b"]}"#,
        "--part",
        "peer-a/Service",
    ]);
    text.next_with("load   peer-b: started");
    assert_has(text.next_with("peer-a -> peer-b/Service test.peer.relay"), ", within #");
    let [child, parent] =
        [(); 2].map(|()| serde_json::from_str::<Value>(&json.next_with("relay")).unwrap());
    assert_eq!(
        (&child["parent"], &child["format"], &child["kind"]),
        (&parent["id"], &json!(1), &json!("call"))
    );
    assert!(child["served_us"].as_u64().unwrap() < parent["served_us"].as_u64().unwrap());

    home.put("peer-a", peer("peer-a", 2, "nobody"));
    json.next_with(r#""kind":"rebind""#);
    home.put("app", Scripted::tab("app", json!([contract("test.base")])).build());
    text.next_with("fault  app/Tab: rejected");
    drop(window);
    assert_eq!(log.command.0.wait().unwrap().code(), Some(0));
}

#[test]
fn a_reader_that_stops_reading_holds_up_no_call_and_is_told_what_it_missed() {
    let home = TestHome::with(&[]);
    for id in ["peer-a", "peer-b"] {
        home.put(id, peer(id, 1, "nobody"));
    }
    let _window = open_window(&home);
    let lines = Follower::start(&home, &["trace", "--json"]);
    let arguments = r#"{"to":"peer-b","calls":7000}"#;
    home.ok(&["call", "--live", "test.peer", "time_calls", arguments, "--part", "peer-a/Service"]);
    lines.next_with(r#""kind":"missed""#);
}

#[cfg_attr(windows, ignore = "nothing is enforced on Windows")]
#[test]
fn a_confined_plugin_cannot_reach_the_window() {
    let home = TestHome::with(&[]);
    let folder = format!("{}\0", home.data("run").display());
    home.put("visitor", patched(Libraries::c("ipc_client.c", &[]), "@FOLDER@", folder));
    let _window = open_window(&home);
    let visit = ["call", "--live", "test.visitor", "visit"];
    assert_eq!(home.json(&visit), "answered");
    home.ok(&["plugins", "confine", "visitor"]);
    let is_confined = || home.json(&["plugins", "list", "--json", "--live"])[0]["confined"] == true;
    eventually("confinement", || is_confined().then_some(()));
    assert_eq!(home.json(&visit), "kept out");
}

#[test]
fn doctor_reports_without_the_home_folder() {
    let home = TestHome::with(&[]);
    home.put("app", Scripted::tab("app", json!([contract("test.base")])).build());
    home.put("broken", "no library");
    let report = home.ok(&["doctor"]);
    for fact in [
        concat!("Tabshell     ", env!("CARGO_PKG_VERSION")),
        if cfg!(windows) { "System       Windows" } else { "Display      none" },
        if cfg!(windows) { "not enforced" } else { "Landlock" },
        "Window       not open",
        if cfg!(windows) {
            r"~\AppData\Roaming\tabshell\data\plugins\broken.dll"
        } else {
            "~/.local/share/tabshell/plugins/broken.so"
        },
        "nothing provides test.base@1",
    ] {
        assert_has(&report, fact);
    }
    assert!(!report.contains("/home"), "{report}");
}

#[test]
fn a_plugin_that_has_one_of_the_words_keeps_it() {
    let (home, words) = (TestHome::with(&[]), ["trace", "log", "doctor", "open"]);
    for word in words {
        assert_has(home.ok(&["--help"]), &format!("\n  {word} "));
    }
    let exports = words.map(|word| json!({"contract": {"id": "tabshell.subcommand", "version": 1}, "metadata": {"command": word}}));
    let manifest = Scripted::new("owner", json!([{"id": "Commands", "exports": exports}])).manifest;
    let owner = Puppet::serving(manifest, |line, name, body| {
        if name == "call" {
            line.reply(
                body,
                json!({"status": 0, "stdout": body["args"]["arguments"][0], "stderr": ""}),
            );
        }
    });
    home.put("owner", owner.library());
    for word in words {
        assert_eq!(home.ok(&[word, "--its-own"]), "--its-own");
    }
}
