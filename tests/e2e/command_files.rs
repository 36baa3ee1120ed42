//! A sandboxed command gets the files that it declares among its arguments, and all else as typed.

use super::*;
use std::{
    fs::{self, File, Permissions},
    os::unix::fs::{PermissionsExt as _, symlink},
};

fn read(home: &TestHome, path: &str) -> String {
    fs::read_to_string(home.path(path)).unwrap()
}

/// Creates a sparse file that is too large to copy.
fn write_large(home: &TestHome, path: &str) {
    File::create(home.path(path)).unwrap().set_len(2 << 30).unwrap();
}

#[test]
fn declared_files_are_staged_and_other_arguments_arrive_as_typed() {
    let home = TestHome::with(&["clerk"]);
    let source = home.write("home/in/source", "text");
    let other = home.write("home/other", "private");
    write_large(&home, "home/large");
    let to = format!("--to={}", home.path("home/absolute").display());
    let rest = home.ok(&["typist", "copy", &source, &to, &other, "large", "in/"]);
    assert_eq!(rest, format!("{other}|large|in/"));
    home.ok(&["typist", "copy", "./in/source", "in/../../relative"]);
    home.ok(&["typist", "copy", "absolute", "absolute"]);
    assert_eq!(["home/absolute", "relative"].map(|path| read(&home, path)), ["text"; 2]);
    assert_eq!(home.ok(&["typist", "echo", "in/source"]), "echo|in/source");
    assert_eq!(home.ok(&["typist", "echo", "missing"]), "echo|missing");

    let script = r#""$@" <(echo piped) out"#;
    Outcome::of(&mut home.wrapped(&["bash", "-c", script, "-"], &["typist", "copy"])).ok();
    assert_eq!(read(&home, "home/out"), "piped\n");
    assert_has(home.error(&["typist", "copy", "large", "out"]), "too large");
    assert_has(home.error(&["typist", "copy", "out", "no/such/folder"]), "cannot write");
}

#[test]
fn a_command_gets_no_more_than_it_declares_and_the_user_names() {
    let home = TestHome::with(&["clerk"]);
    let file = home.write("home/Work/file", "mine");
    for path in ["Work/file", &file] {
        home.error(&["typist", "peek", path]);
        home.ok(&["typist", "scribble", path]);
        assert_has(home.error(&["typist", "parent", path]), "not one of the arguments");
    }
    assert_eq!(read(&home, "home/Work/file"), "mine");
    assert_has(home.error(&["typist", "echo", ""]), "not one of the arguments");
    assert_has(home.error(&["typist", "echo", "Work/"]), "is a folder");
    assert_has(home.error(&["typist", "fill", "Work"]), "write Work/");
    assert_has(home.error(&["typist", "fill", "./"]), "choose a narrower folder");
    home.ok(&["typist", "fill", "Work/"]);
    assert_eq!(read(&home, "home/Work/new"), "filled");
}

#[test]
fn a_link_in_a_folder_that_the_plugin_can_write_does_not_redirect_the_broker() {
    let home = TestHome::with(&["clerk"]);
    home.write("home/Shared/note", "note");
    symlink(home.write("home/private", "private"), home.path("home/Shared/link")).unwrap();
    home.ok(&["plugins", "grant", "clerk", "Shared", "--write"]);
    for [from, to] in [["Shared/link", "Shared/out"], ["Shared/note", "Shared/link"]] {
        assert_has(home.error(&["typist", "copy", from, to]), "could have made");
    }
    home.ok(&["typist", "copy", "Shared/note", "Shared/out"]);
    assert_eq!(["home/private", "home/Shared/out"].map(|it| read(&home, it)), ["private", "note"]);
}

#[test]
fn wishlist_and_games_store_paths_as_typed() {
    let home = TestHome::with(&["games", "wishlist"]);
    let gifts = home.write("home/gifts.txt", "socks");
    write_large(&home, "home/Limbo");
    assert_eq!(home.run(&["wishlist", "add", "Limbo", "--notes", &gifts]).stderr, "");
    assert_eq!(home.json(&["wishlist", "list", "--json"])[0]["notes"], gifts);
    home.ok(&["wishlist", "export", "list.csv"]);
    assert_has(home.ok(&["wishlist", "import", "list.csv", "--dry-run"]), "Limbo");

    home.ok(&["plugins", "confine", "games"]);
    home.ok(&["games", "add", "Limbo", "--tag", &gifts]);
    assert_eq!(home.json(&["games", "list", "--json"])[0]["tags"], json!([gifts]));
}

#[test]
fn a_command_that_declares_nothing_runs_beside_a_large_file() {
    let home = TestHome::with(&["clerk"]);
    write_large(&home, "home/Limbo");
    let outcome = home.run(&["clerk", "add", "Limbo"]);
    assert_has(outcome.stderr.clone(), "passed only as text");
    assert_eq!(outcome.ok(), "add|Limbo");
}

/// The plugin takes every call for `run`, so its answer would not fit `file_arguments`.
#[test]
fn a_c_plugin_that_lists_no_methods_is_only_asked_to_run() {
    let home = TestHome::with(&[]);
    let mut export = contract("tabshell.subcommand");
    export["metadata"] = json!({"command": "old"});
    let reply = format!("-DON_CALL={}", json!(r#"{"stdout": "ran"}"#));
    let declaration = r#"-DDECLARATION=const char tabshell_permissions_v1_scripted[] = "{}""#;
    let plugin = Scripted::new("old", json!([{"id": "Command", "exports": [export]}]));
    home.put("old", plugin.build_with(&[&reply, declaration]));
    assert_eq!(home.ok(&["old", "file"]), "ran");
}

#[test]
fn a_read_only_file_is_not_replaced_and_the_new_content_is_kept() {
    let home = TestHome::with(&["clerk"]);
    home.write("home/new", "new");
    let precious = home.write("home/precious", "old");
    fs::set_permissions(&precious, Permissions::from_mode(0o444)).unwrap();
    assert_has(home.error(&["typist", "copy", "new", "precious"]), "read-only");
    assert!(!home.data("unsaved").exists(), "a declared file is refused before the command runs");

    let error = home.error(&["clerk", "copy", "new", "precious"]);
    assert_eq!(error.matches("read-only").count(), 1, "{error}");
    let kept = error.split_once("is kept in ").unwrap().1.trim();
    assert_eq!(fs::read_to_string(kept).unwrap(), "new");
    assert_eq!(read(&home, "home/precious"), "old");
    Window::open(&home).see("Some files could not be saved earlier");
}
