//! The two promises, held against what the first release wrote: see `released/README.md`.

use super::*;
use serde_json::Value;
use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
    sync::mpsc,
};

fn released(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("released/4341395").join(relative)
}

fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn copy_folder(sandbox: &Sandbox, from: &Path, to: &Path) {
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(sandbox, &from, &to);
        } else {
            sandbox.write(to, fs::read(from).unwrap());
        }
    }
}

/// The released home, with today's builds of the plugins that it had.
fn released_home() -> Sandbox {
    let sandbox =
        Sandbox::with(&["games", "wishlist", "widgets", "clock_provider", "clock_consumer"]);
    sandbox.write("app/plugins/counter.so", Libraries::c("../../released/4341395/c/counter.c", &[]));
    sandbox.write("app/plugins/broken.so", "text\n");
    copy_folder(&sandbox, &released("home/config"), &sandbox.config(""));
    copy_folder(&sandbox, &released("home/data"), &sandbox.data(""));
    sandbox
}

/// Where `new` lacks something that `old` has. The values of `free` keys may change, but not
/// their types, and both objects and lists may have grown.
fn lacks(new: &Value, old: &Value, free: &[&str]) -> Option<String> {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old.iter().find_map(|(key, old)| {
            let lack = match new.get(key) {
                None => Some(" is missing".into()),
                Some(new) if free.contains(&&**key) => (std::mem::discriminant(new)
                    != std::mem::discriminant(old))
                .then(|| format!(" is {new}, and was {old}")),
                Some(new) => lacks(new, old, free),
            };
            lack.map(|lack| format!(".{key}{lack}"))
        }),
        (Value::Array(new), Value::Array(old)) => old.iter().find_map(|old| {
            let lacking: Option<Vec<_>> = new.iter().map(|new| lacks(new, old, free)).collect();
            lacking.map(|lacking| format!(" has nothing like {old}: {lacking:#?}"))
        }),
        _ => (new != old).then(|| format!(" is {new}, and was {old}")),
    }
}

#[track_caller]
fn assert_keeps(new: &Value, old: &str, free: &[&str]) {
    if let Some(lack) = lacks(new, &read_json(released(old)), free) {
        panic!("against {old}, the value{lack}");
    }
}

#[test]
fn the_shells_files_open_whole() {
    let sandbox = released_home();
    assert_eq!(sandbox.ok(&["memo"]), "kept ü");
    assert_eq!(sandbox.json(&["call", "example.counter", "add", r#"{"amount": 1}"#]), 42);
    let mut window = Window::open(&sandbox);
    for text in ["1 clicks; text 'abc'; light", "Close inspector"] {
        window.see(text);
    }
    assert!(!window.shows("could not be used"));
    window.command("Dark theme");
    window.see("text 'abc'; dark");
    drop(window);

    // Written again by this version, they still hold all that they did.
    assert_keeps(
        &read_json(sandbox.config("settings.json")),
        "home/config/settings.json",
        &["theme"],
    );
    for file in
        ["window.json", "providers.json", "state/widgets.json", "state/widgets.unfit-1.json"]
    {
        assert_keeps(&read_json(sandbox.data(file)), &format!("home/data/{file}"), &["size"]);
    }
}

/// As on macOS.
#[cfg(unix)]
#[test]
fn settings_leave_a_plugins_folder_that_they_shared_with_the_libraries() {
    let sandbox = Sandbox::with(&["widgets"]);
    copy_folder(&sandbox, &released("home/config"), &sandbox.data(""));
    let mut memo = sandbox.command(&["memo"]);
    memo.env("XDG_CONFIG_HOME", sandbox.path("home/.local/share"));
    assert_eq!(Outcome::of(&mut memo).ok(), "kept ü");
    assert!(sandbox.data("plugin-settings/widgets.json").exists());
    assert!(!sandbox.data("plugins/widgets.json").exists());
}

#[test]
fn the_state_of_an_id_with_capitals_is_found_and_kept_from_its_twin() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write(
        sandbox.data("state/Counter.json"),
        fs::read(released("home/data/state/counter.json")).unwrap(),
    );
    let add = |id: &str| {
        let library = patched(
            Libraries::c("counter.c", &[]),
            r#""counter""#,
            format!("{:9}", json!(id).to_string()),
        );
        sandbox.ok(&["plugins", "install", &sandbox.write("c.so", library)]);
        sandbox.json(&[
            "call",
            "example.counter",
            "add",
            r#"{"amount": 1}"#,
            "--part",
            &format!("{id}/Counter"),
        ])
    };
    let ids = ["counter", "Counter", "CON", "nul"];
    assert_eq!(ids.map(add), [1, 42, 1, 1]);
    assert_eq!(ids.map(add), [2, 43, 2, 2]);
    assert_eq!(fs::read_dir(sandbox.data("plugins")).unwrap().count(), 4);
}

#[test]
fn the_databases_and_the_exports_open_whole() {
    let sandbox = released_home();
    assert_keeps(&sandbox.json(&["games", "list", "--json"]), "output/games-list.json", &[]);
    assert_keeps(&sandbox.json(&["wishlist", "list", "--json"]), "output/wishlist-list.json", &[]);
    // Its command is a program of Linux.
    if cfg!(unix) {
        sandbox.ok(&["games", "launch", "Céleste"]);
    }

    for export in ["output/wishlist-export.json", "output/wishlist-export.csv"] {
        let fresh = Sandbox::with(&["wishlist"]);
        fresh.ok(&["wishlist", "import", released(export).to_str().unwrap()]);
        fresh.ok(&["wishlist", "export", "again.json"]);
        let again = read_json(fresh.path("home/again.json"));
        assert_keeps(&again, "output/wishlist-export.json", &["version"]);
    }
}

#[test]
fn json_output_keeps_every_field() {
    let sandbox = released_home();
    let prose = ["path", "description", "error", "text", "about", "version"];
    assert_keeps(&sandbox.json(&["plugins", "list", "--json"]), "output/plugins-list.json", &prose);
    let printed = sandbox.run(&["inspect", "--format", "json"]).stdout;
    // How Games and Wishlist divide their work among parts is their own affair.
    let mut old = read_json(released("output/inspect.json"));
    let parts = old["parts"].as_array_mut().unwrap();
    parts.retain(|part| part["plugin"] != "games" && part["plugin"] != "wishlist");
    let free = [&prose[..], &["importers", "bound_to"]].concat();
    assert_eq!(lacks(&serde_json::from_str(&printed).unwrap(), &old, &free), None);
}

/// Says what the released plugin said, and expects what the released shell said.
/// Returns whether it got to the end, which a probe does not.
fn replay(recording: &str, mut line: Line) -> Result<bool, String> {
    // The shell chooses these numbers afresh in each run.
    let (mut instances, mut requests) = (HashMap::new(), HashMap::new());
    for entry in recording.lines() {
        let [from, blob, json] = entry.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!() };
        let message: HashMap<String, Value> = serde_json::from_str(json).unwrap();
        let (name, mut body) = message.into_iter().next().unwrap();
        if from == "<" {
            if let Some(instance) = body.get_mut("instance") {
                *instance = Value::clone(&instances[&instance.to_string()]);
            }
            if name == "reply" {
                body["id"] = Value::clone(&requests[&body["id"].to_string()]);
            }
            let json = if name == "hello" { json.into() } else { json!({name: body}).to_string() };
            line.send_raw(&json, &vec![0; blob.parse().unwrap()]);
            continue;
        }
        // The order of the goodbyes is a matter of timing.
        if name == "drop" || name == "shutdown" {
            return Ok(true);
        }
        let (heard, new) = line.receive().ok_or("the channel closed")?;
        if heard == "drop" || heard == "shutdown" {
            return Ok(false);
        }
        let is_path = body["ok"].as_str().is_some_and(|text| text.starts_with('/'));
        let free = ["id", "instance", "generation", "colors", if is_path { "ok" } else { "" }];
        if let Some(lack) = lacks(&json!({heard: new}), &json!({&name: body}), &free) {
            return Err(format!("the message{lack}"));
        }
        if name != "reply" {
            requests.insert(body["id"].to_string(), new["id"].clone());
        }
        instances.insert(body["instance"].to_string(), new["instance"].clone());
        instances.insert(body["ok"]["instance"].to_string(), new["ok"]["instance"].clone());
    }
    Ok(true)
}

#[test]
fn its_conversations_go_as_they_did() {
    for (conversation, printed) in [("command", "hello"), ("tab", "draws at 4 sizes")] {
        let recording = released(&format!("conversations/{conversation}.txt"));
        let (recording, (sender, results)) =
            (fs::read_to_string(recording).unwrap(), mpsc::channel());
        let puppet = Puppet::new(move |line| drop(sender.send(replay(&recording, line))));
        let sandbox = Sandbox::with(&[]);
        let file = sandbox.put("puppet", puppet.library());
        let command = if conversation == "tab" { ["check", &file] } else { ["memo", "hello"] };
        let outcome = sandbox.run(&command);
        while !results.recv_timeout(std::time::Duration::from_secs(60)).unwrap().unwrap() {}
        assert_has(outcome.stdout, printed);
    }
}
