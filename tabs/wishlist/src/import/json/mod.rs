//! JSON: the exports of known services, and any array of games.

mod generic;
mod node;
mod services;

use serde_json::Value;

use super::document::Document;
use super::field::Assignment;
use node::Node;

const NO_WISHLIST: &str = "it is JSON, but not a wishlist. \
    Choose a store's or a price tracker's export, or a file with an array of games.";

/// The text from its first bracket on, if it is JSON. A list may start with a title such as
/// `[PROTOTYPE]` or a link, so a bracket alone does not decide.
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

pub fn parse(text: &str, assigned: &[Assignment]) -> Result<Document, String> {
    match Node::all_in(text)?.as_slice() {
        [root] if root.is_array() => generic::array(&root.entries()?, assigned),
        [root] if root.is_object() => {
            let members = root.members()?;
            services::read(&members)?.map_or_else(|| generic::wrapped(&members, assigned), Ok)
        }
        lines @ [_, _, ..] if lines.iter().all(|it| it.is_object()) => {
            generic::array(lines, assigned)
        }
        _ => Err(NO_WISHLIST.to_owned()),
    }
}

/// A value as the text that a table's cell would hold.
fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(list) => list.iter().map(cell).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}
