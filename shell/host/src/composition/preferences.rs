//! Settles ambiguities, so that a second provider breaks nothing when it arrives.
//!
//! The user's choice goes first. Otherwise the shell's own service stays, or the provider in use.

use crate::store::{DebouncedWriter, JsonFile, Provider, Providers};
use std::{collections::BTreeSet, sync::Arc, time::Duration};
use tab_compose::{Batch, Cardinality, Graph};

pub struct Preferences {
    file: Arc<JsonFile<Providers>>,
    writer: Arc<DebouncedWriter>,
    /// The shell's services.
    own: Providers,
    in_use: Providers,
    /// What the container has been told.
    applied: Providers,
}

impl Preferences {
    pub fn open(file: JsonFile<Providers>, writer: Arc<DebouncedWriter>, own: Providers) -> Self {
        let in_use = file.read_or_report();
        Self { file: Arc::new(file), writer, own, in_use, applied: Providers::default() }
    }

    /// Adds to the batch what the container has yet to be told, and returns whether there was any.
    pub fn update(&mut self, mut batch: Batch, chosen: &Providers) -> (Batch, bool) {
        let mut wanted = self.own.clone();
        for provider in self.in_use.0.iter().chain(&chosen.0) {
            wanted.set(provider.clone());
        }
        if wanted == self.applied {
            return (batch, false);
        }
        for old in std::mem::replace(&mut self.applied, wanted.clone()).0 {
            batch = batch.forget_preference(old.contract, old.name.as_deref());
        }
        for new in wanted.0 {
            batch = batch.prefer(new.contract, new.name.as_deref(), new.part);
        }
        (batch, true)
    }

    /// Remembers who serves each import of one.
    pub fn note_in_use(&mut self, graph: &Graph) {
        let (known, own, mut bound) = (self.in_use.clone(), &self.own, BTreeSet::new());
        for (import, to) in graph.parts().flat_map(|part| part.bindings()) {
            // The shell's own services are always there to fall back on.
            let is_own =
                import.name.is_none() && own.0.iter().any(|own| own.contract == import.contract);
            if let [part] = to[..]
                && import.cardinality != Cardinality::Many
                && !is_own
            {
                bound.insert((&import.contract, &import.name, part));
            }
        }
        for (contract, name, part) in bound {
            self.in_use.set(Provider {
                contract: contract.clone(),
                name: name.clone(),
                part: part.to_string(),
            });
        }
        if self.in_use != known {
            let (file, in_use) = (self.file.clone(), self.in_use.clone());
            let write = move || file.update(|stored| stored.clone_from(&in_use));
            self.writer.write(self.file.path(), Duration::ZERO, write);
        }
    }
}
