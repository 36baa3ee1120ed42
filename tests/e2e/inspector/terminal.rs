//! Commands that inspect an open window from a terminal: `--live`, `trace`, `log` and `doctor`.

use super::*;
use serde_json::Value;
use std::{
    io::{BufRead as _, BufReader},
    process::Stdio,
    sync::mpsc,
    time::Duration,
};

/// Only ends a hung test; it is not a limit on speed.
const TIMEOUT: Duration = Duration::from_secs(60);

/// The app in a real window, on a display of its own.
struct OpenWindow {
    app: Running,
    _display: Display,
}

/// A running command that streams lines. They are read only on demand, so that a test can let
/// its pipe fill up.
struct StreamingCommand {
    command: Running,
    lines: mpsc::Receiver<String>,
}

/// Opens a real window, and waits until it answers `--live` commands.
fn open_window(home: &TestHome) -> OpenWindow {
    home.ok(&["plugins", "list"]);
    let display = Display::start();
    let app = display.spawn(&mut home.command(&[]));
    await_status(home, &["plugins", "list", "--live"], 0);
    OpenWindow { app, _display: display }
}

/// Repeats a command until it exits with this status.
#[track_caller]
fn await_status(home: &TestHome, arguments: &[&str], status: i32) -> Outcome {
    eventually(&format!("{arguments:?} to exit with status {status}"), || {
        let outcome = home.run(arguments);
        (outcome.status == Some(status)).then_some(outcome)
    })
}

/// Waits for the first line of the command's stderr, and leaves the pipe open.
fn first_stderr_line(command: &mut Running) -> String {
    let mut stderr = command.0.stderr.take().unwrap();
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut line = String::new();
        BufReader::new(&mut stderr).read_line(&mut line).unwrap();
        sender.send((line, stderr))
    });
    let (line, stderr) = receiver.recv_timeout(TIMEOUT).expect("a line on stderr");
    command.0.stderr = Some(stderr);
    line
}

impl StreamingCommand {
    fn start(home: &TestHome, arguments: &[&str]) -> Self {
        let child =
            home.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut command = Running(child);
        // `trace` prints this once it is connected. It would miss any earlier call.
        if arguments[0] == "trace" {
            assert_has(first_stderr_line(&mut command), "Tracing the open window");
        }
        let output = BufReader::new(command.0.stdout.take().unwrap());
        let (sender, lines) = mpsc::sync_channel(0);
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { command, lines }
    }

    /// Skips to the next line that contains `part`.
    #[track_caller]
    fn next_with(&self, part: &str) -> String {
        let mut lines = std::iter::from_fn(|| self.lines.recv_timeout(TIMEOUT).ok());
        lines.find(|line| line.contains(part)).unwrap_or_else(|| panic!("no line has {part:?}"))
    }
}

#[test]
fn live_commands_fail_clearly_when_no_window_is_open() {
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
    let write_log = |text: &str| {
        let arguments = json!({"level": "info", "message": text}).to_string();
        home.ok(&["call", "--live", "tabshell.logger", "log", &arguments]);
    };
    write_log("earlier");
    let mut log = StreamingCommand::start(&home, &["log", "-f", "shell"]);
    let text = StreamingCommand::start(&home, &["trace"]);
    let json = StreamingCommand::start(&home, &["trace", "--json"]);
    log.next_with("Info shell: earlier");
    write_log("later");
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
    let status = eventually("`log -f` to exit", || log.command.0.try_wait().unwrap());
    assert_eq!(status.code(), Some(0));
}

#[test]
fn a_stalled_trace_reader_blocks_no_call_and_is_told_of_dropped_events() {
    let home = TestHome::with(&[]);
    for id in ["peer-a", "peer-b"] {
        home.put(id, peer(id, 1, "nobody"));
    }
    let _window = open_window(&home);
    let lines = StreamingCommand::start(&home, &["trace", "--json"]);
    let arguments = r#"{"to":"peer-b","calls":7000}"#;
    home.ok(&["call", "--live", "test.peer", "time_calls", arguments, "--part", "peer-a/Service"]);
    lines.next_with(r#""kind":"missed""#);
}

#[cfg_attr(windows, ignore = "nothing is enforced on Windows")]
#[test]
fn a_confined_plugin_cannot_connect_to_the_windows_socket() {
    let home = TestHome::with(&[]);
    let folder = format!("{}\0", home.data("run").display());
    home.put("visitor", patched(Libraries::c("ipc_client.c", &[]), "@FOLDER@", folder));
    let _window = open_window(&home);
    let connect = ["call", "--live", "test.visitor", "visit"];
    assert_eq!(home.json(&connect), "answered");
    home.ok(&["plugins", "confine", "visitor"]);
    let is_confined = || home.json(&["plugins", "list", "--json", "--live"])[0]["confined"] == true;
    eventually("confinement", || is_confined().then_some(()));
    assert_eq!(home.json(&connect), "kept out");
}

#[test]
fn doctor_reports_the_setup_and_hides_the_path_of_the_home_folder() {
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
fn a_plugins_command_overrides_the_built_in_trace_log_doctor_or_open() {
    let home = TestHome::with(&[]);
    let commands = ["trace", "log", "doctor", "open"];
    for command in commands {
        assert_has(home.ok(&["--help"]), &format!("\n  {command} "));
    }
    let exports = commands.map(|command| json!({"contract": {"id": "tabshell.subcommand", "version": 1}, "metadata": {"command": command}}));
    let manifest = Scripted::new("owner", json!([{"id": "Commands", "exports": exports}])).manifest;
    let owner = FakePlugin::serving(manifest, |line, name, body| {
        if name == "call" {
            line.reply(
                body,
                json!({"status": 0, "stdout": body["args"]["arguments"][0], "stderr": ""}),
            );
        }
    });
    home.put("owner", owner.library());
    for command in commands {
        assert_eq!(home.ok(&[command, "--its-own"]), "--its-own");
    }
}
