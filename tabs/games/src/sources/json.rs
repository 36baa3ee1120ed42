//! Lenient access to JSON and YAML, for files whose keys vary in case and whose ids may be strings
//! or numbers.

use serde_json::Value;

/// Follows a path such as `games/hidden`, ignoring case. A missing value is null.
pub fn field<'a>(value: &'a Value, path: &str) -> &'a Value {
    path.split('/').fold(value, |value, key| {
        let found = entries(value).find(|(name, _)| name.eq_ignore_ascii_case(key));
        found.map_or(&Value::Null, |(_, value)| value)
    })
}

/// The string at `path`, or `None` if it is missing or blank.
pub fn text<'a>(value: &'a Value, path: &str) -> Option<&'a str> {
    field(value, path).as_str().filter(|text| !text.trim().is_empty())
}

/// The string or number at `path`, as a string.
pub fn text_or_number(value: &Value, path: &str) -> Option<String> {
    match field(value, path) {
        Value::Number(number) => Some(number.to_string()),
        _ => text(value, path).map(String::from),
    }
}

pub fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

/// An empty document is null.
pub fn from_yaml(text: &str) -> Result<Value, String> {
    if text.trim().is_empty() {
        return Ok(Value::Null);
    }
    // Keep only the first line of the parser's message, because the rest quotes the file.
    serde_saphyr::from_str(text)
        .map_err(|error| error.to_string().lines().next().unwrap_or_default().into())
}
