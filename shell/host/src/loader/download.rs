//! The helper's side of a download. `indexes::download` is the host's side.

use std::{
    fs::File,
    io::{self, Write as _},
    time::Duration,
};
use tab_index::http::{self, Failure};

/// Writes the file at `url` to `output`, and the outcome to standard error. `sandbox` is the result
/// of entering the sandbox. Returns the exit status.
pub(super) fn run(
    url: &str,
    connect_timeout: Duration,
    sandbox: Result<(), String>,
    mut output: &File,
) -> io::Result<i32> {
    let outcome = sandbox.map_err(Failure::Other).and_then(|()| {
        let broke_off = |error| Failure::Other(format!("the download broke off ({error})"));
        io::copy(&mut http::get(url, connect_timeout)?, &mut output).map(drop).map_err(broke_off)
    });
    writeln!(io::stderr(), "\n{}", serde_json::to_string(&outcome)?)?;
    Ok(outcome.is_err().into())
}
