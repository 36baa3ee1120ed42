//! One live tab, with the egui context that it draws in.

mod retained_buffers;

use crate::{Part, Result, Tab, fonts, theme};
use egui::{FocusDirection, Id, LayerId, ViewportId};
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
    frame::Frame,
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
        State::of(self)
    }

    fn restore(&mut self, values: StateValues) -> Vec<String> {
        State::put_into(self, values)
    }
}

/// The export of a tab, before `#[export(Tab, ...)]` adds its metadata.
pub fn tab_export() -> ExportDef {
    ExportDef::new(tab_contract())
}

/// Describes the tab `P` to the runtime.
pub fn tab_spec<P: Part + Tab>(id: &str, policy: Policy, export: ExportDef) -> PartSpec {
    PartSpec::tab::<P>(id, policy, export, |instance, manifest, container| {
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
    repeats: bridge::Repeats,
    loans: RetainedBuffers,
    #[cfg(feature = "memory")]
    memory: bridge::Memory,
    /// What egui was last told.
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
        // These are the window's to do.
        context.options_mut(|options| {
            (options.zoom_with_keyboard, options.sync_window_theme) = (false, false);
            options.quit_shortcuts.clear();
        });
        let drawing_thread = thread::current().id();
        context.set_request_repaint_callback(move |request| {
            // What is asked for while drawing travels with the frame.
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
            memory: bridge::Memory::default(),
            repeats: bridge::Repeats::default(),
            loans: RetainedBuffers::default(),
            is_focused: false,
        }
    }
}

impl DrawTab for TabRenderer {
    fn draw(&mut self, mut input: Input) -> Result<()> {
        self.loans.settle(input.is_ahead);
        let mut unfit = Vec::new();
        if let Some(state) = input.state.take() {
            self.sent_state.clone_from(&state);
            unfit = self.tab.restore(state);
        }
        #[cfg(feature = "memory")]
        if let Some(saved) = input.memory.take() {
            self.memory.restore(&self.context, saved);
            // Fonts wait in egui's memory until the first frame.
            fonts::define(&self.context);
        }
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
            // The fonts have been set up, so the tab's own images get the true limit.
            ui.input_mut(|input| input.max_texture_side = max_texture_side);
            let page = egui::Frame::NONE.inner_margin(self.padding);
            focus_left = focus_left.or(with_focus_exits(ui, entered.take(), |ui| {
                egui::CentralPanel::no_frame().frame(page).show(ui, |ui| self.tab.ui(ui));
            }));
        });
        self.channel.send_state(&mut self.sent_state, self.tab.save(), unfit);

        let root = output.viewport_output.remove(&ViewportId::ROOT);
        let (delay, commands) = root.map(|root| (root.repaint_delay, root.commands)).unzip();
        let wants_another = delay == Some(Duration::ZERO);
        // egui wants another frame after any input, though nothing moves.
        let is_animating = wants_another && !has_events;
        let same_meshes =
            takes_repeats && self.repeats.is_repeat(&self.context, &output, is_animating);
        let mut frame = Frame {
            same_meshes,
            queues_draws: is_animating,
            instance: self.channel.instance,
            repaint_after_ms: delay.and_then(whole_milliseconds),
            focus_left,
            #[cfg(feature = "memory")]
            memory: self.memory.take_change(&self.context, !wants_another),
            ..bridge::platform_output_to_wire(output.platform_output)
        };
        self.viewport.carry_out(commands.unwrap_or_default(), &mut frame);
        let primitives = match same_meshes {
            true => Vec::new(),
            false => self.context.tessellate(output.shapes, output.pixels_per_point),
        };
        let blob = bridge::describe_paint(&mut frame, &mut output.textures_delta, primitives);
        // What is lent is kept until the next frame, so there must be one.
        let blob = if takes_lent && wants_another {
            self.loans.lend(&mut frame, blob)
        } else {
            Some(blob)
        };
        let pieces = blob.as_ref().map(bridge::Blob::pieces).unwrap_or_default();
        self.channel.send_frame(frame, &pieces)
    }
}

impl TabRenderer {
    fn raw_input(&mut self, input: Input) -> (egui::RawInput, Option<Direction>) {
        let mut raw = bridge::raw_input(&input, &self.viewport.title);
        self.viewport.prepare(&mut raw);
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

fn whole_milliseconds(delay: Duration) -> Option<u64> {
    u64::try_from(delay.as_micros().div_ceil(1000)).ok()
}

/// egui's Tab key goes round for ever. Invisible stops before and after the page catch it, so
/// that the focus can go on to the shell. Returns the way in which it left.
fn with_focus_exits(
    ui: &mut egui::Ui,
    entered: Option<Direction>,
    page: impl FnOnce(&mut egui::Ui),
) -> Option<Direction> {
    let [before, after] = ["focus exit before", "focus exit after"].map(Id::unique);
    // Shift may be up again by the end of a frame's input, so the key's own modifiers count.
    let is_shifted_tab = |event: &egui::Event| match event {
        egui::Event::Key { key: egui::Key::Tab, pressed: true, modifiers, .. } => {
            Some(modifiers.shift)
        }
        _ => None,
    };
    let shifted_tab = ui.input(|input| input.events.iter().rev().find_map(is_shifted_tab));
    ui.memory_mut(|memory| match entered {
        Some(direction) => {
            memory.stop_text_input();
            memory.move_focus(match direction {
                Direction::Next => FocusDirection::Next,
                Direction::Previous => FocusDirection::Previous,
            });
        }
        None if shifted_tab == Some(true) && memory.focused().is_some() => {
            memory.interested_in_focus(before, LayerId::background());
        }
        None => {}
    });
    page(ui);
    ui.memory_mut(|memory| {
        if shifted_tab == Some(false) || entered == Some(Direction::Next) {
            memory.interested_in_focus(after, LayerId::background());
        }
        let exits = [(before, Direction::Previous), (after, Direction::Next)];
        let (exit, direction) = exits.into_iter().find(|(exit, _)| memory.has_focus(*exit))?;
        memory.surrender_focus(exit);
        Some(direction)
    })
}
