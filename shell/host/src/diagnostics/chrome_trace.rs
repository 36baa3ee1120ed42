//! A recording in the Chrome trace format: a process for each providing plugin, a slice for each
//! call, and an arrow from each call to those that it made.

use super::{
    Span, TimelineEvent,
    trace_lines::{facts, micros},
};
use crate::ids::plugin_of;
use serde_json::{Value, json};
use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

/// Where an event is. `ts` is in microseconds from the first call.
#[derive(Clone, Copy)]
struct Place {
    pid: usize,
    track: usize,
    ts: u64,
}

/// Slices on one track must nest, so calls that overlap each get a track of their own.
struct Process {
    pid: usize,
    /// For each track, when it is free again.
    free_at: Vec<u64>,
}

impl Place {
    fn event(self, phase: &str, name: &str, mut fields: Value) -> Value {
        // Viewers take a thread's id to be unique among all processes.
        let tid = self.pid * 100_000 + self.track;
        (fields["pid"], fields["tid"], fields["ts"]) =
            (self.pid.into(), tid.into(), self.ts.into());
        (fields["ph"], fields["name"], fields["cat"]) =
            (phase.into(), name.into(), "tabshell".into());
        fields
    }
}

impl Process {
    fn book(&mut self, ts: u64, length: u64) -> Place {
        let track = self.free_at.iter().position(|free| *free <= ts).unwrap_or_else(|| {
            self.free_at.push(0);
            self.free_at.len() - 1
        });
        self.free_at[track] = ts + length.max(1);
        Place { pid: self.pid, track, ts }
    }
}

fn slices(span: &Span, place: Place) -> Vec<Value> {
    let mut args = facts(span);
    (args["arguments"], args["result"]) = (json!(span.arguments), json!(span.result));
    let mut slices =
        vec![place.event("X", &span.name(), json!({"dur": micros(span.total), "args": args}))];
    if let Some((split, shell)) = span.split.zip(span.in_shell()) {
        let mut ts = place.ts + micros(shell / 2);
        for (name, length) in [("queued", split.queued), ("in the provider", split.served)] {
            slices.push(Place { ts, ..place }.event("X", name, json!({"dur": micros(length)})));
            ts += micros(length);
        }
    }
    slices
}

/// Of `moments`, it takes those that fell among the calls.
pub fn chrome_trace(mut spans: Vec<Arc<Span>>, moments: &[TimelineEvent]) -> Value {
    spans.sort_by_key(|span| span.started);
    let Some(first) = spans.first() else { return json!({"traceEvents": []}) };
    let (mut processes, mut places, mut events) = (BTreeMap::new(), HashMap::new(), Vec::new());
    for span in &spans {
        let fresh = Process { pid: processes.len() + 1, free_at: Vec::new() };
        let process = processes.entry(plugin_of(&span.key.provider)).or_insert(fresh);
        let place = process.book(micros(span.started - first.started), micros(span.total));
        places.insert(span.id, place);
        events.extend(slices(span, place));
        if let Some(parent) = span.parent.and_then(|parent| places.get(&parent)) {
            events.push(parent.event("s", "calls", json!({"id": span.id})));
            events.push(place.event("f", "calls", json!({"id": span.id, "bp": "e"})));
        }
    }
    for (plugin, Process { pid, free_at }) in &processes {
        let place = |track| Place { pid: *pid, track, ts: 0 };
        events.push(place(0).event("M", "process_name", json!({"args": {"name": plugin}})));
        for track in 0..free_at.len() {
            events.push(place(track).event("M", "thread_name", json!({"args": {"name": "calls"}})));
        }
    }
    let end = processes.values().flat_map(|process| &process.free_at).max().copied();
    for TimelineEvent { time, subject, text, .. } in moments {
        let ts = u64::try_from(time.as_microsecond() - first.time.as_microsecond());
        if let Some(ts) = ts.ok().filter(|ts| Some(*ts) <= end) {
            let place = Place { pid: 1, track: 0, ts };
            events.push(place.event("i", &format!("{subject}: {text}"), json!({"s": "g"})));
        }
    }
    let about = json!({"format": "1", "tabshell": env!("CARGO_PKG_VERSION")});
    json!({"traceEvents": events, "displayTimeUnit": "ms", "otherData": about})
}
