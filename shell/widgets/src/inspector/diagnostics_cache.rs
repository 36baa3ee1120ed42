//! Caches the diagnostics that the current view shows, because copying them in every frame is slow.

use super::view::View;
use egui::Ui;
use std::{
    sync::Arc,
    time::{Duration, Instant},
};
use tab_host::diagnostics::{CallKey, CallStats, Diagnostics, LogLine, Span, TimelineEvent};

const MAX_AGE: Duration = Duration::from_millis(90);

/// A copy of the host's diagnostics. Only the fields that the current view uses are kept fresh.
#[derive(Default)]
pub struct DiagnosticsCache {
    /// The view that the last refresh was for, and its time.
    refreshed: Option<(View, Instant)>,
    pub calls: Vec<(CallKey, CallStats)>,
    pub timeline: Vec<TimelineEvent>,
    pub logs: Vec<LogLine>,
    pub spans: Vec<Arc<Span>>,
}

impl DiagnosticsCache {
    pub fn refresh(&mut self, ui: &Ui, diagnostics: &Diagnostics, view: View) {
        if self
            .refreshed
            .is_some_and(|(last_view, time)| last_view == view && time.elapsed() < MAX_AGE)
        {
            // This frame may have been caused by an event that is not in the cache yet.
            ui.request_repaint_after(MAX_AGE);
            return;
        }
        self.refreshed = Some((view, Instant::now()));
        match view {
            View::Graph => self.calls = diagnostics.calls(),
            View::Calls => {
                self.calls = diagnostics.calls();
                self.spans = diagnostics.tracer.recent();
            }
            View::Timeline => self.timeline = diagnostics.timeline(),
            View::Log => self.logs = diagnostics.logs(),
            View::Parts | View::Problems | View::Processes => {}
        }
    }
}
