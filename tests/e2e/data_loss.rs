//! The user's data survives failed writes, symlinked settings, signals and shutdown.

use super::*;
use std::fs;
#[cfg(unix)]
use std::os::unix::process::{CommandExt as _, ExitStatusExt as _};
use tab_host::platform::symlink;

#[test]
fn a_failed_state_write_is_reported_and_retried() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.click("Count");
    window.until("the first click", |_| home.state("widgets")["Widgets"]["clicks"] == 1);
    fs::rename(home.data("state"), home.data("away")).unwrap();
    home.write(home.data("state"), "in the way");
    window.click("Count");
    window.see("Changes are not being saved");
    window.see("Not saving");

    fs::remove_file(home.data("state")).unwrap();
    window.see("Your changes have been saved");
    window.see_gone("Not saving");
    assert_eq!(home.state("widgets")["Widgets"]["clicks"], 2);
}

#[test]
fn a_command_reports_state_that_it_could_not_save() {
    let home = TestHome::with(&[]);
    home.put("counter", Libraries::c("counter.c", &[]));
    home.write(home.data("state"), "in the way");
    let outcome = home.run(&["call", "example.counter", "add", r#"{"amount": 1}"#]);
    assert_has(outcome.stderr, "changes were lost: cannot");
}

#[cfg_attr(windows, ignore = "symlinks need a privilege on Windows, and Wine cannot create them")]
#[test]
fn symlinked_settings_are_followed_and_stay_symlinks() {
    let home = TestHome::with(&["widgets"]);
    let real = home.write("dotfiles/settings.json", r#"{"format": 1, "data": {"theme": "light"}}"#);
    fs::create_dir_all(home.config("plugins")).unwrap();
    // One file is behind a chain of two links, the first relative. The other link is dangling.
    symlink(&real, home.path("home/between")).unwrap();
    symlink("../../between", home.config("settings.json")).unwrap();
    symlink(home.path("dotfiles/new.json"), home.config("plugins/widgets.json")).unwrap();
    home.ok(&["memo", "kept"]);
    home.ok(&["plugins", "disable", "widgets"]);
    assert_has(fs::read_to_string(home.path("dotfiles/new.json")).unwrap(), "kept");
    let settings = fs::read_to_string(&real).unwrap();
    assert!(settings.contains("widgets") && settings.contains("light"), "{settings}");

    let mut window = Window::open(&home);
    window.see("No tabs yet");
    fs::write(&real, "{ half").unwrap();
    window.see("Defaults are used until you mend it");
    window.see("0 clicks");
    assert_eq!(fs::read_to_string(&real).unwrap(), "{ half");
    assert!(
        home.config("settings.json").is_symlink()
            && home.config("plugins/widgets.json").is_symlink()
    );
}

/// A tab that reports its state only when it is shut down.
pub fn last_minute_saver() -> FakePlugin {
    let manifest = Scripted::tab("saver", json!([])).manifest;
    FakePlugin::new(move |mut line| {
        line.send(json!({"hello": manifest}));
        let mut tab = None;
        while let Some((name, body)) = line.receive() {
            match &*name {
                "create" => line.reply(&body, json!(null)),
                "draw" => {
                    tab = Some(body["instance"].clone());
                    line.paint(&body, [0, 200, 0]);
                }
                "shutdown" if let Some(tab) = &tab => {
                    return line
                        .send(json!({"state": {"instance": tab, "values": {"saved": true}}}));
                }
                "shutdown" => return,
                _ => {}
            }
        }
    })
}

#[cfg(unix)] // It sends signals. The `windows` module tests logout on Windows.
#[test]
fn signals_and_logout_let_plugins_save_before_exit() {
    let saver = last_minute_saver();
    for (name, number) in [("TERM", 15), ("INT", 2), ("HUP", 1), ("logout", 15)] {
        let home = TestHome::with(&[]);
        let display = Display::start();
        home.put("saver", saver.library());
        // The app would inherit ignored signals if the tests run under `nohup` or in the background.
        let mut command = home.wrapped(&["env", "--default-signal"], &[]);
        // `open` starts a temporary host before the window's, which must not break signal handling.
        if name == "HUP" {
            command.args(["open", "saver"]);
        }
        let mut app = display.spawn(command.process_group(0));
        display.await_pixel(630, 80, [0, 200, 0]);
        if name == "logout" {
            drop(display);
        } else {
            // Signal the whole process group, helpers included, as a terminal or session manager does.
            let group = format!("-{}", app.0.id());
            Outcome::of(std::process::Command::new("kill").args(["-s", name, "--", &group])).ok();
        }
        let status = eventually("the app to exit", || app.0.try_wait().unwrap());
        assert!(name == "logout" || status.signal() == Some(number), "{name}: {status}");
        assert_eq!(home.state("saver")["Tab"]["saved"], true, "{name}");
        assert_has(fs::read_to_string(home.data("window.json")).unwrap(), "saver/Tab");
    }
}

#[cfg_attr(windows, ignore = "Windows has no signals")]
#[test]
fn a_helper_exits_on_sigterm() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.see("0 clicks");
    signal("-TERM", window.pid("widgets").unwrap());
    window.see("SIGTERM");
}

#[test]
fn a_destructor_that_is_running_at_shutdown_finishes() {
    let home = TestHome::with(&["faulty"]);
    home.write(home.data("data/faulty/drop"), "dawdle and panic");
    let mut window = Window::open(&home);
    window.see("Faulty is well");
    window.host.restart("faulty");
    // The destructor sleeps and then panics, so this message shows that it ran to its end.
    window.see("faulty had a fault");
}
