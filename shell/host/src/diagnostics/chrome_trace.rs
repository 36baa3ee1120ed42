//! Exports recorded calls in the Chrome trace event format.
//!
//! Each providing plugin appears as a process, and each call as a slice on one of that process's
//! tracks. An arrow leads from a call to each call that it made.

use super::{
    timeline::TimelineEvent,
    trace_lines::{micros, span_fields},
    tracer::Span,
};
use crate::ids::plugin_of;
use serde_json::{Value, json};
use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

// The format's event types, which it calls phases.
const SLICE: &str = "X";
const ARROW_START: &str = "s";
const ARROW_END: &str = "f";
const METADATA: &str = "M";
const INSTANT: &str = "i";

/// Where an event appears in a trace viewer.
#[derive(Clone, Copy)]
struct Position {
    pid: usize,
    track: usize,
    /// Microseconds since the first call started.
    start: u64,
}

impl Position {
    /// Makes an event at this position, by adding the common fields to `fields`.
    fn event(self, phase: &str, name: &str, mut fields: Value) -> Value {
        // Viewers expect a thread id to be unique among all processes.
        let tid = self.pid * 100_000 + self.track;
        fields["pid"] = self.pid.into();
        fields["tid"] = tid.into();
        fields["ts"] = self.start.into();
        fields["ph"] = phase.into();
        fields["name"] = name.into();
        fields["cat"] = "tabshell".into();
        fields
    }
}

/// The tracks of one plugin. Slices on a track must nest, so overlapping calls get separate tracks.
struct Process {
    pid: usize,
    /// For each track, the time at which its last slice ends.
    track_ends: Vec<u64>,
}

impl Process {
    /// Reserves room for a slice on the first track that is free at `start`, or on a new track.
    fn allocate(&mut self, start: u64, length: u64) -> Position {
        let track = match self.track_ends.iter().position(|end| *end <= start) {
            Some(free_track) => free_track,
            None => {
                self.track_ends.push(0);
                self.track_ends.len() - 1
            }
        };
        self.track_ends[track] = start + length.max(1);
        Position { pid: self.pid, track, start }
    }

    /// The metadata events that name this process and its tracks.
    fn labels(&self, plugin: &str) -> Vec<Value> {
        let label = |track, kind, name: &str| {
            let position = Position { pid: self.pid, track, start: 0 };
            position.event(METADATA, kind, json!({"args": {"name": name}}))
        };
        let mut labels = vec![label(0, "process_name", plugin)];
        for track in 0..self.track_ends.len() {
            labels.push(label(track, "thread_name", "calls"));
        }
        labels
    }
}

/// The slice for a call, followed by nested slices for its time in the provider, if that is known.
fn slices(span: &Span, position: Position) -> Vec<Value> {
    let mut args = span_fields(span);
    args["arguments"] = json!(span.arguments);
    args["result"] = json!(span.result);
    let fields = json!({"dur": micros(span.total), "args": args});
    let mut slices = vec![position.event(SLICE, &span.name(), fields)];
    if let Some(timing) = span.timing
        && let Some(in_shell) = span.in_shell()
    {
        // Only the sum of the shell's time is known, so assume that half came before the provider's.
        let mut start = position.start + micros(in_shell / 2);
        for (name, length) in [("queued", timing.queued), ("in the provider", timing.served)] {
            let nested = Position { start, ..position };
            slices.push(nested.event(SLICE, name, json!({"dur": micros(length)})));
            start += micros(length);
        }
    }
    slices
}

/// Builds a trace of `spans`. It includes the `timeline` events that happened between the start of
/// the first call and the end of the last.
pub fn chrome_trace(mut spans: Vec<Arc<Span>>, timeline: &[TimelineEvent]) -> Value {
    spans.sort_by_key(|span| span.started);
    let Some(first) = spans.first() else { return json!({"traceEvents": []}) };
    let mut processes = BTreeMap::new();
    let mut positions = HashMap::new();
    let mut events = Vec::new();
    for span in &spans {
        let new_process = Process { pid: processes.len() + 1, track_ends: Vec::new() };
        let process = processes.entry(plugin_of(&span.key.provider)).or_insert(new_process);
        let position = process.allocate(micros(span.started - first.started), micros(span.total));
        positions.insert(span.id, position);
        events.extend(slices(span, position));
        if let Some(parent) = span.parent.and_then(|parent| positions.get(&parent)) {
            events.push(parent.event(ARROW_START, "calls", json!({"id": span.id})));
            // `"bp": "e"` attaches the arrow to the enclosing slice rather than to the next one.
            events.push(position.event(ARROW_END, "calls", json!({"id": span.id, "bp": "e"})));
        }
    }
    for (plugin, process) in &processes {
        events.extend(process.labels(plugin));
    }
    let end = processes.values().flat_map(|process| &process.track_ends).max().copied();
    for TimelineEvent { time, subject, text, .. } in timeline {
        if let Ok(start) = u64::try_from(time.as_microsecond() - first.time.as_microsecond())
            && end.is_some_and(|end| start <= end)
        {
            let position = Position { pid: 1, track: 0, start };
            // `"s": "g"` gives the event global scope, so that it is drawn across all tracks.
            events.push(position.event(INSTANT, &format!("{subject}: {text}"), json!({"s": "g"})));
        }
    }
    let about = json!({"format": "1", "tabshell": env!("CARGO_PKG_VERSION")});
    json!({"traceEvents": events, "displayTimeUnit": "ms", "otherData": about})
}
