//! `tabshell.com`, which a Windows terminal runs in preference to the `tabshell.exe` beside it.
//!
//! `tabshell.exe` is a GUI program, so that Explorer opens no console for it. But a terminal does not
//! wait for a GUI program or report its exit status. This console program starts it and does both.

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
