//! Turns a file's bytes into text with `\n` line ends, or says why it is not text.

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// How much text outside ASCII the code page is guessed from.
const DETECTION_BYTES: usize = 200_000;

pub struct Decoded {
    pub text: String,
    /// The legacy code page that it was read in. Nothing in a file confirms one.
    pub code_page: Option<&'static Encoding>,
}

/// A byte-order mark decides, then the user's `chosen` encoding, then the bytes themselves.
pub fn decode(bytes: &[u8], chosen: Option<&'static Encoding>) -> Result<Decoded, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("it is a workbook or an archive. Save the sheet as CSV and import that.".into());
    }
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (chosen.unwrap_or_else(|| unmarked(bytes)), 0));
    let bytes = &bytes[mark..];
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if is_binary(&text) || bytes.starts_with(b"%PDF") {
        return Err("it is not a text file. Choose a CSV, TSV, JSON or plain text file.".into());
    }
    let text = match text.contains('\r') {
        true => text.replace("\r\n", "\n").replace('\r', "\n"),
        false => text.into_owned(),
    };
    if damaged {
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
    // Text in a legacy code page seldom forms a UTF-8 sequence by chance.
    if valid < invalid {
        return code_page(bytes);
    }
    // But a few words in a Chinese, Japanese or Korean one may.
    let fits =
        |it: &&'static Encoding| !it.is_single_byte() && !it.decode_without_bom_handling(bytes).1;
    (invalid > 1).then(|| code_page(bytes)).filter(fits).unwrap_or(UTF_8)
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

/// Text copied from a chat or a web page often brings its fence along. Line numbers are kept.
fn without_code_fence(text: String) -> String {
    let fenced = text.strip_prefix("```").and_then(|rest| {
        let body = rest.trim_end().strip_suffix("```")?;
        body.get(body.find('\n')?..).filter(|body| !body.contains("\n```"))
    });
    fenced.map(str::to_owned).unwrap_or(text)
}
