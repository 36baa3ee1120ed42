//! Sends and receives messages as one line of JSON each.

use crate::platform::IpcStream;
use serde::{Serialize, de::DeserializeOwned};
use std::io::{self, BufRead, Write as _};

pub(super) fn write(mut stream: &IpcStream, value: &impl Serialize) -> io::Result<()> {
    let line = serde_json::to_string(value)? + "\n";
    stream.write_all(line.as_bytes())
}

pub(super) fn read<T: DeserializeOwned>(mut reader: impl BufRead) -> io::Result<T> {
    let mut line = String::new();
    reader.read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}
