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

/// How many of a new plugin's tabs open by themselves. Thousands would stall the tab bar.
const MAX_AUTO_OPENED_TABS: usize = 16;

/// A tab that can be opened. Its part is not created until it is shown.
pub struct AvailableTab {
    pub tab: OpenTab,
    /// `None` for the shell's own pages.
    pub export: Option<Export>,
    pub allows_copies: bool,
}

impl AvailableTab {
    pub fn all(host: &Host, settings: bool) -> Vec<Self> {
        let graph = host.container().graph();
        let tab = |part: &str, title: &str, icon: &str| OpenTab {
            key: TabKey { part: part.into(), copy: 1 },
            title: text::plain(&text::clipped(title, 80)),
            icon: icon.into(),
        };
        let available_tab = |export: Export| {
            let part = export.part();
            let metadata = export.metadata();
            Self {
                tab: tab(
                    part,
                    metadata.text("title").unwrap_or(part),
                    metadata.text("icon").unwrap_or("app-window"),
                ),
                allows_copies: graph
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
        let pages = if settings { Vec::new() } else { Vec::from(pages) };
        let pages = pages.into_iter().map(|tab| Self { tab, export: None, allows_copies: false });
        host.container()
            .exports(&tabs_import(if settings { TabKind::SettingsSection } else { TabKind::Tab }))
            .into_iter()
            .map(available_tab)
            .chain(pages)
            .collect()
    }
}

/// The panes with their open tabs, and the tabs that could be opened.
pub struct Dock {
    pub state: DockState<OpenTab>,
    /// Sorted by the `order` in their metadata.
    pub available: Vec<AvailableTab>,
    /// The tabs that have opened by themselves once, and so do not do that again.
    pub known: BTreeSet<String>,
    rank: HashMap<String, usize>,
    closed: Vec<OpenTab>,
}

impl Dock {
    pub fn new(panes: Option<Pane>, known: BTreeSet<String>) -> Self {
        let state = panes.map_or_else(|| DockState::new(Vec::new()), Pane::into_dock);
        Self { state, known, available: Vec::new(), rank: HashMap::new(), closed: Vec::new() }
    }

    pub fn panes(&self) -> Option<Pane> {
        Pane::of(self.state.main_surface(), NodeIndex::root())
    }

    pub fn available_tab(&self, part: &str) -> Option<&AvailableTab> {
        Some(&self.available[*self.rank.get(part)?])
    }

    /// Replaces the list of available tabs. A tab that is new opens in the background.
    pub fn update(&mut self, available: Vec<AvailableTab>) {
        self.rank = available
            .iter()
            .enumerate()
            .map(|(at, available_tab)| (available_tab.tab.key.part.clone(), at))
            .collect();
        for (_, open) in self.state.iter_all_tabs_mut() {
            if let Some(&at) = self.rank.get(&open.key.part) {
                *open = OpenTab { key: open.key.clone(), ..available[at].tab.clone() };
            }
        }
        let mut opened = HashMap::<&str, usize>::new();
        for (rank, available_tab) in
            available.iter().enumerate().filter(|(_, available_tab)| available_tab.export.is_some())
        {
            let part = &available_tab.tab.key.part;
            if self.known.contains(part)
                || !self.known.insert(part.clone())
                || self.find(part).is_some()
            {
                continue;
            }
            let count = opened.entry(plugin_of(part)).or_default();
            *count += 1;
            if *count > MAX_AUTO_OPENED_TABS {
                continue;
            }
            let first = self.state.iter_leaves_mut().next().map(|(_, leaf)| leaf);
            match first.filter(|leaf| !leaf.tabs.is_empty()) {
                Some(leaf) => {
                    let later = leaf.tabs.iter().position(|open| {
                        self.rank.get(&open.key.part).is_some_and(|at| *at > rank)
                    });
                    let at = later.unwrap_or(leaf.tabs.len());
                    leaf.tabs.insert(at, available_tab.tab.clone());
                    leaf.active.0 += usize::from(at <= leaf.active.0);
                }
                None => self.state = DockState::new(vec![available_tab.tab.clone()]),
            }
        }
        self.available = available;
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
        self.push(
            self.available_tab(part)
                .map_or_else(unusable, |available_tab| available_tab.tab.clone()),
        );
        key
    }

    /// Adds the tab behind those of the first pane, unless it is open already. It does nothing if no
    /// tab is open, since the new one would then be in front.
    pub fn open_in_background(&mut self, part: &str) -> Option<TabKey> {
        if let Some((_, key)) = self.find(part) {
            return Some(key);
        }
        let tab = self.available_tab(part)?.tab.clone();
        let key = tab.key.clone();
        let (_, leaf) = self.state.iter_leaves_mut().find(|(_, leaf)| !leaf.tabs.is_empty())?;
        leaf.tabs.push(tab);
        Some(key)
    }

    pub fn open_another(&mut self, part: &str) {
        let Some(mut tab) = self
            .available_tab(part)
            .filter(|available_tab| available_tab.allows_copies)
            .map(|available_tab| available_tab.tab.clone())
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
        if self.available_tab(&key.part).is_none() {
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

    /// Moves the tab into a new pane, unless it is the only tab in its pane.
    pub fn split(&mut self, key: &TabKey, side: Split) {
        let Some(path) = self.path_of(key) else { return };
        if self.state.leaf(pane_of(path)).is_ok_and(|leaf| leaf.tabs.len() > 1) {
            self.state.move_tab(path, (pane_of(path), TabInsert::Split(side)));
            self.bring_forward(key);
        }
    }

    pub fn cycle(&mut self, step: isize) {
        let active = self.active();
        let count = self.state.iter_all_tabs().count();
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
