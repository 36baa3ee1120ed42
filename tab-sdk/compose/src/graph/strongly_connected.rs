//! Finds the strongly connected components of a directed graph.

use crate::binding::Edges;

/// The strongly connected components of a graph. Each comes after the components that it points to.
pub(super) struct Components {
    /// The members of all components, one component after another.
    nodes: Vec<usize>,
    /// The index in `nodes` at which each component ends.
    ends: Vec<usize>,
}

/// A node that the depth-first search has entered and not yet left.
struct Visit {
    node: usize,
    next_edge: usize,
    /// The node's position on the `unassigned` stack, counted from 1.
    position: usize,
}

impl Components {
    /// Runs Tarjan's algorithm. It uses an explicit stack, because recursing along a long chain of
    /// nodes could overflow the thread's stack.
    pub fn find(edges: &[Edges]) -> Self {
        const UNVISITED: usize = 0;
        const ASSIGNED: usize = usize::MAX;
        let mut components = Self { nodes: Vec::with_capacity(edges.len()), ends: Vec::new() };
        // The visited nodes that do not belong to a component yet.
        let mut unassigned = Vec::new();
        // For each node in `unassigned`, the lowest position in that stack that the node can reach.
        let mut low_link = vec![UNVISITED; edges.len()];
        let mut path = Vec::new();
        for start in 0..edges.len() {
            if low_link[start] != UNVISITED {
                continue;
            }
            let mut node_to_enter = Some(start);
            loop {
                if let Some(node) = node_to_enter.take() {
                    unassigned.push(node);
                    low_link[node] = unassigned.len();
                    path.push(Visit { node, next_edge: 0, position: unassigned.len() });
                }
                let Some(visit) = path.last_mut() else {
                    break;
                };
                match edges[visit.node].get(visit.next_edge) {
                    Some(&target) if low_link[target] == UNVISITED => node_to_enter = Some(target),
                    Some(&target) => {
                        low_link[visit.node] = low_link[visit.node].min(low_link[target]);
                        visit.next_edge += 1;
                    }
                    None => {
                        if low_link[visit.node] == visit.position {
                            for member in unassigned.drain(visit.position - 1..) {
                                low_link[member] = ASSIGNED;
                                components.nodes.push(member);
                            }
                            components.ends.push(components.nodes.len());
                        }
                        path.pop();
                    }
                }
            }
        }
        components
    }

    /// The members of each component.
    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.nodes[start..end])
    }

    /// Every node, in the order of the components.
    pub fn into_nodes(self) -> Vec<usize> {
        self.nodes
    }
}
