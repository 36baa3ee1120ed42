use serde::{Deserialize, Serialize};
use std::path::Path;

const MAX_PATHS: usize = 256;

/// Paths are as they were written: absolute, or starting with `~`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Permissions {
    pub read: Vec<String>,
    /// These can be read too.
    pub write: Vec<String>,
    pub network: bool,
    pub programs: bool,
}

impl Permissions {
    /// Reads a declaration. A key of a later version grants nothing, as an absent one does.
    pub fn parse(json: &[u8]) -> Result<Self, String> {
        let malformed = |reason: String| {
            format!(
                "its permissions are malformed: {reason}; they should be like \
                 {{\"read\": [\"~/Notes\"], \"network\": true}}"
            )
        };
        let object = serde_json::from_slice(json).map(serde_json::Value::Object);
        let permissions =
            object.and_then(Self::deserialize).map_err(|error| malformed(error.to_string()))?;
        if permissions.paths().count() > MAX_PATHS {
            return Err(malformed(format!("there are more than {MAX_PATHS} paths")));
        }
        let is_rooted =
            |path: &str| path == "~" || path.starts_with("~/") || Path::new(path).has_root();
        if let Some((path, _)) =
            permissions.paths().find(|(path, _)| !is_rooted(path) || path.contains('\0'))
        {
            return Err(malformed(format!("the path {path:?} starts with neither / nor ~/")));
        }
        Ok(permissions)
    }

    /// Each path, and whether it may be written.
    pub fn paths(&self) -> impl Iterator<Item = (&str, bool)> {
        let write = self.write.iter().map(|path| (&**path, true));
        self.read.iter().map(|path| (&**path, false)).chain(write)
    }

    /// Each completes the sentence "it may ...".
    pub fn phrases(&self) -> Vec<String> {
        let path = |(path, write)| format!("read {}{path}", if write { "and change " } else { "" });
        let network = self.network.then(|| "use the network".into());
        self.paths().map(path).chain(network).collect()
    }

    /// What this has and `other` lacks.
    pub fn beyond(&self, other: &Self) -> Self {
        let lacking = |paths: &[String], write: bool| {
            let covers = |path: &String| {
                other.paths().any(|(known, writes)| {
                    (writes || !write) && Path::new(path).starts_with(known) && !path.contains("..")
                        || known == path && writes == write
                })
            };
            paths.iter().filter(|path| !covers(path)).cloned().collect()
        };
        Self {
            read: lacking(&self.read, false),
            write: lacking(&self.write, true),
            network: self.network && !other.network,
            programs: self.programs && !other.programs,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(json: &str) -> Result<Permissions, String> {
        Permissions::parse(json.as_bytes())
    }

    #[test]
    fn absent_and_unknown_keys_grant_nothing() {
        assert_eq!(parse(r#"{"camera": true}"#), Ok(Permissions::default()));
    }

    #[test]
    fn each_malformed_declaration_has_its_reason() {
        for (json, reason) in [
            ("", "EOF"),
            ("[]", "expected a map"),
            (r#"{"network": "yes"}"#, "expected a boolean"),
            (r#"{"read": "~/a"}"#, "expected a sequence"),
            (r#"{"read": ["Notes"]}"#, "neither / nor ~/"),
            (r#"{"write": ["~root/a"]}"#, "neither / nor ~/"),
            (r#"{"write": [""]}"#, "neither / nor ~/"),
        ] {
            assert!(parse(json).unwrap_err().contains(reason), "{json}: {:?}", parse(json));
        }
    }

    #[test]
    fn an_update_asks_for_more_only_beyond_what_is_covered() {
        let old = parse(r#"{"read": ["~/a"], "write": ["~/b"]}"#).unwrap();
        let new = r#"{"read": ["~/a/x", "~/b", "~/a/../c", "~/ab"], "write": ["~/a", "~/b/y"], "network": true}"#;
        let more = r#"{"read": ["~/a/../c", "~/ab"], "write": ["~/a"], "network": true}"#;
        assert_eq!(Ok(parse(new).unwrap().beyond(&old)), parse(more));
    }
}
