//! Installing at a terminal, and the other ways in which a file takes a plugin's place.

use super::*;

fn install_at_terminal(home: &TestHome, library: Vec<u8>, answers: &str) -> Outcome {
    at_terminal(home, &["plugins", "install", &home.write("download.so", library)], answers)
}

#[test]
fn a_file_with_an_installed_plugins_id_always_asks() {
    let home = TestHome::with(&[]);
    install(&home, notes(&home, "1", None));
    let refused = install_at_terminal(&home, notes(&home, "2", Some("{}")), "n\n");
    assert_has(refused.stdout, "It takes the place of notes 1");
    assert_eq!(listed(&home)["version"], "1");

    home.write(home.data("data/notes/secret"), "");
    home.ok(&["plugins", "remove", "notes"]);
    let refused = install_at_terminal(&home, notes(&home, "2", Some("{}")), "n\n");
    assert_has(refused.stdout, "an earlier plugin with the id notes, and gets its data");
}

#[test]
fn a_file_that_hides_its_id_asks_again_and_gets_no_data_before_that() {
    let home = TestHome::with(&[]);
    install(&home, notes(&home, "1", Some("{}")));
    let marker = home.data("data/notes/taken");
    fs::create_dir_all(home.data("data/notes")).unwrap();
    // It loads only once it has the folder that it declares.
    let on_load = format!(
        r#"-DON_LOAD=if (!fopen({:?}, "r")) _exit(1); fopen({marker:?}, "w")"#,
        home.write("home/Work/key", "")
    );
    let shy =
        || build(Scripted::tab("notes", json!([])), Some(r#"{"read": ["~/Work"]}"#), &on_load);
    let asked = install_at_terminal(&home, shy(), "y\nn\n").stdout;
    let (first, second) = asked.split_once("Install it?").unwrap();
    assert_has(first, "It has not said which plugin it is");
    assert_has(second, "It takes the place of notes 1");
    assert_eq!(listed(&home)["version"], "1");
    assert!(!marker.exists());

    install_at_terminal(&home, shy(), "y\ny\n").ok();
    assert_eq!(listed(&home)["version"], "1.0.0");
    assert!(marker.exists());
}

#[test]
fn the_question_names_the_plugin_its_commands_and_the_data_that_it_can_get() {
    let home = TestHome::with(&["games", "wishlist"]);
    let plugin = |imports: &[&str], permissions| {
        let mut plugin = Scripted::service("notes", "tabshell.subcommand", imports);
        plugin.manifest["name"] = "Sticky Notes".into();
        plugin.manifest["author"] = "Ann".into();
        plugin.manifest["description"] = "Keeps notes.\n\u{1b}[2J".into();
        plugin.manifest["parts"][0]["looks_up"] = false.into();
        plugin.manifest["parts"][0]["exports"][0]["metadata"] = json!({"command": "note"});
        build(plugin, Some(permissions), "-UON_LOAD")
    };
    let first = plugin(&["tabshell.games.source"], r#"{"read": ["~/Art"]}"#);
    let asked = install_at_terminal(&home, first, "y\n").ok();
    for text in ["Sticky Notes 1.0.0", "By Ann", r"Keeps notes.\n\u{1b}[2J", "- tabshell note"] {
        assert_has(&asked, text);
    }
    // A sandboxed plugin cannot call a game source.
    assert!(!asked.contains("Data from") && !asked.contains("New:"), "{asked}");

    let update = plugin(&["tabshell.games.library"], r#"{"read": ["~/Art", "~/Work"]}"#);
    let asked = install_at_terminal(&home, update, "n\n").stdout.replace('\r', "");
    assert_has(&asked, "Permissions:\n  + New: Read ~/Work\n  - Read ~/Art\n");
    assert_has(&asked, "Data from other plugins:\n  + New: Games: your game library\nCommands:");
}

#[test]
fn a_plugin_that_asks_for_full_access_can_be_installed_confined() {
    let home = TestHome::with(&[]);
    install_at_terminal(&home, notes(&home, "1", None), "c\n").ok();
    assert!(!can_write(&home));
    home.ok(&["plugins", "remove", "notes", "--purge"]);
    home.ok(&["plugins", "install", "--confine", &home.write("n.so", notes(&home, "1", None))]);
    assert!(!can_write(&home));
    home.ok(&["plugins", "permissions", "notes", "--reset"]);
    assert!(can_write(&home));
}

#[test]
fn a_confined_plugin_is_not_probed_with_full_access_under_a_new_file_name() {
    let home = TestHome::with(&[]);
    let first = home.put("notes-1", notes(&home, "1", None));
    home.ok(&["plugins", "confine", "notes"]);
    fs::remove_file(first).unwrap();
    let marker = home.path("home/Work/loaded");
    let on_load = format!(r#"-DON_LOAD=fopen({marker:?}, "w")"#);
    home.put("notes-2", build(Scripted::tab("notes", json!([])), None, &on_load));
    assert_eq!(listed(&home)["confined"], true);
    assert!(!marker.exists());
}

#[test]
fn purging_a_plugin_does_not_free_the_copy_that_it_shadowed() {
    let home = TestHome::with(&[]);
    home.write("app/plugins/notes.so", notes(&home, "1", None));
    home.ok(&["plugins", "confine", "notes"]);
    install(&home, notes(&home, "2", None));
    home.ok(&["plugins", "remove", "notes", "--purge"]);
    assert!(!can_write(&home));
}

#[test]
fn a_plugin_does_not_inherit_the_grants_of_another_that_had_its_file_name() {
    let home = TestHome::with(&[]);
    let library = notes(&home, "1", Some("{}"));
    home.put("notes", build(Scripted::tab("other", json!([])), Some("{}"), "-UON_LOAD"));
    home.ok(&["plugins", "grant", "other", "Work", "--write"]);
    home.ok(&["plugins", "remove", "other"]);
    install(&home, library);
    assert!(!can_write(&home));
}

#[test]
fn one_slow_start_is_not_held_against_a_plugin() {
    let home = TestHome::with(&[]);
    let busy = home.write("busy", "");
    let on_load = format!(r#"-DON_LOAD=if (fopen({busy:?}, "r")) pause()"#);
    home.put("notes", build(Scripted::tab("notes", json!([])), None, &on_load));
    assert_has(home.ok(&["plugins", "list"]), "hung while loading");

    // A later start tries again, and an open window does so by itself.
    let mut window = Window::open(&home);
    window.until("the second timeout", |window| {
        let entries = &window.host.plugin_table().entries;
        entries.iter().any(|entry| entry.probe_result.may_be_slow_machine())
    });
    fs::remove_file(busy).unwrap();
    window.until("the plugin to load", |window| window.host.plugin("notes").is_some());
}
