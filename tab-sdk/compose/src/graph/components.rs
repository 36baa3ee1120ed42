/// Strongly connected components, each listed after those that it points to.
///
/// This is Tarjan's algorithm with its own stack, since a chain may be longer than the thread's.
pub(super) struct Components {
    nodes: Vec<usize>,
    ends: Vec<usize>,
}

impl Components {
    pub fn of(edges: &[super::Edges]) -> Self {
        const UNSEEN: usize = 0;
        const DONE: usize = usize::MAX;
        let mut found = Self { nodes: Vec::with_capacity(edges.len()), ends: Vec::new() };
        // For a node on `open`: the lowest position there, counted from 1, that it can reach.
        let mut low = vec![UNSEEN; edges.len()];
        let mut open = Vec::new();
        let mut walk = Vec::new();
        for start in 0..edges.len() {
            let mut entering = (low[start] == UNSEEN).then_some(start);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node);
                    low[node] = open.len();
                    walk.push((node, 0, open.len()));
                }
                let Some((node, next, position)) = walk.last_mut() else {
                    break;
                };
                match edges[*node].get(*next) {
                    Some(&target) if low[target] == UNSEEN => entering = Some(target),
                    Some(&target) => {
                        low[*node] = low[*node].min(low[target]);
                        *next += 1;
                    }
                    None => {
                        if low[*node] == *position {
                            for member in open.drain(*position - 1..) {
                                low[member] = DONE;
                                found.nodes.push(member);
                            }
                            found.ends.push(found.nodes.len());
                        }
                        walk.pop();
                    }
                }
            }
        }
        found
    }

    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.nodes[start..end])
    }

    pub fn into_order(self) -> Vec<usize> {
        self.nodes
    }
}
