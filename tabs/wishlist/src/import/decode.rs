//! Turns a file's bytes into text with `\n` line ends, or says why it is not text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read as _;
use std::path::Path;

const MAX_FILE_MB: u64 = 100;

/// Reads a file, refusing one that is too large before reading any of it.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    const LIMIT: u64 = MAX_FILE_MB * 1_000_000;
    let unreadable = |error| format!("{error}. Check the path and its permissions.");
    let too_large = || format!("it is larger than {MAX_FILE_MB} MB. Split it into smaller files.");
    let metadata = path.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err("it is a folder. Choose a file in it.".to_owned());
    }
    if metadata.len() > LIMIT {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    // A pipe does not say how long it is.
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let length = file.take(LIMIT + 1).read_to_end(&mut bytes);
    if length.map_err(unreadable)? as u64 > LIMIT {
        return Err(too_large());
    }
    Ok(bytes)
}

pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("it is a workbook or an archive. Save the sheet as CSV and import that.".into());
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if is_binary(&text) || bytes.starts_with(b"%PDF") {
        return Err("it is not a text file. Choose a CSV, TSV, JSON or plain text file.".into());
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if damaged {
        let line = text.lines().position(|line| line.contains('\u{fffd}'));
        return Err(format!(
            "line {} is not valid {}, the encoding of the rest. Retype that line and save the file as UTF-8.",
            line.unwrap_or(0) + 1,
            encoding.name()
        ));
    }
    if encoding == WINDOWS_1252 && is_other_script(bytes) {
        return Err(
            "its encoding is not UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8.".into()
        );
    }
    Ok(without_code_fence(text))
}

fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |first| {
        let every_other = sample.iter().skip(first).step_by(2);
        every_other.filter(|byte| **byte == 0).count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) > sample.len() / 4 && even.min(odd) <= sample.len() / 16 {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    // Windows-1252 text hardly ever forms a UTF-8 sequence by chance.
    if valid >= invalid { UTF_8 } else { WINDOWS_1252 }
}

fn is_binary(text: &str) -> bool {
    let is_stray = |c: &char| c.is_ascii_control() && !c.is_ascii_whitespace();
    text.chars().filter(is_stray).count() > 2 + text.len() / 100
}

/// Western text has accents here and there; in other scripts' code pages whole words are high bytes.
fn is_other_script(bytes: &[u8]) -> bool {
    const UNASSIGNED: [u8; 5] = [0x81, 0x8D, 0x8F, 0x90, 0x9D];
    let is_word = |run: &[u8]| !run.iter().any(u8::is_ascii) && run.iter().any(|it| *it >= 0xC0);
    bytes.iter().any(|byte| UNASSIGNED.contains(byte)) || bytes.windows(4).any(is_word)
}

/// Text copied from a chat or a web page often brings its fence along. Line numbers are kept.
fn without_code_fence(text: String) -> String {
    let fenced = text.strip_prefix("```").and_then(|rest| {
        let body = rest.trim_end().strip_suffix("```")?;
        body.get(body.find('\n')?..)
    });
    fenced.map(str::to_owned).unwrap_or(text)
}
