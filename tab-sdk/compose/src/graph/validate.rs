//! Builds a graph and decides which parts are rejected.
//!
//! Rejecting one part can rescue another from an ambiguity, so parts are judged dependencies
//! first. The result never depends on the order in which parts were added.

use super::{Binding, Edges, Graph, Node, Rules, components::Components, unless_ambiguous};
use crate::{
    Cardinality, Cause, Error, ImportDef, ImportKind, MAX_DEPTH, PartDef, Rejection, Result,
};
use foldhash::{HashMap, HashMapExt as _};
use std::{collections::VecDeque, sync::Arc};

impl Graph {
    /// `failure` tells whose constructor is known to fail.
    pub(crate) fn compose(
        parts: impl ExactSizeIterator<Item = PartDef>,
        rules: Rules,
        failure: impl Fn(&PartDef) -> Option<String>,
    ) -> Result<Self> {
        let mut graph = Self::index(parts, rules)?;
        let edges: Vec<_> =
            (0..graph.nodes.len()).map(|part| graph.list_candidates(part)).collect();
        let components = Components::of(&edges);
        let mut depths = vec![0; edges.len()];
        for members in components.iter() {
            let in_loop = members.len() > 1 || edges[members[0]].contains(&members[0]);
            let below = members.iter().flat_map(|&member| &edges[member]);
            let usable = below.filter(|&&target| graph.nodes[target].is_usable());
            let depth = 1 + usable.map(|&target| depths[target]).max().unwrap_or(0);
            for &member in members {
                depths[member] = depth;
                graph.nodes[member].in_loop = in_loop;
                graph.judge(member, depth, &failure);
            }
            if in_loop {
                graph.judge_loop(members, &edges, &failure);
                for &member in members.iter() {
                    graph.bind_all(member);
                }
            }
        }
        graph.order = components.into_order();
        Ok(graph)
    }

    fn index(parts: impl ExactSizeIterator<Item = PartDef>, rules: Rules) -> Result<Self> {
        let mut graph = Self { rules, ..Self::default() };
        graph.by_id.reserve(parts.len());
        graph.nodes.reserve(parts.len());
        for part in parts {
            if graph.by_id.insert(part.id().clone(), graph.nodes.len()).is_some() {
                return Err(Error::DuplicatePart(part.id().clone()));
            }
            let usable = part.unavailable().is_none();
            graph.nodes.push(Node {
                part,
                usable,
                bindings: Vec::new(),
                rejection: None,
                in_loop: false,
            });
        }
        let mut by_key = HashMap::<u64, smallvec::SmallVec<_>>::with_capacity(graph.nodes.len());
        for slot in graph.slots() {
            let export = graph.export_at(slot);
            let key = export.contract.key(export.name.as_deref());
            by_key.entry(key).or_default().push(slot);
        }
        for slots in by_key.values_mut() {
            slots.sort_by_cached_key(|slot| graph.sort_key(&Binding::Part(*slot)));
        }
        graph.by_key = by_key;
        Ok(graph)
    }

    /// Leaves each import's candidates where its bindings will be, and returns their parts.
    fn list_candidates(&mut self, part: usize) -> Edges {
        let (imports, mut edges) = (self.nodes[part].part.imports().iter(), Edges::new());
        let mut list = |import| {
            self.candidates(import)
                .inspect(|slot| edges.push(slot.part))
                .map(Binding::Part)
                .collect()
        };
        self.nodes[part].bindings = imports.map(&mut list).collect();
        edges
    }

    fn bind_all(&mut self, part: usize) {
        let imports = self.nodes[part].part.imports();
        self.nodes[part].bindings = imports.iter().map(|import| self.bind(import)).collect();
    }

    /// Judges a part whose dependencies are all judged. One in a loop is only checked for depth.
    fn judge(&mut self, part: usize, depth: usize, failure: impl Fn(&PartDef) -> Option<String>) {
        let mut bindings = std::mem::take(&mut self.nodes[part].bindings);
        for (import, to) in self.nodes[part].part.imports().iter().zip(&mut bindings) {
            *to = unless_ambiguous(import, self.matches_among(import, std::mem::take(to)));
        }
        self.nodes[part].bindings = bindings;
        let node = &self.nodes[part];
        let imports = node.part.imports().iter().zip(&node.bindings);
        let unfilled = imports.filter(|(import, to)| is_required(import) && to.is_empty());
        let cause = if depth > MAX_DEPTH {
            Some(Cause::TooDeep)
        } else if node.in_loop {
            None
        } else {
            own_cause_first(unfilled.filter_map(|(import, _)| self.why_unfilled(import)))
                .or_else(|| failure(&node.part).map(|message| Cause::Failed { message }))
        };
        self.reject(cause.map(|cause| (part, cause)));
    }

    /// Judges parts that could import each other: first what is missing, as that is certain, then
    /// failures, cycles and ambiguities, until nothing changes.
    fn judge_loop(
        &mut self,
        members: &[usize],
        edges: &[Edges],
        failure: impl Fn(&PartDef) -> Option<String>,
    ) {
        let mut importers: HashMap<usize, Vec<usize>> =
            members.iter().map(|&member| (member, Vec::new())).collect();
        for &member in members {
            for target in &edges[member] {
                if let Some(list) = importers.get_mut(target) {
                    list.push(member);
                }
            }
        }
        let mut suspects = members.to_vec();
        loop {
            let mut verdicts = self.verdicts(&suspects, |part| {
                let required = part.imports().iter().filter(|import| is_required(import));
                let empty = required.filter(|import| self.matches(import).is_empty());
                own_cause_first(empty.map(|import| self.why_empty(import)))
            });
            if verdicts.is_empty() {
                let failed = |part: &PartDef| Some(Cause::Failed { message: failure(part)? });
                verdicts = self.verdicts(members, failed);
            }
            if verdicts.is_empty() {
                verdicts = self.cycles(members);
            }
            if verdicts.is_empty() {
                verdicts = self.verdicts(members, |part| {
                    let mut required = part.imports().iter().filter(|import| is_required(import));
                    required.find_map(|import| self.why_unfilled(import))
                });
            }
            if verdicts.is_empty() {
                return;
            }
            suspects = verdicts.iter().flat_map(|(part, _)| &importers[part]).copied().collect();
            self.reject(verdicts);
        }
    }

    fn verdicts(
        &self,
        parts: &[usize],
        cause: impl Fn(&PartDef) -> Option<Cause>,
    ) -> Vec<(usize, Cause)> {
        let usable = parts.iter().filter(|&&part| self.nodes[part].is_usable());
        usable.filter_map(|&part| Some((part, cause(&self.nodes[part].part)?))).collect()
    }

    /// Finds one cycle of value imports in each knot of them, and whom to reject for it.
    fn cycles(&self, members: &[usize]) -> Vec<(usize, Cause)> {
        let mut usable: Vec<_> =
            members.iter().copied().filter(|&part| self.nodes[part].is_usable()).collect();
        usable.sort_by_key(|&part| self.nodes[part].part.id());
        let position: HashMap<_, _> = usable.iter().zip(0..).map(|(&p, at)| (p, at)).collect();
        let targets = |part: usize, required_only: bool| -> Edges {
            let imports = self.nodes[part].part.imports().iter();
            let eager = imports.filter(|import| import.kind == ImportKind::Value);
            let bound =
                eager.filter(|i| is_required(i) || !required_only).flat_map(|i| self.bind(i));
            bound
                .filter_map(|binding| match binding {
                    Binding::Part(slot) => position.get(&slot.part).copied(),
                    Binding::Provided(_) => None,
                })
                .collect()
        };
        let edges: Vec<_> = usable.iter().map(|&part| targets(part, false)).collect();
        let mut verdicts = Vec::new();
        for knot in Components::of(&edges).iter() {
            let Some(cycle) = shortest_cycle(knot, &edges) else {
                continue;
            };
            let path: Arc<[_]> =
                cycle.iter().map(|&at| self.nodes[usable[at]].part.id().clone()).collect();
            // A part that only takes its successor as optional or among many can do without it.
            let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
            let mut guilty: Vec<_> = steps
                .filter(|&(&at, next)| targets(usable[at], true).contains(next))
                .map(|(&at, _)| at)
                .collect();
            if guilty.is_empty() {
                guilty = cycle;
            }
            verdicts
                .extend(guilty.iter().map(|&at| (usable[at], Cause::Cycle { path: path.clone() })));
        }
        verdicts
    }

    fn reject(&mut self, verdicts: impl IntoIterator<Item = (usize, Cause)>) {
        for (part, cause) in verdicts {
            if !self.nodes[part].is_usable() {
                continue;
            }
            let mut rejection = Rejection::at_root(self.nodes[part].part.id(), cause);
            if let Cause::Dependency { provider, .. } = &rejection.cause
                && let Some(below) = &self.nodes[self.by_id[provider]].rejection
            {
                rejection.root = below.root.clone();
            }
            self.nodes[part].rejection = Some(Box::new(rejection));
            self.nodes[part].usable = false;
        }
    }
}

fn is_required(import: &ImportDef) -> bool {
    import.cardinality == Cardinality::One
}

/// A part with a fault of its own is a root cause, even if a dependency is rejected too.
fn own_cause_first(causes: impl Iterator<Item = Cause>) -> Option<Cause> {
    causes.min_by_key(|cause| matches!(cause, Cause::Dependency { .. }))
}

/// The shortest cycle through the lowest node of a strongly connected `knot`.
fn shortest_cycle(knot: &[usize], edges: &[Edges]) -> Option<Vec<usize>> {
    let start = *knot.iter().min()?;
    let mut came_from: HashMap<_, Option<usize>> = knot.iter().map(|&node| (node, None)).collect();
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &next in &edges[node] {
            if next == start {
                let mut cycle: Vec<_> =
                    std::iter::successors(Some(node), |node| came_from[node]).collect();
                cycle.reverse();
                return Some(cycle);
            }
            if let Some(from @ None) = came_from.get_mut(&next) {
                *from = Some(node);
                queue.push_back(next);
            }
        }
    }
    None
}
