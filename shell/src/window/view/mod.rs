//! Shows plugins' tabs: input goes to the helper, and its frames are painted here.

mod accessibility;
mod input;
mod picture;
mod trouble;

use super::{
    Pass,
    dock::{OpenTab, TabKey},
};
use crate::host::{Host, Screen};
use egui::{Rect, Ui, emath::GuiRounding as _};
use input::Router;
use picture::Picture;
use std::{
    collections::HashMap,
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};
use tab_compose::Export;
use tab_protocol::input::{Input, InputEvent};
use tab_sdk::{__private::theme_tokens, widgets};
use trouble::Trouble;

/// A tab that opens quickly shows no spinner.
const SPINNER_DELAY: Duration = Duration::from_millis(400);
const HANG_DELAY: Duration = Duration::from_secs(5);

enum Link {
    None,
    Opening(mpsc::Receiver<tab_sdk::Result<Arc<Screen>>>),
    Live(Arc<Screen>),
    Failed(String),
}

/// What a frame was drawn for. A change of any of it calls for another frame.
#[derive(Clone, PartialEq)]
struct Conditions {
    size: egui::Vec2,
    pixels_per_point: f32,
    dark: bool,
    focused: bool,
    accessibility: bool,
    hovered_files: Vec<String>,
}

struct View {
    /// Of the export that the link leads to.
    generation: u64,
    link: Link,
    linked_at: Instant,
    router: Router,
    /// `None` until this link has been asked for a frame.
    conditions: Option<Conditions>,
    /// It outlives its link, so that a reload does not flicker.
    picture: Picture,
    picture_is_current: bool,
    shown: bool,
}

#[derive(Default)]
pub struct Views {
    exports: HashMap<Arc<str>, Export>,
    views: HashMap<TabKey, View>,
    /// The tab that last had the keyboard because it was the active one.
    active: Option<TabKey>,
}

impl Views {
    /// Takes in the tabs there are now, and lets go of instances that have been replaced.
    pub fn update(&mut self, exports: impl Iterator<Item = Export>) {
        self.exports = exports.map(|export| (export.part().clone(), export)).collect();
        self.views.retain(|key, view| {
            let Some(export) = self.exports.get(key.part.as_str()) else { return false };
            if export.generation() != view.generation {
                view.link = Link::None;
            }
            true
        });
    }

    /// Starts creating the tab, unless that has been done.
    pub fn prepare(&mut self, host: &Arc<Host>, key: &TabKey) {
        let Some(export) = self.exports.get(key.part.as_str()) else { return };
        let view = self.views.entry(key.clone()).or_default();
        if matches!(view.link, Link::None) {
            let ((sender, opening), export, copy) = (mpsc::channel(), export.clone(), key.copy);
            (view.generation, view.link, view.linked_at) =
                (export.generation(), Link::Opening(opening), Instant::now());
            (view.conditions, view.picture_is_current) = (None, false);
            host.in_background(move |host| {
                drop(sender.send(host.open_tab(&export, copy)));
                host.desk.wake();
            });
        }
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
        let trouble =
            match self.views.get_mut(&tab.key).filter(|view| !matches!(view.link, Link::None)) {
                Some(view) => view.show(ui, pass, tab, input::Standing { is_active, activated }),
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
        self.views.retain(|key, view| {
            let shown = std::mem::take(&mut view.shown);
            if !shown {
                view.router.hide();
            }
            shown || is_open(key)
        });
    }
}

impl Default for View {
    fn default() -> Self {
        Self {
            generation: 0,
            link: Link::None,
            linked_at: Instant::now(),
            router: Router::default(),
            conditions: None,
            picture: Picture::default(),
            picture_is_current: false,
            shown: false,
        }
    }
}

impl View {
    fn show(
        &mut self,
        ui: &mut Ui,
        pass: &mut Pass<'_>,
        tab: &OpenTab,
        standing: input::Standing,
    ) -> Option<Trouble> {
        self.shown = true;
        if let Link::Opening(opening) = &self.link
            && let Ok(opened) = opening.try_recv()
        {
            self.link = opened.map_or_else(|error| Link::Failed(error.to_string()), Link::Live);
        }
        let screen = match &self.link {
            Link::Live(screen) => Some(screen.clone()),
            Link::Failed(reason) => return Some(Trouble::NotCreated(reason.clone())),
            Link::None | Link::Opening(_) => None,
        };
        if let Some(screen) = &screen {
            if let Some(fault) = screen.fault() {
                return Some(Trouble::Fault(fault, screen.helper.last_lines()));
            }
            if screen.busy_since().is_some_and(|since| since.elapsed() >= HANG_DELAY) {
                // What was typed at a frozen tab should not happen all at once if it thaws.
                self.router.take();
                return Some(Trouble::Hung(screen.helper.last_lines()));
            }
        }

        let rect = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        let id = egui::Id::unique(("view", &tab.key));
        let response = self.router.interact(ui, rect, id, standing);
        let accessibility = accessibility::describe(ui, id, &tab.title);
        self.router.collect(ui, &response, standing, self.picture.nodes());
        if let Some(screen) = &screen {
            let conditions = Conditions {
                size: rect.size(),
                pixels_per_point: ui.pixels_per_point(),
                dark: ui.visuals().dark_mode,
                focused: response.has_focus(),
                accessibility,
                hovered_files: input::hovered_files(ui, standing),
            };
            self.exchange(ui, pass, screen, rect, conditions, id);
        }

        let waited = self.linked_at.elapsed();
        if self.picture_is_current || waited < SPINNER_DELAY {
            self.picture.paint(ui, rect, &response, self.router.has_pointer());
            if !self.picture_is_current {
                ui.request_repaint_after(SPINNER_DELAY - waited);
            }
        } else {
            widgets::loading_state(ui, &format!("Starting {}…", tab.title));
        }
        None
    }

    /// Takes a late frame, asks for a new one if there is cause, and waits a moment for that.
    fn exchange(
        &mut self,
        ui: &Ui,
        pass: &mut Pass<'_>,
        screen: &Screen,
        rect: Rect,
        conditions: Conditions,
        id: egui::Id,
    ) {
        self.receive(ui, screen, Duration::ZERO, id);
        let is_due =
            screen.repaint_at().is_some_and(|at| at <= Instant::now() + Duration::from_millis(1));
        let has_cause =
            is_due || self.router.has_events() || self.conditions.as_ref() != Some(&conditions);
        if has_cause && screen.busy_since().is_none() {
            let new_theme = self.conditions.as_ref().is_none_or(|old| old.dark != conditions.dark);
            let (time, max_texture_side) = ui.input(|input| (input.time, input.max_texture_side));
            let input = Input {
                size: conditions.size.into(),
                pixels_per_point: conditions.pixels_per_point,
                time,
                max_texture_side,
                focused: conditions.focused,
                accessibility: conditions.accessibility,
                // egui tests a click against the frame before, so input waits for the second.
                events: if self.picture_is_current { self.router.take() } else { Vec::new() },
                hovered_files: conditions.hovered_files.clone(),
                theme: new_theme.then(|| theme_tokens(conditions.dark).clone()),
                state: None,
            };
            self.conditions = Some(conditions);
            let asked = Instant::now();
            screen.ask(input, rect.min);
            self.receive(ui, screen, pass.patience, id);
            pass.patience = pass.patience.saturating_sub(asked.elapsed());
        }
        let next =
            screen.busy_since().map(|since| since + HANG_DELAY).or_else(|| screen.repaint_at());
        if let Some(next) = next {
            ui.request_repaint_after(
                next.saturating_duration_since(Instant::now()).max(Duration::from_nanos(1)),
            );
        }
        if screen.fault().is_some() || self.router.has_events() && screen.busy_since().is_none() {
            ui.request_repaint();
        }
    }

    fn receive(&mut self, ui: &Ui, screen: &Screen, patience: Duration, id: egui::Id) {
        let Some(painted) = screen.take(patience) else { return };
        if !std::mem::replace(&mut self.picture_is_current, true) {
            self.picture = Picture::default();
        }
        painted.frame.focus_left.into_iter().for_each(|direction| self.router.leave(ui, direction));
        screen.recycle(self.picture.replace(ui, painted, id));
    }
}
