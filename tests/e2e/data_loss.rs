//! Nothing that the user has done is lost.

use super::*;
use std::fs;
#[cfg(unix)]
use std::os::unix::process::{CommandExt as _, ExitStatusExt as _};
use tab_host::platform::symlink;

#[test]
fn state_that_cannot_be_written_is_tried_again_and_the_user_is_told_meanwhile() {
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
fn a_command_whose_state_is_lost_says_so() {
    let home = TestHome::with(&[]);
    home.put("counter", Libraries::c("counter.c", &[]));
    home.write(home.data("state"), "in the way");
    let outcome = home.run(&["call", "example.counter", "add", r#"{"amount": 1}"#]);
    assert_has(outcome.stderr, "changes were lost: cannot");
}

#[cfg_attr(windows, ignore = "a link takes a privilege on Windows, and Wine makes none")]
#[test]
fn linked_settings_stay_links_and_are_followed() {
    let home = TestHome::with(&["widgets"]);
    let real = home.write("dotfiles/settings.json", r#"{"format": 1, "data": {"theme": "light"}}"#);
    fs::create_dir_all(home.config("plugins")).unwrap();
    // Through a relative link and another link, and to a file that is not there yet.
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
pub fn last_minute_saver() -> Puppet {
    let manifest = Scripted::tab("saver", json!([])).manifest;
    Puppet::new(move |mut line| {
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

#[cfg(unix)] // Signals. `windows` has the logout.
#[test]
fn signals_and_the_end_of_the_display_shut_plugins_down() {
    let saver = last_minute_saver();
    for (name, number) in [("TERM", 15), ("INT", 2), ("HUP", 1), ("logout", 15)] {
        let (home, display) = (TestHome::with(&[]), Display::start());
        home.put("saver", saver.library());
        // The tests may have been started by `nohup`, or in the background.
        let mut command = home.wrapped(&["env", "--default-signal"], &[]);
        // This has had another host before the window's.
        if name == "HUP" {
            command.args(["open", "saver"]);
        }
        let mut app = display.spawn(command.process_group(0));
        display.await_pixel(630, 80, [0, 200, 0]);
        if name == "logout" {
            drop(display);
        } else {
            // As from a terminal or a session manager: to the helpers too.
            let group = format!("-{}", app.0.id());
            Outcome::of(std::process::Command::new("kill").args(["-s", name, "--", &group])).ok();
        }
        let status = app.0.wait().unwrap();
        assert!(name == "logout" || status.signal() == Some(number), "{name}: {status}");
        assert_eq!(home.state("saver")["Tab"]["saved"], true, "{name}");
        assert_has(fs::read_to_string(home.data("window.json")).unwrap(), "saver/Tab");
    }
}

#[cfg_attr(windows, ignore = "Windows has no signals")]
#[test]
fn a_helper_that_is_told_to_end_does_so() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.see("0 clicks");
    signal("-TERM", window.pid("widgets").unwrap());
    window.see("SIGTERM");
}

#[test]
fn a_drop_that_is_under_way_at_a_shutdown_finishes() {
    let home = TestHome::with(&["faulty"]);
    home.write(home.data("data/faulty/drop"), "dawdle and panic");
    let mut window = Window::open(&home);
    window.see("Faulty is well");
    window.host.restart("faulty");
    window.see("faulty had a fault");
}
