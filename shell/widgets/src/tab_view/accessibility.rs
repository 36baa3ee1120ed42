//! Merges a tab's widgets into the window's accessibility tree.
//!
//! eframe does not support subtrees, so the tab's nodes get new ids and are added to each update.
//! AccessKit panics on a malformed tree, so nodes and links that would make one are removed.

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

/// A tab's accessibility nodes, validated and with the window's ids.
#[derive(Clone)]
pub struct AccessibilityTree {
    /// XOR with this mask converts between the plugin's node ids and the window's.
    id_mask: u64,
    focus: Option<NodeId>,
    /// The root comes first.
    nodes: Arc<[(NodeId, Node)]>,
}

/// Labels the node that represents the whole tab. Returns whether accessibility is enabled.
pub fn label_tab_node(ui: &Ui, id: Id, title: &str) -> bool {
    let described = ui.accesskit_node_builder(id, |node| {
        node.set_role(Role::TabPanel);
        node.set_label(format!("{title} tab"));
    });
    described.is_some()
}

impl AccessibilityTree {
    pub fn new(tree: Tree, view: Id, origin: Pos2) -> Option<Self> {
        let reachable = reachable_nodes(tree.nodes, tree.root)?;

        let ids: HashSet<_> = reachable.iter().map(|(node, _)| node.id).collect();
        let runs = reachable.iter().filter(|(node, _)| node.role == TEXT_RUN);
        let lengths: HashMap<_, _> = runs
            .map(|(run, _)| (run.id, run.value.as_deref().unwrap_or_default().chars().count()))
            .collect();
        let id_mask = view.with("nodes").value();
        let neighbours = neighbouring_runs(&reachable, &lengths);
        let convert = |(mut node, _): (frame::Node, usize)| {
            node.labelled_by.retain(|label| ids.contains(label) && *label != node.id);
            let is_in_text = |(run, at): (u64, usize)| {
                node.children.contains(&run)
                    && lengths.get(&run).is_some_and(|length| at <= *length)
            };
            node.selection = node
                .selection
                .filter(|selection| is_in_text(selection.anchor) && is_in_text(selection.focus));
            let plugin_id = node.id;
            let mut node = node_from_wire(node, origin, |id| NodeId(id ^ id_mask));
            retain_relations(&mut node, |id| ids.contains(&(id.0 ^ id_mask)));
            if node.active_descendant().is_some_and(|id| !ids.contains(&(id.0 ^ id_mask))) {
                node.clear_active_descendant();
            }
            // AccessKit follows these links to their end, so they must not form a cycle.
            if node
                .next_on_line()
                .is_some_and(|id| !neighbours.contains(&[plugin_id, id.0 ^ id_mask]))
            {
                node.clear_next_on_line();
            }
            if node
                .previous_on_line()
                .is_some_and(|id| !neighbours.contains(&[id.0 ^ id_mask, plugin_id]))
            {
                node.clear_previous_on_line();
            }
            (NodeId(plugin_id ^ id_mask), node)
        };
        let is_focus_inside = tree.focus != tree.root && ids.contains(&tree.focus);
        let focus = if is_focus_inside { Some(NodeId(tree.focus ^ id_mask)) } else { None };
        Some(Self { id_mask, focus, nodes: reachable.into_iter().map(convert).collect() })
    }

    /// Converts a node id of the window to the plugin's id, if the node belongs to this tab.
    pub fn plugin_node_id(&self, node: NodeId) -> Option<u64> {
        let is_in_tab = self.nodes.iter().any(|(id, _)| *id == node);
        if is_in_tab { Some(node.0 ^ self.id_mask) } else { None }
    }

    /// Adds the nodes under `parent` for this frame.
    pub fn attach(&self, ui: &Ui, parent: Id) {
        ui.plugin_or_default::<TreeMerger>().lock().0.insert(parent.accesskit_id(), self.clone());
    }
}

/// Returns the nodes that can be reached from the root, breadth first, each with its depth. A link
/// to a child is removed if the child is missing, is too deep or already has a parent.
fn reachable_nodes(nodes: Vec<frame::Node>, root: u64) -> Option<Vec<(frame::Node, usize)>> {
    let mut unvisited: HashMap<_, _> = nodes.into_iter().map(|node| (node.id, node)).collect();
    let root = frame::Node { role: "genericContainer".into(), ..unvisited.remove(&root)? };
    let mut reached = vec![(root, 0)];
    let mut next = 0;
    while let Some((node, depth)) = reached.get_mut(next) {
        let child_depth = *depth + 1;
        let mut children = std::mem::take(&mut node.children);
        if child_depth > MAX_DEPTH || node.role == TEXT_RUN {
            children.clear();
        }
        children.retain(|id| {
            let Some(child) = unvisited.remove(id) else { return false };
            reached.push((child, child_depth));
            true
        });
        reached[next].0.children = children;
        next += 1;
    }
    Some(reached)
}

/// Returns each pair of text runs that are consecutive siblings.
fn neighbouring_runs(
    nodes: &[(frame::Node, usize)],
    runs: &HashMap<u64, usize>,
) -> HashSet<[u64; 2]> {
    let pairs = nodes.iter().flat_map(|(node, _)| node.children.array_windows().copied());
    pairs.filter(|pair: &[u64; 2]| pair.iter().all(|id| runs.contains_key(id))).collect()
}

/// An egui plugin that adds the tabs' nodes to the window's tree. The key is each tab's parent
/// node.
#[derive(Default)]
pub struct TreeMerger(HashMap<NodeId, AccessibilityTree>);

impl egui::Plugin for TreeMerger {
    fn debug_name(&self) -> &'static str {
        "plugin accessibility"
    }

    fn output_hook(&mut self, _: &egui::Context, output: &mut egui::FullOutput) {
        let trees = std::mem::take(&mut self.0);
        let Some(update) = &mut output.platform_output.accesskit_update else { return };
        for (parent, tree) in trees {
            let Some((_, node)) = update.nodes.iter_mut().find(|(id, _)| *id == parent) else {
                continue;
            };
            node.push_child(tree.nodes[0].0);
            update.nodes.extend_from_slice(&tree.nodes);
            if update.focus == parent
                && let Some(focus) = tree.focus
            {
                update.focus = focus;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dangling_and_circular_links_are_removed() {
        let tree = r#"{"root": 1, "nodes": [
            {"id": 1, "children": [2, 3], "properties": [["controls", [9, 2]], ["active_descendant", 9]]},
            {"id": 2, "role": "textRun", "properties": [["next_on_line", 3], ["previous_on_line", 3]]},
            {"id": 3, "role": "textRun", "properties": [["next_on_line", 2], ["previous_on_line", 2]]}]}"#;
        let nodes =
            AccessibilityTree::new(serde_json::from_str(tree).unwrap(), Id::NULL, Pos2::ZERO)
                .unwrap();
        let [(_, root), (two, first), (three, second)] = &*nodes.nodes else { panic!("no tree") };
        assert_eq!((root.controls(), root.active_descendant()), (&[*two][..], None));
        assert_eq!((first.previous_on_line(), first.next_on_line()), (None, Some(*three)));
        assert_eq!((second.previous_on_line(), second.next_on_line()), (Some(*two), None));
    }
}
