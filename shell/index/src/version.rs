//! A plugin's version, and the order of versions.

use serde::{Deserialize, Serialize};
use std::{cmp::Ordering, fmt, str::FromStr};

/// A semantic version, in which the minor and patch numbers may be left out. It is displayed as it
/// was written.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Version {
    text: String,
    parsed: semver::Version,
}

impl Version {
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn is_prerelease(&self) -> bool {
        !self.parsed.pre.is_empty()
    }
}

impl FromStr for Version {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (numbers, suffix) = text.split_at(text.find(['-', '+']).unwrap_or(text.len()));
        let padding = ".0".repeat(2usize.saturating_sub(numbers.matches('.').count()));
        match semver::Version::parse(&format!("{numbers}{padding}{suffix}")) {
            Ok(parsed) if text.len() <= 64 => Ok(Self { text: text.into(), parsed }),
            _ => Err(format!("{text:?} is not a version; write it like 1.2.3 or 2.0.0-beta.1")),
        }
    }
}

impl TryFrom<String> for Version {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Version> for String {
    fn from(version: Version) -> Self {
        version.text
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        self.parsed.cmp(&other.parsed)
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.parsed == other.parsed
    }
}

impl Eq for Version {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_ordered_by_number_and_may_be_short() {
        let ascending = ["0.9", "1-beta", "1", "1.2.0", "1.10.0-rc.2", "1.10.0-rc.10", "1.10"];
        let versions = ascending.map(|text| text.parse::<Version>().unwrap());
        assert!(versions.is_sorted_by(|earlier, later| earlier < later));
        assert_eq!(versions.map(String::from), ascending);
        for text in ["", "one", "1.2.3.4", "1.", "../1"] {
            assert!(text.parse::<Version>().is_err(), "{text}");
        }
    }
}
