//! Compares today's JSON with a release's, allowing for what a later version may add.

use serde_json::{Value, json};
use std::mem::discriminant;

/// Describes the first thing that `old` has and `new` lacks.
///
/// Objects and lists may have grown, and a list may be in another order. The value of a key in
/// `variable_keys` may differ, but its type may not.
pub fn find_missing(new: &Value, old: &Value, variable_keys: &[&str]) -> Option<String> {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old.iter().find_map(|(key, old)| {
            let missing = match new.get(key) {
                None => " is missing".into(),
                Some(new) if variable_keys.contains(&key.as_str()) => find_other_type(new, old)?,
                Some(new) => find_missing(new, old, variable_keys)?,
            };
            Some(format!(".{key}{missing}"))
        }),
        (Value::Array(new), Value::Array(old)) => old.iter().find_map(|old| {
            let mut differences = Vec::new();
            for candidate in new {
                differences.push(find_missing(candidate, old, variable_keys)?);
            }
            Some(format!(" has nothing like {old}: {differences:#?}"))
        }),
        _ if new == old => None,
        _ => Some(format!(" is {new}, and was {old}")),
    }
}

fn find_other_type(new: &Value, old: &Value) -> Option<String> {
    if discriminant(new) == discriminant(old) {
        return None;
    }
    Some(format!(" is {new}, and was {old}"))
}

/// Asserts that [`find_missing`] finds nothing. `name` says in a failure where `old` came from.
#[track_caller]
pub fn assert_contains(name: &str, new: &Value, old: &Value, variable_keys: &[&str]) {
    if let Some(missing) = find_missing(new, old, variable_keys) {
        panic!("against {name}, the value{missing}");
    }
}

/// The value of `key` in each object of a list, to compare the lists' lengths and order.
pub fn column(list: &Value, key: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|entry| entry[key].clone()).collect()
}

#[test]
fn additions_pass_and_losses_are_found() {
    let old = json!({"list": [{"a": 1}], "time": 5});
    let missing = |new| find_missing(&new, &old, &["time"]);
    assert_eq!(missing(json!({"list": [0, {"a": 1, "b": 2}], "time": 6, "more": 1})), None);
    assert!(missing(json!({"list": [{"a": 2}], "time": 5})).is_some());
    assert!(missing(json!({"list": [], "time": 5})).is_some());
    assert!(missing(json!({"list": [{"a": 1}], "time": "5"})).is_some());
    assert!(missing(json!({"list": [{"a": 1}]})).is_some());
}
