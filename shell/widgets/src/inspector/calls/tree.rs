//! Builds the tree of a call and all of the calls that were made to serve it.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
    time::Duration,
};
use tab_host::{diagnostics::Span, ids::plugin_of, text::duration};
use tab_protocol::manifest::SHELL_ID;

/// One call in a [`CallTree`].
pub struct CallNode {
    pub span: Arc<Span>,
    pub depth: usize,
    /// The time spent in the provider, not counting its child calls.
    pub self_time: Duration,
}

/// The calls in depth-first order, with each call before its children. It is never empty.
pub struct CallTree(pub Vec<CallNode>);

impl CallTree {
    /// Builds the tree that contains `span`, from the calls that are still in `all`.
    pub fn containing(span: &Arc<Span>, all: &[Arc<Span>]) -> Self {
        let by_id: HashMap<_, _> = all.iter().map(|span| (span.id, span)).collect();
        let ancestors = std::iter::successors(Some(span), |span| by_id.get(&span.parent?).copied());
        let mut children = HashMap::<_, Vec<_>>::new();
        for span in all {
            children.entry(span.parent).or_default().push(span);
        }
        let mut nodes = Vec::new();
        let mut pending = vec![(ancestors.last().unwrap_or(span), 0)];
        while let Some((span, depth)) = pending.pop() {
            let mut child_calls = children.remove(&Some(span.id)).unwrap_or_default();
            child_calls.sort_by_key(|child| std::cmp::Reverse(child.id));
            let busy = span.timing.map_or(span.total, |timing| timing.queued + timing.served);
            let self_time = busy.saturating_sub(child_calls.iter().map(|child| child.total).sum());
            nodes.push(CallNode { span: span.clone(), depth, self_time });
            pending.extend(child_calls.into_iter().map(|child| (child, depth + 1)));
        }
        Self(nodes)
    }

    pub fn root(&self) -> &Span {
        &self.0[0].span
    }

    /// Names the plugin that took the most time.
    pub fn summary(&self) -> String {
        let mut time_by_plugin = BTreeMap::<_, Duration>::new();
        for CallNode { span, self_time, .. } in &self.0 {
            *time_by_plugin.entry(plugin_of(&span.key.provider)).or_default() += *self_time;
            *time_by_plugin.entry(SHELL_ID).or_default() += span.in_shell().unwrap_or_default();
        }
        let (plugin, share) =
            time_by_plugin.into_iter().max_by_key(|share| share.1).unwrap_or_default();
        let place = if plugin == SHELL_ID { "the shell, or on the way" } else { plugin };
        format!("Of {}, {} was spent in {place}.", duration(self.root().total), duration(share))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tab_host::{
        diagnostics::{CallKey, ProviderTiming},
        ids::{PartId, PluginId},
    };

    fn span(id: u64, parent: Option<u64>, plugin: &str, total: u64) -> Arc<Span> {
        let plugin = PluginId::new(plugin).unwrap();
        let total = Duration::from_millis(total);
        Arc::new(Span {
            id,
            parent,
            key: CallKey::new(plugin.clone(), PartId::new(&plugin, "Service"), "c", "m"),
            time: jiff::Timestamp::now(),
            started: std::time::Instant::now(),
            total,
            timing: Some(ProviderTiming {
                queued: Duration::ZERO,
                served: total - Duration::from_millis(1),
            }),
            fault: None,
            arguments: None,
            result: None,
        })
    }

    #[test]
    fn time_spent_in_child_calls_is_not_counted_for_the_caller() {
        let all = [
            span(3, Some(2), "disk", 70),
            span(2, Some(1), "games", 80),
            span(4, None, "other", 500),
            span(5, Some(1), "wishlist", 10),
            span(1, None, "home", 100),
        ];
        let tree = CallTree::containing(&all[3], &all);
        let shape: Vec<_> = tree.0.iter().map(|node| (node.span.id, node.depth)).collect();
        assert_eq!(shape, [(1, 0), (2, 1), (3, 2), (5, 1)]);
        assert_eq!(tree.summary(), "Of 100.0 ms, 69.0 ms was spent in disk.");
    }
}
