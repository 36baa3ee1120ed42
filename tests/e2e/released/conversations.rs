//! Replays recorded conversations: the test says what a released plugin said, and expects today's
//! shell to say at least what the released shell said.

use super::{
    compare::{assert_contains, find_missing},
    recording::{FIRST, Release, SECOND, read_json},
};
use serde_json::{Map, Value, json};
use std::{
    collections::HashMap,
    fs::{self, File},
    path::Path,
    sync::mpsc,
};
use tabshell_tests::{
    Connection, Display, FakePlugin, Libraries, Running, TIMEOUT, TestHome, Window, assert_has,
    eventually, patched, wait_until,
};

#[derive(Clone, Copy, PartialEq)]
enum Sender {
    Shell,
    Plugin,
}

/// One line of a recorded conversation.
#[derive(Clone)]
struct Message {
    sender: Sender,
    name: String,
    body: Value,
    json: String,
    blob_length: usize,
}

fn read_conversation(release: Release, name: &str) -> Vec<Message> {
    release.text(&format!("conversations/{name}.txt")).lines().map(parse_message).collect()
}

fn parse_message(line: &str) -> Message {
    let (direction, rest) = line.split_once(' ').unwrap();
    let (blob_length, json) = rest.split_once(' ').unwrap();
    let message: Map<String, Value> = serde_json::from_str(json).unwrap();
    let (name, mut body) = message.into_iter().next().unwrap();
    let mut blob_length: usize = blob_length.parse().unwrap();

    // Recorded addresses mean nothing in another process, so a lent blob goes through the channel.
    // The shell offers to read lent blobs only on some systems.
    if let Some(Value::Array(pieces)) = body.as_object_mut().unwrap().remove("lent") {
        blob_length = pieces.iter().map(|piece| piece[1].as_u64().unwrap() as usize).sum();
    }
    if let Some(Value::Object(input)) = body.get_mut("input") {
        input.remove("takes_lent");
    }
    let sender = if direction == "<" { Sender::Plugin } else { Sender::Shell };
    Message { sender, name, body, json: json.into(), blob_length }
}

/// Today's number for each recorded one. The shell chooses these afresh in each run.
#[derive(Default)]
struct Numbers {
    instances: HashMap<Value, Value>,
    requests: HashMap<Value, Value>,
    spans: HashMap<Value, Value>,
}

impl Numbers {
    fn learn(&mut self, recorded: &Message, new: &Value) {
        let old = &recorded.body;
        if recorded.name != "reply" {
            self.requests.insert(old["id"].clone(), new["id"].clone());
        }
        self.instances.insert(old["instance"].clone(), new["instance"].clone());
        self.instances.insert(old["ok"]["instance"].clone(), new["ok"]["instance"].clone());
        self.spans.insert(old["span"].clone(), new["span"].clone());
    }

    /// Sends a recorded message of the plugin's, with today's numbers and a blob of zeroes.
    fn send(&self, message: &Message, line: &mut Connection) {
        // The shell knows the first SDK by the exact text of its hello.
        if message.name == "hello" {
            return line.send_raw(&message.json, &[]);
        }
        let mut body = message.body.clone();
        for (key, numbers) in
            [("instance", &self.instances), ("span", &self.spans), ("parent", &self.spans)]
        {
            if let Some(number) = body.get_mut(key) {
                *number = numbers[number].clone();
            }
        }
        if message.name == "reply" {
            body["id"] = self.requests[&body["id"]].clone();
        }
        line.send_raw(&json!({&message.name: body}).to_string(), &vec![0; message.blob_length]);
    }
}

#[derive(PartialEq)]
enum Progress {
    Finished,
    /// The shell ended the conversation early, as it does when it only probes the plugin.
    Interrupted,
}

fn replay(conversation: &[Message], line: &mut Connection) -> Result<Progress, String> {
    let is_closing = |name: &str| name == "drop" || name == "shutdown";
    let mut numbers = Numbers::default();
    // Timing decides when `changed` comes, and the order of the closing messages.
    for recorded in conversation.iter().filter(|message| message.name != "changed") {
        if recorded.sender == Sender::Plugin {
            numbers.send(recorded, line);
            continue;
        }
        if is_closing(&recorded.name) {
            break;
        }
        let mut received = std::iter::from_fn(|| line.receive());
        let (name, body) =
            received.find(|(name, _)| name != "changed").ok_or("the channel closed")?;
        if is_closing(&name) {
            return Ok(Progress::Interrupted);
        }
        let mut variable_keys = vec!["id", "instance", "generation", "colors", "span"];
        if recorded.body["ok"].as_str().is_some_and(|path| path.starts_with('/')) {
            variable_keys.push("ok");
        }
        let old = json!({&recorded.name: recorded.body});
        if let Some(missing) = find_missing(&json!({name: body}), &old, &variable_keys) {
            return Err(format!("the message{missing}"));
        }
        numbers.learn(recorded, &body);
    }
    Ok(Progress::Finished)
}

/// A plugin that replays a conversation each time that the shell starts it.
struct ReplayingPlugin {
    fake_plugin: FakePlugin,
    results: mpsc::Receiver<Result<Progress, String>>,
}

impl ReplayingPlugin {
    fn new(release: Release, name: &str) -> Self {
        let conversation = read_conversation(release, name);
        let (sender, results) = mpsc::channel();
        let fake_plugin = FakePlugin::new(move |mut line| {
            let result = replay(&conversation, &mut line);
            let is_finished = result == Ok(Progress::Finished);
            // The test may have ended.
            let _ = sender.send(result);
            if is_finished {
                while line.receive().is_some_and(|(name, _)| name != "shutdown") {}
            }
        });
        Self { fake_plugin, results }
    }

    #[track_caller]
    fn assert_finishes(&self) {
        while self.results.recv_timeout(TIMEOUT).unwrap().unwrap() == Progress::Interrupted {}
    }
}

#[test]
fn a_plugins_command_runs_as_it_did() {
    for (release, name, command, printed) in [
        (FIRST, "command", ["memo", "hello"], "hello"),
        (SECOND, "command", ["memo", "hello"], "hello"),
        (SECOND, "terminal", ["clerk", "input"], "piped"),
    ] {
        let plugin = ReplayingPlugin::new(release, name);
        let home = TestHome::with(&[]);
        home.put("fake_plugin", plugin.fake_plugin.library());
        let outcome = home.run(&command);
        plugin.assert_finishes();
        assert_has(outcome.stdout, printed);
    }
}

#[test]
fn a_tab_is_checked_as_it_was() {
    for (release, name) in [(FIRST, "tab"), (SECOND, "check")] {
        let plugin = ReplayingPlugin::new(release, name);
        let home = TestHome::with(&[]);
        let file = home.put("fake_plugin", plugin.fake_plugin.library());
        let outcome = home.run(&["check", &file]);
        plugin.assert_finishes();
        assert_has(outcome.stdout, "draws at 4 sizes");
    }
}

/// A plugin that answers each `draw` with the next recorded frame, whatever the input, and hands
/// that input to the test. How many frames a window asks for depends on timing.
fn plugin_replaying_frames(conversation: &[Message], inputs: mpsc::Sender<Value>) -> FakePlugin {
    let conversation = conversation.to_vec();
    let recorded_create = conversation.iter().find(|message| message.name == "create").cloned();
    FakePlugin::new(move |mut line| {
        let mut numbers = Numbers::default();
        numbers.send(&conversation[0], &mut line);
        let mut answers = conversation.iter().filter(|it| it.name == "state" || it.name == "frame");
        while let Some((name, body)) = line.receive() {
            match name.as_str() {
                "shutdown" => return,
                "create" => {
                    numbers.learn(recorded_create.as_ref().unwrap(), &body);
                    line.reply(&body, Value::Null);
                }
                "draw" => {
                    // The test may have ended.
                    let _ = inputs.send(body["input"].clone());
                    loop {
                        let Some(answer) = answers.next() else {
                            line.send(json!({"frame": {"instance": body["instance"]}}));
                            break;
                        };
                        numbers.send(answer, &mut line);
                        if answer.name == "frame" {
                            let repaint = json!({"instance": body["instance"], "after_ms": 0});
                            line.send(json!({"repaint": repaint}));
                            break;
                        }
                    }
                }
                _ => {}
            }
        }
    })
}

#[test]
fn a_tab_in_a_window_gets_the_same_input_and_its_frames_are_accepted() {
    let conversation = read_conversation(SECOND, "window");
    let recorded = |name: &'static str| conversation.iter().filter(move |it| it.name == name);
    let (sender, receiver) = mpsc::channel();
    let plugin = plugin_replaying_frames(&conversation, sender);
    let home = TestHome::with(&[]);
    let mut window = Window::open(&home);
    // The recorded font atlas is wider than the test window allows by default.
    window.ui.input_mut().max_texture_side = Some(8192);
    window.step();
    home.put("fake_plugin", plugin.library());

    // The plugin asks for frames until it has sent them all, and then sends one that is empty.
    let mut inputs = Vec::new();
    window.until("every recorded frame to be accepted", |_| {
        inputs.extend(receiver.try_iter());
        inputs.len() > recorded("frame").count()
    });
    window.click_at(100.0, 56.0);
    window.press(egui::Modifiers::NONE, egui::Key::A);
    window.type_text("a");
    let events_of = |input: &Value| input["events"].as_array().cloned().unwrap_or_default();
    window.until("the typed text to reach the plugin", |_| {
        inputs.extend(receiver.try_iter());
        inputs.iter().flat_map(events_of).any(|event| event["type"] == "text")
    });
    drop(window);

    let mut first_input = recorded("draw").next().unwrap().body["input"].clone();
    // The test window is on no monitor.
    first_input.as_object_mut().unwrap().remove("window");
    let variable_keys = ["size", "time", "max_texture_side", "colors"];
    assert_contains("the first input", &inputs[0], &first_input, &variable_keys);
    let events: Value = inputs.iter().flat_map(events_of).collect();
    for kind in ["pointer_moved", "pointer_button", "key", "text"] {
        let mut old_events = recorded("draw").flat_map(|draw| events_of(&draw.body["input"]));
        let mut old = old_events.find(|event| event["type"] == kind).unwrap();
        // The test window has no physical keyboard.
        old.as_object_mut().unwrap().remove("physical_key");
        assert_contains(kind, &events, &json!([old]), &["pos"]);
    }

    assert_eq!(home.state("hello"), json!({"Hello": {"name": "abc"}}));
    let memory = recorded("frame").filter_map(|frame| frame.body.get("memory")).next_back();
    assert_eq!(read_json(home.data("memory/hello/Hello.1.json")).get("data"), memory);
}

#[test]
fn a_call_between_plugins_is_traced_as_it_was() {
    let plugin = ReplayingPlugin::new(SECOND, "traced-call");
    let home = TestHome::with(&[]);
    let peer_b = |build: u8| {
        patched(Libraries::rust("peer"), "@LABEL@", format!("@LABEL@ peer-b {build} nobody"))
    };
    home.put("fake_plugin", plugin.fake_plugin.library());
    home.put("peer", peer_b(1));
    // No tab opens, so nothing is drawn during the conversation.
    let known = ["peer-a/Page", "peer-b/Page", "stopwatch/Stopwatch"];
    let layout = json!({"format": 1, "data": {"known": known}});
    home.write(home.data("window.json"), layout.to_string());
    home.ok(&["plugins", "list"]);
    let display = Display::start();
    let _app = display.spawn(&mut home.command(&[]));
    wait_until("the window", || home.run(&["why", "--live", "peer-b"]).status == Some(0));

    let trace_file = home.path("trace.jsonl");
    let greeting_file = home.path("greeting.txt");
    let mut trace = home.command(&["trace", "--json"]);
    trace.stdout(File::create(&trace_file).unwrap()).stderr(File::create(&greeting_file).unwrap());
    let _trace = Running(trace.spawn().unwrap());
    wait_until("the trace to start", || !fs::read(&greeting_file).unwrap().is_empty());

    let route = r#"{"route": ["peer-b"]}"#;
    let relay = ["call", "--live", "test.peer", "relay", route, "--part", "peer-a/Service"];
    let outcome = home.run(&relay);
    plugin.assert_finishes();
    assert_eq!(serde_json::from_str::<Value>(&outcome.ok()).unwrap(), json!(["peer-a", "peer-b"]));
    home.error(&["call", "--live", "test.peer", "missing", "--part", "peer-b/Service"]);
    home.put("peer", peer_b(2));
    home.put("stopwatch", Libraries::rust("clock_consumer"));

    let old = read_json_lines(&SECOND.path("output/trace.jsonl"));
    let new = eventually("a line of each recorded kind", || {
        let new = read_json_lines(&trace_file);
        let has_kind = |old: &Value| new.iter().any(|line| line["kind"] == old["kind"]);
        old.iter().all(has_kind).then_some(new)
    });
    let variable_keys = ["time", "text", "id", "parent", "total_us", "queued_us", "served_us"];
    for line in &old {
        // Timing decides which plugins have been loaded and rebound so far.
        let mut variable_keys = variable_keys.to_vec();
        if line["kind"] != "call" {
            variable_keys.push("subject");
        }
        assert_contains("output/trace.jsonl", &json!(new), &json!([line]), &variable_keys);
    }

    // The replayed plugin's `parent` and `timing` have reached the trace.
    let relay_by = |lines: &[Value], provider: &str| {
        let is_relay = |line: &&Value| line["provider"] == provider && line["method"] == "relay";
        lines.iter().find(is_relay).unwrap().clone()
    };
    let outer = relay_by(&new, "peer-a/Service");
    assert_eq!(relay_by(&new, "peer-b/Service")["parent"], outer["id"]);
    // The shell shortens a reported time that is longer than the whole call took.
    let recorded_us = relay_by(&old, "peer-a/Service")["served_us"].as_u64();
    assert_eq!(outer["served_us"].as_u64(), recorded_us.min(outer["total_us"].as_u64()));
}

/// Leaves out a last line that is still being written.
fn read_json_lines(path: &Path) -> Vec<Value> {
    let text = fs::read_to_string(path).unwrap();
    let whole_lines = text.split_inclusive('\n').filter(|line| line.ends_with('\n'));
    whole_lines.map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The protocol crate's own test reads each of its golden messages and writes it back unchanged.
#[test]
fn every_released_message_is_still_a_golden_message() {
    let golden = include_str!("../../../tab-sdk/protocol/tests/golden.jsonl");
    for message in SECOND.text("conversations/every-message.jsonl").lines() {
        assert!(golden.lines().any(|line| line == message), "golden.jsonl has lost {message}");
    }
}
