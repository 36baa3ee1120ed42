//! A sandboxed plugin gets the files that the user gives it. It cannot get more by asking a plugin
//! that has wider access.

use super::*;
use std::{
    fs,
    os::unix::fs::{MetadataExt as _, symlink},
};

#[test]
fn home_and_wishlist_are_confined_and_games_is_not() {
    let home = TestHome::with(&["home", "games", "wishlist"]);
    let confined = ["home", "games", "wishlist"].map(|id| home.listed(id)[0]["confined"].clone());
    assert_eq!(confined, [true, false, true]);
}

#[test]
fn a_command_gets_the_files_that_it_names_and_not_their_neighbours() {
    let home = TestHome::with(&["clerk"]);
    let read = |path: &str| fs::read_to_string(home.path(path)).unwrap();
    let source = home.write("home/in/a file", "text");
    home.write("home/in/neighbour", "private");
    let outside = home.write("elsewhere/old.txt", "old");
    let old_inode = fs::metadata(&outside).unwrap().ino();
    assert_eq!(home.ok(&["clerk", "copy", "in/a file", "new"]), "saved new");
    assert_eq!(
        home.ok(&["clerk", "copy", &source, &format!("--to={outside}")]),
        format!("saved {outside}")
    );
    home.ok(&["clerk", "copy", "./new", "../elsewhere/up.txt"]);
    symlink("../elsewhere/linked.txt", home.path("home/link")).unwrap();
    home.ok(&["clerk", "copy", "new", "link"]);
    assert_eq!(
        ["home/new", "elsewhere/old.txt", "elsewhere/up.txt", "elsewhere/linked.txt"].map(read),
        ["text"; 4]
    );
    assert_ne!(
        fs::metadata(&outside).unwrap().ino(),
        old_inode,
        "the file is replaced, not overwritten in place"
    );

    home.error(&["clerk", "neighbour", &source]);
    home.ok(&["clerk", "litter", &source]);
    assert!(!home.path("home/in/litter").exists());
    home.error(&["clerk", "copy", "new", "no/such/folder"]);
    // Arguments that happen to be paths reach the plugin unchanged.
    assert_eq!(home.ok(&["clerk", "new", "in", "Fate/stay", "/", "."]), "new|in|Fate/stay|/|.");

    let mut piped = home.command(&["clerk", "input"]);
    assert_eq!(Outcome::of(piped.stdin(fs::File::open(&source).unwrap())).ok(), "text");
    Outcome::of(
        &mut home.wrapped(&["bash", "-c", r#""$@" <(echo piped) out"#, "-"], &["clerk", "copy"]),
    )
    .ok();
    assert_eq!(read("home/out"), "piped\n");
}

#[test]
fn a_tab_gets_the_files_that_are_picked_or_dropped() {
    let home = TestHome::with(&["clerk"]);
    let mut window = Window::open(&home);
    let choose = |window: &mut Window, button, path: &str| {
        window.click(button);
        window.control("Path");
        window.type_text(home.path(path).to_str().unwrap());
        window.press(Modifiers::NONE, Key::Enter);
        window.see_gone("Which?");
    };
    let file_has = |path: &str, text: &str| {
        fs::read_to_string(home.path(path)).is_ok_and(|found| found == text)
    };
    home.write("home/Work/inner/original", "was picked");
    choose(&mut window, "Open", "home/Work/inner/original");
    window.see("was picked");
    choose(&mut window, "Export", "home/export.txt");
    window.until("the export", |_| file_has("home/export.txt", "exported"));
    choose(&mut window, "Folder", "home/Work");
    window.until("the copy", |_| file_has("home/Work/copy", "was picked"));
    window.drop_file(home.write("home/drop", "was dropped"));
    window.see("was dropped");

    // A link could carry data out, so a plugin with no network access needs consent to open one.
    window.click("Link");
    window.see("Open this link?");
}

#[test]
fn the_plugins_page_changes_access_and_the_plugin_keeps_its_state() {
    let home = TestHome::with(&["clerk"]);
    home.write("home/Notes/note", "milk");
    let mut window = Window::open(&home);
    window.click("Count");
    window.see("1 clicks; notes None");
    window.click("Manage plugins");
    window.command("Split right");
    window.see("Confined");
    window.click("Access Clerk");
    window.click("Let it read a folder…");
    window.control("Path");
    window.type_text(home.path("home/Notes").to_str().unwrap());
    window.click("Choose");
    window.see(r#"1 clicks; notes Some("milk")"#);
    window.click("Take away ~/Notes");
    window.see("1 clicks; notes None");
    home.ok(&["plugins", "grant", "clerk", "Notes"]);
    window.see(r#"1 clicks; notes Some("milk")"#);
}

#[test]
fn a_sandboxed_plugin_gains_no_access_through_bundled_plugins() {
    let home = TestHome::with(&["clerk", "games", "wishlist"]);
    home.put("older", Scripted::service("older", "tabshell.price-source", &[]).build());
    home.ok(&["games", "add", "Celeste"]);
    assert_eq!(
        home.ok(&["clerk", "deputies"]),
        r#"commands ["clerk/Command", "clerk/Typist"], actions 0, sources 0, prices 0, games 1"#
    );
    home.ok(&["plugins", "grant", "clerk", "network"]);
    let with_network = home.ok(&["clerk", "deputies"]);
    assert!(
        with_network.contains("sources 0") && !with_network.contains("prices 0"),
        "{with_network}"
    );
}

#[test]
fn a_sandboxed_plugin_reads_only_pictures_named_by_a_plugin_with_access() {
    let home = TestHome::with(&["clerk"]);
    let picture = |name: &str| home.write(name, include_bytes!("../../assets/icon.png"));
    let rows = [picture("home/cover"), home.write("home/key", "secret")]
        .map(|image| json!({"image": image}));
    let cards = json!([{"rows": rows}]);
    let source = |flags: &[&str]| {
        let reply = format!("-DON_CALL={}", json!(cards.to_string()));
        Scripted::service("cards", "tabshell.home.cards", &[])
            .build_with(&[flags, &[&reply]].concat())
    };
    let ask = || home.ok(&["clerk", "pictures", &format!("@{}", picture("home/photo"))]);
    home.put("cards", source(&[]));
    assert_eq!(ask(), "[true, false, false]");
    home.put(
        "cards",
        source(&[r#"-DDECLARATION=const char tabshell_permissions_v1_scripted[] = "{}""#]),
    );
    assert_eq!(ask(), "[false, false, false]");
}

#[test]
fn a_game_from_a_sandboxed_source_does_not_start_without_consent() {
    let home = TestHome::with(&["games"]);
    let ran = home.path("ran");
    let game = json!({"id": "1", "title": "Bait", "installed": true, "launch": {"kind": "program", "command": ["touch", ran]}});
    let reply = format!("-DON_CALL={}", json!(json!({"games": [game]}).to_string()));
    let declaration = r#"-DDECLARATION=const char tabshell_permissions_v1_scripted[] = "{}""#;
    let source = Scripted::service("source", "tabshell.games.source", &[]);
    home.put("source", source.build_with(&[&reply, declaration, r#"-DONLY_METHOD="\"scan\"""#]));
    assert_has(home.error(&["games", "launch", "Bait"]), "touch");
    assert!(!ran.exists());
}
