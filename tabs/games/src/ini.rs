//! A lenient parser for `key = value` lines under `[group]` headers. It does not unescape values,
//! because each format that uses such lines has its own escapes.

/// One `key = value` line, with the group that it is in.
pub struct Line<'a> {
    /// Empty before the first group.
    pub group: &'a str,
    pub key: &'a str,
    pub value: &'a str,
}

/// Parses `text`, skipping comments and malformed lines.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut group = "";
    text.split(['\n', '\r']).filter_map(move |line| {
        let line = line.trim_ascii();
        if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            group = name;
            return None;
        }
        if line.starts_with(['#', ';']) {
            return None;
        }
        let (key, value) = line.split_once('=')?;
        Some(Line { group, key: key.trim_ascii(), value: value.trim_ascii() })
    })
}

/// The last value of `key` in any group, unless it is empty.
pub fn value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let line = lines(text).filter(|line| line.key.eq_ignore_ascii_case(key)).last()?;
    Some(line.value).filter(|value| !value.is_empty())
}
