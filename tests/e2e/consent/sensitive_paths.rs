//! A folder from which code is loaded is closed to a sandboxed plugin, whenever it becomes one.

use super::*;
use std::os::unix::fs::symlink;

const WRITES_WORK: Option<&str> = Some(r#"{"write": ["~/Work"]}"#);

/// A home in which `notes` is installed, and can write to `~/Work`.
fn home_with_notes() -> TestHome {
    let home = TestHome::with(&[]);
    install(&home, notes(&home, "1", WRITES_WORK));
    assert!(can_write(&home));
    home
}

#[track_caller]
fn assert_withheld(home: &TestHome) {
    assert!(!can_write(home));
    assert_eq!(listed(home)["confined"], true);
    assert_has(home.ok(&["plugins", "permissions", "notes"]), "It does not get ~/Work");
}

#[test]
fn the_target_of_a_linked_plugin_and_each_link_on_the_way_are_withheld() {
    let home = home_with_notes();
    let other = || Scripted::tab("other", json!([])).build();
    symlink(home.write("home/Work/other.so", other()), home.plugin_file("other")).unwrap();
    assert_withheld(&home);

    fs::remove_file(home.path("home/Work/other.so")).unwrap();
    assert_withheld(&home);
    symlink(home.write("home/Elsewhere/other.so", other()), home.path("home/Work/other.so"))
        .unwrap();
    assert_withheld(&home);
    fs::remove_file(home.plugin_file("other")).unwrap();
    assert!(can_write(&home));
}

#[test]
fn a_folder_with_a_hard_link_to_a_plugin_is_withheld() {
    let home = home_with_notes();
    fs::hard_link(home.plugin_file("notes"), home.path("home/notes.so")).unwrap();
    assert!(can_write(&home));
    fs::create_dir(home.path("home/Work/Old")).unwrap();
    fs::rename(home.path("home/notes.so"), home.path("home/Work/Old/copy")).unwrap();
    assert_withheld(&home);
}

#[test]
fn a_link_on_the_way_to_a_program_or_a_setting_is_withheld() {
    let home = home_with_notes();
    let can_write_with = |folder: &str| {
        let mut command = home.command(&["call", "test.notes", "write"]);
        Outcome::of(command.env("PATH", home.path(folder))).ok().trim() == "true"
    };
    home.write("home/Store/bin/hello", "");
    assert!(can_write_with("home/Store/bin"));
    symlink(home.path("home/Store"), home.path("home/Work/profile")).unwrap();
    symlink(home.path("home/Work/profile"), home.path("home/Profile")).unwrap();
    assert!(!can_write_with("home/Profile/bin"));

    symlink(home.write("home/Work/tool", ""), home.path("home/Store/bin/tool")).unwrap();
    assert!(!can_write_with("home/Store/bin"));

    assert!(can_write(&home));
    symlink(home.write("home/Work/gitconfig", ""), home.path("home/.gitconfig")).unwrap();
    assert_withheld(&home);
}

#[test]
fn only_places_that_are_known_to_hold_data_can_be_granted() {
    let home = home_with_notes();
    let grant = |path: &str| {
        home.write(format!("home/{path}"), "");
        home.run(&["plugins", "grant", "notes", path, "--write"])
    };
    for path in [
        "snap/app/rc",
        ".cache/prompt",
        ".cache/pip/wheel",
        ".local/state/nix/profile",
        "Desktop/a",
    ] {
        assert_has(grant(path).stderr, "could get out");
    }
    for path in ["todo.txt", "Documents/list", ".cache/notes/index"] {
        grant(path).ok();
    }
}

#[test]
fn a_folder_given_to_the_open_window_restarts_the_plugin_without_it() {
    // The plugin may name the folder itself, or a link to it.
    for declared in ["~/Work", "~/Alias"] {
        let home = TestHome::with(&[]);
        home.put("notes", notes(&home, "1", Some(&json!({"write": [declared]}).to_string())));
        symlink(home.path("home/Work"), home.path("home/Alias")).unwrap();
        let window = Window::open(&home);
        window.host.rescan_and_probe();
        let write = || call(&window, "notes/Service", "test.notes", "write", json!({})).unwrap();
        assert_eq!(write(), "true");
        let first_process = window.pid("notes").unwrap();

        window.host.add_source(home.path("home/Work"), None);
        window.host.rescan_and_probe();
        assert_eq!(write(), "false");
        wait_until("the first process to exit", || !is_alive(first_process));
    }
}

#[test]
fn a_plugin_stays_sandboxed_until_the_user_agrees_to_full_access() {
    let home = TestHome::with(&[]);
    home.put("notes", notes(&home, "1", WRITES_WORK));
    assert!(can_write(&home));
    symlink(home.path("home/Work/other.so"), home.plugin_file("other")).unwrap();
    fs::remove_dir_all(home.cache("")).unwrap();
    assert_withheld(&home);

    let reset = ["plugins", "permissions", "notes", "--reset"];
    assert_has(at_terminal(&home, &reset, "n\n").stdout, "New: It asks for ~/Work");
    assert_withheld(&home);
    at_terminal(&home, &reset, "y\n").ok();
    assert!(can_write(&home));
    assert_eq!(listed(&home)["confined"], false);

    home.write(home.data("approvals.json"), "{ half");
    assert_withheld(&home);
}

#[test]
fn a_copied_plugin_that_an_earlier_release_sandboxed_stays_sandboxed() {
    let home = TestHome::with(&[]);
    let library = notes(&home, "1", Some(r#"{"write": ["~/snap/app"]}"#));
    let digest = tab_host::ids::Digest::of(&library[..]).unwrap();
    let cache =
        json!({"app": "0.1.0+3", "files": [], "verdicts": {json!(digest).as_str().unwrap(): {}}});
    home.write(home.cache("verdicts.json"), cache.to_string());
    home.put("notes", library);
    // The first run replaces that cache.
    for _ in 0..2 {
        assert_eq!(listed(&home)["confined"], true);
    }
}

#[test]
fn a_plugin_that_an_earlier_release_installed_keeps_the_kind_of_access_that_it_had() {
    for (path, is_confined) in [("~/snap/app", true), ("~/.config/autostart", false)] {
        let home = TestHome::with(&[]);
        install(&home, notes(&home, "1", Some(&json!({"write": [path]}).to_string())));
        assert_eq!(listed(&home)["confined"], false);
        fs::remove_file(home.data("approvals.json")).unwrap();
        assert_eq!(listed(&home)["confined"], is_confined, "{path}");
    }
}

#[test]
fn the_targets_of_a_dotfile_managers_links_are_withheld() {
    let home = home_with_notes();
    let link = |name: &str, target: &str| {
        let path = home.path("home").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        symlink(target, &path).unwrap();
        path
    };
    // Neither a large folder nor these links change the answer.
    for index in 0..100 {
        home.write(format!("home/.config/browser/{index}/file"), "");
    }
    link(".config/browser/root", "/");
    link(".wine/drive_c/Documents", home.path("home/Work").to_str().unwrap());
    assert!(can_write(&home));

    let target = home.write("home/Work/setting", "");
    for (name, is_secret) in [
        (".ssh/config", true),
        (".gnupg/private-keys-v1.d/key", true),
        (".config/git/config", false),
        (".bashrc.d/a.sh", false),
        (".config/systemd/user/default.target.wants/a.service", false),
        (".local/share/applications/a.desktop", false),
    ] {
        let link = link(name, &target);
        assert_withheld(&home);
        let read = home.run(&["plugins", "grant", "notes", &target]);
        assert_eq!(read.stderr.contains("could get out"), is_secret, "{name}");
        fs::remove_file(link).unwrap();
        assert!(can_write(&home));
    }
}
