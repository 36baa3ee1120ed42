//! Saving through a file dialog loses nothing, and a folder can be chosen once for all later runs.

use super::*;
use std::{
    fs::{self, Permissions},
    os::unix::fs::PermissionsExt as _,
};

fn choose(window: &mut Window, home: &TestHome, button: &str, path: &str) {
    window.click(button);
    window.control("Path");
    window.type_text(home.path(path).to_str().unwrap());
    window.press(Modifiers::NONE, Key::Enter);
    window.see_gone("Which?");
}

/// The content of each file that could not be written back.
fn unsaved(home: &TestHome) -> Vec<String> {
    let folders = home.data("unsaved").read_dir().into_iter().flatten().flatten();
    let files = folders.flat_map(|folder| folder.path().read_dir().into_iter().flatten().flatten());
    files.filter_map(|file| fs::read_to_string(file.path()).ok()).collect()
}

#[test]
fn a_failed_write_back_is_kept_and_retried() {
    let home = TestHome::with(&["clerk"]);
    home.write("home/Work/inner/original", "new");
    let target = home.write("home/Work/copy", "old");
    fs::set_permissions(&target, Permissions::from_mode(0o444)).unwrap();
    let mut window = Window::open(&home);
    choose(&mut window, &home, "Export", "home/Work/copy");
    window.see("it is read-only");

    choose(&mut window, &home, "Folder", "home/Work");
    window.see("The file was not saved");
    window.see(home.data("unsaved").to_str().unwrap());
    assert_eq!(fs::read_to_string(&target).unwrap(), "old");
    assert_eq!(unsaved(&home), ["new"]);

    fs::set_permissions(&target, Permissions::from_mode(0o640)).unwrap();
    window.see("The file has been saved");
    assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(unsaved(&home), [""; 0]);
}

#[test]
fn a_chosen_folder_is_a_lasting_grant_that_the_user_can_remove() {
    let home = TestHome::with(&["clerk"]);
    home.write("home/Diary/day", "sunny");
    let mut window = Window::open(&home);
    window.see("No diary: Some(Ok(None))");
    window.click("Count");
    window.click("Choose diary");
    window.see("Clerk may read and change this folder from now on");
    window.press(Modifiers::NONE, Key::Escape);
    window.see_gone("Which?");
    choose(&mut window, &home, "Choose diary", "home/Diary");
    window.see(r#"Diary: Ok("sunny")"#);
    window.see("1 clicks");
    window.see("Clerk may now read and change ~/Diary");
    assert_has(home.ok(&["plugins", "permissions", "clerk"]), "~/Diary");

    // A folder that the plugin has already needs no restart.
    let pid = window.pid("clerk");
    home.write("home/Diary/old/day", "rainy");
    choose(&mut window, &home, "Choose diary", "home/Diary/old");
    window.see(r#"Diary: Ok("rainy")"#);
    assert_eq!(window.pid("clerk"), pid);

    drop(window);
    let mut window = Window::open(&home);
    window.see(r#"Diary: Ok("rainy")"#);
    home.ok(&["plugins", "revoke", "clerk", "Diary"]);
    window.see("No diary: Some(Ok(None))");
}

#[test]
fn a_folder_that_allows_an_escape_is_refused_and_the_earlier_choice_stays() {
    let home = TestHome::with(&["clerk"]);
    home.write("home/Diary/day", "sunny");
    home.write("home/.ssh/day", "secret");
    std::os::unix::fs::symlink(".ssh", home.path("home/Link")).unwrap();
    let mut window = Window::open(&home);
    choose(&mut window, &home, "Choose diary", "home/Diary");
    window.see(r#"Diary: Ok("sunny")"#);
    choose(&mut window, &home, "Choose diary", "home/Link");
    window.see("Clerk did not get the folder");
    window.see("~/.ssh");
    assert!(!home.ok(&["plugins", "permissions", "clerk"]).contains("ssh"));
    drop(window);
    Window::open(&home).see(r#"Diary: Ok("sunny")"#);
}

#[test]
fn a_plugin_with_full_access_gets_the_folder_and_stays_as_it_is() {
    let home = TestHome::with(&[]);
    // Without this symbol, the library declares no permissions.
    let mut library = Libraries::rust("clerk");
    for _ in 0..2 {
        library = patched(library, "tabshell_permissions_v1_", "x");
    }
    home.put("clerk", library);
    home.write("home/Diary/day", "sunny");
    let mut window = Window::open(&home);
    window.see("No diary");
    let pid = window.pid("clerk");
    choose(&mut window, &home, "Choose diary", "home/Diary");
    window.see(r#"Diary: Ok("sunny")"#);
    assert_eq!(window.pid("clerk"), pid);
    assert_has(home.ok(&["plugins", "permissions", "clerk"]), "Full access");
}

#[test]
fn the_test_host_remembers_a_chosen_folder() {
    use tab_sdk::{prelude::*, services::FileAccess, testing::TestHost};
    let host = TestHost::new();
    let dialogs = host.get::<dyn FileDialogs>().unwrap();
    let request = || dialogs.request_folder("notes", FileAccess::Read, FileDialog::new("Where?"));
    host.answer_dialog("/notes");
    assert_eq!([request(), request()], [Ok(Some("/notes".into())), Ok(None)]);
    assert_eq!(dialogs.granted_folder("notes"), Ok(Some("/notes".into())));
    host.set_granted_folder("notes", None);
    assert_eq!(dialogs.granted_folder("notes"), Ok(None));
}
