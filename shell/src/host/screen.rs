//! The shell's end of one live tab: it asks for a frame, and holds the checked answer.

use super::{Desk, Host, Instance, Process, instance::Backend};
use egui::{ColorImage, Pos2, TextureOptions, epaint::Mesh};
use parking_lot::{Condvar, Mutex};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};
use tab_compose::Export;
use tab_protocol::{
    frame::{Frame, Validator},
    input::Input,
    message::{Fault, Message, StateValues},
};
use tab_sdk::{
    __private::{image_from_wire, mesh_from_wire},
    Error, Result,
};

/// A frame whose blob has been checked and decoded, in the order of its lists.
pub struct Painted {
    pub frame: Frame,
    pub images: Vec<(ColorImage, TextureOptions)>,
    pub meshes: Vec<Mesh>,
    /// Where the tab's corner was when the frame was asked for. The meshes have been moved there.
    pub origin: Pos2,
}

#[derive(Clone, Copy)]
struct Asked {
    at: Instant,
    origin: Pos2,
    max_texture_side: usize,
}

#[derive(Default)]
struct State {
    /// One frame is asked for at a time, so none is ever dropped with its texture changes.
    asked: Option<Asked>,
    ready: Option<Painted>,
    fault: Option<Fault>,
    repaint_at: Option<Instant>,
    /// Whether the window is waiting for the frame, and so needs no waking.
    awaited: bool,
    spare: Vec<Mesh>,
    first_state: Option<StateValues>,
}

pub struct Screen {
    pub helper: Arc<Process>,
    instance: Arc<Instance>,
    desk: Arc<Desk>,
    validator: Mutex<Validator>,
    state: Mutex<State>,
    arrived: Condvar,
}

impl Host {
    /// Creates a tab, which may take as long as its constructor. `copy` counts from 1.
    pub fn open_tab(&self, tab: &Export, copy: u32) -> Result<Arc<Screen>> {
        let instance = super::instance::of_export(tab)?;
        let (Backend::Helper(helper), Some((plugin, part))) =
            (&instance.backend, instance.part.split_once('/'))
        else {
            return Err(Error::new("only a plugin's part can be a tab"));
        };
        let key = if copy > 1 { format!("{part}#{copy}") } else { part.into() };
        let first_state = Some(self.states.claim(plugin, &key, instance.id));
        let screen = Arc::new(Screen {
            helper: helper.clone(),
            instance: instance.clone(),
            desk: self.desk.clone(),
            validator: Mutex::default(),
            state: Mutex::new(State { first_state, ..State::default() }),
            arrived: Condvar::new(),
        });
        helper.screens.lock().insert(instance.id, Arc::downgrade(&screen));
        Ok(screen)
    }
}

impl Screen {
    /// Asks for a frame. The one before must have been taken.
    pub fn ask(&self, mut input: Input, origin: Pos2) {
        let mut state = self.state.lock();
        state.asked =
            Some(Asked { at: Instant::now(), origin, max_texture_side: input.max_texture_side });
        state.repaint_at = None;
        input.state = state.first_state.take();
        drop(state);
        self.helper.send(&Message::Draw { instance: self.instance.id, input: Box::new(input) });
    }

    /// The frame that was asked for, if it comes within `patience`.
    pub fn take(&self, patience: Duration) -> Option<Painted> {
        let mut state = self.state.lock();
        state.awaited = true;
        self.arrived.wait_while_for(&mut state, |state| state.asked.is_some(), patience);
        state.awaited = false;
        state.ready.take()
    }

    /// Hands back meshes that are no longer shown, so that their buffers serve again.
    pub fn recycle(&self, meshes: Vec<Mesh>) {
        self.state.lock().spare = meshes;
    }

    /// When the frame that has yet to be taken was asked for.
    pub fn busy_since(&self) -> Option<Instant> {
        let state = self.state.lock();
        state.asked.map(|asked| asked.at).or_else(|| state.ready.as_ref().map(|_| Instant::now()))
    }

    pub fn repaint_at(&self) -> Option<Instant> {
        self.state.lock().repaint_at
    }

    pub fn fault(&self) -> Option<Fault> {
        self.state.lock().fault.clone()
    }

    pub(super) fn receive(&self, frame: Frame, blob: &[u8]) -> Result<(), String> {
        let mut state = self.state.lock();
        let asked = state.asked.ok_or("nobody asked for it")?;
        let mut meshes = std::mem::take(&mut state.spare);
        drop(state);

        let contents = self.validator.lock().check(&frame, blob, asked.max_texture_side)?;
        let images = frame
            .textures
            .iter()
            .zip(contents.pixels)
            .map(|(update, pixels)| image_from_wire(update, pixels));
        let images = images.collect();
        meshes.resize_with(contents.meshes.len(), Mesh::default);
        meshes
            .iter_mut()
            .zip(&contents.meshes)
            .for_each(|(mesh, data)| mesh_from_wire(mesh, data, asked.origin));
        *self.helper.frame_time.lock() = Some(asked.at.elapsed());

        let mut state = self.state.lock();
        frame.repaint_after_ms.inspect(|&delay| state.schedule(delay));
        (state.asked, state.ready) =
            (None, Some(Painted { frame, images, meshes, origin: asked.origin }));
        self.announce(state);
        Ok(())
    }

    pub(super) fn repaint_after(&self, milliseconds: u64) {
        let mut state = self.state.lock();
        let before = state.repaint_at;
        state.schedule(milliseconds);
        // A hidden tab's wish stays unanswered, and then wakes the window no more.
        let is_news = state.repaint_at != before;
        drop(state);
        if is_news {
            self.desk.wake();
        }
    }

    pub(super) fn fail(&self, fault: Fault) {
        let mut state = self.state.lock();
        (state.asked, state.fault) = (None, Some(fault));
        self.announce(state);
    }

    fn announce(&self, state: parking_lot::MutexGuard<'_, State>) {
        let awaited = state.awaited;
        drop(state);
        if awaited { _ = self.arrived.notify_one() } else { self.desk.wake() }
    }
}

impl State {
    fn schedule(&mut self, milliseconds: u64) {
        const A_DAY: u64 = 24 * 3600 * 1000;
        let at = Instant::now() + Duration::from_millis(milliseconds.min(A_DAY));
        self.repaint_at = Some(self.repaint_at.map_or(at, |earlier| earlier.min(at)));
    }
}
