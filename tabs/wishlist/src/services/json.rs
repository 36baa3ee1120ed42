//! Lenient access to the services' JSON.

use serde_json::Value;

/// Parses a number, which the services write either as a JSON number or as a string.
pub fn parse_number<T: std::str::FromStr>(value: &Value) -> Option<T> {
    match value {
        Value::String(text) => text.parse().ok(),
        other => other.as_number()?.to_string().parse().ok(),
    }
}

/// The items of an array. Any other value has none.
pub fn array_items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
