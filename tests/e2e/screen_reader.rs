//! What a screen reader is told over AT-SPI while the app is used with the keyboard alone.

use super::*;
use std::process::{Command, Stdio};

/// The app in a real window, with a private session bus and an AT-SPI client that logs its events.
struct ScreenReader {
    _processes: [Running; 3],
    display: Display,
    home: TestHome,
    /// The offset in the client's log up to which events have been matched.
    offset: usize,
}

impl ScreenReader {
    /// `event` is the AT-SPI event that the client listens to for toasts.
    fn start(plugins: &[&str], event: &str) -> Self {
        let home = TestHome::with(plugins);
        let display = Display::start();
        let mut bus = Command::new("dbus-daemon");
        bus.args(["--session", "--nofork", "--print-address"]).stdout(Stdio::piped());
        // The accessibility services need the system's data folders.
        home.isolate(&mut bus).env_remove("XDG_DATA_DIRS").env("GSETTINGS_BACKEND", "memory");
        // The alternative, dbus-broker, would register with the developer's systemd.
        bus.env("ATSPI_DBUS_IMPLEMENTATION", "dbus-daemon");
        let mut bus = display.spawn(bus.stderr(Stdio::null()));
        let address = bus.first_line();
        let on_bus = |command: &mut Command| {
            display.spawn(home.isolate(command).env("DBUS_SESSION_BUS_ADDRESS", &address))
        };
        let mut switch_on = Command::new("dbus-send");
        switch_on.args(["--print-reply", "--dest=org.a11y.Bus", "/org/a11y/bus"]);
        switch_on.args(["org.freedesktop.DBus.Properties.Set", "string:org.a11y.Status"]);
        switch_on
            .args(["string:ScreenReaderEnabled", "variant:boolean:true"])
            .stdout(Stdio::null());
        assert!(on_bus(&mut switch_on).wait_for_exit().success());

        let heard = std::fs::File::create(home.path("heard")).unwrap();
        let mut client = Command::new("/usr/bin/python3");
        client.args(["-c", include_str!("../fixtures/listener.py"), event]).stdout(heard);
        let client = on_bus(client.stderr(Stdio::null()));
        wait_until("the client", || home.path("heard").metadata().unwrap().len() > 0);
        // The app finds no `zenity` on this path, so it shows its own file dialog.
        let app = on_bus(home.command(&[]).env("PATH", home.path("app")));
        display.await_pixel(630, 80, [0, 200, 0]);
        display.xdotool(&["search", "--name", "^Tabshell$", "windowfocus", "--sync"]);
        Self { _processes: [app, client, bus], display, home, offset: 0 }
    }

    fn heard(&self) -> String {
        std::fs::read_to_string(self.home.path("heard")).unwrap()
    }

    /// Waits for `text` among the events that follow the last match.
    #[track_caller]
    fn hear(&mut self, text: &str) {
        let start = std::time::Instant::now();
        self.offset += eventually(text, || {
            let heard = self.heard();
            assert!(start.elapsed().as_secs() < 60, "{text:?} is not at the end of:\n{heard}");
            Some(heard[self.offset..].find(text)? + text.len())
        });
    }

    #[track_caller]
    fn press(&mut self, key: &str, heard: &str) {
        self.display.xdotool(&["key", key]);
        self.hear(heard);
    }

    /// Presses Down until the only row of a list has the focus. The key does nothing while the
    /// list is loading.
    #[track_caller]
    fn focus_only_row(&mut self, title: &str) {
        let focus = format!("focus: {title} list item");
        wait_until(&focus, || {
            self.display.xdotool(&["key", "Down"]);
            self.heard().contains(&focus)
        });
        self.hear(&focus);
    }

    /// Moves the focus backwards, one control at a time, until `text` is heard.
    #[track_caller]
    fn tab_back_to(&mut self, text: &str) {
        wait_until(text, || {
            self.press("shift+Tab", "focus: ");
            self.hear("\n");
            self.heard().contains(text)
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
    let mut reader = ScreenReader::start(&["widgets"], "object:announcement");
    reader.hear("focus: Widgets tab scroll pane in Tabshell");
    reader.press("Tab", "focus: Text entry in Widgets tab, Tabshell");
    for name in ["Count push button", "Handle push button", "Link link", "Fruit combo box"] {
        reader.press("Tab", &format!("focus: {name}"));
    }

    reader.press("ctrl+k", "focus: Widgets list item in Commands");
    reader.press("Down", "focus: Open another Widgets list item");
    reader.press("Escape", "focus: Widgets tab");
    reader.command("Visit Rome");
    reader.hear("say: Off to Rome");
    reader.command("Install plugin…");
    reader.hear("in Install a plugin, Tabshell");
}

#[test]
fn a_combo_box_says_its_value_and_wishes_say_their_titles() {
    let mut reader = ScreenReader::start(&["widgets", "games", "wishlist"], "object:announcement");
    reader.home.ok(&["games", "add", "Celeste"]);
    reader.home.ok(&["wishlist", "add", "Tunic"]);
    reader.command("Games");
    reader.hear("focus: Games tab");
    reader.focus_only_row("Celeste");
    reader.tab_back_to("Sort order combo box Title");
    reader.command("Wishlist");
    reader.hear("focus: Wishlist tab");
    reader.focus_only_row("Tunic");
}

#[test]
fn the_windows_own_pages_take_the_focus() {
    let mut reader = ScreenReader::start(&["widgets"], "object:announcement");
    reader.hear("focus: Widgets tab");
    reader.press("ctrl+comma", "focus: Settings tab");
    reader.press("Tab", "focus: General settings");
    reader.command("Plugins");
    reader.hear("focus: Plugins tab");
    reader.press("Tab", "focus: Installed radio button");
    reader.press("ctrl+1", "focus: Widgets tab");
}

#[test]
fn a_screen_reader_without_announcements_gets_toasts_as_descriptions() {
    let mut reader =
        ScreenReader::start(&["widgets"], "object:property-change:accessible-description");
    reader.hear("focus: Widgets tab");
    reader.command("Visit Rome");
    reader.hear("say: Off to Rome");
}
