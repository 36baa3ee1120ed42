//! Chooses between providers of the same contract, so that installing a second one breaks nothing.
//!
//! The user's choice has priority. Otherwise the shell's own service, or the provider already in
//! use, is kept.

use crate::store::{DebouncedWriter, JsonFile, Provider, Providers};
use std::{collections::BTreeSet, sync::Arc, time::Duration};
use tab_compose::{Batch, Cardinality, Graph};

/// The preferred provider of each contract.
pub struct Preferences {
    file: Arc<JsonFile<Providers>>,
    writer: Arc<DebouncedWriter>,
    /// The shell's services.
    shell_services: Providers,
    in_use: Providers,
    /// The preferences that the container currently has.
    applied: Providers,
}

impl Preferences {
    pub fn open(
        file: JsonFile<Providers>,
        writer: Arc<DebouncedWriter>,
        shell_services: Providers,
    ) -> Self {
        let in_use = file.read_or_report();
        Self { file: Arc::new(file), writer, shell_services, in_use, applied: Providers::default() }
    }

    /// Adds any changed preferences to the batch, and returns whether there were any.
    pub fn update(&mut self, mut batch: Batch, chosen: &Providers) -> (Batch, bool) {
        let mut wanted = self.shell_services.clone();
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

    /// Saves the provider of each import that takes a single export.
    pub fn record_in_use(&mut self, graph: &Graph) {
        let known = self.in_use.clone();
        let shell_services = &self.shell_services;
        let mut bound = BTreeSet::new();
        for (import, to) in graph.parts().flat_map(|part| part.bindings()) {
            // The shell's own services are always there to fall back on.
            let is_own = import.name.is_none()
                && shell_services
                    .0
                    .iter()
                    .any(|shell_services| shell_services.contract == import.contract);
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
            let file = self.file.clone();
            let in_use = self.in_use.clone();
            let write = move || file.update(|stored| stored.clone_from(&in_use));
            self.writer.write(self.file.path(), Duration::ZERO, write);
        }
    }
}
