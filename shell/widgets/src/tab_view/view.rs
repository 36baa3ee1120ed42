//! The view of one tab. It connects to the tab's instance, sends it input, and shows its frames.

use super::{
    accessibility,
    commands::CommandHandler,
    displayed_frame::DisplayedFrame,
    dropped_files::DroppedFiles,
    egui_memory::EguiMemory,
    error_page::TabError,
    frame_schedule::{self, ChannelStatus, Phase, Step, TabStatus},
    gestures::is_gesture,
    input::{self, InputRouter},
};
use crate::{
    FrameContext, OpenTab, TabKey,
    frames::{FrameChannel, LiveTab, PaintLoad, PaintTarget},
};
use egui::{Rect, Ui, emath::GuiRounding as _};
use std::{
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};
use tab_bridge::window_to_wire;
use tab_compose::Export;
use tab_host::{host::Host, ids::plugin_of, supervisor::FrameReceiver as _};
use tab_protocol::input::{Input, InputEvent};
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};

/// A tab that opens quickly shows no spinner.
const SPINNER_DELAY: Duration = Duration::from_millis(400);
/// A tab that has not answered a frame request for this long is shown as not responding.
const HANG_TIMEOUT: Duration = Duration::from_secs(5);

/// The state of a view's connection to its tab's instance.
enum Connection {
    None,
    /// The instance is being created. The egui memory from disk arrives along with it.
    Opening(mpsc::Receiver<(tab_sdk::Result<LiveTab>, EguiMemory)>),
    Live(Arc<LiveTab>),
    Failed(String),
}

/// The parameters that a frame is drawn with. A change to any of them requires a new frame.
#[derive(Clone, PartialEq)]
struct DrawParameters {
    size: egui::Vec2,
    pixels_per_point: f32,
    dark: bool,
    colors: Colors,
    system_theme: Option<egui::Theme>,
    focused: bool,
    accessibility: bool,
    hovered_files: Vec<String>,
}

/// One open tab. It outlives the tab's instances, which are replaced when the plugin reloads.
pub struct TabView {
    /// The generation of the export that the instance was created from.
    generation: u64,
    connection: Connection,
    connected_at: Instant,
    last_input_at: Instant,
    last_shown_at: Instant,
    /// The time that was sent with the last frame request. It never decreases.
    time: f64,
    pub router: InputRouter,
    pub commands: CommandHandler,
    dropped_files: DroppedFiles,
    /// The load of the other tabs on screen.
    pub others: PaintLoad,
    memory: EguiMemory,
    /// The parameters of the last request, or `None` if this instance has had no request yet.
    parameters: Option<DrawParameters>,
    /// The frame on screen. It is kept when the instance is replaced, so that a reload does not
    /// flicker.
    pub displayed: DisplayedFrame,
    /// Whether `displayed` came from the current instance.
    pub has_current_frame: bool,
    /// Whether the tab has been shown in this frame of the window.
    pub was_shown: bool,
}

impl Default for TabView {
    fn default() -> Self {
        Self {
            generation: 0,
            connection: Connection::None,
            connected_at: Instant::now(),
            last_input_at: Instant::now(),
            last_shown_at: Instant::now(),
            time: 0.0,
            router: InputRouter::default(),
            commands: CommandHandler::default(),
            dropped_files: DroppedFiles::default(),
            others: PaintLoad::default(),
            memory: EguiMemory::default(),
            parameters: None,
            displayed: DisplayedFrame::default(),
            has_current_frame: false,
            was_shown: false,
        }
    }
}

impl TabView {
    pub fn is_connected(&self) -> bool {
        !matches!(self.connection, Connection::None)
    }

    /// Drops the instance if its export has been replaced.
    pub fn disconnect_if_replaced(&mut self, current: &Export) {
        if current.generation() != self.generation {
            self.connection = Connection::None;
        }
    }

    /// Starts creating the tab's instance, unless that has already started.
    pub fn connect(&mut self, host: &Arc<Host>, export: &Export, key: &TabKey) {
        if !self.is_connected() {
            let (sender, opening) = mpsc::channel();
            let export = export.clone();
            self.generation = export.generation();
            self.connection = Connection::Opening(opening);
            self.connected_at = Instant::now();
            self.parameters = None;
            self.has_current_frame = false;
            self.commands.title = None;
            let key = key.clone();
            host.in_background(move |host| {
                let opened = LiveTab::open(host, &export, key.copy);
                drop(sender.send((opened, EguiMemory::read(host, &key))));
                host.waker().wake();
            });
        }
    }

    /// Shows the tab, or returns the error to show in its place.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        frame_context: &mut FrameContext<'_>,
        tab: &OpenTab,
        focus: input::FocusState,
    ) -> Option<TabError> {
        self.was_shown = true;
        self.poll_connection();
        let live = match &self.connection {
            Connection::Live(live) => Some(live.clone()),
            Connection::Failed(reason) => return Some(TabError::NotCreated(reason.clone())),
            Connection::None | Connection::Opening(_) => None,
        };
        if let Some(live) = &live
            && let Some(error) = self.check_health(frame_context.host, &tab.key, live)
        {
            return Some(error);
        }

        let rect = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        // Two hosts may show tabs with the same key in one window.
        let id = egui::Id::unique(("view", Arc::as_ptr(frame_context.host).addr(), &tab.key));
        let response = self.router.interact(ui, rect, id, focus);
        let accessibility = accessibility::label_tab_node(ui, id, &tab.title);
        let earlier_events = self.router.queued().len();
        self.router.collect(ui, &response, focus, self.displayed.nodes());
        // This counts when the user acts, since a tab can delay the moment at which it is told.
        if self.router.queued().iter().skip(earlier_events).any(is_gesture) {
            let activation = &frame_context.host.ui_queue().activation;
            activation.give_to(plugin_of(&tab.key.part), Instant::now());
        }
        if let Some(live) = &live {
            let parameters = DrawParameters {
                size: rect.size(),
                pixels_per_point: ui.pixels_per_point(),
                dark: ui.visuals().dark_mode,
                colors: Colors::of(ui),
                system_theme: ui.system_theme(),
                focused: response.has_focus(),
                accessibility,
                hovered_files: input::hovered_files(ui, focus),
            };
            self.exchange(ui, frame_context, live, rect, parameters, id);
            frame_context.intents.extend(self.commands.execute(ui, &response, tab, live));
            if let Some(image) = self.commands.screenshot.poll(ui, rect) {
                self.router.push(InputEvent::Screenshot { image });
                ui.request_repaint();
            }
            self.memory.save(frame_context.host, &tab.key);
        }

        let waited = self.connected_at.elapsed();
        if self.has_current_frame || waited < SPINNER_DELAY {
            self.displayed.paint(ui, rect, &response, frame_context.graphics);
            if self.router.has_pointer() {
                self.displayed.set_cursor(ui);
            }
            if !self.has_current_frame {
                ui.request_repaint_after(SPINNER_DELAY - waited);
            }
            if self.displayed.is_over_budget {
                show_over_budget_notice(ui, rect);
            }
        } else {
            widgets::loading_state(ui, &format!("Starting {}…", tab.title));
        }
        None
    }

    /// Completes the connection if the instance has been created, or has failed to be.
    fn poll_connection(&mut self) {
        if let Connection::Opening(opening) = &self.connection
            && let Ok((opened, saved)) = opening.try_recv()
        {
            self.memory.use_if_empty(saved);
            self.connection = match opened {
                Ok(live) => Connection::Live(Arc::new(live)),
                Err(error) => Connection::Failed(error.to_string()),
            };
        }
    }

    /// Returns an error if the tab has failed or has stopped responding.
    fn check_health(&mut self, host: &Host, key: &TabKey, live: &LiveTab) -> Option<TabError> {
        let helper = &live.instance.helper;
        if let Some(fault) = live.frames.fault() {
            // The saved egui memory may be the cause of a failure in the first frame.
            if !self.has_current_frame {
                self.memory.replace(None);
                self.memory.save(host, key);
            }
            return Some(TabError::Fault(fault, helper.last_lines()));
        }
        if live
            .frames
            .busy_since()
            .is_some_and(|since| since.elapsed() >= helper.timeout(HANG_TIMEOUT))
        {
            // Discard input, so that it does not all take effect at once if the tab recovers.
            self.router.take();
            return Some(TabError::Hung(helper.last_lines()));
        }
        None
    }

    /// Receives and requests frames, as `frame_schedule` decides.
    fn exchange(
        &mut self,
        ui: &Ui,
        frame_context: &mut FrameContext<'_>,
        live: &LiveTab,
        rect: Rect,
        parameters: DrawParameters,
        id: egui::Id,
    ) {
        let frames = &live.frames;
        let has_new_frame = self.receive(ui, frames, Duration::ZERO, id);
        let status = TabStatus {
            has_new_frame,
            has_changes: self.dropped_files.has_events()
                || self.router.has_events()
                || self.parameters.as_ref() != Some(&parameters),
            time_since_input: self.last_input_at.elapsed(),
            is_slow: frames.is_slow(),
            window_interval: std::mem::replace(&mut self.last_shown_at, Instant::now()).elapsed(),
        };
        if status.has_changes {
            frames.cancel_deferred();
        }
        let now = ui.input(|input| input.time);
        let next_frame_time = now + f64::from(ui.input(|input| input.stable_dt));
        let mut phase = Phase::Draining;
        loop {
            let step = frame_schedule::next_step(phase, status, self.channel_status(frames));
            match step {
                Step::Drain => {
                    if !self.await_frame(ui, frame_context, frames, id) {
                        phase = Phase::Drained;
                    }
                }
                Step::Request | Step::RequestAndWait | Step::RequestAhead => {
                    let time = if step == Step::RequestAhead { next_frame_time } else { now };
                    self.request_frame(ui, frame_context, live, rect, parameters.clone(), time);
                    if step == Step::RequestAndWait {
                        self.await_frame(ui, frame_context, frames, id);
                    }
                    phase = Phase::Requested;
                }
                Step::Done => break,
            }
        }
        self.schedule_repaint(ui, live);
    }

    fn channel_status(&self, frames: &FrameChannel) -> ChannelStatus {
        ChannelStatus {
            is_animating: frames.is_animating(),
            frame_time: frames.frame_time().unwrap_or_default(),
            has_frame: frames.has_frame(),
            repaint_in: frames.repaint_at().map(|at| at.saturating_duration_since(Instant::now())),
            is_idle: frames.busy_since().is_none()
                && frames.fault().is_none()
                && !self.displayed.is_busy(),
            can_draw_ahead: frames.can_draw_ahead(),
        }
    }

    /// Makes the window repaint when the tab next needs attention.
    fn schedule_repaint(&self, ui: &Ui, live: &LiveTab) {
        let frames = &live.frames;
        let deadline = match frames.busy_since() {
            Some(since) => Some(since + live.instance.helper.timeout(HANG_TIMEOUT)),
            None => frames.repaint_at(),
        };
        if let Some(deadline) = deadline {
            let delay = deadline.saturating_duration_since(Instant::now());
            ui.request_repaint_after(delay.max(Duration::from_nanos(1)));
        }
        if frames.fault().is_some()
            || self.displayed.is_busy()
            || frames.has_frame()
            || (self.router.has_events() && frames.busy_since().is_none())
        {
            ui.request_repaint();
        }
    }

    /// Waits for a frame, and charges the time to the window's wait budget. Returns whether a frame
    /// arrived.
    fn await_frame(
        &mut self,
        ui: &Ui,
        frame_context: &mut FrameContext<'_>,
        frames: &FrameChannel,
        id: egui::Id,
    ) -> bool {
        let start = Instant::now();
        let has_arrived = self.receive(ui, frames, frame_context.wait_budget, id);
        frame_context.wait_budget = frame_context.wait_budget.saturating_sub(start.elapsed());
        has_arrived
    }

    fn request_frame(
        &mut self,
        ui: &Ui,
        frame_context: &FrameContext<'_>,
        live: &LiveTab,
        rect: Rect,
        parameters: DrawParameters,
        time: f64,
    ) {
        self.time = self.time.max(time);
        let new_theme = self
            .parameters
            .as_ref()
            .is_none_or(|old| (old.dark, old.colors) != (parameters.dark, parameters.colors));
        let mut input = Input {
            size: parameters.size.into(),
            pixels_per_point: parameters.pixels_per_point,
            time: self.time,
            max_texture_side: ui.input(|input| input.max_texture_side),
            focused: parameters.focused,
            accessibility: parameters.accessibility,
            // egui hit-tests a click against the previous frame, so the first frame gets no input.
            events: if self.has_current_frame { self.router.take() } else { Vec::new() },
            hovered_files: parameters.hovered_files.clone(),
            theme: if new_theme { Some(parameters.colors.to_wire(parameters.dark)) } else { None },
            takes_repeats: true,
            memory: if self.parameters.is_none() { self.memory.text() } else { None },
            window: ui.input(|input| window_to_wire(&input.raw, rect)),
            ..Input::default()
        };
        self.parameters = Some(parameters);
        let now = Instant::now();
        if !input.events.is_empty() {
            self.last_input_at = now;
        }
        self.commands.gestures.record(&input.events, now);
        if let Some(broker) = &live.instance.broker {
            self.dropped_files.stage(&mut input.events, frame_context.host, broker);
        }
        live.frames.request(
            input,
            PaintTarget {
                origin: rect.min,
                others: self.others,
                has_graphics_card: frame_context.graphics.has_graphics_card,
            },
        );
    }

    /// Takes a frame if one arrives within `timeout`, and continues any texture upload. Returns
    /// whether a frame arrived.
    fn receive(&mut self, ui: &Ui, frames: &FrameChannel, timeout: Duration, id: egui::Id) -> bool {
        let decoded = if self.displayed.is_busy() { None } else { frames.take(timeout) };
        let has_arrived = decoded.is_some();
        if let Some(mut decoded) = decoded {
            if !std::mem::replace(&mut self.has_current_frame, true) {
                self.displayed = DisplayedFrame::default();
            }
            if let Some(direction) = decoded.frame.focus_left {
                self.router.leave(ui, direction);
            }
            self.commands.pending.append(&mut decoded.frame.commands);
            if let Some(memory) = decoded.frame.memory.take() {
                self.memory.replace(Some(memory));
            }
            self.displayed.accept(decoded);
        }
        if let Some(old) = self.displayed.advance(ui, id) {
            frames.recycle(old);
        }
        has_arrived
    }
}

fn show_over_budget_notice(ui: &mut Ui, page: Rect) {
    let bottom = egui::UiBuilder::new()
        .max_rect(page.shrink(theme::PADDING).with_min_y(page.bottom() - 72.0));
    let text = "Part of this page is left out, because painting it would stall the window.";
    widgets::notice(&mut ui.new_child(bottom), Level::Warning, text);
}
