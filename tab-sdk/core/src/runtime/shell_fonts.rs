//! The fonts that the shell shares with its plugins.

#![expect(unsafe_code, reason = "this calls a function that the entry point was given")]

use std::{ffi::CStr, mem::offset_of, sync::OnceLock};
use tab_protocol::entry::{FindFont, Host};

static FIND_FONT: OnceLock<FindFont> = OnceLock::new();

/// Makes the fonts of `host` available, unless it is an older shell that has none.
///
/// # Safety
/// `host` must point to as many valid bytes as its `size` says.
pub(super) unsafe fn connect(host: *const Host) {
    // SAFETY: every version of the struct starts with `size`.
    if unsafe { (*host).size } > offset_of!(Host, font) {
        // SAFETY: the struct is long enough to have this field.
        FIND_FONT.get_or_init(|| unsafe { (*host).font });
    }
}

/// The shell's copy of the font file that has this name and this length in bytes.
pub fn shell_font(name: &CStr, length: usize) -> Option<&'static [u8]> {
    // SAFETY: `name` ends in a zero, and the shell keeps no pointer.
    let bytes = unsafe { FIND_FONT.get()?(name.as_ptr(), length) };
    if bytes.is_null() {
        return None;
    }
    // SAFETY: the shell returns `length` bytes that never change or move.
    Some(unsafe { std::slice::from_raw_parts(bytes, length) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::{ffi::c_char, mem::MaybeUninit};

    extern "C" fn find(_name: *const c_char, length: usize) -> *const u8 {
        if length == 4 { b"font".as_ptr() } else { std::ptr::null() }
    }

    fn connect_to_host_of_size(size: usize) {
        let mut host = MaybeUninit::<Host>::zeroed();
        let host = host.as_mut_ptr();
        // SAFETY: `connect` reads only the two fields that are written here.
        unsafe {
            (*host).size = size;
            (*host).font = find;
            connect(host);
        }
    }

    #[test]
    fn only_a_shell_whose_struct_has_the_function_is_asked() {
        // The released shells have a size and two functions.
        connect_to_host_of_size(3 * size_of::<usize>());
        assert_eq!(shell_font(c"Any", 4), None);
        connect_to_host_of_size(size_of::<Host>());
        assert_eq!(shell_font(c"Any", 4), Some(&b"font"[..]));
        assert_eq!(shell_font(c"Any", 5), None);
    }
}
