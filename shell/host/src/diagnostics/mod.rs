//! Records what plugins do, for the inspector and for commands such as `tabshell trace`.
//!
//! [`Diagnostics`] always keeps logs, a timeline of events and call statistics. Its [`Tracer`]
//! also records individual calls, but only while someone is watching. [`trace_lines`] and
//! [`chrome_trace()`] format those calls. Every collection has a size limit.

mod call_stats;
mod chrome_trace;
mod feed;
mod log_file;
mod timeline;
pub mod trace_lines;
mod tracer;

pub use call_stats::{CallKey, CallStats};
pub use chrome_trace::chrome_trace;
pub use feed::FeedItem;
pub use log_file::{LogLine, stored_log};
pub use timeline::{TimelineEvent, TimelineKind};
pub use tracer::{ProviderTiming, Span, TraceEvent, Tracer};

use crate::{concurrency::push_bounded, ids::plugin_of, text, ui_queue::UiWaker};
use feed::{Feed, Subscription};
use jiff::Timestamp;
use log_file::LogFile;
use parking_lot::Mutex;
use std::{
    collections::{HashMap, VecDeque},
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};
use tab_core::services::Level;
use tab_protocol::message::{Fault, FaultKind};

const MAX_LINES_PER_PLUGIN: usize = 1000;
const MAX_TIMELINE_EVENTS: usize = 2000;
const MAX_EVENT_TEXT_BYTES: usize = 4000;
/// Once this many keys have statistics, calls with a new key are not counted.
const MAX_CALL_KEYS: usize = 4096;

/// The logs, the timeline and the call statistics of one host. Any thread may add to them.
pub struct Diagnostics {
    pub tracer: Tracer,
    waker: Arc<UiWaker>,
    log_file: LogFile,
    /// The latest lines of each plugin.
    logs: Mutex<HashMap<Arc<str>, VecDeque<LogLine>>>,
    /// Used only while `logs` is locked, so that `follow_logs` neither skips nor repeats a line.
    new_lines: Feed<LogLine>,
    timeline: Mutex<VecDeque<TimelineEvent>>,
    calls: Mutex<HashMap<CallKey, CallStats>>,
}

impl Diagnostics {
    pub fn new(log_path: PathBuf, waker: Arc<UiWaker>) -> Self {
        Self {
            tracer: Tracer::default(),
            waker,
            log_file: LogFile::new(log_path),
            logs: Mutex::default(),
            new_lines: Feed::default(),
            timeline: Mutex::default(),
            calls: Mutex::default(),
        }
    }

    /// Adds a line to a plugin's log, both in memory and in the log file.
    pub fn log(&self, plugin: &str, level: Level, text: &str) {
        let line =
            LogLine { time: Timestamp::now(), plugin: plugin.into(), level, text: text.into() };
        // There is nowhere to report a failure to write the log. The inspector still shows the line.
        let _ = self.log_file.append(&line);
        let mut logs = self.logs.lock();
        self.new_lines.publish(|| line.clone());
        push_bounded(logs.entry(line.plugin.clone()).or_default(), line, MAX_LINES_PER_PLUGIN);
        drop(logs);
        self.waker.wake_inspector();
    }

    /// Adds an event about a plugin or a part to the timeline. A fault is logged too.
    pub fn add_event(&self, kind: TimelineKind, subject: &str, text: &str) {
        let text = text::plain(&text::clipped(text, MAX_EVENT_TEXT_BYTES));
        if kind == TimelineKind::Fault {
            self.log(&text::plain(plugin_of(subject)), Level::Error, &text);
        }
        let event = TimelineEvent {
            time: Timestamp::now(),
            kind,
            subject: subject.into(),
            text: text.into(),
        };
        self.tracer.feed.publish(|| TraceEvent::TimelineEvent(event.clone()));
        push_bounded(&mut self.timeline.lock(), event, MAX_TIMELINE_EVENTS);
        self.waker.wake_inspector();
    }

    /// Adds a finished call to the statistics.
    pub fn count_call(&self, key: CallKey, elapsed: Duration, fault: Option<Fault>) {
        // A panic or a timeout is the provider's failure. The caller reports any other error.
        if let Some(fault) = &fault
            && matches!(fault.kind, FaultKind::Panicked | FaultKind::Timeout)
        {
            let text = format!("{}.{}: {fault}", key.contract, key.method);
            self.add_event(TimelineKind::Fault, &key.provider, &text);
        }
        let mut calls = self.calls.lock();
        let now = Instant::now();
        if calls.len() < MAX_CALL_KEYS || calls.contains_key(&key) {
            let stats = calls.entry(key).or_insert(CallStats::empty(now));
            stats.count += 1;
            stats.errors += u64::from(fault.is_some());
            stats.total += elapsed;
            stats.slowest = stats.slowest.max(elapsed);
            stats.latest = now;
        }
        drop(calls);
        self.waker.wake_inspector();
    }

    /// Every plugin's lines, oldest first.
    pub fn logs(&self) -> Vec<LogLine> {
        let lines = self.logs.lock().values().flatten().cloned().collect();
        oldest_first(lines)
    }

    /// Returns the lines so far, oldest first, and a subscription to all later lines.
    pub fn follow_logs(&self) -> (Vec<LogLine>, Subscription<LogLine>) {
        let logs = self.logs.lock();
        let lines = logs.values().flatten().cloned().collect();
        let subscription = self.new_lines.subscribe();
        drop(logs);
        (oldest_first(lines), subscription)
    }

    /// The latest events, oldest first.
    pub fn timeline(&self) -> Vec<TimelineEvent> {
        self.timeline.lock().iter().cloned().collect()
    }

    /// The call statistics, sorted by key.
    pub fn calls(&self) -> Vec<(CallKey, CallStats)> {
        let mut calls: Vec<_> =
            self.calls.lock().iter().map(|(key, stats)| (key.clone(), *stats)).collect();
        calls.sort_by(|(a, _), (b, _)| a.cmp(b));
        calls
    }
}

fn oldest_first(mut lines: Vec<LogLine>) -> Vec<LogLine> {
    lines.sort_by_key(|line| line.time);
    lines
}
