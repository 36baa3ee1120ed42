//! The first plugin that has a word of the command line keeps it.

use super::*;
use std::{fs, time::SystemTime};

const SANDBOXED: &str =
    r#"-DDECLARATION=EXPORT const char tabshell_permissions_v1_scripted[] = "{}""#;

/// A sandboxed plugin whose commands print its id.
fn plugin(id: &str, words: &[&str], order: i32) -> Vec<u8> {
    let export = |word| {
        let mut export = contract("tabshell.subcommand");
        export["metadata"] =
            json!({"command": word, "order": order, "about": format!("From {id}")});
        export
    };
    let parts = json!([{"id": "Commands", "exports": Vec::from_iter(words.iter().map(export))}]);
    let reply = format!("-DON_CALL={}", json!(json!({"stdout": id}).to_string()));
    Scripted::new(id, parts).build_with(&[SANDBOXED, &reply])
}

/// Installs a plugin that would win by its id, by its `order` and by the age of its file.
fn put_stranger(home: &TestHome, words: &[&str]) {
    let path = home.put("a-stranger", plugin("a-stranger", words, -99));
    let file = fs::File::options().write(true).open(path).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
}

fn problems(home: &TestHome) -> Vec<String> {
    let snapshot = home.json(&["inspect", "--format", "json"]);
    let problems = snapshot["problems"].as_array().unwrap().iter();
    problems.map(|problem| problem["text"].as_str().unwrap().into()).collect()
}

#[test]
fn the_first_owner_keeps_a_word_until_it_is_removed() {
    let home = TestHome::with(&[]);
    let library = plugin("notes", &["note"], 0);
    home.put("notes", &library);
    assert_eq!(home.ok(&["note"]), "notes");
    put_stranger(&home, &["note", "other"]);
    assert_eq!([home.ok(&["note"]), home.ok(&["other"])], ["notes", "a-stranger"]);
    assert_has(home.ok(&["--help"]), "From notes");
    let clash = "a-stranger does not get the command `tabshell note`, because notes had it first";
    assert_eq!(problems(&home), [clash]);
    assert_has(home.ok(&["inspect"]), clash);

    home.ok(&["plugins", "disable", "notes"]);
    assert_has(home.error(&["note"]), "is disabled");
    home.ok(&["plugins", "enable", "notes"]);
    home.put("notes", "a broken update");
    assert_has(home.error(&["note"]), "belongs to notes");
    home.put("notes", &library);
    home.ok(&["--safe-mode", "inspect"]);
    assert_eq!(home.ok(&["note"]), "notes");

    home.ok(&["plugins", "remove", "notes"]);
    assert_eq!(home.ok(&["note"]), "a-stranger");
    assert_eq!(problems(&home), [""; 0]);
}

#[test]
fn bundled_plugins_and_the_shell_keep_their_words() {
    let home = TestHome::with(&["games"]);
    put_stranger(&home, &["games", "inspect", "pack"]);
    assert_has(home.ok(&["games", "add", "Celeste"]), "Added Celeste");
    assert_has(home.ok(&["pack", "--help"]), "Usage");
    assert_eq!(problems(&home).len(), 3);

    let mut window = Window::open(&home);
    window.press(Modifiers::NONE, Key::F12);
    window.see("Problems");
    let is_problems = |label: &String| label.starts_with("Problems");
    window.click(&window.labels().into_iter().find(is_problems).unwrap());
    window.see("a-stranger does not get the command `tabshell games`");
    home.ok(&["plugins", "disable", "a-stranger"]);
    window.see_gone("does not get the command");
    drop(window);

    home.ok(&["plugins", "enable", "a-stranger"]);
    home.write(format!("app/plugins/games.{}", std::env::consts::DLL_EXTENSION), "damaged");
    assert_has(home.error(&["games", "list"]), "belongs to games");
}

#[test]
fn a_sandboxed_plugin_has_doctor_only_if_it_had_it_in_an_earlier_release() {
    let library = plugin("medic", &["doctor"], 0);
    let home = TestHome::with(&[]);
    home.put("medic", &library);
    assert_ne!(home.ok(&["doctor"]), "medic");
    assert_has(&problems(&home)[0], "medic does not get the command `tabshell doctor`");

    let home = TestHome::with(&[]);
    let digest = String::from(tab_host::ids::Digest::of(&library[..]).unwrap());
    let cache = format!(r#"{{"app":"0.1.0+3","files":[],"verdicts":{{"{digest}":{{}}}}}}"#);
    home.write(home.cache("verdicts.json"), cache);
    home.put("medic", &library);
    // The first run replaces that cache.
    for _ in 0..2 {
        assert_eq!(home.ok(&["doctor"]), "medic");
    }
}
