//! The terminal that the app was started from, if there is one.

use super::ffi::wide;
use std::ptr::null_mut;
use windows_sys::Win32::{
    Foundation::{HANDLE_FLAG_INHERIT, SetHandleInformation},
    System::Console::{
        ATTACH_PARENT_PROCESS, AttachConsole, GetStdHandle, STD_ERROR_HANDLE, STD_INPUT_HANDLE,
        STD_OUTPUT_HANDLE, SetStdHandle,
    },
    UI::WindowsAndMessaging::{MB_ICONERROR, MessageBoxW},
};

/// Attaches to the parent's console, because a windowed program gets none of its own. Redirected
/// streams stay redirected. The shell calls it first.
pub fn join_terminal() {
    let streams = [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE];
    // SAFETY: these take plain numbers, and the process's own standard handles.
    unsafe {
        let inherited = streams.map(|stream| (stream, GetStdHandle(stream)));
        AttachConsole(ATTACH_PARENT_PROCESS);
        for (stream, handle) in inherited.into_iter().filter(|(_, handle)| !handle.is_null()) {
            // Turn inheritance off. Otherwise a game that the app starts would hold the pipe open,
            // and its reader would wait until the game ends.
            if SetHandleInformation(handle, HANDLE_FLAG_INHERIT, 0) != 0 {
                SetStdHandle(stream, handle);
            }
        }
    }
}

/// Tells the user why the app cannot continue. If there is no standard error, as when the app was
/// started from Explorer, it shows a message box.
pub fn report_failure(app: &crate::ids::AppInfo, message: &str) {
    // SAFETY: it takes a plain number.
    if !unsafe { GetStdHandle(STD_ERROR_HANDLE) }.is_null() {
        crate::text::eprint(format_args!("{}: {message}", app.name));
        return;
    }
    let text = wide(&crate::text::sentence(message));
    let title = wide(&app.title);
    // SAFETY: both texts end in NUL, and outlive the call.
    unsafe { MessageBoxW(null_mut(), text.as_ptr(), title.as_ptr(), MB_ICONERROR) };
}
