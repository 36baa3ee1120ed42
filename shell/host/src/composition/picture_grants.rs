//! Tracks the pictures that a sandboxed plugin may read because another plugin's response named
//! them in an `image` field.

use crate::permissions::{AccessMode, FileBroker};
use parking_lot::Mutex;
use serde_json::{Value, value::RawValue};
use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    sync::Arc,
};

const MAX_GRANTS: usize = 4096;
const KEY: &str = "image";

/// The pictures that have been named to one plugin.
#[derive(Default)]
pub struct PictureGrants {
    /// The most recent paths, each with the file broker of its provider if that provider is
    /// sandboxed.
    named: Mutex<VecDeque<(PathBuf, Option<Arc<FileBroker>>)>>,
}

impl PictureGrants {
    pub(super) fn record(&self, reply: &RawValue, provider: Option<&Arc<FileBroker>>) {
        if !reply.get().contains(KEY) {
            return;
        }
        let mut values = Vec::from_iter(serde_json::from_str::<Value>(reply.get()));
        let mut named = self.named.lock();
        while let Some(value) = values.pop() {
            match value {
                Value::Array(more) => values.extend(more),
                Value::Object(fields) => {
                    if let Some(path) = fields.get(KEY).and_then(Value::as_str) {
                        crate::concurrency::push_bounded(
                            &mut named,
                            (path.into(), provider.cloned()),
                            MAX_GRANTS,
                        );
                    }
                    values.extend(fields.into_iter().map(|(_, value)| value));
                }
                _ => {}
            }
        }
    }

    /// Whether `path` was named by a provider that can read the file itself.
    pub fn allows(&self, path: &Path) -> bool {
        let providers = Vec::from_iter(
            self.named
                .lock()
                .iter()
                .filter(|(named, _)| named == path)
                .map(|(_, provider)| provider.clone()),
        );
        providers.iter().any(|provider| {
            provider.as_ref().is_none_or(|confined| confined.can_access(path, AccessMode::Read))
        })
    }
}
