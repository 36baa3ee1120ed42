//! Reads JSON. `known_formats` is tried first, then `generic` with the lists that `lists` finds.
//! All parse lazily through `node`.

mod generic;
mod known_formats;
mod lists;
mod node;

use super::document::Document;
use super::field::ColumnMapping;
use generic::NOT_A_WISHLIST;
use node::Node;

/// If the text is JSON, returns it without leading comments. A plain list may start with a title
/// such as `[PROTOTYPE]` or with a link, so an opening bracket is not enough.
pub fn find(text: &str) -> Option<&str> {
    let mut text = text.trim();
    while text.starts_with("//") || text.starts_with('#') {
        text = text.split_once('\n')?.1.trim_start();
    }
    let is_array = |rest: &str| {
        let inner = rest.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
        let is_numbers =
            || inner.chars().take(100).all(|c| c.is_ascii_digit() || ", \n".contains(c));
        inner.starts_with(['{', '"'])
            || is_numbers()
            || serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
    };
    let is_json =
        text.starts_with('{') || text == "null" || text.strip_prefix('[').is_some_and(is_array);
    is_json.then_some(text)
}

pub fn parse(text: &str, mappings: &[ColumnMapping]) -> Result<Document, String> {
    match Node::all_in(text)?.as_slice() {
        [root] if root.is_array() => generic::read_array(&root.entries()?, mappings),
        [root] if root.is_object() => {
            let members = root.members()?;
            match known_formats::read(&members)? {
                Some(document) => Ok(document),
                None => generic::read_object(&members, mappings),
            }
        }
        lines @ [_, _, ..] if lines.iter().all(|it| it.is_object()) => {
            generic::read_array(lines, mappings)
        }
        _ => Err(NOT_A_WISHLIST.to_owned()),
    }
}
