//! Valve's text format, with keys compared whatever their case.

use crate::sources::report::Report;
use keyvalues_parser::{Parser, Value};
use std::path::Path;
use std::str::FromStr;

/// The parser recurses, so deeper input could overflow the stack. Real files stay below 20.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy)]
pub struct Node<'a>(&'a Value<'a>);

/// Passes the file's outermost block to `read`. `None` if the file is missing or damaged.
pub fn read<T>(path: &Path, report: &mut Report, read: impl FnOnce(Node<'_>) -> T) -> Option<T> {
    let text = report.text(path)?;
    if depth(&text) > MAX_DEPTH {
        report.damaged(path, "it is nested too deeply");
        return None;
    }
    // Some files hold bare backslashes, which are not valid escapes.
    let parse = |literal| Parser::new().literal_special_chars(literal).parse(&text).ok();
    match parse(false).or_else(|| parse(true)) {
        Some(file) => Some(read(Node(&file.value))),
        // The parser's message quotes the file, which may hold login tickets.
        None => {
            report.damaged(path, "it is not valid VDF");
            None
        }
    }
}

/// Shortcuts' ids may be written signed.
pub fn app_id(text: &str) -> Option<u32> {
    text.parse().or(text.parse().map(i32::cast_unsigned)).ok()
}

fn depth(text: &str) -> usize {
    let depths = text.bytes().scan(0_usize, |depth, byte| {
        match byte {
            b'{' => *depth += 1,
            b'}' => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

impl<'a> Node<'a> {
    pub fn children(self) -> impl Iterator<Item = (&'a str, Node<'a>)> {
        let pairs = self.0.get_obj().into_iter().flat_map(|block| block.iter());
        pairs.flat_map(|(key, values)| values.iter().map(move |value| (&**key, Node(value))))
    }

    /// Follows a path such as `UserConfig/name`.
    pub fn get(self, path: &str) -> Option<Self> {
        let (first, rest) =
            path.split_once('/').map_or((path, None), |(first, rest)| (first, Some(rest)));
        let mut matches = self.children().filter(|(key, _)| key.eq_ignore_ascii_case(first));
        matches.find_map(|(_, child)| rest.map_or(Some(child), |rest| child.get(rest)))
    }

    /// The apps in one of an account's files of settings.
    pub fn apps(self) -> impl Iterator<Item = (u32, Node<'a>)> {
        let apps = self.get("Software/Valve/Steam/apps").into_iter().flat_map(Self::children);
        apps.filter_map(|(key, app)| Some((app_id(key)?, app)))
    }

    pub fn as_text(self) -> Option<&'a str> {
        self.0.get_str().filter(|text| !text.trim().is_empty())
    }

    pub fn text(self, path: &str) -> Option<&'a str> {
        self.get(path)?.as_text()
    }

    pub fn number<T: FromStr>(self, path: &str) -> Option<T> {
        self.text(path)?.trim().parse().ok()
    }
}
