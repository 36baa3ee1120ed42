//! Builds a graph and decides which parts are rejected.
//!
//! Rejecting one part can remove an ambiguity for another, so dependencies are validated before
//! their dependants. The result never depends on the order in which the parts were added.

use super::{matching::discard_if_ambiguous, strongly_connected::Components};
use crate::{
    binding::{Binding, BindingRules, Edges, ExportIndices},
    core_types::{Graph, Node, PartDef},
    definition::{Cardinality, ImportDef, ImportKind},
    error::{Error, Result},
    rejection::{Cause, MAX_DEPTH, Rejection},
};
use foldhash::{HashMap, HashMapExt as _};
use std::{collections::VecDeque, sync::Arc};

/// The indices of parts to reject, each with its cause.
type Rejections = Vec<(usize, Cause)>;

impl Graph {
    /// Builds a graph. `failure` returns the error message of a constructor that is known to fail.
    pub(crate) fn compose(
        parts: impl ExactSizeIterator<Item = PartDef>,
        rules: BindingRules,
        failure: impl Fn(&PartDef) -> Option<String>,
    ) -> Result<Self> {
        let mut graph = Self::with_unbound_parts(parts, rules)?;
        let edges: Vec<_> =
            (0..graph.nodes.len()).map(|part| graph.store_candidates(part)).collect();
        let components = Components::find(&edges);
        // The length of the longest chain of imports that starts at each part.
        let mut depths = vec![0; edges.len()];
        for members in components.iter() {
            let in_cycle = members.len() > 1 || edges[members[0]].contains(&members[0]);
            let dependencies = members.iter().flat_map(|&member| &edges[member]);
            let usable = dependencies.filter(|&&dependency| graph.nodes[dependency].is_usable);
            let depth = 1 + usable.map(|&dependency| depths[dependency]).max().unwrap_or(0);
            for &member in members {
                depths[member] = depth;
                graph.nodes[member].in_cycle = in_cycle;
                graph.bind_stored_candidates(member);
                if let Some(cause) = graph.rejection_cause(member, depth, &failure) {
                    graph.reject(member, cause);
                }
            }
            if in_cycle {
                graph.validate_cyclic_component(members, &edges, &failure);
                for &member in members {
                    graph.rebind(member);
                }
            }
        }
        graph.dependency_order = components.into_nodes();
        Ok(graph)
    }

    /// Creates the nodes and the lookup tables, without binding any import.
    fn with_unbound_parts(
        parts: impl ExactSizeIterator<Item = PartDef>,
        rules: BindingRules,
    ) -> Result<Self> {
        let mut graph = Self { rules, ..Self::default() };
        graph.parts_by_id.reserve(parts.len());
        graph.nodes.reserve(parts.len());
        for part in parts {
            if graph.parts_by_id.insert(part.id().clone(), graph.nodes.len()).is_some() {
                return Err(Error::DuplicatePart(part.id().clone()));
            }
            let is_usable = part.unavailable().is_none();
            graph.nodes.push(Node {
                part,
                is_usable,
                bindings: Vec::new(),
                rejection: None,
                in_cycle: false,
            });
        }
        let mut by_key = HashMap::<u64, ExportIndices>::with_capacity(graph.nodes.len());
        for index in graph.export_indices() {
            let export = graph.export_at(index);
            let key = export.contract.lookup_key(export.name.as_deref());
            by_key.entry(key).or_default().push(index);
        }
        for indices in by_key.values_mut() {
            indices.sort_by_cached_key(|index| graph.sort_key(&Binding::Part(*index)));
        }
        graph.exports_by_key = by_key;
        Ok(graph)
    }

    /// Stores each import's candidates in the node's `bindings`, so that they are looked up only
    /// once, and returns the parts that export them.
    fn store_candidates(&mut self, part: usize) -> Edges {
        let mut edges = Edges::new();
        let candidates_of = |import| {
            self.candidates(import)
                .inspect(|index| edges.push(index.part))
                .map(Binding::Part)
                .collect()
        };
        let candidates = self.nodes[part].part.imports().iter().map(candidates_of).collect();
        self.nodes[part].bindings = candidates;
        edges
    }

    /// Narrows the candidates from [`Self::store_candidates`] down to the actual bindings.
    fn bind_stored_candidates(&mut self, part: usize) {
        let mut lists = std::mem::take(&mut self.nodes[part].bindings);
        for (import, list) in self.nodes[part].part.imports().iter().zip(&mut lists) {
            let matches = self.matches_from_candidates(import, std::mem::take(list));
            *list = discard_if_ambiguous(import, matches);
        }
        self.nodes[part].bindings = lists;
    }

    fn rebind(&mut self, part: usize) {
        let imports = self.nodes[part].part.imports();
        self.nodes[part].bindings = imports.iter().map(|import| self.bind(import)).collect();
    }

    /// The reason to reject a part whose dependencies have all been validated.
    ///
    /// For a part in a cycle this checks only the depth, and [`Self::validate_cyclic_component`]
    /// checks the rest.
    fn rejection_cause(
        &self,
        part: usize,
        depth: usize,
        failure: impl Fn(&PartDef) -> Option<String>,
    ) -> Option<Cause> {
        let node = &self.nodes[part];
        if depth > MAX_DEPTH {
            return Some(Cause::TooDeep);
        }
        if node.in_cycle {
            return None;
        }
        let imports = node.part.imports().iter().zip(&node.bindings);
        let unfilled =
            imports.filter(|(import, bindings)| is_required(import) && bindings.is_empty());
        primary_cause(unfilled.filter_map(|(import, _)| self.why_unfilled(import)))
            .or_else(|| failure(&node.part).map(|message| Cause::Failed { message }))
    }

    /// Validates a group of parts that can import each other, in rounds, until none is rejected.
    ///
    /// Each round rejects parts for only the first of these reasons that applies: a missing import,
    /// a failed constructor, a cycle, an ambiguity. Missing imports come first because no later
    /// rejection can fill them.
    fn validate_cyclic_component(
        &mut self,
        members: &[usize],
        edges: &[Edges],
        failure: impl Fn(&PartDef) -> Option<String>,
    ) {
        let importers = importers_within(members, edges);
        // After the first round, only an importer of a rejected part can have lost an import.
        let mut may_lack_import = members.to_vec();
        loop {
            let mut rejections = self.find_rejections(&may_lack_import, |part| {
                let unmatched =
                    required_imports(part).filter(|import| self.matches(import).is_empty());
                primary_cause(unmatched.map(|import| self.why_no_match(import)))
            });
            if rejections.is_empty() {
                rejections = self.find_rejections(members, |part| {
                    failure(part).map(|message| Cause::Failed { message })
                });
            }
            if rejections.is_empty() {
                rejections = self.find_cycle_rejections(members);
            }
            if rejections.is_empty() {
                rejections = self.find_rejections(members, |part| {
                    required_imports(part).find_map(|import| self.why_unfilled(import))
                });
            }
            if rejections.is_empty() {
                return;
            }
            may_lack_import =
                rejections.iter().flat_map(|(part, _)| &importers[part]).copied().collect();
            for (part, cause) in rejections {
                self.reject(part, cause);
            }
        }
    }

    /// The usable parts among `parts` for which `cause_of` finds a cause.
    fn find_rejections(
        &self,
        parts: &[usize],
        cause_of: impl Fn(&PartDef) -> Option<Cause>,
    ) -> Rejections {
        let usable = parts.iter().filter(|&&part| self.nodes[part].is_usable);
        usable.filter_map(|&part| Some((part, cause_of(&self.nodes[part].part)?))).collect()
    }

    /// Finds one cycle in each strongly connected component of value imports, and chooses the parts
    /// to reject for that cycle.
    fn find_cycle_rejections(&self, members: &[usize]) -> Rejections {
        // The search runs on a subgraph whose vertices are positions in `usable`. Sorting by id
        // makes the result independent of the order in which the parts were added.
        let mut usable: Vec<_> =
            members.iter().copied().filter(|&part| self.nodes[part].is_usable).collect();
        usable.sort_by_key(|&part| self.part_id(part));
        let vertex_of_part: HashMap<_, _> = usable.iter().copied().zip(0..).collect();
        let value_edges = |vertex: usize, include: fn(&ImportDef) -> bool| -> Edges {
            let imports = self.nodes[usable[vertex]].part.imports().iter();
            imports
                .filter(|import| import.kind == ImportKind::Value && include(import))
                .flat_map(|import| self.bind(import))
                .filter_map(|binding| match binding {
                    Binding::Part(index) => vertex_of_part.get(&index.part).copied(),
                    Binding::Provided(_) => None,
                })
                .collect()
        };
        let edges: Vec<_> = (0..usable.len()).map(|vertex| value_edges(vertex, |_| true)).collect();

        let mut rejections = Vec::new();
        for component in Components::find(&edges).iter() {
            let Some(cycle) = shortest_cycle(component, &edges) else {
                continue;
            };
            let path: Arc<[_]> =
                cycle.iter().map(|&vertex| self.part_id(usable[vertex]).clone()).collect();
            // A part is kept if it has only an optional or many-import of the next part, because it
            // can do without that part. If this would keep them all, they are all rejected.
            let successors = cycle.iter().cycle().skip(1);
            let mut to_reject = Vec::new();
            for (&vertex, successor) in cycle.iter().zip(successors) {
                if value_edges(vertex, is_required).contains(successor) {
                    to_reject.push(vertex);
                }
            }
            if to_reject.is_empty() {
                to_reject = cycle;
            }
            for vertex in to_reject {
                rejections.push((usable[vertex], Cause::Cycle { path: path.clone() }));
            }
        }
        rejections
    }

    /// Rejects a part, unless it is already rejected or switched off.
    fn reject(&mut self, part: usize, cause: Cause) {
        if !self.nodes[part].is_usable {
            return;
        }
        let mut rejection = Rejection::root_cause(self.part_id(part), cause);
        if let Cause::Dependency { provider, .. } = &rejection.cause
            && let Some(provider_rejection) = &self.nodes[self.parts_by_id[provider]].rejection
        {
            rejection.root = provider_rejection.root.clone();
        }
        self.nodes[part].rejection = Some(Box::new(rejection));
        self.nodes[part].is_usable = false;
    }
}

fn is_required(import: &ImportDef) -> bool {
    import.cardinality == Cardinality::One
}

fn required_imports(part: &PartDef) -> impl Iterator<Item = &ImportDef> {
    part.imports().iter().filter(|import| is_required(import))
}

/// Chooses the cause to report. A part with an error of its own is a root cause, even if one of its
/// dependencies is rejected too.
fn primary_cause(causes: impl Iterator<Item = Cause>) -> Option<Cause> {
    causes.min_by_key(|cause| matches!(cause, Cause::Dependency { .. }))
}

/// Maps each of `members` to the members that import it.
fn importers_within(members: &[usize], edges: &[Edges]) -> HashMap<usize, Vec<usize>> {
    let mut importers: HashMap<usize, Vec<usize>> =
        members.iter().map(|&member| (member, Vec::new())).collect();
    for &member in members {
        for dependency in &edges[member] {
            if let Some(list) = importers.get_mut(dependency) {
                list.push(member);
            }
        }
    }
    importers
}

/// The shortest cycle through the lowest vertex of a strongly connected component.
fn shortest_cycle(component: &[usize], edges: &[Edges]) -> Option<Vec<usize>> {
    let start = *component.iter().min()?;
    let mut predecessors: HashMap<_, Option<usize>> =
        component.iter().map(|&vertex| (vertex, None)).collect();
    let mut queue = VecDeque::from([start]);
    while let Some(vertex) = queue.pop_front() {
        for &next in &edges[vertex] {
            if next == start {
                let mut cycle: Vec<_> =
                    std::iter::successors(Some(vertex), |vertex| predecessors[vertex]).collect();
                cycle.reverse();
                return Some(cycle);
            }
            if let Some(predecessor @ None) = predecessors.get_mut(&next) {
                *predecessor = Some(vertex);
                queue.push_back(next);
            }
        }
    }
    None
}
