//! Computes a container's state after a batch, including which instances survive the batch.
//!
//! Nothing here changes the container. `apply.rs` puts the resulting [`Plan`] into effect.

use crate::{
    batch::Batch,
    binding::{Binding, BindingRules, Edges},
    core_types::{Change, Contents, Graph, Node, Origin, PartDef, Snapshot},
    definition::Cardinality,
    error::{Error, Result},
    part_state::PartState,
    rejection::Cause,
};
use foldhash::HashSet;
use std::sync::Arc;

/// The state that a container would have after a batch.
pub(crate) struct Plan {
    pub contents: Contents,
    pub snapshot: Snapshot,
    pub change: Change,
}

impl Contents {
    pub fn plan(&self, old: &Snapshot, batch: &Batch) -> Result<Plan> {
        let contents = self.after_batch(batch, &old.graph)?;
        let rules = rules_after_batch(&old.graph.rules, batch);
        let mut previous =
            Previous { snapshot: old, retried: batch.retry.iter().cloned().collect() };
        loop {
            let parts = contents.parts.iter().map(|(part, _)| part.clone());
            let graph = Graph::compose(parts, rules.clone(), |part| previous.failure(part))?;
            let unchanged = previous.unchanged_parts(&graph);
            let to_retry = failed_parts_to_retry(&graph, &unchanged);
            if to_retry.is_empty() {
                let part_states = previous.part_states(&graph, &unchanged);
                let snapshot = Snapshot { graph: Arc::new(graph), part_states };
                let change = describe_change(&old.graph, &snapshot.graph, &unchanged);
                return Ok(Plan { contents, snapshot, change });
            }
            // Retried parts become usable, which can change other bindings, so compose again.
            previous.retried.extend(to_retry);
        }
    }

    fn after_batch(&self, batch: &Batch, old: &Graph) -> Result<Self> {
        let mut named_ids = batch.remove.iter().chain(&batch.retry);
        if let Some(unknown) = named_ids.find(|id| !old.parts_by_id.contains_key(*id)) {
            return Err(Error::UnknownPart(unknown.clone()));
        }
        let removed: HashSet<_> = batch.remove.iter().collect();
        let stays = |(part, origin): &&(PartDef, Origin)| {
            let is_read_again = batch.refresh && *origin == Origin::Catalog;
            !removed.contains(part.id()) && !is_read_again
        };
        let mut parts: Vec<_> = self.parts.iter().filter(stays).cloned().collect();
        let catalogs = [&self.catalogs[..], &batch.catalogs].concat();
        let catalogs_to_read = if batch.refresh { &catalogs } else { &batch.catalogs };
        for catalog in catalogs_to_read {
            parts.extend(catalog.parts()?.into_iter().map(|part| (part, Origin::Catalog)));
        }
        parts.extend(batch.add.iter().map(|part| (part.clone(), Origin::AddedDirectly)));
        Ok(Self { parts, catalogs })
    }
}

fn rules_after_batch(old: &BindingRules, batch: &Batch) -> BindingRules {
    let mut rules = old.clone();
    rules.providers.extend(batch.providers.iter().cloned());
    for preference in batch.preferences.iter().cloned() {
        let key = (preference.contract, preference.name);
        match preference.part {
            Some(part) => rules.preferences.insert(key, part),
            None => rules.preferences.remove(&key),
        };
    }
    rules
}

/// The state before the batch, from which the new snapshot takes what it can.
struct Previous<'a> {
    snapshot: &'a Snapshot,
    /// The ids of the parts whose instance and failure are to be forgotten.
    retried: HashSet<Arc<str>>,
}

impl Previous<'_> {
    /// The part's index in the old graph, unless the part is new, replaced or retried.
    fn old_index(&self, part: &PartDef) -> Option<usize> {
        let index = self.snapshot.graph.find_definition(part.id(), part.0.serial)?;
        if self.retried.contains(part.id()) { None } else { Some(index) }
    }

    /// The error message, if the part's constructor has failed and is not being retried.
    fn failure(&self, part: &PartDef) -> Option<String> {
        self.snapshot.part_states[self.old_index(part)?].failure.get().cloned()
    }

    /// For each node of `new`, its old index if neither the part nor its dependencies changed.
    fn unchanged_parts(&self, new: &Graph) -> Vec<Option<usize>> {
        let mut unchanged: Vec<_> =
            new.nodes.iter().map(|node| self.old_index(&node.part)).collect();
        let mut dependants = vec![Edges::new(); unchanged.len()];
        let mut changed = Vec::new();
        for (part, node) in new.nodes.iter().enumerate() {
            let Some(old_index) = unchanged[part] else {
                changed.push(part);
                continue;
            };
            let was_usable = self.snapshot.graph.nodes[old_index].is_usable;
            let mut is_same = was_usable == node.is_usable || has_failed(node);
            self.for_each_import(old_index, new, node, |old_bindings, new_bindings| {
                is_same &= same_bindings(&self.snapshot.graph, old_bindings, new, new_bindings);
                for binding in new_bindings {
                    if let Binding::Part(dependency) = binding {
                        dependants[dependency.part].push(part);
                    }
                }
            });
            if !is_same {
                unchanged[part] = None;
                changed.push(part);
            }
        }
        // Whatever depends on a changed part has changed too.
        while let Some(part) = changed.pop() {
            for &dependant in &dependants[part] {
                if unchanged[dependant].take().is_some() {
                    changed.push(dependant);
                }
            }
        }
        unchanged
    }

    /// Calls `visit` with the old and the new bindings of each of a part's imports, whether
    /// declared or not. Many-imports are skipped, because they update themselves.
    fn for_each_import(
        &self,
        old_index: usize,
        new: &Graph,
        new_node: &Node,
        mut visit: impl FnMut(&[Binding], &[Binding]),
    ) {
        let old = &self.snapshot.graph;
        for (position, import) in new_node.part.imports().iter().enumerate() {
            if import.cardinality != Cardinality::Many {
                visit(&old.nodes[old_index].bindings[position], &new_node.bindings[position]);
            }
        }
        let undeclared = self.snapshot.part_states[old_index].undeclared_imports.lock().clone();
        for import in &undeclared {
            if import.cardinality != Cardinality::Many {
                visit(&old.bind(import), &new.bind(import));
            }
        }
    }

    /// The state for each node of `new`: the old one for an unchanged part, or else a new one.
    fn part_states(&self, new: &Graph, unchanged: &[Option<usize>]) -> Vec<Arc<PartState>> {
        let state_of = |(node, old_index): (&Node, &Option<usize>)| {
            if let Some(old_index) = old_index {
                return self.snapshot.part_states[*old_index].clone();
            }
            let state = PartState::new();
            if has_failed(node)
                && let Some(message) = self.failure(&node.part)
            {
                state.failure.get_or_init(|| message);
            }
            state
        };
        new.nodes.iter().zip(unchanged).map(state_of).collect()
    }
}

fn has_failed(node: &Node) -> bool {
    node.rejection.as_ref().is_some_and(|rejection| matches!(rejection.cause, Cause::Failed { .. }))
}

/// A failed constructor gets another try once its imports have changed, unless it is in a cycle.
fn failed_parts_to_retry(graph: &Graph, unchanged: &[Option<usize>]) -> Vec<Arc<str>> {
    let mut ids = Vec::new();
    for (node, old_index) in graph.nodes.iter().zip(unchanged) {
        if old_index.is_none() && has_failed(node) && !node.in_cycle {
            ids.push(node.part.id().clone());
        }
    }
    ids
}

/// Whether two lists of bindings, each from its own graph, name the same exports.
fn same_bindings(old_graph: &Graph, old: &[Binding], new_graph: &Graph, new: &[Binding]) -> bool {
    let is_same = |pair: (&Binding, &Binding)| match pair {
        (Binding::Part(old), Binding::Part(new)) => {
            old.export == new.export && old_graph.part_id(old.part) == new_graph.part_id(new.part)
        }
        (Binding::Provided(old), Binding::Provided(new)) => old == new,
        _ => false,
    };
    old.len() == new.len() && old.iter().zip(new).all(is_same)
}

fn describe_change(old: &Graph, new: &Arc<Graph>, unchanged: &[Option<usize>]) -> Change {
    let old_ids = old.nodes.iter().map(|node| node.part.id());
    let mut change = Change {
        added: Vec::new(),
        removed: old_ids.filter(|id| !new.parts_by_id.contains_key(*id)).cloned().collect(),
        rebuilt: Vec::new(),
        lost: Vec::new(),
        restored: Vec::new(),
        graph: new.clone(),
    };
    for (node, old_index) in new.nodes.iter().zip(unchanged) {
        let was_usable = old.part(node.part.id()).map(|part| part.is_usable());
        let list = match (was_usable, node.is_usable) {
            (None, _) => &mut change.added,
            (Some(true), true) if old_index.is_none() => &mut change.rebuilt,
            (Some(true), false) => &mut change.lost,
            (Some(false), true) => &mut change.restored,
            _ => continue,
        };
        list.push(node.part.id().clone());
    }
    change
}
