//! Being told to end.

use super::{checked, wide};
use crate::platform::termination::close_all;
use std::{
    io,
    ptr::{null, null_mut},
};
use windows_sys::Win32::{
    Foundation::{HWND, LPARAM, LRESULT, WPARAM},
    System::{Console::SetConsoleCtrlHandler, Threading::SetProcessShutdownParameters},
    UI::WindowsAndMessaging::{
        CreateWindowExW, DefWindowProcW, DispatchMessageW, GetMessageW, MSG, RegisterClassW,
        WM_ENDSESSION, WNDCLASSW,
    },
};

/// The earliest turn at a logout that an application may have. The helpers keep the usual one.
const BEFORE_THE_HELPERS: u32 = 0x3ff;

/// On Ctrl+C, or when the terminal is closed, closes and then lets Windows end the process.
pub(in crate::platform) fn heed_termination() -> io::Result<()> {
    extern "system" fn handle(_event: u32) -> i32 {
        close_all();
        0
    }

    // SAFETY: `handle` lives for ever, and Windows runs it on a thread of its own.
    unsafe {
        SetProcessShutdownParameters(BEFORE_THE_HELPERS, 0);
        checked(SetConsoleCtrlHandler(Some(handle), 1))
    }
}

/// Runs `window`, and closes at a logout. winit does not tell of one, so a hidden window listens.
pub fn end_gently_on_exit<T>(window: impl FnOnce() -> T) -> T {
    std::thread::spawn(listen_for_logout);
    window()
}

fn listen_for_logout() {
    extern "system" fn receive(
        window: HWND,
        message: u32,
        is_ending: WPARAM,
        why: LPARAM,
    ) -> LRESULT {
        if message == WM_ENDSESSION && is_ending != 0 {
            close_all();
            std::process::exit(0);
        }
        // SAFETY: it gets what Windows has just sent.
        unsafe { DefWindowProcW(window, message, is_ending, why) }
    }

    let (class_name, mut message) = (wide("TabshellSession"), MSG::default());
    let name = class_name.as_ptr();
    let class = WNDCLASSW { lpfnWndProc: Some(receive), lpszClassName: name, ..Default::default() };
    // SAFETY: the name ends in NUL and outlives the loop, and `message` is written before it is read.
    unsafe {
        RegisterClassW(&class);
        CreateWindowExW(0, name, null(), 0, 0, 0, 0, 0, null_mut(), null_mut(), null_mut(), null());
        while GetMessageW(&mut message, null_mut(), 0, 0) > 0 {
            DispatchMessageW(&message);
        }
    }
}
