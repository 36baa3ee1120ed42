//! Lenient access to JSON and YAML, whose keys vary in case and whose ids in type.

use serde_json::Value;

/// Follows a path such as `games/hidden`. What is absent is null.
pub fn field<'a>(value: &'a Value, path: &str) -> &'a Value {
    path.split('/').fold(value, |value, key| {
        let found = entries(value).find(|(name, _)| name.eq_ignore_ascii_case(key));
        found.map_or(&Value::Null, |(_, value)| value)
    })
}

/// `None` for blank text too.
pub fn text<'a>(value: &'a Value, path: &str) -> Option<&'a str> {
    field(value, path).as_str().filter(|text| !text.trim().is_empty())
}

/// Text, or a number as text.
pub fn word(value: &Value, path: &str) -> Option<String> {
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
    // The rest of the parser's message quotes the file.
    serde_saphyr::from_str(text)
        .map_err(|error| error.to_string().lines().next().unwrap_or_default().into())
}
