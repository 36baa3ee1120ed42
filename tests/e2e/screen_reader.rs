//! What a client of the real accessibility bus hears, while only the keyboard is used.

use super::*;
use std::{
    io::{BufRead as _, BufReader},
    process::{Command, Stdio},
};

struct Listener {
    _processes: [Running; 4],
    display: Display,
    home: TestHome,
    /// How much of what was heard has been waited for.
    read: usize,
}

impl Listener {
    /// `event` is the kind by which the client expects to be told of news.
    fn start(plugins: &[&str], event: &str) -> Self {
        let (home, display) = (TestHome::with(plugins), Display::start());
        let mut bus = Command::new("dbus-daemon");
        bus.args(["--session", "--nofork", "--print-address"]).stdout(Stdio::piped());
        bus.env("XDG_RUNTIME_DIR", home.path("home")).env("GSETTINGS_BACKEND", "memory");
        let mut bus = display.spawn(bus.stderr(Stdio::null()));
        let address = BufReader::new(bus.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let on_bus = |command: &mut Command| {
            display.spawn(
                command.env("DBUS_SESSION_BUS_ADDRESS", &address).env_remove("AT_SPI_BUS_ADDRESS"),
            )
        };
        let mut switch_on = Command::new("dbus-send");
        switch_on.args(["--print-reply", "--dest=org.a11y.Bus", "/org/a11y/bus"]);
        switch_on.args(["org.freedesktop.DBus.Properties.Set", "string:org.a11y.Status"]);
        switch_on
            .args(["string:ScreenReaderEnabled", "variant:boolean:true"])
            .stdout(Stdio::null());
        let mut switch_on = on_bus(&mut switch_on);
        assert!(switch_on.0.wait().unwrap().success());

        let heard = std::fs::File::create(home.path("heard")).unwrap();
        let mut client = Command::new("/usr/bin/python3");
        client.args(["-c", include_str!("../fixtures/listener.py"), event]).stdout(heard);
        let client = on_bus(client.stderr(Stdio::null()));
        eventually("the client", || (home.path("heard").metadata().ok()?.len() > 0).then_some(()));
        let app = on_bus(&mut home.command(&[]));
        display.await_pixel(630, 80, [0, 200, 0]);
        display.xdotool(&["search", "--name", "^Tabshell$", "windowfocus", "--sync"]);
        Self { _processes: [app, client, switch_on, bus], display, home, read: 0 }
    }

    fn heard(&self) -> String {
        std::fs::read_to_string(self.home.path("heard")).unwrap()
    }

    #[track_caller]
    fn hear(&mut self, text: &str) {
        let start = std::time::Instant::now();
        self.read += eventually(text, || {
            let heard = self.heard();
            assert!(start.elapsed().as_secs() < 60, "{text:?} is not at the end of:\n{heard}");
            Some(heard[self.read..].find(text)? + text.len())
        });
    }

    #[track_caller]
    fn press(&mut self, key: &str, heard: &str) {
        self.display.xdotool(&["key", key]);
        self.hear(heard);
    }

    fn press_until(&self, key: &str, heard: &str) {
        eventually(heard, || {
            self.display.xdotool(&["key", key, "sleep", "0.2"]);
            self.heard().contains(heard).then_some(())
        });
    }

    fn command(&mut self, title: &str) {
        self.press("ctrl+k", "list item in Commands");
        self.display.xdotool(&["type", title]);
        self.hear(&format!("focus: {title} list item"));
        self.display.xdotool(&["key", "Return"]);
    }
}

#[test]
fn a_tab_the_palette_a_dialog_and_a_toast_are_all_spoken() {
    let mut ear = Listener::start(&["widgets"], "object:announcement");
    ear.hear("focus: Widgets tab scroll pane in Tabshell");
    ear.press("Tab", "focus: Text entry in Widgets tab, Tabshell");
    for name in ["Count push button", "Handle push button", "Link link", "Fruit combo box"] {
        ear.press("Tab", &format!("focus: {name}"));
    }

    ear.press("ctrl+k", "focus: Widgets list item in Commands");
    ear.press("Down", "focus: Open another Widgets list item");
    ear.press("Escape", "focus: Widgets tab");
    ear.command("Visit Rome");
    ear.hear("say: Off to Rome");
    ear.command("Install plugin…");
    ear.hear("in Install a plugin, Tabshell");
}

#[test]
fn a_combo_box_says_its_value_and_wishes_say_their_titles() {
    let mut ear = Listener::start(&["widgets", "games", "wishlist"], "object:announcement");
    ear.home.ok(&["games", "add", "Celeste"]);
    ear.home.ok(&["wishlist", "add", "Tunic"]);
    ear.command("Games");
    ear.hear("focus: Games tab");
    ear.press_until("Down", "focus: Celeste list item");
    ear.press_until("shift+Tab", "Sort order combo box Title");
    ear.command("Wishlist");
    ear.hear("focus: Wishlist tab");
    ear.press_until("Down", "focus: Tunic list item");
}

#[test]
fn the_windows_own_pages_take_the_focus() {
    let mut ear = Listener::start(&["widgets"], "object:announcement");
    ear.hear("focus: Widgets tab");
    ear.press("ctrl+comma", "focus: Settings tab");
    ear.press("Tab", "focus: General settings");
    ear.command("Plugins");
    ear.hear("focus: Plugins tab");
    ear.press("Tab", "focus: Install plugin…");
    ear.press("ctrl+1", "focus: Widgets tab");
}

#[test]
fn a_screen_reader_that_knows_no_announcements_is_told_another_way() {
    let mut ear = Listener::start(&["widgets"], "object:property-change:accessible-description");
    ear.hear("focus: Widgets tab");
    ear.command("Visit Rome");
    ear.hear("say: Off to Rome");
}
