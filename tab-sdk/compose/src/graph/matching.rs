//! Finds the exports that match an import.
//!
//! There are three steps. The *candidates* are the exports that fit the import. The *matches* are
//! the usable candidates and the providers' exports, narrowed by any preference. The *bindings* are
//! the matches, unless an import that takes one export has several.

use crate::{
    binding::{Binding, Bindings, ExportIndex},
    core_types::Graph,
    definition::{Cardinality, ImportDef},
};
use smallvec::smallvec;
use std::sync::Arc;

impl Graph {
    /// The exports that fit `import`, whether or not their parts are usable.
    pub(super) fn candidates<'a>(
        &'a self,
        import: &'a ImportDef,
    ) -> impl Iterator<Item = ExportIndex> + 'a {
        let indices = self.exports_by_key.get(&import.contract.lookup_key(import.name.as_deref()));
        indices.into_iter().flatten().copied().filter(|index| {
            import.matches(self.export_at(*index))
                && import.required_policy().is_compatible_with(self.nodes[index.part].part.policy())
        })
    }

    /// The usable exports that fit `import`. Even an import that takes one export can have several
    /// matches, if no preference chooses between them.
    pub(crate) fn matches(&self, import: &ImportDef) -> Bindings {
        self.matches_from_candidates(import, self.candidates(import).map(Binding::Part).collect())
    }

    pub(super) fn matches_from_candidates(
        &self,
        import: &ImportDef,
        candidates: Bindings,
    ) -> Bindings {
        let mut matches = candidates;
        matches.retain(|binding| match binding {
            Binding::Part(index) => self.nodes[index.part].is_usable,
            Binding::Provided(_) => false,
        });
        let takes_all = import.cardinality == Cardinality::Many;
        for provider in &self.rules.providers {
            if takes_all || matches.is_empty() {
                let provided = provider.exports(import).into_iter();
                let fitting = provided.filter(|export| import.matches(export.definition()));
                matches.extend(fitting.map(|export| Binding::Provided(Box::new(export))));
                matches.sort_by_cached_key(|binding| self.sort_key(binding));
            }
        }
        if !takes_all
            && matches.len() > 1
            && let Some(preferred) = self.position_of_preferred(import, &matches)
        {
            return smallvec![matches.swap_remove(preferred)];
        }
        matches
    }

    fn position_of_preferred(&self, import: &ImportDef, matches: &[Binding]) -> Option<usize> {
        let key = (import.contract.clone(), import.name.clone());
        let preferred = self.rules.preferences.get(&key)?;
        matches.iter().position(|binding| self.exporter_id(binding) == preferred)
    }

    /// The exports that `import` receives.
    pub(crate) fn bind(&self, import: &ImportDef) -> Bindings {
        discard_if_ambiguous(import, self.matches(import))
    }

    /// The export with this lookup key, if there is exactly one and its part is usable.
    #[inline]
    pub(crate) fn sole_export(&self, key: u64) -> Option<ExportIndex> {
        match self.exports_by_key.get(&key)?[..] {
            [index] if self.nodes[index.part].is_usable => Some(index),
            _ => None,
        }
    }

    /// Many-imports are sorted by `order` metadata, and then by part id.
    pub(super) fn sort_key(&self, binding: &Binding) -> (i64, Arc<str>) {
        let metadata = match binding {
            Binding::Part(index) => &self.export_at(*index).metadata,
            Binding::Provided(export) => export.metadata(),
        };
        (metadata.order(), self.exporter_id(binding).clone())
    }
}

/// An import that takes one export gets none if several match.
pub(super) fn discard_if_ambiguous(import: &ImportDef, matches: Bindings) -> Bindings {
    let is_ambiguous = import.cardinality != Cardinality::Many && matches.len() > 1;
    if is_ambiguous { Bindings::new() } else { matches }
}
