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
use tab_protocol::frame::{self, Tree};
use tab_sdk::__private::node_from_wire;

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
        let convert = |(mut node, _): (frame::Node, usize)| {
            node.labelled_by.retain(|label| ids.contains(label) && *label != node.id);
            let is_in_text = |(run, at): (u64, usize)| {
                node.children.contains(&run)
                    && lengths.get(&run).is_some_and(|length| at <= *length)
            };
            node.selection = node
                .selection
                .filter(|selection| is_in_text(selection.anchor) && is_in_text(selection.focus));
            (NodeId(node.id ^ salt), node_from_wire(node, origin, |id| NodeId(id ^ salt)))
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

#[derive(Default)]
struct Grafts(HashMap<NodeId, Nodes>);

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
