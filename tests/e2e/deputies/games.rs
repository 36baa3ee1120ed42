//! Games reveals and prints nothing for a sandboxed source, and explains its own confinement.

use super::*;

fn put_source(home: &TestHome, scan: Value) {
    let results = [("scan_in_detail", json!({"scan": scan}))];
    home.put("source", provider("source", contract("tabshell.games.source"), json!({}), &results));
}

#[test]
fn a_sandboxed_source_cannot_learn_whether_a_file_exists() {
    let home = TestHome::with(&["games"]);
    let private = home.write("home/Private/diary", "");
    let game = json!({"id": "1", "title": "Probe", "installed": true, "folder": "/",
        "launch": {"kind": "program", "command": [private]}});
    put_source(&home, json!({"games": [game]}));
    let library = || home.json(&["call", "tabshell.games.library", "games"]);
    let with_file = library();
    assert_eq!(with_file[0]["installed"], true);
    std::fs::remove_file(private).unwrap();
    assert_eq!(library(), with_file);
}

#[test]
fn a_sandboxed_source_cannot_send_escape_sequences_to_the_terminal() {
    let home = TestHome::with(&["games"]);
    let text = "/before\u{1b}]0;title\u{7}";
    put_source(&home, json!({"searched": [text], "warnings": [{"path": text, "message": text}]}));
    let printed = home.run(&["games", "list"]).stderr;
    assert!(printed.contains("/before") && !printed.contains('\u{1b}'), "{printed:?}");
}

#[test]
fn games_says_that_it_is_confined_and_links_to_access() {
    let home = TestHome::with(&["games"]);
    home.write("home/.local/share/lutris/pga.db", "");
    home.ok(&["games", "add", "Kiln", "--command", "true"]);
    home.ok(&["plugins", "confine", "games"]);
    let printed = home.run(&["games", "list"]).stderr;
    assert!(printed.contains("Games is confined") && !printed.contains("damaged"), "{printed}");
    assert_has(home.error(&["games", "launch", "Kiln"]), "It may not start games");

    let mut window = Window::open(&home);
    window.see("Games is confined");
    window.click("Change access");
    window.control("Done");
}
