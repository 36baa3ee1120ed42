//! JSON that is parsed one level at a time. A full tree would take 30 times the file's size in
//! memory.

use serde::Deserializer as _;
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::{Value, value::RawValue};

use crate::import::document::{MAX_ROW_BYTES, RowPosition, too_long, too_many_rows};
use crate::model::MAX_ITEMS;

/// An unparsed JSON value that is known to be well formed.
#[derive(Clone, Copy)]
pub struct Node<'a>(&'a RawValue);

/// An object's members, in the file's order.
pub struct Members<'a>(pub Vec<(String, Node<'a>)>);

impl<'a> Node<'a> {
    /// The top-level values of a text: one for JSON, or several for JSON Lines.
    pub fn all_in(text: &'a str) -> Result<Vec<Self>, String> {
        let values = serde_json::Deserializer::from_str(text).into_iter().take(MAX_ITEMS + 1);
        let nodes: Result<_, _> = values.map(|value| value.map(Self)).collect();
        nodes.map_err(|error| format!("its JSON is damaged: {error}. Export the list again."))
    }

    pub fn is_array(self) -> bool {
        self.0.get().starts_with('[')
    }

    pub fn is_object(self) -> bool {
        self.0.get().starts_with('{')
    }

    /// An array's entries, or an object's values.
    pub fn entries(self) -> Result<Vec<Self>, String> {
        Ok(self.members()?.0.into_iter().map(|(_, node)| node).collect())
    }

    /// An object's members. An array's entries get empty keys, and a scalar has no members.
    pub fn members(self) -> Result<Members<'a>, String> {
        if !self.is_array() && !self.is_object() {
            return Ok(Members(Vec::new()));
        }
        let mut parser = serde_json::Deserializer::from_str(self.0.get());
        parser.deserialize_any(BoundedMembersVisitor).map_err(|_| too_many_rows())
    }

    /// Parses the whole value. `number` is its position in its list, for error messages.
    pub fn value(self, number: usize) -> Result<Value, String> {
        let position = RowPosition::Entry(number);
        if self.0.get().len() > MAX_ROW_BYTES {
            return Err(too_long(position));
        }
        serde_json::from_str(self.0.get())
            .map_err(|error| format!("{position} cannot be read: {error}. Export the list again."))
    }
}

impl<'a> Members<'a> {
    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, node)| *node)
    }

    /// Parses a small member. Returns null if the member is missing or cannot be parsed.
    pub fn value(&self, key: &str) -> Value {
        self.get(key).and_then(|node| node.value(0).ok()).unwrap_or_default()
    }
}

/// Collects members, and fails as soon as there are too many.
struct BoundedMembersVisitor;

impl<'a> Visitor<'a> for BoundedMembersVisitor {
    type Value = Members<'a>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut array: A) -> Result<Members<'a>, A::Error> {
        let next = || Ok(array.next_element()?.map(|value| (String::new(), value)));
        collect(next)?.ok_or_else(|| A::Error::custom("too long"))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Members<'a>, A::Error> {
        collect(|| object.next_entry())?.ok_or_else(|| A::Error::custom("too long"))
    }
}

fn collect<'a, E>(
    mut next: impl FnMut() -> Result<Option<(String, &'a RawValue)>, E>,
) -> Result<Option<Members<'a>>, E> {
    let mut members = Vec::new();
    while let Some((key, value)) = next()? {
        if members.len() == MAX_ITEMS {
            return Ok(None);
        }
        members.push((key, Node(value)));
    }
    Ok(Some(Members(members)))
}

/// Converts a value to the text that a table's cell would hold.
pub fn cell_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(list) => list.iter().map(cell_text).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}
