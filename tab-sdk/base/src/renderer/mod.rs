//! Draws an open tab: it converts the shell's input, runs the tab in its own egui context, and
//! sends the resulting frame.

mod focus;
mod retained_buffers;

use crate::{Part, Result, Tab, fonts, theme};
use egui::ViewportId;
use focus::with_focus_exits;
use retained_buffers::RetainedBuffers;
use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread,
    time::Duration,
};
use tab_bridge as bridge;
use tab_compose::{ExportDef, Policy};
use tab_core::{
    part::{self, DrawTab, PartSpec, State},
    runtime::TabChannel,
};
use tab_protocol::{
    frame::{Frame, is_animating},
    input::{Direction, Input, InputEvent},
    manifest::{PartManifest, tab_contract},
    message::StateValues,
};

/// A tab together with its `#[state]` fields.
trait HostedTab: Tab {
    fn save(&self) -> StateValues;
    fn restore(&mut self, values: StateValues) -> Vec<String>;
}

impl<P: Part + Tab> HostedTab for P {
    fn save(&self) -> StateValues {
        State::save_part(self)
    }

    fn restore(&mut self, values: StateValues) -> Vec<String> {
        State::restore_part(self, values)
    }
}

/// The export of a tab, before `#[export(Tab, ...)]` adds its metadata.
pub fn tab_export() -> ExportDef {
    ExportDef::new(tab_contract())
}

/// Describes the tab `P` to the runtime.
pub fn tab_spec<P: Part + Tab>(id: &str, policy: Policy, export: ExportDef) -> PartSpec {
    PartSpec::tab::<P>(id, policy, export, |instance, manifest, container| {
        fonts::check_available()?;
        let tab = Box::new(part::create::<P>(container)?);
        Ok(Box::new(TabRenderer::new(TabChannel { instance }, manifest, tab)))
    })
}

struct TabRenderer {
    channel: TabChannel,
    tab: Box<dyn HostedTab>,
    context: egui::Context,
    padding: f32,
    sent_state: StateValues,
    viewport: bridge::Viewport,
    repeat_detector: bridge::RepeatDetector,
    retained_buffers: RetainedBuffers,
    #[cfg(feature = "memory")]
    memory: bridge::MemoryPersistence,
    /// The focus state that was last reported to egui.
    is_focused: bool,
}

#[derive(Debug)]
struct DroppedFile(PathBuf);

impl egui::DroppedFile for DroppedFile {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| format!("cannot read {}: {error}", self.0.display()))
    }
}

impl TabRenderer {
    fn new(channel: TabChannel, manifest: &PartManifest, tab: Box<dyn HostedTab>) -> Self {
        let context = egui::Context::default();
        fonts::install(&context);
        // The window handles zooming, its theme and quitting.
        context.options_mut(|options| {
            options.zoom_with_keyboard = false;
            options.sync_window_theme = false;
            options.quit_shortcuts.clear();
        });
        let drawing_thread = thread::current().id();
        context.set_request_repaint_callback(move |request| {
            // A repaint that is requested while drawing is sent as part of the frame instead.
            if thread::current().id() != drawing_thread {
                let after_ms = whole_milliseconds(request.delay).unwrap_or(u64::MAX);
                channel.request_repaint(after_ms);
            }
        });
        let metadata = &manifest.exports[0].metadata;
        let padded = metadata.get("padded") != Some(&false.into());
        Self {
            channel,
            tab,
            context,
            padding: if padded { theme::PADDING } else { 0.0 },
            sent_state: StateValues::new(),
            viewport: bridge::Viewport::new(metadata.text("title").unwrap_or(&manifest.id)),
            #[cfg(feature = "memory")]
            memory: bridge::MemoryPersistence::default(),
            repeat_detector: bridge::RepeatDetector::default(),
            retained_buffers: RetainedBuffers::default(),
            is_focused: false,
        }
    }
}

impl DrawTab for TabRenderer {
    fn draw(&mut self, mut input: Input) -> Result<()> {
        self.retained_buffers.release_read_blobs(input.is_ahead);
        let incompatible_fields = self.restore_saved_state(&mut input);
        if let Some(tokens) = &input.theme {
            theme::apply(&self.context, tokens);
        }
        if input.accessibility {
            self.context.enable_accesskit();
        }

        let Input { max_texture_side, takes_repeats, takes_lent, .. } = input;
        let has_events = !input.events.is_empty();
        let (raw, mut entered) = self.raw_input(input);
        let mut focus_left = None;
        let mut output = self.context.run_ui(raw, |ui| {
            // The font atlas was sized with a lower limit. The tab's own images get the real one.
            ui.input_mut(|input| input.max_texture_side = max_texture_side);
            let page = egui::Frame::NONE.inner_margin(self.padding);
            focus_left = focus_left.or(with_focus_exits(ui, entered.take(), |ui| {
                egui::CentralPanel::no_frame().frame(page).show(ui, |ui| self.tab.ui(ui));
            }));
        });
        self.channel.send_state(&mut self.sent_state, self.tab.save(), incompatible_fields);

        let root = output.viewport_output.remove(&ViewportId::ROOT);
        let (delay, commands) = root.map(|root| (root.repaint_delay, root.commands)).unzip();
        let repaint_after_ms = delay.and_then(whole_milliseconds);
        let is_animating = is_animating(repaint_after_ms, has_events);
        let same_meshes =
            takes_repeats && self.repeat_detector.is_repeat(&self.context, &output, is_animating);
        let mut frame = Frame {
            same_meshes,
            queues_draws: is_animating,
            instance: self.channel.instance,
            repaint_after_ms,
            focus_left,
            #[cfg(feature = "memory")]
            memory: self.memory.take_change(&self.context, repaint_after_ms),
            ..bridge::platform_output_to_wire(output.platform_output)
        };
        self.viewport.apply_commands(commands.unwrap_or_default(), &mut frame);
        let primitives = if same_meshes {
            Vec::new()
        } else {
            self.context.tessellate(output.shapes, output.pixels_per_point)
        };
        let blob = bridge::paint_to_wire(&mut frame, &mut output.textures_delta, primitives);
        // A lent blob is kept until the next frame, so it is only lent if that frame follows at
        // once.
        let blob = if takes_lent && repaint_after_ms == Some(0) {
            self.retained_buffers.lend(&mut frame, blob)
        } else {
            Some(blob)
        };
        let pieces = blob.as_ref().map(bridge::Blob::pieces).unwrap_or_default();
        self.channel.send_frame(frame, &pieces)
    }
}

impl TabRenderer {
    /// Restores the state and egui memory that come with the first frame. Returns the names of the
    /// `#[state]` fields that could not be restored.
    fn restore_saved_state(&mut self, input: &mut Input) -> Vec<String> {
        let mut incompatible_fields = Vec::new();
        if let Some(state) = input.state.take() {
            self.sent_state.clone_from(&state);
            incompatible_fields = self.tab.restore(state);
        }
        #[cfg(feature = "memory")]
        if let Some(saved) = input.memory.take() {
            self.memory.restore(&self.context, saved);
            // Restoring replaced egui's memory, which held the fonts that were set for the first
            // frame.
            fonts::set_bundled_fonts(&self.context);
        }
        incompatible_fields
    }

    /// Returns egui's input, and the direction from which the keyboard focus entered, if it did.
    fn raw_input(&mut self, input: Input) -> (egui::RawInput, Option<Direction>) {
        let mut raw = bridge::raw_input(&input, &self.viewport.title);
        self.viewport.add_pending_events(&mut raw);
        if input.focused {
            self.set_focused(&mut raw, true);
        }
        let mut entered = None;
        for event in input.events {
            match event {
                InputEvent::Navigate { location } => self.tab.navigate(&location),
                InputEvent::FileDropped { path } => {
                    raw.dropped_files.push(Arc::new(DroppedFile(path.into())))
                }
                InputEvent::FocusEntered { direction } => entered = Some(direction),
                InputEvent::FocusLost => {
                    self.context.memory_mut(|memory| memory.stop_text_input());
                    self.set_focused(&mut raw, false);
                }
                InputEvent::Screenshot { image } => self.viewport.deliver_screenshot(&image),
                event => raw.events.extend(bridge::event_from_wire(event)),
            }
        }
        self.set_focused(&mut raw, input.focused);
        (raw, entered)
    }

    fn set_focused(&mut self, raw: &mut egui::RawInput, focused: bool) {
        if std::mem::replace(&mut self.is_focused, focused) != focused {
            raw.events.push(egui::Event::WindowFocused(focused));
        }
    }
}

/// Rounds up. Returns `None` for `Duration::MAX`, which egui uses for "never".
fn whole_milliseconds(delay: Duration) -> Option<u64> {
    u64::try_from(delay.as_micros().div_ceil(1000)).ok()
}
