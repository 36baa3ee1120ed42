//! The shell's end of one live tab. It sends frame requests to the helper, and holds the decoded
//! frames until the window takes them.

use super::{
    budget::PaintTarget,
    decoder::{DecodedFrame, Decoder, FrameGeometry},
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

/// Frames that take longer than this are slow. The window does not wait for a slow animation, and
/// never makes input wait behind a slow frame that has not begun.
pub const SLOW_FRAME: Duration = Duration::from_millis(3);
/// How long a window may take from the arrival of a frame until it shows that frame's tab.
const WINDOW_WAKE_TIME: Duration = Duration::from_millis(1);

#[derive(Default)]
struct State {
    /// The unanswered requests. Frames are answered and taken in order, so no frame's texture
    /// changes are ever lost.
    pending: VecDeque<FrameRequest>,
    /// The last pending request, while it is held back until the tab has drawn the one before it.
    /// Unlike a request that has been sent, it can still be cancelled.
    deferred: Option<Input>,
    /// Whether the tab has drawn the first pending request, and its frame is being read.
    is_decoding: bool,
    ready: VecDeque<DecodedFrame>,
    fault: Option<Fault>,
    repaint_at: Option<Instant>,
    /// Whether the window is blocked in `take`, in which case it needs no repaint request.
    is_window_waiting: bool,
    spare_meshes: Vec<Mesh>,
    /// The tab's saved state, which is sent with the first request.
    initial_state: Option<StateValues>,
    latest: Option<LastFrame>,
}

#[derive(Clone, Copy)]
struct FrameRequest {
    at: Instant,
    geometry: FrameGeometry,
    has_events: bool,
}

#[derive(Clone, Copy)]
struct LastFrame {
    at: Instant,
    duration: Duration,
    /// Whether the tab requested an immediate repaint in a frame that had no input.
    is_animating: bool,
    /// Whether the helper accepts a request while it is still drawing the previous frame.
    queues_draws: bool,
}

/// The frame requests and responses of one tab. The UI thread and the helper's reader thread share
/// it.
pub struct FrameChannel {
    instance: InstanceId,
    helper: Arc<Helper>,
    waker: Arc<UiWaker>,
    /// Only the helper's reader thread takes this lock. It guards the list of the tab's textures.
    decoder: Mutex<Decoder>,
    /// Both threads take this lock, so nothing is decoded while it is held.
    state: Mutex<State>,
    arrived: Condvar,
}

impl FrameChannel {
    /// Makes the channel of a tab that has just been created, and takes over its saved state.
    pub(super) fn attach(tab: &mut TabInstance, waker: Arc<UiWaker>) -> Arc<Self> {
        let initial_state = Some(std::mem::take(&mut tab.state));
        let channel = Arc::new(Self {
            instance: tab.id,
            helper: tab.helper.clone(),
            waker,
            decoder: Mutex::default(),
            state: Mutex::new(State { initial_state, ..State::default() }),
            arrived: Condvar::new(),
        });
        tab.helper.attach_tab(tab.id, Arc::<Self>::downgrade(&channel));
        channel
    }

    /// Requests a frame. The previous frame must have been taken, unless [`Self::can_draw_ahead`].
    pub fn request(&self, mut input: Input, target: PaintTarget) {
        let Input { size, pixels_per_point, max_texture_side, .. } = input;
        let geometry =
            FrameGeometry { target, size: size.into(), pixels_per_point, max_texture_side };
        let mut state = self.state.lock();
        input.is_ahead = !state.pending.is_empty();
        state.pending.push_back(FrameRequest {
            at: Instant::now(),
            geometry,
            has_events: !input.events.is_empty(),
        });
        state.repaint_at = None;
        input.state = state.initial_state.take();
        if input.is_ahead && input.events.is_empty() && state.is_slow() && !state.is_decoding {
            state.deferred = Some(input);
            return;
        }
        drop(state);
        self.send(input);
    }

    /// Cancels the request for a frame ahead, unless the tab already has it.
    pub fn cancel_deferred(&self) {
        let mut state = self.state.lock();
        if state.deferred.take().is_some() {
            state.pending.pop_back();
        }
    }

    /// Returns the oldest requested frame, if it arrives within `timeout`.
    pub fn take(&self, timeout: Duration) -> Option<DecodedFrame> {
        let mut state = self.state.lock();
        state.is_window_waiting = true;
        self.arrived.wait_while_for(
            &mut state,
            |state| state.ready.is_empty() && !state.pending.is_empty(),
            timeout,
        );
        state.is_window_waiting = false;
        state.ready.pop_front()
    }

    /// Takes back meshes that are no longer shown, so that the decoder can reuse their buffers.
    pub fn recycle(&self, meshes: Vec<Mesh>) {
        self.state.lock().spare_meshes = meshes;
    }

    /// The time of the oldest unanswered request, or now if a frame is waiting to be taken. It is
    /// `None` if the channel is idle.
    pub fn busy_since(&self) -> Option<Instant> {
        let state = self.state.lock();
        match state.pending.front() {
            Some(request) => Some(request.at),
            None if state.ready.is_empty() => None,
            None => Some(Instant::now()),
        }
    }

    pub fn has_frame(&self) -> bool {
        !self.state.lock().ready.is_empty()
    }

    pub fn is_animating(&self) -> bool {
        self.state.lock().latest.is_some_and(|latest| latest.is_animating)
    }

    /// Whether the tab is animating, and its last frame took longer than [`SLOW_FRAME`].
    pub fn is_slow(&self) -> bool {
        self.state.lock().is_slow()
    }

    /// Whether a second request should be queued. That helps when the window is waiting for this
    /// tab, because the tab can then start its next frame as soon as it has sent the current one.
    pub fn can_draw_ahead(&self) -> bool {
        let state = self.state.lock();
        let is_bottleneck = |latest: LastFrame| {
            // An older frame had to wait for the window, so the tab keeps up with the display.
            let max_age = WINDOW_WAKE_TIME.max(latest.duration / 8);
            latest.is_animating && latest.queues_draws && latest.at.elapsed() < max_age
        };
        state.pending.len() == 1
            && state.ready.is_empty()
            && state.latest.is_some_and(is_bottleneck)
    }

    pub fn repaint_at(&self) -> Option<Instant> {
        self.state.lock().repaint_at
    }

    pub fn fault(&self) -> Option<Fault> {
        self.state.lock().fault.clone()
    }

    fn send(&self, input: Input) {
        if let Err(fault) = self.helper.request_frame(self.instance, input) {
            self.fail(fault);
        }
    }

    fn notify_window(&self, state: parking_lot::MutexGuard<'_, State>) {
        let is_window_waiting = state.is_window_waiting;
        drop(state);
        if is_window_waiting {
            self.arrived.notify_one();
        } else {
            self.waker.wake();
        }
    }
}

impl FrameReceiver for FrameChannel {
    fn fault(&self) -> Option<Fault> {
        Self::fault(self)
    }

    fn frame_time(&self) -> Option<Duration> {
        Some(self.state.lock().latest?.duration)
    }

    /// An `InvalidData` error means that the plugin has violated the protocol.
    fn receive(&self, frame: Frame, blob: &mut Take<&mut dyn Read>) -> io::Result<()> {
        let mut state = self.state.lock();
        let FrameRequest { at: requested_at, geometry, has_events } =
            *state.pending.front().ok_or_else(|| protocol_error("nobody asked for it".into()))?;
        let meshes =
            if frame.same_meshes { Vec::new() } else { std::mem::take(&mut state.spare_meshes) };
        state.is_decoding = true;
        let deferred = state.deferred.take();
        drop(state);
        // The tab draws its next frame while this one is decoded.
        if let Some(input) = deferred {
            self.send(input);
        }

        let decoded = self.decoder.lock().decode(frame, blob, geometry, meshes)?;
        let Frame { repaint_after_ms, queues_draws, .. } = decoded.frame;
        let mut state = self.state.lock();
        let at = Instant::now();
        if let Some(delay) = repaint_after_ms {
            state.schedule_repaint(delay);
        }
        let duration = at - state.latest.map_or(requested_at, |latest| latest.at.max(requested_at));
        state.latest = Some(LastFrame {
            at,
            duration,
            is_animating: is_animating(repaint_after_ms, has_events),
            queues_draws,
        });
        state.is_decoding = false;
        state.pending.pop_front();
        state.ready.push_back(decoded);
        self.notify_window(state);
        Ok(())
    }

    fn repaint_after(&self, milliseconds: u64) {
        let mut state = self.state.lock();
        let before = state.repaint_at;
        state.schedule_repaint(milliseconds);
        // A hidden tab is not drawn, so its `repaint_at` stays set, and its later requests do not
        // wake the window.
        let has_changed = state.repaint_at != before;
        drop(state);
        if has_changed {
            self.waker.wake();
        }
    }

    fn fail(&self, fault: Fault) {
        let mut state = self.state.lock();
        state.pending = VecDeque::new();
        state.deferred = None;
        state.fault = Some(fault);
        self.notify_window(state);
    }
}

fn protocol_error(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

impl State {
    fn is_slow(&self) -> bool {
        self.latest.is_some_and(|latest| latest.is_animating && latest.duration > SLOW_FRAME)
    }

    fn schedule_repaint(&mut self, milliseconds: u64) {
        const ONE_DAY_MS: u64 = 24 * 3600 * 1000;
        let at = Instant::now() + Duration::from_millis(milliseconds.min(ONE_DAY_MS));
        self.repaint_at = Some(self.repaint_at.map_or(at, |earlier| earlier.min(at)));
    }
}
