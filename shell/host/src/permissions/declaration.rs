//! The permissions that a plugin declares, and how two sets of permissions compare.

use serde::{Deserialize, Serialize};
use std::path::Path;

const MAX_PATHS: usize = 256;

/// How a plugin may use a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AccessMode {
    Read,
    /// Writing includes reading.
    Write,
}

impl AccessMode {
    /// Converts the `write` field of a request or of a report from the sandbox.
    pub fn from_write_flag(write: bool) -> Self {
        if write { Self::Write } else { Self::Read }
    }

    /// Whether a grant of this mode allows a use in the `needed` mode.
    pub fn includes(self, needed: Self) -> bool {
        self == Self::Write || needed == Self::Read
    }
}

/// A set of permissions. Paths are kept as written: absolute, or starting with `~`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Permissions {
    pub read: Vec<String>,
    /// These paths can also be read.
    pub write: Vec<String>,
    pub network: bool,
    pub programs: bool,
}

impl Permissions {
    /// Parses a declaration. Unknown keys, which a later version may define, grant nothing.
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

    /// Every path, with the mode in which it may be used.
    pub fn paths(&self) -> impl Iterator<Item = (&str, AccessMode)> {
        let write = self.write.iter().map(|path| (&**path, AccessMode::Write));
        self.read.iter().map(|path| (&**path, AccessMode::Read)).chain(write)
    }

    /// Describes each permission as a phrase that completes the sentence "It may ...".
    pub fn phrases(&self) -> Vec<String> {
        let describe = |(path, mode)| match mode {
            AccessMode::Read => format!("read {path}"),
            AccessMode::Write => format!("read and change {path}"),
        };
        let mut phrases: Vec<_> = self.paths().map(describe).collect();
        if self.network {
            phrases.push("use the network".into());
        }
        phrases
    }

    /// What both `self` and `other` allow.
    pub fn intersection(&self, other: &Self) -> Self {
        let mut both = Self {
            network: self.network && other.network,
            programs: self.programs && other.programs,
            ..Self::default()
        };
        let is_inside =
            |path: &str, folder: &str| Path::new(path).starts_with(folder) && !path.contains("..");
        for (path, mode) in self.paths() {
            for (other_path, other_mode) in other.paths() {
                let narrower = if path == other_path || is_inside(path, other_path) {
                    path
                } else if is_inside(other_path, path) {
                    other_path
                } else {
                    continue;
                };
                let list = match (mode, other_mode) {
                    (AccessMode::Write, AccessMode::Write) => &mut both.write,
                    _ => &mut both.read,
                };
                if !list.iter().any(|known| known == narrower) {
                    list.push(narrower.into());
                }
            }
        }
        both.read.retain(|path| !both.write.contains(path));
        both
    }

    /// The permissions in `self` that `other` does not cover.
    pub fn added_since(&self, other: &Self) -> Self {
        let lacking = |paths: &[String], mode: AccessMode| {
            let covers = |path: &String| {
                other.paths().any(|(known, known_mode)| {
                    known_mode.includes(mode)
                        && Path::new(path).starts_with(known)
                        && !path.contains("..")
                        || known == path && known_mode == mode
                })
            };
            paths.iter().filter(|path| !covers(path)).cloned().collect()
        };
        Self {
            read: lacking(&self.read, AccessMode::Read),
            write: lacking(&self.write, AccessMode::Write),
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
    fn an_intersection_has_the_narrower_path_and_the_weaker_mode() {
        let first = r#"{"read": ["~/c/../d"], "write": ["~/a", "~/b/x", "~/e"], "network": true}"#;
        let first = parse(first).unwrap();
        let second = parse(r#"{"read": ["~/a/y", "~/c", "~/ee"], "write": ["~/b"]}"#).unwrap();
        let both = parse(r#"{"read": ["~/a/y"], "write": ["~/b/x"]}"#).unwrap();
        assert_eq!(first.intersection(&second), both);
        assert_eq!(second.intersection(&first), both);
    }

    #[test]
    fn an_update_asks_for_more_only_beyond_what_is_covered() {
        let old = parse(r#"{"read": ["~/a"], "write": ["~/b"]}"#).unwrap();
        let new = r#"{"read": ["~/a/x", "~/b", "~/a/../c", "~/ab"], "write": ["~/a", "~/b/y"], "network": true}"#;
        let more = r#"{"read": ["~/a/../c", "~/ab"], "write": ["~/a"], "network": true}"#;
        assert_eq!(Ok(parse(new).unwrap().added_since(&old)), parse(more));
    }
}
