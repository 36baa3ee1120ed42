//! Parses Valve's text VDF format. Keys are compared without regard to case.

use crate::sources::scanner::Scanner;
use keyvalues_parser::{Parser, Value};
use std::path::Path;
use std::str::FromStr;

/// The parser recurses, so deeper input could overflow the stack. Real files stay below 20.
const MAX_DEPTH: usize = 100;

/// A block or a string in a parsed file.
#[derive(Clone, Copy)]
pub struct Node<'a>(&'a Value<'a>);

/// Passes the file's outermost block to `read`. `None` if the file is missing or damaged.
pub fn read<T>(path: &Path, scanner: &mut Scanner, read: impl FnOnce(Node<'_>) -> T) -> Option<T> {
    let text = scanner.read_text(path)?;
    if depth(&text) > MAX_DEPTH {
        scanner.warn_damaged(path, "it is nested too deeply");
        return None;
    }
    // Some files hold bare backslashes, which are not valid escapes.
    let strict = Parser::new().literal_special_chars(false).parse(&text).ok();
    match strict.or_else(|| Parser::new().literal_special_chars(true).parse(&text).ok()) {
        Some(file) => Some(read(Node(&file.value))),
        // The parser's message is not shown, because it quotes the file, which may hold login
        // tickets.
        None => {
            scanner.warn_damaged(path, "it is not valid VDF");
            None
        }
    }
}

/// Parses an app id. That of a shortcut may be signed, or the high half of a game id. A mod is
/// written as `<base app>_<mod id>`.
pub fn app_id(text: &str) -> Option<u32> {
    let number: i128 = text.rsplit('_').next()?.parse().ok()?;
    let is_game_id = number > u32::MAX.into() || number < i32::MIN.into();
    Some(if is_game_id { number >> 32 } else { number } as u32)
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
        let (first, rest) = match path.split_once('/') {
            Some((first, rest)) => (first, Some(rest)),
            None => (path, None),
        };
        let mut matches = self.children().filter(|(key, _)| key.eq_ignore_ascii_case(first));
        matches.find_map(|(_, child)| match rest {
            Some(rest) => child.get(rest),
            None => Some(child),
        })
    }

    /// The apps in an account's `localconfig.vdf` or `sharedconfig.vdf`.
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
