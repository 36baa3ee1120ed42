//! The Windows desktop. Positions are relative to the corner of the app's window.

use crate::{process::Running, wait::wait_until};
use std::{
    cell::RefCell,
    process::Command,
    ptr::{null, null_mut},
    sync::{Mutex, MutexGuard, PoisonError},
};
use windows_sys::Win32::{
    Foundation::{HWND, POINT},
    Graphics::Gdi::{ClientToScreen, GetDC, GetPixel, ReleaseDC},
    UI::{
        Input::KeyboardAndMouse::{
            KEYEVENTF_KEYUP, MAPVK_VK_TO_VSC, MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP,
            MapVirtualKeyW, keybd_event, mouse_event,
        },
        WindowsAndMessaging::{
            FindWindowExW, GetForegroundWindow, GetWindowThreadProcessId, IsWindowVisible,
            PostMessageW, SetCursorPos, SetForegroundWindow,
        },
    },
};

#[link(name = "user32")]
unsafe extern "system" {
    safe fn GetClipboardSequenceNumber() -> u32;
}

static DESKTOP: Mutex<()> = Mutex::new(());

/// Exclusive use of the desktop, which all tests share.
pub struct Display {
    _lock: MutexGuard<'static, ()>,
    started: RefCell<Vec<u32>>,
}

impl Display {
    pub fn start() -> Self {
        let lock = DESKTOP.lock().unwrap_or_else(PoisonError::into_inner);
        Self { _lock: lock, started: RefCell::default() }
    }

    pub fn spawn(&self, command: &mut Command) -> Running {
        let child = command.spawn().unwrap();
        self.started.borrow_mut().push(child.id());
        Running(child)
    }

    /// The windows with this title, of the programs that were started here.
    fn windows(&self, title: &str) -> Vec<HWND> {
        let title = Vec::from_iter(title.encode_utf16().chain([0]));
        let next = |after| {
            // SAFETY: the title ends in NUL.
            Some(unsafe { FindWindowExW(null_mut(), after, null(), title.as_ptr()) })
                .filter(|found| !found.is_null())
        };
        let is_ours = |window: &HWND| {
            let mut pid = 0;
            // SAFETY: it writes one number.
            unsafe { GetWindowThreadProcessId(*window, &mut pid) };
            self.started.borrow().contains(&pid)
        };
        std::iter::successors(next(null_mut()), |last| next(*last)).filter(is_ours).collect()
    }

    fn on_screen(&self, x: i16, y: i16) -> Option<(HWND, POINT)> {
        let mut point = POINT { x: x.into(), y: y.into() };
        // SAFETY: a window that has just gone only makes these fail.
        unsafe {
            let window =
                self.windows("Tabshell").into_iter().find(|it| IsWindowVisible(*it) != 0)?;
            (ClientToScreen(window, &mut point) != 0).then_some((window, point))
        }
    }

    /// The red, green and blue on the screen, or black if there is no window.
    pub fn pixel(&self, x: i16, y: i16) -> [u8; 3] {
        let Some((_, point)) = self.on_screen(x, y) else { return [0; 3] };
        // SAFETY: the screen's context is given back.
        let [red, green, blue, _] = unsafe {
            let screen = GetDC(null_mut());
            let color = GetPixel(screen, point.x, point.y);
            ReleaseDC(null_mut(), screen);
            color.to_le_bytes()
        };
        [red, green, blue]
    }

    #[track_caller]
    pub fn await_pixel(&self, x: i16, y: i16, color: [u8; 3]) {
        wait_until(&format!("the colour {color:?} at {x},{y}"), || self.pixel(x, y) == color);
    }

    pub fn click(&self, x: i16, y: i16) {
        let (window, point) = self.on_screen(x, y).unwrap();
        // SAFETY: these take plain numbers.
        unsafe {
            SetForegroundWindow(window);
            wait_until("the window to be in front", || GetForegroundWindow() == window);
            SetCursorPos(point.x, point.y);
            mouse_event(MOUSEEVENTF_LEFTDOWN, 0, 0, 0, 0);
            mouse_event(MOUSEEVENTF_LEFTUP, 0, 0, 0, 0);
        }
    }

    /// Presses these virtual keys together. A letter's key code is its capital letter.
    pub fn press(&self, keys: &[u8]) {
        let down = keys.iter().map(|key| (*key, 0));
        let up = keys.iter().rev().map(|key| (*key, KEYEVENTF_KEYUP));
        for (key, flags) in down.chain(up) {
            // SAFETY: these take plain numbers.
            unsafe {
                keybd_event(key, MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8, flags, 0)
            };
        }
    }

    /// A number that changes whenever the clipboard does.
    pub fn clipboard_version(&self) -> u32 {
        GetClipboardSequenceNumber()
    }

    /// Sends a message to each of the app's windows with this title.
    pub fn post(&self, title: &str, message: u32, parameter: usize) {
        for window in self.windows(title) {
            // SAFETY: the tests' messages carry no pointers.
            unsafe { PostMessageW(window, message, parameter, 0) };
        }
    }
}
