//! Which tabs there are, and which are open where.

use super::layout::Pane;
use egui_dock::{DockState, NodeIndex, NodePath, Split, SurfaceIndex, TabInsert, TabPath};
use std::collections::{BTreeSet, HashMap};
use tab_compose::{Export, Policy};
use tab_host::{
    composition::{TabKind, tabs_import},
    host::Host,
    ids::{INSPECTOR_PAGE, PLUGINS_PAGE, SETTINGS_PAGE, plugin_of},
    text,
};
use tab_widgets::{OpenTab, TabKey};

/// Further tabs of one plugin wait in the list, since thousands would stall the tab bar.
const OPENED_UNASKED: usize = 16;

/// A tab that can be opened. Listing it has not created it.
pub struct Offered {
    pub tab: OpenTab,
    /// `None` for the shell's own pages.
    pub export: Option<Export>,
    pub opens_twice: bool,
}

impl Offered {
    pub fn all(host: &Host, settings: bool) -> Vec<Self> {
        let graph = host.container().graph();
        let tab = |part: &str, title: &str, icon: &str| OpenTab {
            key: TabKey { part: part.into(), copy: 1 },
            title: text::plain(&text::clipped(title, 80)),
            icon: icon.into(),
        };
        let offer = |export: Export| {
            let (part, metadata) = (export.part(), export.metadata());
            Self {
                tab: tab(
                    part,
                    metadata.text("title").unwrap_or(part),
                    metadata.text("icon").unwrap_or("app-window"),
                ),
                opens_twice: graph
                    .part(part)
                    .is_some_and(|part| part.definition().policy() == Policy::NonShared),
                export: Some(export),
            }
        };
        let pages = [
            tab(PLUGINS_PAGE, "Plugins", "blocks"),
            tab(SETTINGS_PAGE, "Settings", "settings"),
            tab(INSPECTOR_PAGE, "Inspector", "workflow"),
        ];
        let pages = pages.into_iter().filter(|_| !settings).map(|tab| Self {
            tab,
            export: None,
            opens_twice: false,
        });
        host.container()
            .exports(&tabs_import(if settings { TabKind::SettingsSection } else { TabKind::Tab }))
            .into_iter()
            .map(offer)
            .chain(pages)
            .collect()
    }
}

pub struct Dock {
    pub state: DockState<OpenTab>,
    /// In the order of the many-import.
    pub offered: Vec<Offered>,
    pub known: BTreeSet<String>,
    rank: HashMap<String, usize>,
    closed: Vec<OpenTab>,
}

impl Dock {
    pub fn new(panes: Option<Pane>, known: BTreeSet<String>) -> Self {
        let state = panes.map_or_else(|| DockState::new(Vec::new()), Pane::into_dock);
        Self { state, known, offered: Vec::new(), rank: HashMap::new(), closed: Vec::new() }
    }

    pub fn panes(&self) -> Option<Pane> {
        Pane::of(self.state.main_surface(), NodeIndex::root())
    }

    pub fn offer(&self, part: &str) -> Option<&Offered> {
        Some(&self.offered[*self.rank.get(part)?])
    }

    /// Takes in the tabs there are now. One never seen before opens, in its order, in the background.
    pub fn update(&mut self, offered: Vec<Offered>) {
        self.rank = offered
            .iter()
            .enumerate()
            .map(|(at, offer)| (offer.tab.key.part.clone(), at))
            .collect();
        for (_, open) in self.state.iter_all_tabs_mut() {
            if let Some(&at) = self.rank.get(&open.key.part) {
                *open = OpenTab { key: open.key.clone(), ..offered[at].tab.clone() };
            }
        }
        let mut opened = HashMap::<&str, usize>::new();
        for (rank, offer) in offered.iter().enumerate().filter(|(_, offer)| offer.export.is_some())
        {
            let part = &offer.tab.key.part;
            if self.known.contains(part)
                || !self.known.insert(part.clone())
                || self.find(part).is_some()
            {
                continue;
            }
            let count = opened.entry(plugin_of(part)).or_default();
            *count += 1;
            if *count > OPENED_UNASKED {
                continue;
            }
            let first = self.state.iter_leaves_mut().next().map(|(_, leaf)| leaf);
            match first.filter(|leaf| !leaf.tabs.is_empty()) {
                Some(leaf) => {
                    let later = leaf.tabs.iter().position(|open| {
                        self.rank.get(&open.key.part).is_some_and(|at| *at > rank)
                    });
                    let at = later.unwrap_or(leaf.tabs.len());
                    leaf.tabs.insert(at, offer.tab.clone());
                    leaf.active.0 += usize::from(at <= leaf.active.0);
                }
                None => self.state = DockState::new(vec![offer.tab.clone()]),
            }
        }
        self.offered = offered;
    }

    pub fn is_empty(&self) -> bool {
        self.state.iter_all_tabs().next().is_none()
    }

    pub fn visible(&self) -> impl Iterator<Item = &TabKey> {
        self.state.iter_leaves().filter_map(|(_, leaf)| Some(&leaf.tabs.get(leaf.active.0)?.key))
    }

    pub fn active(&self) -> Option<TabKey> {
        let focused = self.state.focused_leaf().and_then(|path| self.state.leaf(path).ok());
        focused
            .and_then(|leaf| leaf.tabs.get(leaf.active.0))
            .map(|tab| &tab.key)
            .or_else(|| self.visible().next())
            .cloned()
    }

    /// Brings the tab to the front, and opens it first if need be.
    pub fn open(&mut self, part: &str) -> TabKey {
        if let Some((path, key)) = self.find(part) {
            self.activate(path);
            return key;
        }
        let key = TabKey { part: part.into(), copy: 1 };
        let unusable =
            || OpenTab { key: key.clone(), title: part.into(), icon: "app-window".into() };
        self.push(self.offer(part).map_or_else(unusable, |offer| offer.tab.clone()));
        key
    }

    pub fn open_another(&mut self, part: &str) {
        let Some(mut tab) =
            self.offer(part).filter(|offer| offer.opens_twice).map(|offer| offer.tab.clone())
        else {
            return;
        };
        while self.path_of(&tab.key).is_some() {
            tab.key.copy += 1;
        }
        self.push(tab);
    }

    pub fn close(&mut self, key: &TabKey) {
        let Some(tab) = self.path_of(key).and_then(|path| self.state.remove_tab(path)) else {
            return;
        };
        if self.offer(&key.part).is_none() {
            // It opens by itself again if its plugin returns.
            self.known.remove(&key.part);
        } else {
            self.closed.retain(|earlier| earlier.key != *key);
            self.closed.push(tab);
        }
    }

    pub fn reopen(&mut self) {
        while let Some(tab) = self.closed.pop() {
            if self.path_of(&tab.key).is_none() {
                return self.push(tab);
            }
        }
    }

    /// Moves the tab into a pane of its own. One that is alone in its pane stays.
    pub fn split(&mut self, key: &TabKey, side: Split) {
        let Some(path) = self.path_of(key) else { return };
        if self.state.leaf(pane_of(path)).is_ok_and(|leaf| leaf.tabs.len() > 1) {
            self.state.move_tab(path, (pane_of(path), TabInsert::Split(side)));
            self.bring_forward(key);
        }
    }

    pub fn cycle(&mut self, step: isize) {
        let (active, count) = (self.active(), self.state.iter_all_tabs().count());
        let at = self.state.iter_all_tabs().position(|(_, tab)| Some(&tab.key) == active.as_ref());
        if let Some(at) = at {
            self.activate_nth((at as isize + step).rem_euclid(count as isize) as usize);
        }
    }

    pub fn activate_nth(&mut self, at: usize) {
        let path =
            self.state.iter_all_tabs().take(at.saturating_add(1)).last().map(|(path, _)| path);
        if let Some(path) = path {
            self.activate(path);
        }
    }

    pub fn activate(&mut self, path: TabPath) {
        if self.state.set_active_tab(path).is_ok() {
            self.state.set_focused_node_and_surface(pane_of(path));
        }
    }

    pub fn path_of(&self, key: &TabKey) -> Option<TabPath> {
        self.state.find_tab_from(|tab| tab.key == *key)
    }

    fn bring_forward(&mut self, key: &TabKey) {
        if let Some(path) = self.path_of(key) {
            self.activate(path);
        }
    }

    fn find(&self, part: &str) -> Option<(TabPath, TabKey)> {
        let found = self.state.iter_all_tabs().find(|(_, tab)| tab.key.part == part);
        found.map(|(path, tab)| (path, tab.key.clone()))
    }

    fn push(&mut self, tab: OpenTab) {
        let key = tab.key.clone();
        if self.is_empty() {
            self.state = DockState::new(vec![tab]);
        } else {
            self.state.push_to_focused_leaf(tab);
        }
        self.bring_forward(&key);
    }
}

fn pane_of(path: TabPath) -> NodePath {
    NodePath { surface: SurfaceIndex::main(), node: path.node }
}
