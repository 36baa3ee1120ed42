//! Follows single calls, while the inspector is open or a terminal traces. Otherwise it costs a
//! call two loads.

use super::{CallKey, TimelineEvent, feed::Feed};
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

const RECENT_CALLS: usize = 2000;
const RECORDED_CALLS: usize = 10_000;
/// Of each call's arguments, and of its result.
const RECORDED_BYTES: usize = 2048;

/// One call, from when the shell took it until the shell had its answer.
#[derive(Clone, Debug)]
pub struct Span {
    /// A later call has a higher id.
    pub id: u64,
    /// The call that the caller was serving.
    pub parent: Option<u64>,
    pub key: CallKey,
    pub time: Timestamp,
    pub started: Instant,
    pub total: Duration,
    /// `None` if the provider did not say.
    pub split: Option<Split>,
    pub fault: Option<FaultKind>,
    /// Only while recording.
    pub arguments: Option<Box<str>>,
    /// Only while recording. For a fault, its message.
    pub result: Option<Box<str>>,
}

/// The provider's share of a call. The rest was spent in the shell, or on the way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Split {
    /// Waiting for a thread.
    pub queued: Duration,
    pub served: Duration,
}

#[derive(Clone)]
pub enum TraceEvent {
    TimelineEvent(TimelineEvent),
    Call(Arc<Span>),
}

#[derive(Default)]
struct Spans {
    last_id: u64,
    /// Every call has a deadline, so none stays here.
    in_flight: HashMap<u64, Span>,
    /// These two are in the order in which the calls ended.
    recent: VecDeque<Arc<Span>>,
    recorded: VecDeque<Arc<Span>>,
}

#[derive(Default)]
pub struct Tracer {
    is_inspected: AtomicBool,
    is_recording: AtomicBool,
    pub feed: Feed<TraceEvent>,
    /// Guards every span.
    spans: Mutex<Spans>,
}

impl Span {
    pub fn name(&self) -> String {
        format!("{}.{}", self.key.contract, self.key.method)
    }

    pub fn in_shell(&self) -> Option<Duration> {
        self.split.map(|split| self.total - split.queued - split.served)
    }

    /// As the protocol names it.
    pub fn fault_name(&self) -> Option<String> {
        self.fault.map(|kind| format!("{kind:?}").to_lowercase())
    }
}

impl Tracer {
    /// Nothing is recorded where the user cannot see that it is.
    pub fn set_inspected(&self, is_inspected: bool) {
        self.is_inspected.store(is_inspected, Ordering::Relaxed);
        self.is_recording.fetch_and(is_inspected, Ordering::Relaxed);
    }

    pub fn is_recording(&self) -> bool {
        self.is_recording.load(Ordering::Relaxed)
    }

    /// A new recording replaces the last.
    pub fn set_recording(&self, is_recording: bool) {
        if is_recording {
            self.spans.lock().recorded.clear();
        }
        self.is_recording.store(is_recording, Ordering::Relaxed);
    }

    /// Returns the span's id, if anyone is looking.
    pub fn begin(&self, key: &CallKey, call: &Call, started: Instant) -> Option<u64> {
        if !self.is_inspected.load(Ordering::Relaxed) && !self.feed.is_read() {
            return None;
        }
        let arguments =
            self.is_recording().then(|| clipped(call.args.get(), RECORDED_BYTES).into());
        let mut spans = self.spans.lock();
        spans.last_id += 1;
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
            split: None,
            fault: None,
            arguments,
            result: None,
        };
        spans.in_flight.insert(span.id, span);
        Some(spans.last_id)
    }

    /// Only the plugin that serves a call may say how its time went.
    pub fn split(&self, id: u64, plugin: &str, split: Split) {
        if let Some(span) = self.spans.lock().in_flight.get_mut(&id)
            && plugin_of(&span.key.provider) == plugin
        {
            span.split = Some(split);
        }
    }

    pub fn finish(&self, id: u64, total: Duration, outcome: &Outcome) {
        let mut spans = self.spans.lock();
        let Some(mut span) = spans.in_flight.remove(&id) else { return };
        (span.total, span.fault) = (total, outcome.as_ref().err().map(|fault| fault.kind));
        if let Some(Split { queued, served }) = &mut span.split {
            *served = total.min(*served);
            *queued = (total - *served).min(*queued);
        }
        let is_recorded = self.is_recording();
        if is_recorded {
            let result = outcome.as_ref().map_or_else(|fault| &*fault.message, |json| json.get());
            span.result = Some(clipped(result, RECORDED_BYTES).into());
        }
        let span = Arc::new(span);
        if is_recorded {
            push_bounded(&mut spans.recorded, span.clone(), RECORDED_CALLS);
        }
        push_bounded(&mut spans.recent, span.clone(), RECENT_CALLS);
        drop(spans);
        self.feed.publish(|| TraceEvent::Call(span));
    }

    pub fn recent(&self) -> Vec<Arc<Span>> {
        self.spans.lock().recent.iter().cloned().collect()
    }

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
        let [from, to] = [from, to].map(|id| PluginId::new(id).unwrap());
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
    fn a_plugin_speaks_only_for_the_calls_that_it_serves() {
        let tracer = Tracer::default();
        assert_eq!(begin(&tracer, "a", "b", None), None);
        tracer.set_inspected(true);
        let root = begin(&tracer, "a", "b", None);
        assert_eq!(finish(&tracer, begin(&tracer, "b", "c", root)).parent, root);
        assert_eq!(finish(&tracer, begin(&tracer, "c", "a", root)).parent, None);

        let split = |queued, served| Split {
            queued: Duration::from_secs(queued),
            served: Duration::from_secs(served),
        };
        tracer.split(root.unwrap(), "b", split(u64::MAX, 2));
        tracer.split(root.unwrap(), "c", split(0, 0));
        assert_eq!(finish(&tracer, root).split, Some(split(1, 2)));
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
        let _terminal = tracer.feed.read();
        assert_eq!((&call().arguments, tracer.recorded_count()), (&None, 1));
    }
}
