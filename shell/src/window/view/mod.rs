//! Shows plugins' tabs: input goes to the helper, and its frames are painted here.

mod accessibility;
mod drops;
mod gestures;
mod input;
mod page;
mod picture;
mod textures;
mod trouble;

use super::{
    Pass,
    layout::{OpenTab, TabKey},
};
use crate::host::Host;
use egui::Ui;
use page::View;
use picture::Picture;
use std::{collections::HashMap, sync::Arc};
use tab_compose::Export;
use tab_protocol::input::InputEvent;
use trouble::Trouble;

#[derive(Default)]
pub struct Views {
    exports: HashMap<Arc<str>, Export>,
    views: HashMap<TabKey, View>,
    /// The tab that last had the keyboard because it was the active one.
    active: Option<TabKey>,
    /// How many tabs the last frame showed, and what they cost.
    load: (usize, f32),
}

impl Views {
    /// Takes in the tabs there are now, and lets go of instances that have been replaced.
    pub fn update(&mut self, exports: impl Iterator<Item = Export>) {
        self.exports = exports.map(|export| (export.part().clone(), export)).collect();
        self.views.retain(|key, view| {
            let Some(export) = self.exports.get(key.part.as_str()) else { return false };
            view.unlink_unless(export);
            true
        });
    }

    /// Starts creating the tab, unless that has been done.
    pub fn prepare(&mut self, host: &Arc<Host>, key: &TabKey) {
        let Some(export) = self.exports.get(key.part.as_str()) else { return };
        self.views.entry(key.clone()).or_default().link(host, export, key.copy);
    }

    pub fn navigate(&mut self, key: TabKey, location: String) {
        self.views.entry(key).or_default().router.push(InputEvent::Navigate { location });
    }

    pub fn is_drawn(&self, key: &TabKey) -> bool {
        self.views.get(key).is_some_and(|view| view.picture_is_current)
    }

    /// Fills `ui`. The active tab gets dropped files, and the keyboard when nothing else has it.
    pub fn show(&mut self, ui: &mut Ui, pass: &mut Pass<'_>, tab: &OpenTab, is_active: bool) {
        self.prepare(pass.host, &tab.key);
        let activated =
            is_active && self.active.replace(tab.key.clone()).as_ref() != Some(&tab.key);
        let trouble = match self.views.get_mut(&tab.key).filter(|view| view.is_linked()) {
            Some(view) => {
                view.others =
                    (self.load.0.saturating_sub(1), (self.load.1 - view.picture.cost).max(0.0));
                view.show(ui, pass, tab, input::Standing { is_active, activated })
            }
            None => Some(Trouble::Absent),
        };
        if let Some(trouble) = trouble {
            // Only a hung tab may go on from its picture. Any other must not flash by after a restart.
            if let Some(view) =
                self.views.get_mut(&tab.key).filter(|_| !matches!(trouble, Trouble::Hung(_)))
            {
                view.picture = Picture::default();
            }
            trouble.show(ui, pass, tab);
        }
    }

    /// Drops the views of closed tabs, and those of Settings sections that are out of sight.
    pub fn end_frame(&mut self, is_open: impl Fn(&TabKey) -> bool) {
        self.active.take_if(|key| !self.views.get(key).is_some_and(|view| view.shown));
        let shown = || self.views.values().filter(|view| view.shown);
        self.load = (shown().count(), shown().map(|view| view.picture.cost).sum());
        self.views.retain(|key, view| {
            let shown = std::mem::take(&mut view.shown);
            if !shown {
                view.router.hide();
            }
            shown || is_open(key)
        });
    }
}
