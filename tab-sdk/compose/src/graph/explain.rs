//! Explains why an import has no binding.

use crate::{
    binding::ExportIndex,
    core_types::Graph,
    definition::{Cardinality, ImportDef},
    error::Error,
    rejection::{Cause, Mismatch, NearMiss},
};
use foldhash::HashMap;

const MAX_NEAR_MISSES: usize = 8;

impl Graph {
    /// The reason why `import` gets no export, or `None` if it gets at least one.
    ///
    /// The import does not have to be a required one.
    pub fn why_unfilled(&self, import: &ImportDef) -> Option<Cause> {
        let matches = self.matches(import);
        if matches.is_empty() {
            return Some(self.why_no_match(import));
        }
        if matches.len() > 1 && import.cardinality != Cardinality::Many {
            let ids = matches.iter().map(|binding| self.exporter_id(binding).clone());
            return Some(Cause::Ambiguous { import: import.clone(), candidates: ids.collect() });
        }
        None
    }

    /// The cause for an import that is known to have no matches.
    pub(super) fn why_no_match(&self, import: &ImportDef) -> Cause {
        let rejection_of = |index: ExportIndex| self.nodes[index.part].rejection.as_ref();
        match self.candidates(import).find_map(rejection_of) {
            Some(rejection) => {
                Cause::Dependency { import: import.clone(), provider: rejection.part.clone() }
            }
            None => {
                Cause::Missing { import: import.clone(), near_misses: self.near_misses(import) }
            }
        }
    }

    /// The error for a query that needs one export and gets none. If the exporter is rejected, the
    /// error gives the root cause.
    pub(crate) fn unresolved_error(&self, import: &ImportDef) -> Error {
        let cause = self.why_unfilled(import).unwrap_or_else(|| self.why_no_match(import));
        if let Cause::Dependency { provider, .. } = &cause
            && let Some(&root) = self.chain(provider).first()
        {
            return Error::Rejected(Box::new(root.clone()));
        }
        Error::Unresolved(Box::new(cause))
    }

    fn near_misses(&self, import: &ImportDef) -> Vec<NearMiss> {
        let by_contract_id =
            self.exports_by_contract_id.get_or_init(|| self.group_by_contract_id());
        let indices = by_contract_id.get(&*import.contract.id).into_iter().flatten();
        indices.filter_map(|index| self.near_miss(import, *index)).take(MAX_NEAR_MISSES).collect()
    }

    /// Groups all exports by their contract's id. Each group is sorted by part id.
    fn group_by_contract_id(&self) -> HashMap<String, Vec<ExportIndex>> {
        let mut groups = HashMap::<String, Vec<ExportIndex>>::default();
        let mut indices: Vec<_> = self.export_indices().collect();
        indices.sort_by_key(|index| self.part_id(index.part));
        for index in indices {
            groups.entry(self.export_at(index).contract.id.to_string()).or_default().push(index);
        }
        groups
    }

    fn near_miss(&self, import: &ImportDef, index: ExportIndex) -> Option<NearMiss> {
        let part = &self.nodes[index.part].part;
        let export = self.export_at(index);
        let mismatch = if export.contract.version != import.contract.version {
            Mismatch::Version(export.contract.version)
        } else if export.name != import.name {
            Mismatch::Name(export.name.clone())
        } else if !import.required_policy().is_compatible_with(part.policy()) {
            Mismatch::Policy(part.policy())
        } else if let Some(key) = import.missing_metadata_key(export) {
            Mismatch::Metadata(key.clone())
        } else {
            Mismatch::Unavailable(part.unavailable()?.to_owned())
        };
        Some(NearMiss { part: part.id().clone(), mismatch })
    }
}
