//! The stored layout. It has a format of its own, so that no upgrade of `egui_dock` can break it.

use egui_dock::{DockState, Node, NodeIndex, Tree};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use tab_host::{host::Host, store::JsonFile};
use tab_widgets::OpenTab;

/// `egui_dock` keeps its tree in an array that doubles with each level.
const MAX_SPLIT_DEPTH: usize = 10;

/// The contents of `window.json`.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    /// In the system's points, whatever the zoom.
    pub size: Option<[f32; 2]>,
    pub maximized: bool,
    pub zoom: Option<f32>,
    pub inspector: bool,
    pub panes: Option<Pane>,
    /// Tabs that have been opened once by themselves. One that the user then closed stays closed.
    pub known: BTreeSet<String>,
}

/// A tree of panes: either a row of tabs, or a split into two panes.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pane {
    Tabs { tabs: Vec<OpenTab>, active: usize, focused: bool },
    Split { stacked: bool, fraction: f32, first: Box<Pane>, second: Box<Pane> },
}

pub fn file(host: &Host) -> JsonFile<Layout> {
    host.json_file(host.paths().data.join("window.json"))
}

impl Layout {
    pub fn window_size(&self) -> Option<[f32; 2]> {
        self.size.map(|size| size.map(|side| side.clamp(360.0, 8192.0)))
    }
}

impl Pane {
    pub fn of(tree: &Tree<OpenTab>, at: NodeIndex) -> Option<Self> {
        match tree.iter().nth(at.0)? {
            Node::Empty => None,
            Node::Leaf(leaf) => (!leaf.tabs.is_empty()).then(|| Self::Tabs {
                tabs: leaf.tabs.clone(),
                active: leaf.active.0,
                focused: tree.focused_leaf() == Some(at),
            }),
            node @ (Node::Vertical(split) | Node::Horizontal(split)) => {
                match (Self::of(tree, at.left()), Self::of(tree, at.right())) {
                    (Some(first), Some(second)) => Some(Self::Split {
                        stacked: node.is_vertical(),
                        fraction: split.fraction,
                        first: Box::new(first),
                        second: Box::new(second),
                    }),
                    (first, second) => first.or(second),
                }
            }
        }
    }

    pub fn into_dock(self) -> DockState<OpenTab> {
        let mut dock = DockState::new(self.all_tabs());
        let mut focused = None;
        self.arrange(dock.main_surface_mut(), NodeIndex::root(), 0, &mut focused);
        if let Some(leaf) = focused {
            dock.main_surface_mut().set_focused_node(leaf);
        }
        dock
    }

    fn all_tabs(&self) -> Vec<OpenTab> {
        match self {
            Self::Tabs { tabs, .. } => tabs.clone(),
            Self::Split { first, second, .. } => [first.all_tabs(), second.all_tabs()].concat(),
        }
    }

    /// Splits the leaf at `at`, which holds all of this pane's tabs, until it matches this pane.
    fn arrange(
        self,
        tree: &mut Tree<OpenTab>,
        at: NodeIndex,
        depth: usize,
        focus: &mut Option<NodeIndex>,
    ) {
        let Ok(leaf) = tree.leaf_mut(at) else { return };
        match self {
            Self::Tabs { active, focused, .. } => {
                leaf.active.0 = active.min(leaf.tabs.len().saturating_sub(1));
                if focused {
                    *focus = Some(at);
                }
            }
            Self::Split { stacked, fraction, first, second } => {
                let count = first.all_tabs().len();
                if depth < MAX_SPLIT_DEPTH && (1..leaf.tabs.len()).contains(&count) {
                    let rest = leaf.tabs.split_off(count);
                    let side =
                        if stacked { egui_dock::Split::Below } else { egui_dock::Split::Right };
                    let [kept, new] = tree.split_tabs(at, side, fraction.clamp(0.05, 0.95), rest);
                    first.arrange(tree, kept, depth + 1, focus);
                    second.arrange(tree, new, depth + 1, focus);
                }
            }
        }
    }
}
