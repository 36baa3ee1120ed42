//! `tabshell.com`, which a Windows terminal runs in preference to the `tabshell.exe` beside it.
//!
//! That is a windowed program, so that Explorer opens no console for it. But a prompt does not wait
//! for such a program, nor take its exit status. It does both for this one.

use std::{env, process};

fn main() {
    let status = env::current_exe().and_then(|own| {
        process::Command::new(own.with_file_name("tabshell.exe"))
            .args(env::args_os().skip(1))
            .status()
    });
    process::exit(match status {
        Ok(status) => status.code().unwrap_or(1),
        Err(error) => {
            eprintln!("tabshell: cannot run tabshell.exe: {error}; keep the two files together");
            1
        }
    })
}
