//! The desktop, which one test has at a time. Places count from the corner of the app's window.

use crate::{Running, eventually};
use std::{
    cell::RefCell,
    process::Command,
    ptr::{null, null_mut},
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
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
            FindWindowExW, GetWindowThreadProcessId, IsWindowVisible, PostMessageW, SetCursorPos,
            SetForegroundWindow,
        },
    },
};

static DESKTOP: Mutex<()> = Mutex::new(());

pub struct Display {
    _turn: MutexGuard<'static, ()>,
    started: RefCell<Vec<u32>>,
}

impl Display {
    pub fn start() -> Self {
        let turn = DESKTOP.lock().unwrap_or_else(PoisonError::into_inner);
        Self { _turn: turn, started: RefCell::default() }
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
        let mut at = POINT { x: x.into(), y: y.into() };
        // SAFETY: a window that has just gone only makes these fail.
        unsafe {
            let window =
                self.windows("Tabshell").into_iter().find(|it| IsWindowVisible(*it) != 0)?;
            (ClientToScreen(window, &mut at) != 0).then_some((window, at))
        }
    }

    /// The red, green and blue on the screen, or black if there is no window.
    pub fn pixel(&self, x: i16, y: i16) -> [u8; 3] {
        let Some((_, at)) = self.on_screen(x, y) else { return [0; 3] };
        // SAFETY: the screen's context is given back.
        let [red, green, blue, _] = unsafe {
            let screen = GetDC(null_mut());
            let color = GetPixel(screen, at.x, at.y);
            ReleaseDC(null_mut(), screen);
            color.to_le_bytes()
        };
        [red, green, blue]
    }

    #[track_caller]
    pub fn await_pixel(&self, x: i16, y: i16, color: [u8; 3]) {
        eventually(&format!("the colour {color:?} at {x},{y}"), || {
            (self.pixel(x, y) == color).then_some(())
        });
    }

    pub fn click(&self, x: i16, y: i16) {
        let (window, at) = self.on_screen(x, y).unwrap();
        // SAFETY: these take plain numbers.
        unsafe {
            SetForegroundWindow(window);
            SetCursorPos(at.x, at.y);
            std::thread::sleep(Duration::from_millis(200));
            mouse_event(MOUSEEVENTF_LEFTDOWN, 0, 0, 0, 0);
            mouse_event(MOUSEEVENTF_LEFTUP, 0, 0, 0, 0);
        }
    }

    /// Holds these virtual keys down together. A letter's is its capital.
    pub fn press(&self, keys: &[u8]) {
        let (down, up) = (
            keys.iter().map(|key| (*key, 0)),
            keys.iter().rev().map(|key| (*key, KEYEVENTF_KEYUP)),
        );
        for (key, flags) in down.chain(up) {
            // SAFETY: these take plain numbers.
            unsafe {
                keybd_event(key, MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8, flags, 0)
            };
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Sends a message to each of the app's windows with this title.
    pub fn post(&self, title: &str, message: u32, parameter: usize) {
        for window in self.windows(title) {
            // SAFETY: the tests' messages carry no pointers.
            unsafe { PostMessageW(window, message, parameter, 0) };
        }
    }
}
