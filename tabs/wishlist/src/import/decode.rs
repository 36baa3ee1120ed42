//! Decodes a file's bytes into text with `\n` line ends, and rejects binary files.

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// How many bytes of non-ASCII lines are used to guess the code page.
const DETECTION_BYTES: usize = 200_000;

/// A file's text.
pub struct Decoded {
    pub text: String,
    /// The legacy code page that was used, if any. A file cannot confirm that it is the right one.
    pub code_page: Option<&'static Encoding>,
}

/// The encoding comes from a byte-order mark, or else from the user's choice, or else is detected.
pub fn decode(bytes: &[u8], chosen: Option<&'static Encoding>) -> Result<Decoded, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("it is a workbook or an archive. Save the sheet as CSV and import that.".into());
    }
    let (encoding, bom_length) = Encoding::for_bom(bytes)
        .unwrap_or_else(|| (chosen.unwrap_or_else(|| detect_encoding(bytes)), 0));
    let bytes = &bytes[bom_length..];
    let (text, had_errors) = encoding.decode_without_bom_handling(bytes);
    if is_binary(&text) || bytes.starts_with(b"%PDF") {
        return Err("it is not a text file. Choose a CSV, TSV, JSON or plain text file.".into());
    }
    let text = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into_owned()
    };
    if had_errors {
        let line = text.lines().position(|line| line.contains('\u{fffd}'));
        return Err(format!(
            "line {} is not valid {}, the encoding of the rest. Retype that line and save the file as UTF-8.",
            line.unwrap_or(0) + 1,
            encoding.name()
        ));
    }
    let is_unicode = [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding);
    Ok(Decoded { text: without_code_fence(text), code_page: (!is_unicode).then_some(encoding) })
}

/// Guesses the encoding of a file that has no byte-order mark.
fn detect_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |first| {
        let every_other = sample.iter().skip(first).step_by(2);
        every_other.filter(|byte| **byte == 0).count()
    };
    let even = zeros(0);
    let odd = zeros(1);
    if even.max(odd) > sample.len() / 4 && even.min(odd) <= sample.len() / 16 {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    // Text in a legacy code page seldom forms a UTF-8 sequence by chance.
    if valid < invalid {
        return code_page(bytes);
    }
    // A few words in a Chinese, Japanese or Korean code page may do so, however.
    if invalid > 1 {
        let guess = code_page(bytes);
        if !guess.is_single_byte() && !guess.decode_without_bom_handling(bytes).1 {
            return guess;
        }
    }
    UTF_8
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    let mut left = DETECTION_BYTES;
    for line in bytes.split_inclusive(|byte| *byte == b'\n').filter(|line| !line.is_ascii()) {
        let part = &line[..line.len().min(left)];
        detector.feed(part, false);
        left -= part.len();
        if left == 0 {
            break;
        }
    }
    detector.guess(None, chardetng::Utf8Detection::Deny)
}

fn is_binary(text: &str) -> bool {
    let is_stray = |c: &char| c.is_ascii_control() && !c.is_ascii_whitespace();
    text.chars().filter(is_stray).count() > 2 + text.len() / 100
}

/// Removes the code fence that often surrounds text copied from a chat or a web page. Line numbers
/// do not change.
fn without_code_fence(text: String) -> String {
    let fenced = text.strip_prefix("```").and_then(|rest| {
        let body = rest.trim_end().strip_suffix("```")?;
        body.get(body.find('\n')?..).filter(|body| !body.contains("\n```"))
    });
    fenced.map(str::to_owned).unwrap_or(text)
}
