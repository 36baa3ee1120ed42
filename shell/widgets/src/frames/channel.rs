//! The shell's end of one live tab: it asks for a frame, and holds the checked answer.

use super::{
    DecodedFrame, PaintTarget,
    decoder::{Decoder, Surface},
};
use egui::epaint::Mesh;
use parking_lot::{Condvar, Mutex};
use std::{
    collections::VecDeque,
    io::{self, Read, Take},
    sync::Arc,
    time::{Duration, Instant},
};
use tab_host::{
    composition::TabInstance,
    ids::InstanceId,
    supervisor::{FrameReceiver, Helper},
    ui_queue::UiWaker,
};
use tab_protocol::{
    frame::{Frame, is_animating},
    input::Input,
    message::{Fault, StateValues},
};

/// A frame that has waited longer than this for the window was not what held the window up.
const FRESH: Duration = Duration::from_millis(3);

#[derive(Default)]
struct State {
    /// Frames are answered and taken in order, so none is ever dropped with its texture changes.
    asked: VecDeque<FrameRequest>,
    ready: VecDeque<DecodedFrame>,
    fault: Option<Fault>,
    repaint_at: Option<Instant>,
    /// Whether the window is waiting for the frame, and so needs no waking.
    awaited: bool,
    spare: Vec<Mesh>,
    first_state: Option<StateValues>,
    latest: Option<LastFrame>,
}

#[derive(Clone, Copy)]
struct FrameRequest {
    at: Instant,
    surface: Surface,
    has_events: bool,
}

#[derive(Clone, Copy)]
struct LastFrame {
    at: Instant,
    took: Duration,
    /// It wanted the next frame at once, and not for having had input.
    is_animating: bool,
    queues_draws: bool,
}

pub struct FrameChannel {
    instance: InstanceId,
    helper: Arc<Helper>,
    waker: Arc<UiWaker>,
    /// Guards the list of the tab's textures. Only the helper's reader takes it.
    decoder: Mutex<Decoder>,
    /// Guards the exchange with the window. Nothing is decoded under it.
    state: Mutex<State>,
    arrived: Condvar,
}

impl FrameChannel {
    /// Makes the channel of a tab that has just been created, and takes over its saved state.
    pub(super) fn attach(tab: &mut TabInstance, waker: Arc<UiWaker>) -> Arc<Self> {
        let first_state = Some(std::mem::take(&mut tab.state));
        let channel = Arc::new(Self {
            instance: tab.id,
            helper: tab.helper.clone(),
            waker,
            decoder: Mutex::default(),
            state: Mutex::new(State { first_state, ..State::default() }),
            arrived: Condvar::new(),
        });
        tab.helper.attach_tab(tab.id, Arc::<Self>::downgrade(&channel));
        channel
    }

    /// Asks for a frame. The one before must have been taken, unless [`Self::can_draw_ahead`].
    pub fn ask(&self, mut input: Input, canvas: PaintTarget) {
        let Input { size, pixels_per_point, max_texture_side, .. } = input;
        let surface = Surface { canvas, size: size.into(), pixels_per_point, max_texture_side };
        let mut state = self.state.lock();
        input.is_ahead = !state.asked.is_empty();
        state.asked.push_back(FrameRequest {
            at: Instant::now(),
            surface,
            has_events: !input.events.is_empty(),
        });
        state.repaint_at = None;
        input.state = state.first_state.take();
        drop(state);
        if let Err(fault) = self.helper.request_frame(self.instance, input) {
            self.fail(fault);
        }
    }

    /// The frame that was asked for, if it comes within `timeout`.
    pub fn take(&self, timeout: Duration) -> Option<DecodedFrame> {
        let mut state = self.state.lock();
        state.awaited = true;
        self.arrived.wait_while_for(
            &mut state,
            |state| state.ready.is_empty() && !state.asked.is_empty(),
            timeout,
        );
        state.awaited = false;
        state.ready.pop_front()
    }

    /// Hands back meshes that are no longer shown, so that their buffers serve again.
    pub fn recycle(&self, meshes: Vec<Mesh>) {
        self.state.lock().spare = meshes;
    }

    /// When the frame that has yet to be taken was asked for.
    pub fn busy_since(&self) -> Option<Instant> {
        let state = self.state.lock();
        state
            .asked
            .front()
            .map(|question| question.at)
            .or_else(|| state.ready.front().map(|_| Instant::now()))
    }

    pub fn has_frame(&self) -> bool {
        !self.state.lock().ready.is_empty()
    }

    pub fn is_animating(&self) -> bool {
        self.state.lock().latest.is_some_and(|latest| latest.is_animating)
    }

    /// Whether it is animating, with frames that take longer than `limit`.
    pub fn is_slower_than(&self, limit: Duration) -> bool {
        self.state.lock().latest.is_some_and(|latest| latest.is_animating && latest.took > limit)
    }

    /// Whether the window is waiting on this tab, which could begin its next frame as soon as it
    /// has sent the one that it is drawing.
    pub fn can_draw_ahead(&self) -> bool {
        let state = self.state.lock();
        let is_bottleneck = |latest: LastFrame| {
            latest.is_animating && latest.queues_draws && latest.at.elapsed() < FRESH
        };
        state.asked.len() == 1 && state.ready.is_empty() && state.latest.is_some_and(is_bottleneck)
    }

    pub fn repaint_at(&self) -> Option<Instant> {
        self.state.lock().repaint_at
    }

    pub fn fault(&self) -> Option<Fault> {
        self.state.lock().fault.clone()
    }

    fn announce(&self, state: parking_lot::MutexGuard<'_, State>) {
        let awaited = state.awaited;
        drop(state);
        if awaited { _ = self.arrived.notify_one() } else { self.waker.now() }
    }
}

impl FrameReceiver for FrameChannel {
    fn fault(&self) -> Option<Fault> {
        Self::fault(self)
    }

    fn frame_time(&self) -> Option<Duration> {
        Some(self.state.lock().latest?.took)
    }

    /// An error of the kind `InvalidData` is the plugin's breach.
    fn receive(&self, frame: Frame, blob: &mut Take<&mut dyn Read>) -> io::Result<()> {
        let mut state = self.state.lock();
        let FrameRequest { at: asked_at, surface, has_events } =
            *state.asked.front().ok_or_else(|| breach("nobody asked for it".into()))?;
        let meshes = if frame.same_meshes { Vec::new() } else { std::mem::take(&mut state.spare) };
        drop(state);

        let painted = self.decoder.lock().decode(frame, blob, surface, meshes)?;
        let Frame { repaint_after_ms, queues_draws, .. } = painted.frame;
        let (mut state, at) = (self.state.lock(), Instant::now());
        if let Some(delay) = repaint_after_ms {
            state.schedule(delay);
        }
        let took = at - state.latest.map_or(asked_at, |latest| latest.at.max(asked_at));
        state.latest = Some(LastFrame {
            at,
            took,
            is_animating: is_animating(repaint_after_ms, has_events),
            queues_draws,
        });
        state.asked.pop_front();
        state.ready.push_back(painted);
        self.announce(state);
        Ok(())
    }

    fn repaint_after(&self, milliseconds: u64) {
        let mut state = self.state.lock();
        let before = state.repaint_at;
        state.schedule(milliseconds);
        // A hidden tab's wish stays unanswered, and then wakes the window no more.
        let is_news = state.repaint_at != before;
        drop(state);
        if is_news {
            self.waker.now();
        }
    }

    fn fail(&self, fault: Fault) {
        let mut state = self.state.lock();
        (state.asked, state.fault) = (VecDeque::new(), Some(fault));
        self.announce(state);
    }
}

fn breach(what: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, what)
}

impl State {
    fn schedule(&mut self, milliseconds: u64) {
        const A_DAY: u64 = 24 * 3600 * 1000;
        let at = Instant::now() + Duration::from_millis(milliseconds.min(A_DAY));
        self.repaint_at = Some(self.repaint_at.map_or(at, |earlier| earlier.min(at)));
    }
}
