//! The terminal that the app was started from, if there is one.

use super::wide;
use std::ptr::null_mut;
use windows_sys::Win32::{
    Foundation::{HANDLE_FLAG_INHERIT, SetHandleInformation},
    System::Console::{
        ATTACH_PARENT_PROCESS, AttachConsole, GetStdHandle, STD_ERROR_HANDLE, STD_INPUT_HANDLE,
        STD_OUTPUT_HANDLE, SetStdHandle,
    },
    UI::WindowsAndMessaging::{MB_ICONERROR, MessageBoxW},
};

/// Call it first in the shell. As a windowed program it gets no console, but may use its parent's.
pub fn join_terminal() {
    let streams = [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE];
    // SAFETY: these take plain numbers, and the process's own standard handles.
    unsafe {
        let given = streams.map(|stream| (stream, GetStdHandle(stream)));
        AttachConsole(ATTACH_PARENT_PROCESS);
        for (stream, handle) in given.into_iter().filter(|(_, handle)| !handle.is_null()) {
            // Or a game would hold the pipe open, and whoever reads it would wait for that.
            if SetHandleInformation(handle, HANDLE_FLAG_INHERIT, 0) != 0 {
                SetStdHandle(stream, handle);
            }
        }
    }
}

/// Says why the app cannot go on: in a box, if it was started from Explorer.
pub fn report_failure(message: &str) {
    // SAFETY: it takes a plain number.
    if !unsafe { GetStdHandle(STD_ERROR_HANDLE) }.is_null() {
        return crate::text::eprint(format_args!("tabshell: {message}"));
    }
    let (text, title) = (wide(&crate::text::sentence(message)), wide("Tabshell"));
    // SAFETY: both texts end in NUL, and outlive the call.
    unsafe { MessageBoxW(null_mut(), text.as_ptr(), title.as_ptr(), MB_ICONERROR) };
}
