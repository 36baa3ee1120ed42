//! `key = value` lines under `[groups]`. Each format that uses them has its own escapes.

pub struct Line<'a> {
    /// Empty before the first group.
    pub group: &'a str,
    pub key: &'a str,
    pub value: &'a str,
}

/// Comments, and lines that make no sense, are passed over.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut group = "";
    text.split(['\n', '\r']).filter_map(move |line| {
        let line = line.trim_ascii();
        if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            group = name;
            return None;
        }
        let (key, value) = line.split_once('=').filter(|_| !line.starts_with(['#', ';']))?;
        Some(Line { group, key: key.trim_ascii(), value: value.trim_ascii() })
    })
}

/// The last value of `key` in any group, unless it is empty.
pub fn value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let line = lines(text).filter(|line| line.key.eq_ignore_ascii_case(key)).last()?;
    Some(line.value).filter(|value| !value.is_empty())
}
