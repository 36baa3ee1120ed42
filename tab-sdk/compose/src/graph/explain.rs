//! Says why an import got nothing.

use super::{Graph, Slot};
use crate::{Cardinality, Cause, Error, ImportDef, Mismatch, NearMiss};
use foldhash::HashMap;

const MAX_NEAR_MISSES: usize = 8;

impl Graph {
    /// Why `import` gets nothing, be it required or not. `None` if it gets something.
    pub fn why_unfilled(&self, import: &ImportDef) -> Option<Cause> {
        let found = self.matches(import);
        if found.len() > 1 && import.cardinality != Cardinality::Many {
            let candidates = found.iter().map(|found| self.provider_id(found).clone()).collect();
            return Some(Cause::Ambiguous { import: import.clone(), candidates });
        }
        found.is_empty().then(|| self.why_empty(import))
    }

    pub(super) fn why_empty(&self, import: &ImportDef) -> Cause {
        let rejected = |slot: Slot| self.nodes[slot.part].rejection.as_ref();
        match self.candidates(import).find_map(rejected) {
            Some(rejection) => {
                Cause::Dependency { import: import.clone(), provider: rejection.part.clone() }
            }
            None => {
                Cause::Missing { import: import.clone(), near_misses: self.near_misses(import) }
            }
        }
    }

    /// The error of a query that needs one export and gets none. It leads with the root cause.
    pub(crate) fn unresolved(&self, import: &ImportDef) -> Error {
        let cause = self.why_unfilled(import).unwrap_or_else(|| self.why_empty(import));
        if let Cause::Dependency { provider, .. } = &cause
            && let Some(&root) = self.chain(provider).first()
        {
            return Error::Rejected(Box::new(root.clone()));
        }
        Error::Unresolved(Box::new(cause))
    }

    fn near_misses(&self, import: &ImportDef) -> Vec<NearMiss> {
        let by_contract = self.by_contract.get_or_init(|| {
            let mut index = HashMap::<String, Vec<Slot>>::default();
            let mut slots: Vec<_> = self.slots().collect();
            slots.sort_by_key(|slot| self.nodes[slot.part].part.id());
            for slot in slots {
                index.entry(self.export_at(slot).contract.id.to_string()).or_default().push(slot);
            }
            index
        });
        let slots = by_contract.get(&*import.contract.id).into_iter().flatten();
        slots.filter_map(|slot| self.near_miss(import, *slot)).take(MAX_NEAR_MISSES).collect()
    }

    fn near_miss(&self, import: &ImportDef, slot: Slot) -> Option<NearMiss> {
        let (part, export) = (&self.nodes[slot.part].part, self.export_at(slot));
        let mismatch = if export.contract.version != import.contract.version {
            Mismatch::Version(export.contract.version)
        } else if export.name != import.name {
            Mismatch::Name(export.name.clone())
        } else if !import.required_policy().suits(part.policy()) {
            Mismatch::Policy(part.policy())
        } else if let Some(key) = import.absent_key(export) {
            Mismatch::Metadata(key.clone())
        } else {
            Mismatch::Unavailable(part.unavailable()?.to_owned())
        };
        Some(NearMiss { part: part.id().clone(), mismatch })
    }
}
