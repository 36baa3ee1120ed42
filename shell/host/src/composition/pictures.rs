//! The pictures that other plugins have pointed a confined plugin to.

use crate::permissions::FileBroker;
use parking_lot::Mutex;
use serde_json::{Value, value::RawValue};
use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    sync::Arc,
};

const KEPT: usize = 4096;
const KEY: &str = "image";

#[derive(Default)]
pub struct NamedPictures {
    /// Guards the latest paths, each with the hand-over of its provider if that is confined.
    named: Mutex<VecDeque<(PathBuf, Option<Arc<FileBroker>>)>>,
}

impl NamedPictures {
    pub(super) fn note(&self, reply: &RawValue, provider: Option<&Arc<FileBroker>>) {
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
                            KEPT,
                        );
                    }
                    values.extend(fields.into_iter().map(|(_, value)| value));
                }
                _ => {}
            }
        }
    }

    /// Whether a plugin that can read the file itself has named it.
    pub fn has(&self, path: &Path) -> bool {
        let providers = Vec::from_iter(
            self.named
                .lock()
                .iter()
                .filter(|(named, _)| named == path)
                .map(|(_, provider)| provider.clone()),
        );
        providers
            .iter()
            .any(|provider| provider.as_ref().is_none_or(|confined| confined.reaches(path, false)))
    }
}
