//! What every command needs: printing, and a host that has found its plugins.

use std::io::Write as _;
use tab_host::{
    host::{Options, Session},
    text,
};
use tab_sdk::Result;

/// Writes to standard output. A closed pipe, as after `| head`, is not an error.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    match std::io::stdout().write_all(text.as_ref()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Starts a host, and waits until it has probed every plugin.
pub fn start_host(options: Options) -> Result<Session> {
    let host = Session::start_for_process(options)?;
    host.rescan_and_probe();
    Ok(host)
}

/// Prints lines that may hold text from a plugin or an index.
pub fn print_lines(lines: &[String]) -> Result<()> {
    print(lines.iter().map(|line| text::plain(line) + "\n").collect::<String>())
}

/// Like [`print_lines`], for one line on standard error.
pub fn warn(line: &str) {
    text::eprint(text::plain(line));
}
