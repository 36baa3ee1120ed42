//! Looks up parts, exports and rejections in a graph.

use crate::{
    binding::{Binding, ExportIndex},
    core_types::{Graph, Node, PartDef},
    definition::{ExportDef, ImportDef},
    rejection::{Cause, Rejection},
};
use std::sync::Arc;

impl Graph {
    /// Every part, usable or not, in the order in which they were added.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = PartView<'_>> {
        self.nodes.iter().map(|node| PartView { graph: self, node })
    }

    /// The part with this id.
    pub fn part(&self, id: &str) -> Option<PartView<'_>> {
        Some(PartView { graph: self, node: &self.nodes[*self.parts_by_id.get(id)?] })
    }

    /// Every rejection. Root causes come before the rejections that follow from them, and each of
    /// the two groups is sorted by part id.
    pub fn rejections(&self) -> Vec<&Rejection> {
        let mut rejections: Vec<_> =
            self.nodes.iter().filter_map(|node| node.rejection.as_deref()).collect();
        rejections.sort_by_key(|rejection| (rejection.root != rejection.part, &rejection.part));
        rejections
    }

    /// The rejections that lead from the root cause to this part, or none if it is not rejected.
    pub fn chain(&self, id: &str) -> Vec<&Rejection> {
        let rejection_of = |id: &str| self.part(id)?.rejection();
        let mut chain: Vec<_> =
            std::iter::successors(rejection_of(id), |rejection| match &rejection.cause {
                Cause::Dependency { provider, .. } => rejection_of(provider),
                _ => None,
            })
            .collect();
        chain.reverse();
        chain
    }

    /// The index of the part with this id, unless another definition has replaced the part.
    pub(crate) fn find_definition(&self, id: &str, serial: u64) -> Option<usize> {
        self.parts_by_id.get(id).copied().filter(|&part| self.nodes[part].part.0.serial == serial)
    }

    pub(crate) fn part_id(&self, part: usize) -> &Arc<str> {
        self.nodes[part].part.id()
    }

    pub(crate) fn export_at(&self, index: ExportIndex) -> &ExportDef {
        &self.nodes[index.part].part.exports()[index.export]
    }

    /// The id of the part that a binding points to.
    pub(super) fn exporter_id<'a>(&'a self, binding: &'a Binding) -> &'a Arc<str> {
        match binding {
            Binding::Part(index) => self.part_id(index.part),
            Binding::Provided(export) => export.part(),
        }
    }

    pub(super) fn export_indices(&self) -> impl Iterator<Item = ExportIndex> {
        self.nodes.iter().enumerate().flat_map(|(part, node)| {
            (0..node.part.exports().len()).map(move |export| ExportIndex { part, export })
        })
    }
}

/// One part of a [`Graph`].
#[derive(Clone, Copy)]
pub struct PartView<'a> {
    graph: &'a Graph,
    node: &'a Node,
}

impl<'a> PartView<'a> {
    /// The part's id, exports, imports and creation policy.
    pub fn definition(&self) -> &'a PartDef {
        &self.node.part
    }

    /// Whether the part is neither rejected nor switched off.
    pub fn is_usable(&self) -> bool {
        self.node.is_usable
    }

    /// The reason why the part is rejected, if it is.
    pub fn rejection(&self) -> Option<&'a Rejection> {
        self.node.rejection.as_deref()
    }

    /// Each import, with the ids of the parts that it is bound to.
    pub fn bindings(&self) -> impl Iterator<Item = (&'a ImportDef, Vec<&'a Arc<str>>)> + use<'a> {
        let graph = self.graph;
        let imports = self.node.part.imports().iter().zip(&self.node.bindings);
        imports.map(|(import, bindings)| {
            (import, bindings.iter().map(|binding| graph.exporter_id(binding)).collect())
        })
    }
}
