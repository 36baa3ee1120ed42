//! Works out the state after a batch, and which instances survive it. It changes nothing itself.

use crate::{
    Batch, Cardinality, Catalog, Cause, Change, Error, Graph, PartDef, Result,
    graph::{Binding, Edges, Node},
    live::{Life, Live},
};
use foldhash::HashSet;
use std::sync::Arc;

/// The parts of a container, and where they came from.
#[derive(Default)]
pub(crate) struct Contents {
    /// Each with whether a catalog supplied it.
    parts: Vec<(PartDef, bool)>,
    catalogs: Vec<Arc<dyn Catalog>>,
}

pub(crate) struct Plan {
    pub contents: Contents,
    pub live: Live,
    pub change: Change,
}

impl Contents {
    fn after(&self, batch: &Batch, old: &Graph) -> Result<Self> {
        let mut named = batch.remove.iter().chain(&batch.retry);
        if let Some(unknown) = named.find(|id| !old.by_id.contains_key(*id)) {
            return Err(Error::UnknownPart(unknown.clone()));
        }
        let removed: HashSet<_> = batch.remove.iter().collect();
        let stays = |(part, from_catalog): &&(PartDef, bool)| {
            !(removed.contains(part.id()) || batch.refresh && *from_catalog)
        };
        let mut parts: Vec<_> = self.parts.iter().filter(stays).cloned().collect();
        let catalogs = [&self.catalogs[..], &batch.catalogs].concat();
        for catalog in if batch.refresh { &catalogs } else { &batch.catalogs } {
            parts.extend(catalog.parts()?.into_iter().map(|part| (part, true)));
        }
        parts.extend(batch.add.iter().map(|part| (part.clone(), false)));
        Ok(Self { parts, catalogs })
    }

    pub fn plan(&self, old: &Live, batch: &Batch) -> Result<Plan> {
        let contents = self.after(batch, &old.graph)?;
        let mut rules = old.graph.rules.clone();
        rules.providers.extend(batch.providers.iter().cloned());
        for (contract, name, part) in batch.preferences.iter().cloned() {
            match part {
                Some(part) => rules.preferences.insert((contract, name), part),
                None => rules.preferences.remove(&(contract, name)),
            };
        }
        let mut retried: HashSet<_> = batch.retry.iter().cloned().collect();
        loop {
            let survivor = |part: &PartDef| {
                let at = *old.graph.by_id.get(part.id())?;
                let same = old.graph.nodes[at].part.0.serial == part.0.serial;
                (same && !retried.contains(part.id())).then_some(at)
            };
            let failure = |part: &PartDef| old.lives[survivor(part)?].failure.get().cloned();
            let parts = contents.parts.iter().map(|(part, _)| part.clone());
            let graph = Graph::compose(parts, rules.clone(), failure)?;
            let kept = kept_lives(old, &graph, survivor);

            // A constructor that failed gets another try once its imports have changed.
            let renewed = graph.nodes.iter().zip(&kept).filter(|(_, kept)| kept.is_none());
            let forgiven: Vec<_> = renewed
                .filter(|(node, _)| has_failed(node) && !node.in_loop)
                .map(|(node, _)| node.part.id().clone())
                .collect();
            if forgiven.is_empty() {
                let life = |(node, kept): (&Node, &Option<usize>)| match kept {
                    Some(at) => old.lives[*at].clone(),
                    None => {
                        let life = Life::new();
                        if let Some(message) = failure(&node.part).filter(|_| has_failed(node)) {
                            life.failure.get_or_init(|| message);
                        }
                        life
                    }
                };
                let lives = graph.nodes.iter().zip(&kept).map(life).collect();
                let live = Live { graph: Arc::new(graph), lives };
                let change = describe(&old.graph, &live.graph, &kept);
                return Ok(Plan { contents, live, change });
            }
            retried.extend(forgiven);
        }
    }
}

fn has_failed(node: &Node) -> bool {
    node.rejection.as_ref().is_some_and(|r| matches!(r.cause, Cause::Failed { .. }))
}

/// For each new node, its place in the old graph if neither it nor its dependencies changed.
fn kept_lives(
    old: &Live,
    new: &Graph,
    survivor: impl Fn(&PartDef) -> Option<usize>,
) -> Vec<Option<usize>> {
    let same_binding = |(was, is): (&Binding, &Binding)| match (was, is) {
        (Binding::Part(was), Binding::Part(is)) => {
            was.export == is.export
                && old.graph.nodes[was.part].part.id() == new.nodes[is.part].part.id()
        }
        (Binding::Provided(was), Binding::Provided(is)) => was == is,
        _ => false,
    };
    let mut kept: Vec<_> = new.nodes.iter().map(|node| survivor(&node.part)).collect();
    let mut dependants = vec![Edges::new(); kept.len()];
    let mut changed = Vec::new();
    for (part, node) in new.nodes.iter().enumerate() {
        let Some(at) = kept[part] else {
            changed.push(part);
            continue;
        };
        let before = &old.graph.nodes[at];
        let mut same = before.is_usable() == node.is_usable() || has_failed(node);
        let mut compare = |was: &[Binding], is: &[Binding]| {
            same &= was.len() == is.len() && was.iter().zip(is).all(same_binding);
            for binding in is {
                if let Binding::Part(slot) = binding {
                    dependants[slot.part].push(part);
                }
            }
        };
        // Many-imports follow changes by themselves.
        for (at, import) in node.part.imports().iter().enumerate() {
            if import.cardinality != Cardinality::Many {
                compare(&before.bindings[at], &node.bindings[at]);
            }
        }
        let observed = old.lives[at].observed.lock().clone();
        for import in observed.iter().filter(|import| import.cardinality != Cardinality::Many) {
            compare(&old.graph.bind(import), &new.bind(import));
        }
        if !same {
            kept[part] = None;
            changed.push(part);
        }
    }
    while let Some(part) = changed.pop() {
        changed.extend(dependants[part].iter().filter(|&&above| kept[above].take().is_some()));
    }
    kept
}

fn describe(old: &Graph, new: &Arc<Graph>, kept: &[Option<usize>]) -> Change {
    let (mut added, mut rebuilt, mut lost, mut restored) = (vec![], vec![], vec![], vec![]);
    for (node, kept) in new.nodes.iter().zip(kept) {
        let before = old.part(node.part.id()).map(|part| part.is_usable());
        let list = match (before, node.is_usable()) {
            (None, _) => &mut added,
            (Some(true), true) if kept.is_none() => &mut rebuilt,
            (Some(true), false) => &mut lost,
            (Some(false), true) => &mut restored,
            _ => continue,
        };
        list.push(node.part.id().clone());
    }
    let old_ids = old.nodes.iter().map(|node| node.part.id());
    let removed = old_ids.filter(|id| !new.by_id.contains_key(*id)).cloned().collect();
    Change { added, removed, rebuilt, lost, restored, graph: new.clone() }
}
