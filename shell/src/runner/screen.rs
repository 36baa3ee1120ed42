//! The shell's end of one live tab: it asks for a frame, and holds the checked answer.

use super::{Canvas, budget, outbox::Outbox};
use crate::{desk::Wake, ids::InstanceId};
use egui::{ColorImage, Pos2, Rect, TextureOptions, epaint::Mesh};
use parking_lot::{Condvar, Mutex};
use std::{
    collections::HashMap,
    sync::{Arc, Weak},
    time::{Duration, Instant},
};
use tab_protocol::{
    frame::{Frame, Validator},
    input::Input,
    message::{Fault, Message, StateValues},
};
use tab_sdk::__private::{image_from_wire, mesh_from_wire, rect_from_wire};

/// A frame whose blob has been checked and decoded, in the order of its lists.
pub struct Painted {
    pub frame: Frame,
    pub images: Vec<(ColorImage, TextureOptions)>,
    pub meshes: Vec<Mesh>,
    /// Where the tab's corner was when the frame was asked for. The meshes have been moved there.
    pub origin: Pos2,
    /// Whether meshes were emptied, as they would have held up the window.
    pub is_thinned: bool,
    /// What it would cost the window with all its meshes.
    pub cost: f32,
}

#[derive(Clone, Copy)]
struct Asked {
    at: Instant,
    canvas: Canvas,
    size: egui::Vec2,
    pixels_per_point: f32,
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
    frame_time: Option<Duration>,
}

pub struct Screen {
    instance: InstanceId,
    outbox: Arc<Outbox>,
    wake: Arc<Wake>,
    /// Guards the list of the tab's textures. Only the helper's reader takes it.
    validator: Mutex<Validator>,
    /// Guards the exchange with the window. Nothing is decoded under it.
    state: Mutex<State>,
    arrived: Condvar,
}

/// One helper's open tabs.
pub(super) struct Screens {
    wake: Arc<Wake>,
    /// Guards the list.
    open: Mutex<HashMap<InstanceId, Weak<Screen>>>,
}

impl Screens {
    pub fn new(wake: Arc<Wake>) -> Self {
        Self { wake, open: Mutex::default() }
    }

    pub fn open(
        &self,
        instance: InstanceId,
        state: StateValues,
        outbox: Arc<Outbox>,
    ) -> Arc<Screen> {
        let screen = Arc::new(Screen {
            instance,
            outbox,
            wake: self.wake.clone(),
            validator: Mutex::default(),
            state: Mutex::new(State { first_state: Some(state), ..State::default() }),
            arrived: Condvar::new(),
        });
        let mut open = self.open.lock();
        open.retain(|_, screen| screen.strong_count() > 0);
        open.insert(instance, Arc::downgrade(&screen));
        screen
    }

    pub fn get(&self, instance: InstanceId) -> Option<Arc<Screen>> {
        self.open.lock().get(&instance)?.upgrade()
    }

    pub fn all(&self) -> Vec<Arc<Screen>> {
        self.open.lock().values().filter_map(Weak::upgrade).collect()
    }
}

impl Screen {
    /// Asks for a frame. The one before must have been taken.
    pub fn ask(&self, mut input: Input, canvas: Canvas) {
        let Input { size, pixels_per_point, max_texture_side, .. } = input;
        let (at, size) = (Instant::now(), size.into());
        let mut state = self.state.lock();
        state.asked = Some(Asked { at, canvas, size, pixels_per_point, max_texture_side });
        state.repaint_at = None;
        input.state = state.first_state.take();
        drop(state);
        let draw = Message::Draw { instance: self.instance.0, input: Box::new(input) };
        if let Err(error) = self.outbox.send(&draw) {
            self.fail(Fault::new(tab_protocol::message::FaultKind::Malformed, error));
        }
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

    pub(super) fn frame_time(&self) -> Option<Duration> {
        self.state.lock().frame_time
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
        let (origin, mut costs) = (asked.canvas.origin, Vec::with_capacity(meshes.len()));
        for ((mesh, data), described) in meshes.iter_mut().zip(&contents.meshes).zip(&frame.meshes)
        {
            mesh_from_wire(mesh, data, origin);
            let clip = rect_from_wire(described.clip, origin);
            let visible = clip.intersect(Rect::from_min_size(origin, asked.size));
            costs.push(budget::cost(mesh, visible, asked.pixels_per_point));
        }
        let excess = budget::excess(&costs, asked.canvas.budget());
        for &at in &excess {
            meshes[at] = Mesh::default();
        }

        let mut state = self.state.lock();
        if let Some(delay) = frame.repaint_after_ms {
            state.schedule(delay);
        }
        let painted = Painted {
            frame,
            images,
            meshes,
            origin,
            is_thinned: !excess.is_empty(),
            cost: costs.iter().sum(),
        };
        (state.asked, state.ready) = (None, Some(painted));
        state.frame_time = Some(asked.at.elapsed());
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
            self.wake.now();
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
        if awaited { _ = self.arrived.notify_one() } else { self.wake.now() }
    }
}

impl State {
    fn schedule(&mut self, milliseconds: u64) {
        const A_DAY: u64 = 24 * 3600 * 1000;
        let at = Instant::now() + Duration::from_millis(milliseconds.min(A_DAY));
        self.repaint_at = Some(self.repaint_at.map_or(at, |earlier| earlier.min(at)));
    }
}
