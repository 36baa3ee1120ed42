//! Puts a tab's widgets into the window's accessibility tree.
//!
//! eframe cannot graft a subtree, so the nodes get new ids and are merged into each update.
//! AccessKit panics on a malformed tree, so only what forms a proper one is kept.

use egui::{
    Id, Pos2, Ui,
    accesskit::{Node, NodeId, Role},
};
use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};
use tab_bridge::{node_from_wire, retain_relations};
use tab_protocol::frame::{self, Tree};

const MAX_DEPTH: usize = 256;
const TEXT_RUN: &str = "textRun";

#[derive(Clone)]
pub struct Nodes {
    /// A plugin's id and the window's differ by an exclusive or with this.
    salt: u64,
    focus: Option<NodeId>,
    /// The root comes first.
    nodes: Arc<[(NodeId, Node)]>,
}

/// Names the tab's own node. Returns whether anyone is listening.
pub fn describe(ui: &Ui, id: Id, title: &str) -> bool {
    let described = ui.accesskit_node_builder(id, |node| {
        node.set_role(Role::TabPanel);
        node.set_label(format!("{title} tab"));
    });
    described.is_some()
}

impl Nodes {
    pub fn new(tree: Tree, view: Id, origin: Pos2) -> Option<Self> {
        let mut unplaced: HashMap<_, _> =
            tree.nodes.into_iter().map(|node| (node.id, node)).collect();
        let root = frame::Node { role: "genericContainer".into(), ..unplaced.remove(&tree.root)? };
        let (mut placed, mut next) = (vec![(root, 0)], 0);
        while let Some((node, depth)) = placed.get_mut(next) {
            let (depth, mut children) = (*depth + 1, std::mem::take(&mut node.children));
            if depth > MAX_DEPTH || node.role == TEXT_RUN {
                children.clear();
            }
            children.retain(|child| {
                unplaced.remove(child).map(|child| placed.push((child, depth))).is_some()
            });
            placed[next].0.children = children;
            next += 1;
        }

        let ids: HashSet<_> = placed.iter().map(|(node, _)| node.id).collect();
        let runs = placed.iter().filter(|(node, _)| node.role == TEXT_RUN);
        let lengths: HashMap<_, _> = runs
            .map(|(run, _)| (run.id, run.value.as_deref().unwrap_or_default().chars().count()))
            .collect();
        let salt = view.with("nodes").value();
        let neighbours = neighbouring_runs(&placed, &lengths);
        let convert = |(mut node, _): (frame::Node, usize)| {
            node.labelled_by.retain(|label| ids.contains(label) && *label != node.id);
            let is_in_text = |(run, at): (u64, usize)| {
                node.children.contains(&run)
                    && lengths.get(&run).is_some_and(|length| at <= *length)
            };
            node.selection = node
                .selection
                .filter(|selection| is_in_text(selection.anchor) && is_in_text(selection.focus));
            let own = node.id;
            let mut node = node_from_wire(node, origin, |id| NodeId(id ^ salt));
            retain_relations(&mut node, |id| ids.contains(&(id.0 ^ salt)));
            if node.active_descendant().is_some_and(|id| !ids.contains(&(id.0 ^ salt))) {
                node.clear_active_descendant();
            }
            // AccessKit follows these to their end, so they must not go round.
            if node.next_on_line().is_some_and(|id| !neighbours.contains(&[own, id.0 ^ salt])) {
                node.clear_next_on_line();
            }
            if node.previous_on_line().is_some_and(|id| !neighbours.contains(&[id.0 ^ salt, own])) {
                node.clear_previous_on_line();
            }
            (NodeId(own ^ salt), node)
        };
        let focus = (tree.focus != tree.root && ids.contains(&tree.focus))
            .then_some(NodeId(tree.focus ^ salt));
        Some(Self { salt, focus, nodes: placed.into_iter().map(convert).collect() })
    }

    /// The plugin's id for a node of the window, if it is one of these.
    pub fn own_id(&self, node: NodeId) -> Option<u64> {
        self.nodes.iter().any(|(id, _)| *id == node).then_some(node.0 ^ self.salt)
    }

    /// Hangs the nodes under `parent` for this frame.
    pub fn graft(&self, ui: &Ui, parent: Id) {
        ui.plugin_or_default::<Grafts>().lock().0.insert(parent.accesskit_id(), self.clone());
    }
}

/// Each text run with the one that comes right after it.
fn neighbouring_runs(
    nodes: &[(frame::Node, usize)],
    runs: &HashMap<u64, usize>,
) -> HashSet<[u64; 2]> {
    let pairs = nodes.iter().flat_map(|(node, _)| node.children.array_windows().copied());
    pairs.filter(|pair: &[u64; 2]| pair.iter().all(|id| runs.contains_key(id))).collect()
}

#[derive(Default)]
pub struct Grafts(HashMap<NodeId, Nodes>);

impl egui::Plugin for Grafts {
    fn debug_name(&self) -> &'static str {
        "plugin accessibility"
    }

    fn output_hook(&mut self, _: &egui::Context, output: &mut egui::FullOutput) {
        let grafts = std::mem::take(&mut self.0);
        let Some(update) = &mut output.platform_output.accesskit_update else { return };
        for (parent, graft) in grafts {
            let Some((_, node)) = update.nodes.iter_mut().find(|(id, _)| *id == parent) else {
                continue;
            };
            node.push_child(graft.nodes[0].0);
            update.nodes.extend_from_slice(&graft.nodes);
            update.focus = graft.focus.filter(|_| update.focus == parent).unwrap_or(update.focus);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_to_nothing_and_in_circles_are_cut() {
        let tree = r#"{"root": 1, "nodes": [
            {"id": 1, "children": [2, 3], "properties": [["controls", [9, 2]], ["active_descendant", 9]]},
            {"id": 2, "role": "textRun", "properties": [["next_on_line", 3], ["previous_on_line", 3]]},
            {"id": 3, "role": "textRun", "properties": [["next_on_line", 2], ["previous_on_line", 2]]}]}"#;
        let nodes = Nodes::new(serde_json::from_str(tree).unwrap(), Id::NULL, Pos2::ZERO).unwrap();
        let [(_, root), (two, first), (three, second)] = &*nodes.nodes else { panic!("no tree") };
        assert_eq!((root.controls(), root.active_descendant()), (&[*two][..], None));
        assert_eq!((first.previous_on_line(), first.next_on_line()), (None, Some(*three)));
        assert_eq!((second.previous_on_line(), second.next_on_line()), (Some(*two), None));
    }
}
