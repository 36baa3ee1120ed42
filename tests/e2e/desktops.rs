//! Wayland, files from a file manager, and small screens.

use super::*;
use egui::Event;
use std::{
    os::unix::{fs::PermissionsExt as _, process::CommandExt as _},
    process::{Command, Stdio},
};

/// A headless Sway, with a keyboard.
struct Compositor {
    _keyboard: Running,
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
        // On a busy machine a key's release may come late.
        let rules = "xwayland disable\ndefault_border none\ninput * repeat_delay 60000";
        std::fs::write(&config, format!("{rules}\n{output}\n")).unwrap();
        let mut sway = Command::new("sway");
        sway.arg("--config").arg(config).env_clear().env("XDG_RUNTIME_DIR", runtime.path());
        sway.envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman")]).stderr(Stdio::null());
        // It refuses to run as root.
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
        // Its socket is there before it listens.
        eventually("the compositor", inputs);
        // It has a keyboard only while a `wtype` runs, and a window misses the first keys of a new one.
        let mut keyboard = Command::new("wtype");
        keyboard.args(["-s", "600000"]).env("WAYLAND_DISPLAY", runtime.path().join("wayland-1"));
        let _keyboard = Running(keyboard.spawn().unwrap());
        eventually("its keyboard", || inputs().filter(|inputs| inputs.contains("keyboard")));
        Self { _keyboard, _sway, runtime }
    }

    fn client<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("XDG_RUNTIME_DIR", self.runtime.path()).env("WAYLAND_DISPLAY", "wayland-1")
    }

    fn tool(&self, program: &str, arguments: &[&str]) -> Vec<u8> {
        self.client(Command::new(program).args(arguments)).output().unwrap().stdout
    }

    fn await_color(&self, color: [u8; 3]) {
        eventually(&format!("the colour {color:?}"), || {
            self.tool("grim", &["-t", "ppm", "-g", "630,80 1x1", "-"])
                .ends_with(&color)
                .then_some(())
        });
    }
}

#[test]
fn under_wayland_a_tab_takes_typing_and_the_clipboard() {
    let (home, sway) = (TestHome::with(&["widgets"]), Compositor::start(2));
    let _app = Running(sway.client(&mut home.command(&[])).spawn().unwrap());
    // The fixture paints the length of its text as blue.
    sway.await_color([0, 200, 0]);
    sway.tool("wtype", &["-k", "Tab"]);
    sway.tool("wtype", &["abc"]);
    sway.await_color([0, 200, 3]);
    // Each `wtype` takes the focus away for a moment, and a copy made just then is refused.
    eventually("the clipboard", || {
        sway.tool("wtype", &["-M", "ctrl", "ac", "-m", "ctrl"]);
        (sway.tool("wl-paste", &["-n"]) == b"abc").then_some(())
    });
    sway.tool("wtype", &["-k", "End", "-M", "ctrl", "v", "-m", "ctrl"]);
    sway.await_color([0, 200, 6]);
}

#[test]
fn under_wayland_a_file_that_was_copied_can_be_pasted() {
    let (home, sway) = (TestHome::with(&["widgets"]), Compositor::start(1));
    let _app = Running(sway.client(&mut home.command(&[])).spawn().unwrap());
    sway.await_color([0, 200, 0]);
    let list = format!("file://{}\r\n", home.write("my note.txt", "a note").replace(' ', "%20"));
    let mut file_manager = Command::new("wl-copy");
    file_manager.args(["--foreground", "--type", "text/uri-list", &list]);
    let _file_manager = Running(sway.client(&mut file_manager).spawn().unwrap());
    eventually("the file", || {
        sway.tool("wtype", &["-M", "ctrl", "v", "-m", "ctrl"]);
        home.log().contains("dropped a note").then_some(())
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
    let (home, display) = (TestHome::with(&["widgets"]), Display::of_size("1280x800"));
    let _app = display.spawn(&mut home.command(&[]));
    display.await_pixel(630, 80, [0, 200, 0]);
    eventually("a smaller window", || {
        let geometry = display.xdotool(&["search", "--name", "^Tabshell$", "getwindowgeometry"]);
        geometry.contains("1160x680").then_some(())
    });
}
