//! One tab: its link to an instance, and the exchange of input for frames.

use super::{
    accessibility,
    displayed_frame::DisplayedFrame,
    drops::Drops,
    error_page::TabError,
    input::{self, InputRouter},
    memory::Memory,
    requests::Requests,
};
use crate::{
    FrameContext, OpenTab, TabKey,
    frames::{FrameChannel, LiveTab, PaintTarget},
};
use egui::{Rect, Ui, emath::GuiRounding as _};
use std::{
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};
use tab_bridge::window_to_wire;
use tab_compose::Export;
use tab_host::host::Host;
use tab_protocol::input::{Input, InputEvent};
use tab_sdk::{services::Level, theme, widgets};

/// A tab that opens quickly shows no spinner.
const SPINNER_DELAY: Duration = Duration::from_millis(400);
/// The window does not wait for an animation whose frames take longer than this.
const SLOW_FRAME: Duration = Duration::from_millis(3);
/// Input would wait behind a frame that is drawn ahead, so that pauses this long after any.
const INPUT_CALM: Duration = Duration::from_millis(100);
const HANG_DELAY: Duration = Duration::from_secs(5);

enum Link {
    None,
    /// With the memory that was on disk.
    Opening(mpsc::Receiver<(tab_sdk::Result<LiveTab>, Memory)>),
    Live(Arc<LiveTab>),
    Failed(String),
}

/// What a frame was drawn for. A change of any of it calls for another frame.
#[derive(Clone, PartialEq)]
struct Conditions {
    size: egui::Vec2,
    pixels_per_point: f32,
    dark: bool,
    system_theme: Option<egui::Theme>,
    focused: bool,
    accessibility: bool,
    hovered_files: Vec<String>,
}

pub struct TabView {
    /// Of the export that the link leads to.
    generation: u64,
    link: Link,
    linked_at: Instant,
    input_at: Instant,
    /// Of the last frame that was asked for.
    time: f64,
    pub router: InputRouter,
    pub requests: Requests,
    drops: Drops,
    /// How many other tabs are on screen, and what they cost.
    pub others: (usize, f32),
    memory: Memory,
    /// `None` until this link has been asked for a frame.
    conditions: Option<Conditions>,
    /// It outlives its link, so that a reload does not flicker.
    pub picture: DisplayedFrame,
    pub picture_is_current: bool,
    pub shown: bool,
}

impl Default for TabView {
    fn default() -> Self {
        Self {
            generation: 0,
            link: Link::None,
            linked_at: Instant::now(),
            input_at: Instant::now(),
            time: 0.0,
            router: InputRouter::default(),
            requests: Requests::default(),
            drops: Drops::default(),
            others: (0, 0.0),
            memory: Memory::default(),
            conditions: None,
            picture: DisplayedFrame::default(),
            picture_is_current: false,
            shown: false,
        }
    }
}

impl TabView {
    pub fn is_linked(&self) -> bool {
        !matches!(self.link, Link::None)
    }

    /// Lets go of an instance that has been replaced.
    pub fn unlink_unless(&mut self, current: &Export) {
        if current.generation() != self.generation {
            self.link = Link::None;
        }
    }

    /// Starts creating the tab, unless that has been done.
    pub fn link(&mut self, host: &Arc<Host>, export: &Export, key: &TabKey) {
        if !self.is_linked() {
            let ((sender, opening), export) = (mpsc::channel(), export.clone());
            (self.generation, self.link, self.linked_at) =
                (export.generation(), Link::Opening(opening), Instant::now());
            (self.conditions, self.picture_is_current) = (None, false);
            self.requests.title = None;
            let key = key.clone();
            host.in_background(move |host| {
                let opened = LiveTab::open(host, &export, key.copy);
                drop(sender.send((opened, Memory::read(host, &key))));
                host.waker().now();
            });
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        pass: &mut FrameContext<'_>,
        tab: &OpenTab,
        standing: input::FocusState,
    ) -> Option<TabError> {
        self.shown = true;
        if let Link::Opening(opening) = &self.link
            && let Ok((opened, saved)) = opening.try_recv()
        {
            self.memory.fall_back_on(saved);
            self.link = opened.map_or_else(
                |error| Link::Failed(error.to_string()),
                |live| Link::Live(Arc::new(live)),
            );
        }
        let live = match &self.link {
            Link::Live(live) => Some(live.clone()),
            Link::Failed(reason) => return Some(TabError::NotCreated(reason.clone())),
            Link::None | Link::Opening(_) => None,
        };
        if let Some(LiveTab {
            frames,
            instance: tab_host::composition::TabInstance { helper, .. },
        }) = live.as_deref()
        {
            if let Some(fault) = frames.fault() {
                // Its memory may be what it cannot cope with.
                if !self.picture_is_current {
                    self.memory.replace(None);
                    self.memory.save(pass.host, &tab.key);
                }
                return Some(TabError::Fault(fault, helper.last_lines()));
            }
            if frames
                .busy_since()
                .is_some_and(|since| since.elapsed() >= helper.timeout(HANG_DELAY))
            {
                // What was typed at a frozen tab should not happen all at once if it thaws.
                self.router.take();
                return Some(TabError::Hung(helper.last_lines()));
            }
        }

        let rect = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        let id = egui::Id::unique(("view", &tab.key));
        let response = self.router.interact(ui, rect, id, standing);
        let accessibility = accessibility::describe(ui, id, &tab.title);
        self.router.collect(ui, &response, standing, self.picture.nodes());
        if let Some(live) = &live {
            let conditions = Conditions {
                size: rect.size(),
                pixels_per_point: ui.pixels_per_point(),
                dark: ui.visuals().dark_mode,
                system_theme: ui.system_theme(),
                focused: response.has_focus(),
                accessibility,
                hovered_files: input::hovered_files(ui, standing),
            };
            self.exchange(ui, pass, live, rect, conditions, id);
            pass.intents.extend(self.requests.carry_out(ui, &response, tab, live));
            if let Some(image) = self.requests.camera.poll(ui, rect) {
                self.router.push(InputEvent::Screenshot { image });
                ui.request_repaint();
            }
            self.memory.save(pass.host, &tab.key);
        }

        let waited = self.linked_at.elapsed();
        if self.picture_is_current || waited < SPINNER_DELAY {
            self.picture.paint(ui, rect, &response, self.router.has_pointer(), pass.graphics);
            if !self.picture_is_current {
                ui.request_repaint_after(SPINNER_DELAY - waited);
            }
            if self.picture.is_thinned {
                explain_thinning(ui, rect);
            }
        } else {
            widgets::loading_state(ui, &format!("Starting {}…", tab.title));
        }
        None
    }

    /// Takes a frame that has come, asks for a new one if there is cause, and waits a moment for that.
    /// An animation is asked for the window's next frame too, and draws it while this one is painted.
    fn exchange(
        &mut self,
        ui: &Ui,
        pass: &mut FrameContext<'_>,
        live @ LiveTab { frames, instance: tab_host::composition::TabInstance { helper, .. } }: &LiveTab,
        rect: Rect,
        conditions: Conditions,
        id: egui::Id,
    ) {
        let has_come = self.receive(ui, frames, Duration::ZERO, id);
        let has_news = self.drops.has_events()
            || self.router.has_events()
            || self.conditions.as_ref() != Some(&conditions);
        let is_calm = !has_news && self.input_at.elapsed() > INPUT_CALM;
        let is_quick = !frames.is_slower_than(SLOW_FRAME);
        // News shows in this very frame, so what was drawn ahead must get out of its way.
        while has_news
            && is_quick
            && frames.is_animating()
            && self.await_frame(ui, pass, frames, id)
        {}

        let (now, interval) = ui.input(|input| (input.time, f64::from(input.stable_dt)));
        let is_due =
            frames.repaint_at().is_some_and(|at| at <= Instant::now() + Duration::from_millis(1));
        let is_served = has_come && is_calm && frames.is_animating();
        if (has_news || is_due && !is_served) && self.can_ask(frames) {
            self.ask(ui, pass, live, rect, conditions.clone(), now);
            if is_quick {
                self.await_frame(ui, pass, frames, id);
            }
        }
        while is_calm && frames.is_animating() && (self.can_ask(frames) || frames.can_draw_ahead())
        {
            self.ask(ui, pass, live, rect, conditions.clone(), now + interval);
        }
        let next = frames
            .busy_since()
            .map(|since| since + helper.timeout(HANG_DELAY))
            .or_else(|| frames.repaint_at());
        if let Some(next) = next {
            ui.request_repaint_after(
                next.saturating_duration_since(Instant::now()).max(Duration::from_nanos(1)),
            );
        }
        if frames.fault().is_some()
            || self.picture.is_busy()
            || frames.has_frame()
            || self.router.has_events() && frames.busy_since().is_none()
        {
            ui.request_repaint();
        }
    }

    fn can_ask(&self, frames: &FrameChannel) -> bool {
        frames.busy_since().is_none() && frames.fault().is_none() && !self.picture.is_busy()
    }

    /// Spends what is left of the frame's patience. Returns whether a frame came.
    fn await_frame(
        &mut self,
        ui: &Ui,
        pass: &mut FrameContext<'_>,
        frames: &FrameChannel,
        id: egui::Id,
    ) -> bool {
        let start = Instant::now();
        let has_come = self.receive(ui, frames, pass.timeout, id);
        pass.timeout = pass.timeout.saturating_sub(start.elapsed());
        has_come
    }

    fn ask(
        &mut self,
        ui: &Ui,
        pass: &FrameContext<'_>,
        LiveTab { frames, instance: tab_host::composition::TabInstance { broker, .. } }: &LiveTab,
        rect: Rect,
        conditions: Conditions,
        time: f64,
    ) {
        self.time = self.time.max(time);
        let new_theme = self.conditions.as_ref().is_none_or(|old| old.dark != conditions.dark);
        let mut input = Input {
            size: conditions.size.into(),
            pixels_per_point: conditions.pixels_per_point,
            time: self.time,
            max_texture_side: ui.input(|input| input.max_texture_side),
            focused: conditions.focused,
            accessibility: conditions.accessibility,
            // egui tests a click against the frame before, so input waits for the second.
            events: if self.picture_is_current { self.router.take() } else { Vec::new() },
            hovered_files: conditions.hovered_files.clone(),
            theme: new_theme.then(|| theme::tokens(conditions.dark).clone()),
            takes_repeats: true,
            memory: self.conditions.is_none().then(|| self.memory.text()).flatten(),
            window: ui.input(|input| window_to_wire(&input.raw, rect)),
            ..Input::default()
        };
        self.conditions = Some(conditions);
        let asked = Instant::now();
        if !input.events.is_empty() {
            self.input_at = asked;
        }
        self.requests.gestures.note(&input.events, asked);
        if let Some(broker) = broker {
            self.drops.exchange(&mut input.events, pass.host, broker);
        }
        frames.ask(
            input,
            PaintTarget {
                origin: rect.min,
                others: self.others,
                has_graphics_card: pass.graphics.has_graphics_card,
            },
        );
    }

    fn receive(&mut self, ui: &Ui, frames: &FrameChannel, timeout: Duration, id: egui::Id) -> bool {
        let painted = (!self.picture.is_busy()).then(|| frames.take(timeout)).flatten();
        let has_come = painted.is_some();
        if let Some(mut painted) = painted {
            if !std::mem::replace(&mut self.picture_is_current, true) {
                self.picture = DisplayedFrame::default();
            }
            if let Some(direction) = painted.frame.focus_left {
                self.router.leave(ui, direction);
            }
            self.requests.waiting.append(&mut painted.frame.commands);
            if let Some(memory) = painted.frame.memory.take() {
                self.memory.replace(Some(memory));
            }
            self.picture.accept(painted);
        }
        if let Some(old) = self.picture.advance(ui, id) {
            frames.recycle(old);
        }
        has_come
    }
}

fn explain_thinning(ui: &mut Ui, page: Rect) {
    let bottom = egui::UiBuilder::new()
        .max_rect(page.shrink(theme::PADDING).with_min_y(page.bottom() - 72.0));
    let text = "Part of this page is left out, because painting it would stall the window.";
    widgets::notice(&mut ui.new_child(bottom), Level::Warning, text);
}
