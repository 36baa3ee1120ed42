//! Tracks the pictures that other plugins have offered to one sandboxed plugin.
//!
//! An export declares which fields of its results are offers. No other field gives access to a file.

use crate::{
    concurrency::push_bounded,
    permissions::{AccessMode, FileBroker},
    store::OpenFile,
    supervisor::Helper,
};
use parking_lot::Mutex;
use serde_json::{Value, value::RawValue};
use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    sync::{Arc, Weak},
};
use tab_compose::{ContractId, ExportDef};
use tab_core::{Error, Result};
use tab_protocol::metadata::PictureField;

const MAX_OFFERS: usize = 4096;
const MAX_PATH_BYTES: usize = 4096;

/// The fields in which `export` offers pictures.
pub(super) fn picture_fields(export: &ExportDef) -> Vec<PictureField> {
    let mut fields = PictureField::all_of(&export.metadata).unwrap_or_default();
    // This contract defines its offer itself, because it is older than the metadata.
    if export.contract == ContractId::new("tabshell.home.cards", 1) {
        fields.extend(PictureField::parse("cards.rows.image"));
    }
    fields
}

/// The plugin that made an offer. The offer ends with its helper, and so with its permissions.
#[derive(Clone)]
pub(super) struct PictureProvider {
    helper: Weak<Helper>,
    /// `Some` if the plugin is sandboxed.
    broker: Option<Weak<FileBroker>>,
}

impl PictureProvider {
    pub fn new(helper: &Arc<Helper>, broker: Option<&Arc<FileBroker>>) -> Self {
        Self { helper: Arc::downgrade(helper), broker: broker.map(Arc::downgrade) }
    }

    /// Opens `path`, or returns `None` if this plugin may not read it.
    fn open(&self, path: &Path) -> Option<std::io::Result<OpenFile>> {
        if self.helper.upgrade()?.exit_info().is_some() {
            return None;
        }
        let Some(broker) = &self.broker else { return Some(OpenFile::open(path)) };
        let broker = broker.upgrade()?;
        // Opening a device can have effects, so a path that is plainly forbidden is never opened.
        if !broker.can_access(path, AccessMode::Read) {
            return None;
        }
        // The path may have changed since, so the descriptor decides. The reason for a failure is
        // withheld, as it could describe a file that the plugin may not see.
        OpenFile::open(path).ok().filter(|file| broker.can_read(file)).map(Ok)
    }
}

/// The most recent offers to one plugin.
#[derive(Default)]
pub struct PictureGrants {
    offers: Mutex<VecDeque<(PathBuf, PictureProvider)>>,
}

impl PictureGrants {
    /// Records the paths in these fields of a method's result.
    pub(super) fn record(
        &self,
        result: &RawValue,
        fields: &[PictureField],
        from: &PictureProvider,
    ) {
        let Ok(result) = serde_json::from_str::<Value>(result.get()) else { return };
        let paths = fields.iter().flat_map(|field| field.paths_in(&result));
        let mut offers = self.offers.lock();
        for path in paths.filter(|path| path.len() <= MAX_PATH_BYTES).map(Path::new) {
            if path.is_absolute() {
                push_bounded(&mut offers, (path.into(), from.clone()), MAX_OFFERS);
            }
        }
    }

    /// Opens `path`, if it was offered by a plugin that may itself read the file that is opened.
    pub fn open(&self, path: &Path) -> Result<OpenFile> {
        let mut providers: Vec<PictureProvider> = Vec::new();
        for (offered, provider) in &*self.offers.lock() {
            if offered == path && !providers.iter().any(|it| it.helper.ptr_eq(&provider.helper)) {
                providers.push(provider.clone());
            }
        }
        let name = path.display();
        match providers.iter().find_map(|provider| provider.open(path)) {
            Some(opened) => {
                opened.map_err(|error| Error::new(format!("cannot read {name}: {error}")))
            }
            None => Err(Error::new(format!(
                "no other plugin that can read {name} has offered it; \
                 its provider must declare `offers_pictures` in the export"
            ))),
        }
    }
}
