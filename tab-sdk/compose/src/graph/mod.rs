//! The second stage: parts validated against each other. A graph holds no instances.

mod components;
mod explain;
mod validate;

use crate::{
    Cardinality, Cause, ContractId, Export, ExportDef, ExportProvider, ImportDef, PartDef,
    Rejection,
};
use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};
use std::sync::{Arc, OnceLock};

/// Where an export is in the graph.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Slot {
    pub part: usize,
    pub export: usize,
}

#[derive(Clone)]
pub(crate) enum Binding {
    Part(Slot),
    Provided(Box<Export>),
}

/// Nearly every such list has one element, which then needs no allocation.
pub(crate) type Bindings = SmallVec<[Binding; 1]>;

/// The parts that each part points to.
pub(crate) type Edges = SmallVec<[usize; 4]>;

pub(crate) struct Node {
    pub part: PartDef,
    /// One list for each import.
    pub bindings: Vec<Bindings>,
    pub rejection: Option<Box<Rejection>>,
    /// Whether its imports lead back to it, which lazy ones may.
    pub in_loop: bool,
    /// Neither rejected nor switched off. It is kept here, as looking it up misses the cache.
    usable: bool,
}

impl Node {
    pub fn is_usable(&self) -> bool {
        self.usable
    }
}

/// What decides bindings, besides the parts.
#[derive(Clone, Default)]
pub(crate) struct Rules {
    pub preferences: HashMap<(ContractId, Option<String>), Arc<str>>,
    pub providers: Vec<Arc<dyn ExportProvider>>,
}

/// An immutable picture of a composition: what each import is bound to, and what is rejected.
#[derive(Default)]
pub struct Graph {
    pub(crate) nodes: Vec<Node>,
    pub(crate) by_id: HashMap<Arc<str>, usize>,
    pub(crate) rules: Rules,
    /// Dependencies before their dependants.
    pub(crate) order: Vec<usize>,
    /// By contract and name, each list in many-import order.
    by_key: HashMap<u64, SmallVec<[Slot; 1]>>,
    /// By contract id alone. Only explanations need it.
    by_contract: OnceLock<HashMap<String, Vec<Slot>>>,
}

impl Graph {
    /// Every part, usable or not, in the order of adding.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = PartView<'_>> {
        self.nodes.iter().map(|node| PartView { graph: self, node })
    }

    /// The part with this id.
    pub fn part(&self, id: &str) -> Option<PartView<'_>> {
        Some(PartView { graph: self, node: &self.nodes[*self.by_id.get(id)?] })
    }

    /// Every rejection: the root causes first, then what they took down, each by id.
    pub fn rejections(&self) -> Vec<&Rejection> {
        let mut all: Vec<_> = self.nodes.iter().filter_map(|n| n.rejection.as_deref()).collect();
        all.sort_by_key(|rejection| (rejection.root != rejection.part, &rejection.part));
        all
    }

    /// The rejections that lead from the root cause to this part. Empty if it is not rejected.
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

    pub(crate) fn export_at(&self, slot: Slot) -> &ExportDef {
        &self.nodes[slot.part].part.exports()[slot.export]
    }

    pub(crate) fn provider_id<'a>(&'a self, binding: &'a Binding) -> &'a Arc<str> {
        match binding {
            Binding::Part(slot) => self.nodes[slot.part].part.id(),
            Binding::Provided(export) => export.part(),
        }
    }

    /// The exports that fit, whether or not their parts are usable.
    fn candidates<'a>(&'a self, import: &'a ImportDef) -> impl Iterator<Item = Slot> + 'a {
        let slots = self.by_key.get(&import.contract.key(import.name.as_deref()));
        slots.into_iter().flatten().copied().filter(|slot| {
            import.matches(self.export_at(*slot))
                && import.required_policy().suits(self.nodes[slot.part].part.policy())
        })
    }

    /// The usable matches. There may be several for an import of one, if no preference settles it.
    pub(crate) fn matches(&self, import: &ImportDef) -> Bindings {
        self.matches_among(import, self.candidates(import).map(Binding::Part).collect())
    }

    fn matches_among(&self, import: &ImportDef, mut found: Bindings) -> Bindings {
        found.retain(|found| matches!(found, Binding::Part(slot) if self.nodes[slot.part].usable));
        let takes_all = import.cardinality == Cardinality::Many;
        for provider in &self.rules.providers {
            if takes_all || found.is_empty() {
                let provided = provider.exports(import).into_iter();
                let fitting = provided.filter(|export| import.matches(export.definition()));
                found.extend(fitting.map(|export| Binding::Provided(Box::new(export))));
                found.sort_by_cached_key(|binding| self.sort_key(binding));
            }
        }
        if !takes_all
            && found.len() > 1
            && let Some(preferred) =
                self.rules.preferences.get(&(import.contract.clone(), import.name.clone()))
            && let Some(at) = found.iter().position(|found| self.provider_id(found) == preferred)
        {
            return smallvec![found.swap_remove(at)];
        }
        found
    }

    /// What the import gets.
    pub(crate) fn bind(&self, import: &ImportDef) -> Bindings {
        unless_ambiguous(import, self.matches(import))
    }

    /// The one usable unnamed export with this key, if that settles a plain query.
    #[inline]
    pub(crate) fn sole_export(&self, key: u64) -> Option<Slot> {
        match self.by_key.get(&key)?[..] {
            [slot] if self.nodes[slot.part].is_usable() => Some(slot),
            _ => None,
        }
    }

    fn sort_key(&self, binding: &Binding) -> (i64, Arc<str>) {
        let metadata = match binding {
            Binding::Part(slot) => &self.export_at(*slot).metadata,
            Binding::Provided(export) => export.metadata(),
        };
        (metadata.order(), self.provider_id(binding).clone())
    }

    fn slots(&self) -> impl Iterator<Item = Slot> {
        self.nodes.iter().enumerate().flat_map(|(part, node)| {
            (0..node.part.exports().len()).map(move |export| Slot { part, export })
        })
    }
}

fn unless_ambiguous(import: &ImportDef, found: Bindings) -> Bindings {
    if import.cardinality != Cardinality::Many && found.len() > 1 { Bindings::new() } else { found }
}

/// One part of a [`Graph`].
#[derive(Clone, Copy)]
pub struct PartView<'a> {
    graph: &'a Graph,
    node: &'a Node,
}

impl<'a> PartView<'a> {
    /// Its id, exports, imports and policy.
    pub fn definition(&self) -> &'a PartDef {
        &self.node.part
    }

    /// Whether it is neither rejected nor switched off.
    pub fn is_usable(&self) -> bool {
        self.node.is_usable()
    }

    /// Why it is rejected, if it is.
    pub fn rejection(&self) -> Option<&'a Rejection> {
        self.node.rejection.as_deref()
    }

    /// Each import with the ids of the parts that it is bound to.
    pub fn bindings(&self) -> impl Iterator<Item = (&'a ImportDef, Vec<&'a Arc<str>>)> + use<'a> {
        let graph = self.graph;
        let bound = self.node.part.imports().iter().zip(&self.node.bindings);
        bound.map(|(import, to)| (import, to.iter().map(|to| graph.provider_id(to)).collect()))
    }
}
