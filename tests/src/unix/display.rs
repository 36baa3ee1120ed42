//! A real X display, from Xvfb.

use crate::{
    process::{Outcome, Running},
    wait::wait_until,
};
use std::process::{Command, Stdio};
use x11rb::{
    connection::Connection as _,
    protocol::xproto::{ConnectionExt as _, ImageFormat},
    rust_connection::RustConnection,
};

/// An X server for one test.
pub struct Display {
    name: String,
    connection: RustConnection,
    server: Running,
}

impl Display {
    pub fn start() -> Self {
        Self::of_size("1400x900")
    }

    pub fn of_size(size: &str) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-screen", "0", &format!("{size}x24"), "-nolisten", "tcp"]);
        let mut server = Running(
            server
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("Xvfb; run `cargo xtask test`"),
        );
        let name = format!(":{}", server.first_line());
        Self { connection: x11rb::connect(Some(&name)).unwrap().0, name, server }
    }

    /// Starts a program on this display. There is no window manager, so its window opens
    /// in the top left corner.
    pub fn spawn(&self, command: &mut Command) -> Running {
        Running(
            command
                .env("DISPLAY", &self.name)
                .env("WINIT_X11_SCALE_FACTOR", "1")
                .env_remove("WAYLAND_DISPLAY")
                .spawn()
                .unwrap(),
        )
    }

    /// Runs an X client, such as `xclip`, to its end.
    pub fn tool(&self, program: &str, arguments: &[&str]) -> Outcome {
        Outcome::of(
            Command::new(program)
                .args(arguments)
                .env("DISPLAY", &self.name)
                .env("LC_ALL", "C.UTF-8"),
        )
    }

    pub fn xdotool(&self, arguments: &[&str]) -> String {
        self.tool("xdotool", arguments).ok()
    }

    /// Moves the pointer to this position, and clicks there.
    pub fn click(&self, x: i16, y: i16) {
        self.xdotool(&["mousemove", &x.to_string(), &y.to_string(), "click", "1"]);
    }

    /// The red, green and blue on the screen.
    pub fn pixel(&self, x: i16, y: i16) -> [u8; 3] {
        let root = self.connection.setup().roots[0].root;
        let image =
            self.connection.get_image(ImageFormat::Z_PIXMAP, root, x, y, 1, 1, u32::MAX).unwrap();
        let data = image.reply().unwrap().data;
        [data[2], data[1], data[0]]
    }

    #[track_caller]
    pub fn await_pixel(&self, x: i16, y: i16, color: [u8; 3]) {
        let mut previous = None;
        wait_until(&format!("the colour {color:?} at {x},{y}"), || {
            let found = self.pixel(x, y);
            // A test's output is shown if it fails. Benchmarks are optimised, and stay quiet.
            if cfg!(debug_assertions) && previous.replace(found) != Some(found) {
                println!("the colour at {x},{y} is {found:?}");
            }
            found == color
        });
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        // On SIGTERM, unlike SIGKILL, Xvfb removes its socket and lock file.
        let _ = Command::new("kill").arg(self.server.0.id().to_string()).status();
        let _ = self.server.0.wait();
    }
}
