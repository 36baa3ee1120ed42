//! The keys of an export's metadata that carry authority, and the checks of their values.

use serde_json::Value;
use tab_compose::Metadata;

/// Keys with this prefix are set by the shell. Importers never see a plugin's own values for them.
pub const SHELL_PREFIX: &str = "tabshell.";
/// Is `true` on the exports of a sandboxed plugin, and absent on all others.
pub const CONFINED: &str = "tabshell.confined";
/// Says whether a sandboxed plugin may use the network. It is absent on other plugins' exports.
pub const NETWORK: &str = "tabshell.network";

const NEEDS: &str = "needs";
const OFFERS_PICTURES: &str = "offers_pictures";

/// A permission that an export requires of its sandboxed importers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Network,
    Programs,
}

impl Need {
    /// Reads an export's `needs`. An unknown value is an error, since it would restrict nothing.
    pub fn of(metadata: &Metadata) -> Result<Option<Self>, String> {
        let Some(value) = metadata.get(NEEDS) else { return Ok(None) };
        let known = [Self::Network, Self::Programs].into_iter().find(|need| value == need.name());
        known.map(Some).ok_or_else(|| {
            let value = shortened(value);
            format!(
                r#"`{NEEDS}` is {value}: write `{NEEDS} = "network"` or `{NEEDS} = "programs"`"#
            )
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Network => "network",
            Self::Programs => "programs",
        }
    }
}

/// A field of a method's result that holds paths of pictures for the caller to read. It is written
/// as the method's name and then the names of nested fields, such as `cards.rows.image`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PictureField {
    pub method: String,
    fields: Vec<String>,
}

impl PictureField {
    /// Reads an export's `offers_pictures`, which has one or more fields with spaces between them.
    pub fn all_of(metadata: &Metadata) -> Result<Vec<Self>, String> {
        let Some(value) = metadata.get(OFFERS_PICTURES) else { return Ok(Vec::new()) };
        let fields = value.as_str().and_then(|text| text.split(' ').map(Self::parse).collect());
        fields.ok_or_else(|| {
            format!(
                "`{OFFERS_PICTURES}` is {}: name a method and the field of its result, as in \
                 `{OFFERS_PICTURES} = \"albums.photos.path\"`",
                shortened(value)
            )
        })
    }

    pub fn parse(text: &str) -> Option<Self> {
        if text.split('.').any(str::is_empty) {
            return None;
        }
        let mut names = text.split('.').map(String::from);
        Some(Self { method: names.next()?, fields: names.collect() })
    }

    /// The paths in this field of `result`. A list stands for each of its elements.
    pub fn paths_in<'a>(&self, result: &'a Value) -> Vec<&'a str> {
        let mut paths = Vec::new();
        let mut pending = vec![(result, self.fields.as_slice())];
        while let Some(next) = pending.pop() {
            match next {
                (Value::Array(list), fields) => {
                    pending.extend(list.iter().map(|element| (element, fields)));
                }
                (Value::Object(object), [field, rest @ ..]) => {
                    pending.extend(object.get(field).map(|value| (value, rest)));
                }
                (Value::String(path), []) => paths.push(path.as_str()),
                _ => {}
            }
        }
        paths
    }
}

/// Checks the values that a plugin has given to these keys.
pub fn check(metadata: &Metadata) -> Result<(), String> {
    Need::of(metadata)?;
    PictureField::all_of(metadata).map(drop)
}

fn shortened(value: &Value) -> String {
    value.to_string().chars().take(80).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn metadata(key: &str, value: Value) -> Metadata {
        serde_json::from_value(json!({key: value})).unwrap()
    }

    #[test]
    fn only_the_two_spellings_of_a_need_are_accepted() {
        assert_eq!(Need::of(&Metadata::default()), Ok(None));
        assert_eq!(Need::of(&metadata(NEEDS, json!("programs"))), Ok(Some(Need::Programs)));
        for value in [json!("Network"), json!(""), json!(["network"]), json!(true), json!(null)] {
            assert!(check(&metadata(NEEDS, value)).unwrap_err().contains(r#""network""#));
        }
    }

    #[test]
    fn a_picture_field_selects_only_its_own_values() {
        let fields = PictureField::all_of(&metadata(OFFERS_PICTURES, json!("a.rows.image b")));
        let [nested, whole] = &fields.unwrap()[..] else { panic!("two fields are declared") };
        let result = json!([{"image": "no", "rows": [{"image": "yes"}, {"x": {"image": "no"}}]}]);
        assert_eq!(nested.paths_in(&result), ["yes"]);
        assert_eq!(whole.paths_in(&json!("yes")), ["yes"]);
        assert!(whole.paths_in(&result).is_empty());
        for value in [json!(""), json!("a..b"), json!(true)] {
            assert!(check(&metadata(OFFERS_PICTURES, value)).is_err());
        }
    }
}
