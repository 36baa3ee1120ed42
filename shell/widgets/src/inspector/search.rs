//! Matches items against the text in the inspector's filter box.

use tab_host::{diagnostics::CallKey, snapshot::PartInfo};

/// A case-insensitive search for a substring. An empty search matches everything.
#[derive(Clone, Default, PartialEq)]
pub struct Search(String);

impl Search {
    pub fn new(text: &str) -> Self {
        Self(text.trim().to_lowercase())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether any of `texts` matches.
    pub fn matches<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> bool {
        self.is_empty() || texts.into_iter().any(|text| text.to_lowercase().contains(&self.0))
    }

    /// Whether the part's id, or the id of a contract that it exports, matches.
    pub fn matches_part(&self, part: &PartInfo) -> bool {
        let contracts = part.exports.iter().map(|export| &*export.definition.contract.id);
        self.matches(std::iter::once(&*part.id).chain(contracts))
    }

    pub fn matches_call(&self, key: &CallKey) -> bool {
        self.matches([&*key.contract, &key.method, &key.caller, &key.provider])
    }
}
