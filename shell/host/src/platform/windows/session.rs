//! Runs the termination hooks on Ctrl+C, when the terminal is closed, and at a logout.

use super::ffi::{checked, wide};
use crate::platform::termination::run_hooks;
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

/// The highest shutdown priority that an application may have. Helpers keep the default, so at a
/// logout the shell is told first, and can shut them down.
const SHUTDOWN_PRIORITY: u32 = 0x3ff;

/// On Ctrl+C, or when the terminal is closed, runs the termination hooks. Windows then ends the
/// process.
pub(in crate::platform) fn install_termination_handler() -> io::Result<()> {
    extern "system" fn handle(_event: u32) -> i32 {
        run_hooks();
        0
    }

    // SAFETY: `handle` is a static function, and Windows runs it on a thread of its own.
    unsafe {
        SetProcessShutdownParameters(SHUTDOWN_PRIORITY, 0);
        checked(SetConsoleCtrlHandler(Some(handle), 1))
    }
}

/// Calls `window`, and runs the termination hooks if the user logs out. winit does not report a
/// logout, so a hidden window listens for it.
pub fn with_termination_hooks<T>(window: impl FnOnce() -> T) -> T {
    std::thread::spawn(listen_for_logout);
    window()
}

fn listen_for_logout() {
    extern "system" fn window_procedure(
        window: HWND,
        message: u32,
        is_ending: WPARAM,
        reason: LPARAM,
    ) -> LRESULT {
        if message == WM_ENDSESSION && is_ending != 0 {
            run_hooks();
            std::process::exit(0);
        }
        // SAFETY: the arguments are the ones that Windows has just passed in.
        unsafe { DefWindowProcW(window, message, is_ending, reason) }
    }

    let class_name = wide("TabshellSession");
    let mut message = MSG::default();
    let name = class_name.as_ptr();
    let class = WNDCLASSW {
        lpfnWndProc: Some(window_procedure),
        lpszClassName: name,
        ..Default::default()
    };
    // SAFETY: the name ends in NUL and outlives the loop, and `message` is written before it is read.
    unsafe {
        RegisterClassW(&class);
        CreateWindowExW(0, name, null(), 0, 0, 0, 0, 0, null_mut(), null_mut(), null_mut(), null());
        while GetMessageW(&mut message, null_mut(), 0, 0) > 0 {
            DispatchMessageW(&message);
        }
    }
}
