//! Each home has one main window. A secondary window, or guest, does not write the main one's files.

use super::*;

fn solid_tab(id: &str, color: [u8; 3]) -> FakePlugin {
    FakePlugin::serving(Scripted::tab(id, json!([])).manifest, move |line, name, body| {
        if name == "draw" {
            line.paint(body, color);
        }
    })
}

#[test]
fn a_second_instance_forwards_its_arguments_and_exits() {
    let home = TestHome::with(&["widgets"]);
    let display = Display::start();
    // This path is too long for a socket's address.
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

    // The dialog that asks whether to install the plugin dims the tab.
    Outcome::of(&mut command(&["more/blue.so"])).ok();
    wait_until("the dialog", || display.pixel(630, 80) != [0, 0, 250]);

    drop(first);
    display.await_pixel(630, 80, [0, 0, 0]);
    let _after_a_crash = display.spawn(&mut command(&["open", "widgets"]));
    display.await_pixel(630, 80, [0, 200, 0]);
}

#[test]
fn only_one_of_several_simultaneous_instances_keeps_running() {
    let home = TestHome::with(&["widgets"]);
    let display = Display::start();
    let mut instances: Vec<_> = (0..3).map(|_| display.spawn(&mut home.command(&[]))).collect();
    wait_until("two of them to exit", || {
        let statuses = instances.iter_mut().filter_map(|instance| instance.0.try_wait().unwrap());
        Vec::from_iter(statuses.map(|status| status.code())) == [Some(0); 2]
    });
    display.await_pixel(630, 80, [0, 200, 0]);
}

#[cfg(unix)] // It needs two displays, and a signal.
#[test]
fn a_guest_window_works_beside_the_main_one_and_saves_nothing() {
    use std::fs;

    let home = TestHome::with(&["widgets"]);
    let display = Display::start();
    let _main = display.spawn(&mut home.command(&[]));
    let files = || ["window.json", "state/widgets.json"].map(|file| fs::read(home.data(file)).ok());
    display.await_pixel(630, 80, [0, 200, 0]);
    let has_saved_layout =
        || fs::read_to_string(home.data("window.json")).is_ok_and(|text| text.contains("widgets"));
    wait_until("the layout and the state to be saved", || {
        has_saved_layout() && home.data("state/widgets.json").exists()
    });
    let before = files();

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
    other_display.click(35, 88);
    other_display.await_pixel(630, 80, [1, 200, 0]);
    signal("-TERM", safe.0.id());
    safe.wait_for_exit();
    assert_eq!(files(), before);
}
