//! Maps ids to file names that are valid and distinct on the current system.

use crate::{ids::is_device_name, platform};

/// A character that cannot occur in an id.
const ESCAPE: char = '+';

/// The file name for `id`. Different ids get different names, even where file names ignore case.
pub fn file_name(id: &str) -> String {
    if platform::FOLDS_CASE { escaped_name(id) } else { id.into() }
}

/// Puts [`ESCAPE`] before each capital letter, and after a Windows device name such as `con`.
fn escaped_name(id: &str) -> String {
    let mut name = String::new();
    for letter in id.chars() {
        if letter.is_ascii_uppercase() {
            name.push(ESCAPE);
        }
        name.push(letter);
    }
    if is_device_name(&name) {
        name.push(ESCAPE);
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_names_differ_ignoring_case_and_are_not_device_names() {
        let ids = ["notes", "Notes", "NOTES", "nOtes", "con", "CON", "com1", "com10", "nul"];
        let names = ids.map(|id| escaped_name(id).to_lowercase());
        assert_eq!(std::collections::HashSet::from(names.clone()).len(), ids.len());
        assert!(!names.iter().any(|name| is_device_name(&format!("{name}.json"))));
        assert_eq!([&names[0], &names[7]], ["notes", "com10"]);
    }
}
