//! Desktop integration: Wayland, files that are dropped or pasted, and small screens.

use super::*;
use egui::Event;
use std::{
    os::unix::{fs::PermissionsExt as _, process::CommandExt as _},
    path::Path,
    process::{Command, Stdio},
};

/// Arguments that keep `wtype` running until it is killed.
const STAY_CONNECTED: [&str; 2] = ["-s", "600000"];

/// Makes `command` a client of the compositor whose socket is in `runtime`, and of no other.
fn connect<'a>(command: &'a mut Command, runtime: &Path) -> &'a mut Command {
    command.env_remove("DISPLAY").env_remove("WAYLAND_SOCKET");
    command.env("XDG_RUNTIME_DIR", runtime).env("WAYLAND_DISPLAY", "wayland-1")
}

/// A headless Sway, with a keyboard.
struct Compositor {
    /// The `wtype` processes. Each is a virtual keyboard for as long as it runs.
    keyboards: Vec<Running>,
    _sway: Running,
    runtime: tempfile::TempDir,
}

impl Compositor {
    fn start(scale: u32) -> Self {
        const NOBODY: u32 = 65534;
        let runtime = tempfile::tempdir().unwrap();
        std::fs::set_permissions(&runtime, std::fs::Permissions::from_mode(0o777)).unwrap();
        let config = runtime.path().join("config");
        let output = format!("output * resolution {}x{} scale {scale}", 800 * scale, 500 * scale);
        // On a busy machine a key's release may come late, and the key must not repeat.
        let rules = "xwayland disable\ndefault_border none\ninput * repeat_delay 60000";
        std::fs::write(&config, format!("{rules}\n{output}\n")).unwrap();
        let mut sway = Command::new("sway");
        sway.arg("--config").arg(config).env_clear().env("XDG_RUNTIME_DIR", runtime.path());
        sway.envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman")]).stderr(Stdio::null());
        // Sway refuses to run as root.
        if Outcome::of(Command::new("id").arg("-u")).ok().trim() == "0" {
            sway.uid(NOBODY).gid(NOBODY);
        }
        let _sway = Running(sway.spawn().expect("sway; run `cargo xtask test`"));
        let inputs = || {
            let mut files = std::fs::read_dir(&runtime).ok()?.flatten().map(|file| file.path());
            let socket = files.find(|file| file.extension() == Some("sock".as_ref()))?;
            let answer =
                Outcome::of(Command::new("swaymsg").env("SWAYSOCK", socket).arg("-tget_inputs"));
            (answer.status == Some(0)).then_some(answer.stdout)
        };
        // The socket exists before Sway listens on it.
        eventually("the compositor", inputs);
        // Sway has a keyboard only while a `wtype` runs, and a window misses the keys that are
        // pressed just after the first keyboard appears. So an idle one comes before the window.
        let mut keyboard = Command::new("wtype");
        let keyboard =
            Running(connect(keyboard.args(STAY_CONNECTED), runtime.path()).spawn().unwrap());
        wait_until("the keyboard", || inputs().is_some_and(|inputs| inputs.contains("keyboard")));
        Self { keyboards: vec![keyboard], _sway, runtime }
    }

    fn spawn(&self, command: &mut Command) -> Running {
        Running(connect(command, self.runtime.path()).spawn().unwrap())
    }

    /// Runs a Wayland client to its end, and returns its standard output.
    fn tool(&self, program: &str, arguments: &[&str]) -> Vec<u8> {
        connect(Command::new(program).args(arguments), self.runtime.path()).output().unwrap().stdout
    }

    /// Starts typing these arguments of `wtype`. Wait for their effect before typing more.
    ///
    /// A keyboard that comes or goes takes the focus from the window for a moment, and a copy is
    /// refused without the focus. A busy tab copies long after the keys, so the keyboard stays.
    fn type_keys(&mut self, keys: &[&str]) {
        let keyboard = self.spawn(Command::new("wtype").args(keys).args(STAY_CONNECTED));
        self.keyboards.push(keyboard);
    }

    fn await_color(&self, color: [u8; 3]) {
        wait_until(&format!("the colour {color:?}"), || {
            self.tool("grim", &["-t", "ppm", "-g", "630,80 1x1", "-"]).ends_with(&color)
        });
    }
}

#[test]
fn under_wayland_a_tab_takes_typing_and_the_clipboard() {
    let home = TestHome::with(&["widgets"]);
    let mut sway = Compositor::start(2);
    let _app = sway.spawn(&mut home.command(&[]));
    // The fixture paints the length of its text as blue.
    sway.await_color([0, 200, 0]);
    sway.type_keys(&["-k", "Tab", "abc"]);
    sway.await_color([0, 200, 3]);
    sway.type_keys(&["-M", "ctrl", "ac", "-m", "ctrl"]);
    wait_until("the clipboard", || sway.tool("wl-paste", &["-n"]) == b"abc");
    sway.type_keys(&["-k", "End", "-M", "ctrl", "v", "-m", "ctrl"]);
    sway.await_color([0, 200, 6]);
}

#[test]
fn under_wayland_a_file_that_was_copied_can_be_pasted() {
    let home = TestHome::with(&["widgets"]);
    let sway = Compositor::start(1);
    let _app = sway.spawn(&mut home.command(&[]));
    sway.await_color([0, 200, 0]);
    let list = format!("file://{}\r\n", home.write("my note.txt", "a note").replace(' ', "%20"));
    let mut file_manager = Command::new("wl-copy");
    file_manager.args(["--foreground", "--type", "text/uri-list", &list]);
    let _file_manager = sway.spawn(&mut file_manager);
    wait_until("the file", || {
        sway.tool("wtype", &["-M", "ctrl", "v", "-m", "ctrl"]);
        home.log().contains("dropped a note")
    });
}

#[test]
fn a_dropped_file_goes_to_the_pane_under_the_pointer() {
    let home = TestHome::with(&["widgets", "hello"]);
    let mut window = Window::open(&home);
    window.click("Hello");
    window.command("Split right");
    window.control("Your name");
    window.control("Count").hover();
    window.step();
    window.drop_file(home.write("note.txt", "a note"));
    window.see("dropped a note");

    let plugin = egui::HoveredFile { path: Some("/a/notes.so".into()), mime: String::new() };
    window.ui.input_mut().hovered_files.push(plugin);
    window.see("Drop to install this plugin");
}

#[test]
fn pasting_a_file_drops_it_unless_a_tab_copied_its_path() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    let secret = home.write("secret.txt", "a secret");
    window.click("Text");
    window.until("the field", |window| window.focused().as_deref() == Some("Text"));
    window.type_text(&secret);
    window.press(Modifiers::COMMAND, Key::A);
    window.send(Event::Copy);
    let copy = egui::OutputCommand::CopyText(secret.clone());
    window.until("the copy", |window| window.commands.contains(&copy));
    window.click("Count");
    window.see("1 clicks");
    window.send(Event::Paste(secret));
    window.click("Count");
    window.see("2 clicks");
    assert!(!window.shows("a secret"));

    window.send(Event::Paste(format!("file://{}", home.write("note.txt", "a note"))));
    window.see("dropped a note");
}

#[test]
fn the_first_window_fits_a_small_screen() {
    let home = TestHome::with(&["widgets"]);
    let display = Display::of_size("1280x800");
    let _app = display.spawn(&mut home.command(&[]));
    display.await_pixel(630, 80, [0, 200, 0]);
    wait_until("a smaller window", || {
        let geometry = display.xdotool(&["search", "--name", "^Tabshell$", "getwindowgeometry"]);
        geometry.contains("1160x680")
    });
}
