//! What the window needs to know about the desktop and cannot get from winit.

#[cfg(all(unix, not(target_os = "macos")))]
pub use freedesktop::*;
#[cfg(not(all(unix, not(target_os = "macos"))))]
pub use other::*;

#[cfg(all(unix, not(target_os = "macos")))]
mod freedesktop {
    use std::path::Path;
    use winit::{
        raw_window_handle::{HasWindowHandle as _, RawWindowHandle},
        window::Window,
    };
    use x11rb::{protocol::xproto::ConnectionExt as _, rust_connection::RustConnection};

    /// Finds the pointer while another program drags something, when the system sends no pointer events.
    #[derive(Default)]
    pub struct PointerProbe(Option<RustConnection>);

    impl PointerProbe {
        /// In pixels from the window's corner.
        pub fn position(&mut self, window: &Window) -> Option<[f32; 2]> {
            let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
                return None;
            };
            if self.0.is_none() {
                self.0 = Some(x11rb::connect(None).ok()?.0);
            }
            let pointer =
                self.0.as_ref()?.query_pointer(handle.window as u32).ok()?.reply().ok()?;
            Some([pointer.win_x, pointer.win_y].map(f32::from))
        }
    }

    /// Whether the compositor is Weston, whose software renderer crashes on winit's title bar
    /// (microsoft/wslg#1386).
    pub fn needs_own_frame() -> bool {
        let Some(display) = std::env::var_os("WAYLAND_DISPLAY").filter(|name| !name.is_empty())
        else {
            return false;
        };
        // WSL always uses Weston, but its process is not visible from here.
        std::env::var_os("WSL_DISTRO_NAME").is_some()
            || name_of_compositor(display.as_ref()).is_some_and(|name| name.trim() == "weston")
    }

    #[cfg(target_os = "linux")]
    fn name_of_compositor(display: &Path) -> Option<String> {
        let socket =
            Path::new(&std::env::var_os("XDG_RUNTIME_DIR").unwrap_or_default()).join(display);
        let socket = std::os::unix::net::UnixStream::connect(socket).ok()?;
        let mut peer = libc::ucred { pid: 0, uid: 0, gid: 0 };
        let mut size = size_of::<libc::ucred>() as _;
        let socket = std::os::fd::AsRawFd::as_raw_fd(&socket);
        let peer_at = (&raw mut peer).cast();
        #[expect(
            unsafe_code,
            reason = "rustix cannot hold the id 0 of another namespace's process"
        )]
        // SAFETY: it writes at most `size` bytes, which `peer` has. After an error the id stays 0.
        unsafe {
            libc::getsockopt(socket, libc::SOL_SOCKET, libc::SO_PEERCRED, peer_at, &mut size)
        };
        std::fs::read_to_string(format!("/proc/{}/comm", peer.pid)).ok()
    }

    #[cfg(not(target_os = "linux"))]
    fn name_of_compositor(_: &Path) -> Option<String> {
        None
    }

    /// Whether a screen reader listens for AT-SPI's announcements. This blocks on D-Bus.
    pub fn hears_announcements() -> bool {
        let listeners = || -> zbus::Result<Vec<(String, String)>> {
            use zbus::blocking::{Connection, connection::Builder};
            const BUS: Option<&str> = Some("org.a11y.Bus");
            const REGISTRY: Option<&str> = Some("org.a11y.atspi.Registry");
            let reply =
                Connection::session()?.call_method(BUS, "/org/a11y/bus", BUS, "GetAddress", &())?;
            let bus = Builder::address(&*reply.body().deserialize::<String>()?)?.build()?;
            let path = "/org/a11y/atspi/registry";
            bus.call_method(REGISTRY, path, REGISTRY, "GetRegisteredEvents", &())?
                .body()
                .deserialize()
        };
        listeners().map_or(true, |all| all.iter().any(|(_, event)| event.contains("Announcement")))
    }
}

#[cfg(not(all(unix, not(target_os = "macos"))))]
mod other {
    #[derive(Default)]
    pub struct PointerProbe(());

    impl PointerProbe {
        #[cfg(windows)]
        pub fn position(&mut self, window: &winit::window::Window) -> Option<[f32; 2]> {
            use windows_sys::Win32::{Foundation::POINT, UI::WindowsAndMessaging::GetCursorPos};
            let mut pointer = POINT::default();
            #[expect(unsafe_code, reason = "Windows has no other interface")]
            // SAFETY: it writes one `POINT`.
            if unsafe { GetCursorPos(&mut pointer) } == 0 {
                return None;
            }
            let corner = window.inner_position().ok()?;
            Some([(pointer.x - corner.x) as f32, (pointer.y - corner.y) as f32])
        }

        #[cfg(not(windows))]
        pub fn position(&mut self, _: &winit::window::Window) -> Option<[f32; 2]> {
            None
        }
    }

    pub fn needs_own_frame() -> bool {
        false
    }

    pub fn hears_announcements() -> bool {
        true
    }
}
