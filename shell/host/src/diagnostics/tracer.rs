//! Records individual calls while the inspector is open or `tabshell trace` is running. At other
//! times, it costs each call only two atomic loads.

use super::{call_stats::CallKey, feed::Feed, timeline::TimelineEvent};
use crate::{concurrency::push_bounded, ids::plugin_of, text::clipped};
use jiff::Timestamp;
use parking_lot::Mutex;
use std::{
    collections::{HashMap, VecDeque},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};
use tab_protocol::message::{Call, FaultKind, Outcome};

const MAX_RECENT_CALLS: usize = 2000;
const MAX_RECORDED_CALLS: usize = 10_000;
/// A call's arguments and its result are each truncated to this length.
const MAX_RECORDED_BYTES: usize = 2048;

/// One call, from when the shell received it until the shell had its outcome.
#[derive(Clone, Debug)]
pub struct Span {
    /// A later call has a higher id.
    pub id: u64,
    /// The id of the call that the caller was serving when it made this one.
    pub parent: Option<u64>,
    pub key: CallKey,
    /// The wall-clock time at which the call started.
    pub time: Timestamp,
    pub started: Instant,
    pub total: Duration,
    /// `None` if the provider did not report it.
    pub timing: Option<ProviderTiming>,
    pub fault: Option<FaultKind>,
    /// The arguments as JSON. Kept only while recording.
    pub arguments: Option<Box<str>>,
    /// The result as JSON, or the fault's message. Kept only while recording.
    pub result: Option<Box<str>>,
}

/// The time that a call spent in its provider. The rest was spent in the shell or in IPC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProviderTiming {
    /// The time spent waiting for a free thread.
    pub queued: Duration,
    /// The time spent running the method.
    pub served: Duration,
}

/// What `tabshell trace` reports: a timeline event or a finished call.
#[derive(Clone)]
pub enum TraceEvent {
    TimelineEvent(TimelineEvent),
    Call(Arc<Span>),
}

#[derive(Default)]
struct Spans {
    last_id: u64,
    /// This needs no size limit, because every call finishes or times out.
    in_flight: HashMap<u64, Span>,
    /// The latest calls, in the order in which they ended.
    recent: VecDeque<Arc<Span>>,
    /// The calls of the latest recording, in the same order.
    recorded: VecDeque<Arc<Span>>,
}

/// Keeps a [`Span`] for each call. While the user records, spans also hold arguments and results.
#[derive(Default)]
pub struct Tracer {
    is_inspected: AtomicBool,
    is_recording: AtomicBool,
    pub feed: Feed<TraceEvent>,
    spans: Mutex<Spans>,
}

impl Span {
    /// The called method, as `contract.method`.
    pub fn name(&self) -> String {
        format!("{}.{}", self.key.contract, self.key.method)
    }

    /// The time spent outside the provider, if the provider reported its timing.
    pub fn in_shell(&self) -> Option<Duration> {
        self.timing.map(|timing| self.total - timing.queued - timing.served)
    }

    /// The protocol's name for the kind of fault, if the call failed.
    pub fn fault_name(&self) -> Option<String> {
        self.fault.map(|kind| format!("{kind:?}").to_lowercase())
    }
}

impl Tracer {
    /// Sets whether the inspector is open. Closing it stops a recording, so that nothing is recorded
    /// without the user seeing it.
    pub fn set_inspected(&self, is_inspected: bool) {
        self.is_inspected.store(is_inspected, Ordering::Relaxed);
        self.is_recording.fetch_and(is_inspected, Ordering::Relaxed);
    }

    pub fn is_recording(&self) -> bool {
        self.is_recording.load(Ordering::Relaxed)
    }

    /// Starts or stops recording. Starting discards the previous recording.
    pub fn set_recording(&self, is_recording: bool) {
        if is_recording {
            self.spans.lock().recorded.clear();
        }
        self.is_recording.store(is_recording, Ordering::Relaxed);
    }

    /// Starts a span and returns its id, or returns `None` if nobody is watching.
    pub fn begin(&self, key: &CallKey, call: &Call, started: Instant) -> Option<u64> {
        if !self.is_inspected.load(Ordering::Relaxed) && !self.feed.has_subscribers() {
            return None;
        }
        let arguments = if self.is_recording() {
            Some(clipped(call.args.get(), MAX_RECORDED_BYTES).into())
        } else {
            None
        };
        let mut spans = self.spans.lock();
        spans.last_id += 1;
        // The caller names the parent, so accept only a call that it really is serving.
        let is_served_by_caller = |parent: &u64| {
            spans
                .in_flight
                .get(parent)
                .is_some_and(|span| plugin_of(&span.key.provider) == &*key.caller)
        };
        let span = Span {
            id: spans.last_id,
            parent: call.parent.filter(is_served_by_caller),
            key: key.clone(),
            time: Timestamp::now(),
            started,
            total: Duration::ZERO,
            timing: None,
            fault: None,
            arguments,
            result: None,
        };
        spans.in_flight.insert(span.id, span);
        Some(spans.last_id)
    }

    /// Stores the timing that `plugin` reports for a call. Ignored unless it is serving that call.
    pub fn set_timing(&self, id: u64, plugin: &str, timing: ProviderTiming) {
        if let Some(span) = self.spans.lock().in_flight.get_mut(&id)
            && plugin_of(&span.key.provider) == plugin
        {
            span.timing = Some(timing);
        }
    }

    /// Ends a span, stores it and publishes it.
    pub fn finish(&self, id: u64, total: Duration, outcome: &Outcome) {
        let mut spans = self.spans.lock();
        let Some(mut span) = spans.in_flight.remove(&id) else { return };
        span.total = total;
        span.fault = outcome.as_ref().err().map(|fault| fault.kind);
        // A plugin's figures are untrusted, so limit their sum to the measured total.
        if let Some(ProviderTiming { queued, served }) = &mut span.timing {
            *served = total.min(*served);
            *queued = (total - *served).min(*queued);
        }
        let is_recorded = self.is_recording();
        if is_recorded {
            let result = match outcome {
                Ok(json) => json.get(),
                Err(fault) => &*fault.message,
            };
            span.result = Some(clipped(result, MAX_RECORDED_BYTES).into());
        }
        let span = Arc::new(span);
        if is_recorded {
            push_bounded(&mut spans.recorded, span.clone(), MAX_RECORDED_CALLS);
        }
        push_bounded(&mut spans.recent, span.clone(), MAX_RECENT_CALLS);
        drop(spans);
        self.feed.publish(|| TraceEvent::Call(span));
    }

    /// The latest finished calls, in the order in which they ended.
    pub fn recent(&self) -> Vec<Arc<Span>> {
        self.spans.lock().recent.iter().cloned().collect()
    }

    /// The calls of the latest recording, in the order in which they ended.
    pub fn recorded(&self) -> Vec<Arc<Span>> {
        self.spans.lock().recorded.iter().cloned().collect()
    }

    pub fn recorded_count(&self) -> usize {
        self.spans.lock().recorded.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::{PartId, PluginId};
    use serde_json::{json, value::to_raw_value};

    fn begin(tracer: &Tracer, from: &str, to: &str, parent: Option<u64>) -> Option<u64> {
        let from = PluginId::new(from).unwrap();
        let to = PluginId::new(to).unwrap();
        let key = CallKey::new(from, PartId::new(&to, "Service"), "test.c", "m");
        let call = json!({"id": 1, "instance": 1, "contract": {"id": "test.c", "version": 1},
            "method": "m", "args": {"text": "é".repeat(5000)}, "parent": parent});
        tracer.begin(&key, &serde_json::from_str(&call.to_string()).unwrap(), Instant::now())
    }

    fn finish(tracer: &Tracer, id: Option<u64>) -> Arc<Span> {
        tracer.finish(id.unwrap(), Duration::from_secs(3), &Ok(to_raw_value("result").unwrap()));
        tracer.recent().pop().unwrap()
    }

    #[test]
    fn a_plugin_can_name_as_parent_or_time_only_a_call_that_it_serves() {
        let tracer = Tracer::default();
        assert_eq!(begin(&tracer, "a", "b", None), None);
        tracer.set_inspected(true);
        let root = begin(&tracer, "a", "b", None);
        assert_eq!(finish(&tracer, begin(&tracer, "b", "c", root)).parent, root);
        assert_eq!(finish(&tracer, begin(&tracer, "c", "a", root)).parent, None);

        let timing = |queued, served| ProviderTiming {
            queued: Duration::from_secs(queued),
            served: Duration::from_secs(served),
        };
        tracer.set_timing(root.unwrap(), "b", timing(u64::MAX, 2));
        tracer.set_timing(root.unwrap(), "c", timing(0, 0));
        assert_eq!(finish(&tracer, root).timing, Some(timing(1, 2)));
    }

    #[test]
    fn contents_are_kept_only_while_recording_and_are_capped() {
        let tracer = Tracer::default();
        let call = || finish(&tracer, begin(&tracer, "a", "b", None));
        tracer.set_inspected(true);
        assert_eq!((&call().arguments, &call().result), (&None, &None));
        tracer.set_recording(true);
        let recorded = call();
        assert!((2000..2060).contains(&recorded.arguments.as_ref().unwrap().len()));
        assert_eq!(recorded.result.as_deref(), Some("\"result\""));

        tracer.set_inspected(false);
        let _terminal = tracer.feed.subscribe();
        assert_eq!((&call().arguments, tracer.recorded_count()), (&None, 1));
    }
}
