//! Reads Windows shortcut files: `.url` on every system, and `.lnk` on Windows.

use super::shortcut::Shortcut;
use crate::ini;
use std::{fs, io, io::Read as _, path::Path};

const MAX_BYTES: u64 = 1 << 20;

/// Returns `None` if `file` is not a shortcut.
pub fn read_shortcut(file: &Path) -> Option<io::Result<Shortcut>> {
    match &*file.extension()?.to_str()?.to_lowercase() {
        "url" if file.is_file() => Some(read_url(file)),
        #[cfg(windows)]
        "lnk" if file.is_file() => Some(super::windows::read_link(file)),
        _ => None,
    }
}

fn read_url(file: &Path) -> io::Result<Shortcut> {
    let mut bytes = Vec::new();
    fs::File::open(file)?.take(MAX_BYTES).read_to_end(&mut bytes)?;
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let is_link = |line: &ini::Line<'_>| {
        line.group.eq_ignore_ascii_case("InternetShortcut") && line.key.eq_ignore_ascii_case("URL")
    };
    let url =
        ini::lines(&text).find(is_link).map(|line| line.value).filter(|url| url.contains(':'));
    let url = url.ok_or_else(|| io::Error::other("it has no link in it"))?;
    let command = url.replace(' ', "%20").replace('"', "%22").replace('\'', "%27");
    Ok(Shortcut { command, folder: None })
}
