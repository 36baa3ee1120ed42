//! One main window for each home, and guests that leave its files alone.

use super::*;

fn solid_tab(id: &str, color: [u8; 3]) -> Puppet {
    Puppet::serving(Scripted::tab(id, json!([])).manifest, move |line, name, body| {
        if name == "draw" {
            line.paint(body, color);
        }
    })
}

#[test]
fn a_second_start_hands_over_its_arguments_and_exits() {
    let (home, display) = (TestHome::with(&["widgets"]), Display::start());
    // Too deep for a socket's address.
    let data = home.path(&"deep/".repeat(30));
    let command = |arguments: &[&str]| {
        let mut command = home.command(arguments);
        command.env("XDG_DATA_HOME", &data).env_remove("XDG_RUNTIME_DIR");
        command
    };
    let first = display.spawn(&mut command(&[]));
    display.await_pixel(630, 80, [0, 200, 0]);
    Outcome::of(&mut command(&[])).ok();
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&data.join("tabshell/run").metadata().unwrap())
            & 0o777,
        0o700
    );

    let blue = solid_tab("blue", [0, 0, 250]);
    home.write("home/more/blue.so", blue.library());
    Outcome::of(&mut command(&["--plugins", "more", "open", "blue"])).ok();
    display.await_pixel(630, 80, [0, 0, 250]);
    let unknown = Outcome::of(&mut command(&["open", "nothing"]));
    assert_eq!(unknown.status, Some(1));
    assert_has(unknown.stderr, "there is no tab \"nothing\"");

    // The question whether to install it dims the tab.
    Outcome::of(&mut command(&["more/blue.so"])).ok();
    eventually("the dialog", || (display.pixel(630, 80) != [0, 0, 250]).then_some(()));

    drop(first);
    display.await_pixel(630, 80, [0, 0, 0]);
    let _after_a_crash = display.spawn(&mut command(&["open", "widgets"]));
    display.await_pixel(630, 80, [0, 200, 0]);
}

#[test]
fn of_several_starts_at_once_one_stays() {
    let (home, display) = (TestHome::with(&["widgets"]), Display::start());
    let mut starts: Vec<_> = (0..3).map(|_| display.spawn(&mut home.command(&[]))).collect();
    eventually("two to hand over", || {
        let statuses = starts.iter_mut().filter_map(|start| start.0.try_wait().unwrap());
        (Vec::from_iter(statuses.map(|status| status.code())) == [Some(0); 2]).then_some(())
    });
    display.await_pixel(630, 80, [0, 200, 0]);
}

#[cfg(unix)] // It needs two displays, and a signal.
#[test]
fn a_guest_window_works_beside_the_main_one_and_saves_nothing() {
    use std::fs;

    let (home, display) = (TestHome::with(&["widgets"]), Display::start());
    let _main = display.spawn(&mut home.command(&[]));
    let files = || ["window.json", "state/widgets.json"].map(|file| fs::read(home.data(file)).ok());
    display.await_pixel(630, 80, [0, 200, 0]);
    let size =
        || fs::read_to_string(home.data("window.json")).is_ok_and(|text| text.contains("widgets"));
    let before = eventually("its files", || size().then(files).filter(|files| files[1].is_some()));

    let mut guest = Window::with(tab_host::host::Options { is_guest: true, ..home.options() });
    guest.click("Count");
    guest.press(Modifiers::NONE, Key::F12);
    guest.see("1 clicks");
    guest.host.restart("widgets");
    guest.click("Count");
    guest.see("2 clicks");
    drop(guest);

    let other_display = Display::start();
    let mut safe = other_display.spawn(&mut home.command(&["--safe-mode"]));
    other_display.await_pixel(630, 80, [0, 200, 0]);
    other_display.xdotool(&["mousemove", "35", "88", "sleep", "0.2", "click", "1"]);
    other_display.await_pixel(630, 80, [1, 200, 0]);
    signal("-TERM", safe.0.id());
    safe.0.wait().unwrap();
    assert_eq!(files(), before);
}
