//! Decides when to request a frame from a tab.
//!
//! In each frame of the window, the view calls [`next_step`] and carries out the result, until that
//! is [`Step::Done`]. The helper answers concurrently, so the view reads a new [`ChannelStatus`]
//! for each step.

use crate::frames::SLOW_FRAME;
use std::time::Duration;

/// A window whose frames are this far apart, as at 60 Hz, has time to wait for a tab.
const MIN_INTERVAL_FOR_WAITING: Duration = Duration::from_millis(14);
/// Input would queue behind a frame that is drawn ahead, so drawing ahead pauses for this long
/// after any input.
const PAUSE_AFTER_INPUT: Duration = Duration::from_millis(100);
/// A repaint that is due this soon is requested now.
const REPAINT_TOLERANCE: Duration = Duration::from_millis(1);

/// The facts about a tab that are read once, at the start of the window's frame.
#[derive(Clone, Copy)]
pub struct TabStatus {
    /// Whether a frame that was requested earlier has just been received.
    pub has_new_frame: bool,
    /// Whether there is input to send, or the tab's size, theme or focus has changed.
    pub has_changes: bool,
    pub time_since_input: Duration,
    /// Whether the tab is animating with frames that take longer than [`SLOW_FRAME`].
    pub is_slow: bool,
    /// The time since the window last showed this tab.
    pub window_interval: Duration,
}

/// The facts about a tab that can change between steps.
#[derive(Clone, Copy)]
pub struct ChannelStatus {
    pub is_animating: bool,
    /// How long the tab's last frame took.
    pub frame_time: Duration,
    /// Whether a frame has arrived, and has not been received yet.
    pub has_frame: bool,
    /// The time until the repaint that the tab has requested. It is zero if that is overdue.
    pub repaint_in: Option<Duration>,
    /// Whether the tab is healthy, and no frame is being drawn, waiting or being uploaded.
    pub is_idle: bool,
    /// Whether a second request may be queued behind the one that the tab is drawing.
    pub can_draw_ahead: bool,
}

/// How far the view has got in this frame of the window.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    /// Frames that were drawn ahead may still arrive.
    Draining,
    /// A [`Step::Drain`] has received nothing.
    Drained,
    /// A frame has been requested.
    Requested,
}

/// The next thing for the view to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Wait for a frame that was drawn ahead, so that the changes can be sent and shown in this
    /// frame of the window.
    Drain,
    /// Request a frame for the current time, and wait briefly for it.
    RequestAndWait,
    /// Request a frame for the current time. The tab is too slow to wait for.
    Request,
    /// Request a frame for the window's next frame. The tab draws it while the window paints.
    RequestAhead,
    Done,
}

pub fn next_step(phase: Phase, tab: TabStatus, channel: ChannelStatus) -> Step {
    let is_quick_to_drain = channel.has_frame || (channel.is_animating && !tab.is_slow);
    if phase == Phase::Draining && tab.has_changes && is_quick_to_drain {
        return Step::Drain;
    }
    // The window can afford to wait for such a tab, which then never draws a frame in vain.
    let keeps_up =
        channel.frame_time <= SLOW_FRAME && tab.window_interval >= MIN_INTERVAL_FOR_WAITING;
    let draws_ahead = channel.is_animating
        && !keeps_up
        && !tab.has_changes
        && tab.time_since_input > PAUSE_AFTER_INPUT;
    let is_repaint_due = channel.repaint_in.is_some_and(|delay| delay <= REPAINT_TOLERANCE);
    // A frame that was drawn ahead, and has just arrived, is the repaint that is due now.
    let is_repainted = draws_ahead && tab.has_new_frame;
    let needs_frame = tab.has_changes || (is_repaint_due && !is_repainted);
    if phase != Phase::Requested && needs_frame && channel.is_idle {
        return if tab.is_slow { Step::Request } else { Step::RequestAndWait };
    }
    // A frame that the window has just waited for is fresh too, but does not show that the tab is
    // behind the display.
    let is_behind = tab.has_new_frame && channel.can_draw_ahead;
    if draws_ahead && (channel.is_idle || is_behind) {
        return Step::RequestAhead;
    }
    Step::Done
}

#[cfg(test)]
mod tests {
    use super::{Phase::*, Step::*, *};

    const QUIET: TabStatus = TabStatus {
        has_new_frame: false,
        has_changes: false,
        time_since_input: Duration::MAX,
        is_slow: false,
        window_interval: Duration::from_millis(2),
    };
    const CHANGED: TabStatus = TabStatus { has_changes: true, ..QUIET };
    const IDLE: ChannelStatus = ChannelStatus {
        is_animating: false,
        frame_time: Duration::from_millis(1),
        has_frame: false,
        repaint_in: None,
        is_idle: true,
        can_draw_ahead: false,
    };
    const ANIMATING: ChannelStatus =
        ChannelStatus { is_animating: true, repaint_in: Some(Duration::ZERO), ..IDLE };

    #[test]
    fn a_change_gets_one_request_when_the_channel_is_idle() {
        assert_eq!(next_step(Draining, QUIET, IDLE), Done);
        assert_eq!(next_step(Draining, CHANGED, IDLE), RequestAndWait);
        assert_eq!(next_step(Requested, CHANGED, IDLE), Done);
        assert_eq!(next_step(Draining, CHANGED, ChannelStatus { is_idle: false, ..IDLE }), Done);
    }

    #[test]
    fn a_repaint_is_requested_only_when_it_is_due() {
        let due_in = |ms| ChannelStatus { repaint_in: Some(Duration::from_millis(ms)), ..IDLE };
        assert_eq!(next_step(Draining, QUIET, due_in(1)), RequestAndWait);
        assert_eq!(next_step(Draining, QUIET, due_in(2)), Done);
    }

    #[test]
    fn frames_drawn_ahead_are_received_before_a_change_is_sent() {
        assert_eq!(next_step(Draining, CHANGED, ANIMATING), Drain);
        assert_eq!(next_step(Drained, CHANGED, ANIMATING), RequestAndWait);
        assert_eq!(next_step(Requested, CHANGED, ANIMATING), Done);
    }

    #[test]
    fn the_window_does_not_wait_for_a_slow_animation() {
        assert_eq!(next_step(Draining, TabStatus { is_slow: true, ..CHANGED }, ANIMATING), Request);
    }

    #[test]
    fn an_animation_draws_ahead_while_the_channel_has_room() {
        let received = TabStatus { has_new_frame: true, ..QUIET };
        let busy = ChannelStatus { is_idle: false, ..ANIMATING };
        assert_eq!(next_step(Draining, QUIET, ANIMATING), RequestAndWait);
        assert_eq!(next_step(Draining, received, ANIMATING), RequestAhead);
        assert_eq!(next_step(Requested, received, busy), Done);
        let has_room = ChannelStatus { can_draw_ahead: true, ..busy };
        assert_eq!(next_step(Requested, received, has_room), RequestAhead);
    }

    #[test]
    fn a_quick_animation_does_not_draw_ahead_of_a_60_hz_display() {
        for has_new_frame in [false, true] {
            let window_interval = Duration::from_secs(1) / 60;
            let tab = TabStatus { has_new_frame, window_interval, ..QUIET };
            assert_eq!(next_step(Draining, tab, ANIMATING), RequestAndWait);
            assert_eq!(next_step(Requested, tab, ANIMATING), Done);
        }
    }

    #[test]
    fn an_animation_that_turns_slow_draws_only_one_frame_ahead() {
        let tab = TabStatus { window_interval: Duration::from_secs(1) / 60, ..QUIET };
        let slow = ChannelStatus { frame_time: Duration::from_millis(4), ..ANIMATING };
        assert_eq!(next_step(Requested, tab, slow), RequestAhead);
        let has_room = ChannelStatus { is_idle: false, can_draw_ahead: true, ..slow };
        assert_eq!(next_step(Requested, tab, has_room), Done);
    }

    #[test]
    fn a_change_does_not_wait_for_finished_frames_of_a_slow_animation_to_be_shown() {
        let finished = ChannelStatus { has_frame: true, is_idle: false, ..ANIMATING };
        assert_eq!(next_step(Draining, TabStatus { is_slow: true, ..CHANGED }, finished), Drain);
    }

    #[test]
    fn drawing_ahead_pauses_after_input() {
        let tab = TabStatus { has_new_frame: true, time_since_input: PAUSE_AFTER_INPUT, ..QUIET };
        assert_eq!(next_step(Draining, tab, ANIMATING), RequestAndWait);
        assert_eq!(next_step(Requested, tab, ANIMATING), Done);
    }
}
