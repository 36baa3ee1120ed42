//! Formats the output of `tabshell trace`, as text or as JSON lines.

use super::{
    feed::FeedItem,
    timeline::TimelineEvent,
    tracer::{Span, TraceEvent},
};
use crate::text::{clock, counted, duration, plain};
use serde_json::{Value, json};
use std::time::Duration;

pub(super) fn micros(duration: Duration) -> u64 {
    duration.as_micros() as u64
}

/// A span as a JSON object, without the call's arguments and result.
pub(super) fn span_fields(span: &Span) -> Value {
    json!({
        "id": span.id,
        "parent": span.parent,
        "caller": &*span.key.caller,
        "provider": &*span.key.provider,
        "contract": span.key.contract,
        "method": span.key.method,
        "total_us": micros(span.total),
        "queued_us": span.timing.map(|timing| micros(timing.queued)),
        "served_us": span.timing.map(|timing| micros(timing.served)),
        "error": span.fault_name(),
    })
}

/// Formats an item as one line of JSON. Programs read this, so the fields must stay compatible.
pub fn json_line(item: &FeedItem<TraceEvent>) -> String {
    let (mut line, kind, time) = match item {
        FeedItem::Item(TraceEvent::Call(span)) => (span_fields(span), json!("call"), span.time),
        FeedItem::Item(TraceEvent::TimelineEvent(TimelineEvent { time, kind, subject, text })) => {
            (json!({"subject": subject, "text": text}), json!(kind), *time)
        }
        FeedItem::Missed(count) => {
            (json!({"count": count}), json!("missed"), jiff::Timestamp::now())
        }
    };
    line["format"] = 1.into();
    line["kind"] = kind;
    line["time"] = format!("{time:.6}").into();
    line.to_string()
}

/// Formats an item as one line of escaped text.
pub fn text_line(item: &FeedItem<TraceEvent>) -> String {
    let line = match item {
        FeedItem::Item(TraceEvent::Call(span)) => call_text(span),
        FeedItem::Item(TraceEvent::TimelineEvent(event)) => event_text(event),
        FeedItem::Missed(count) => missed(*count, "event"),
    };
    plain(&line)
}

fn call_text(span: &Span) -> String {
    let time = clock(span.time);
    let id = span.id;
    let caller = &span.key.caller;
    let provider = &span.key.provider;
    let name = span.name();
    let total = duration(span.total);
    let parent = span.parent.map_or(String::new(), |id| format!(", within #{id}"));
    let fault = span.fault_name().map_or(String::new(), |kind| format!(", {kind}"));
    format!("{time} call   #{id} {caller} -> {provider} {name}: {total}{parent}{fault}")
}

fn event_text(event: &TimelineEvent) -> String {
    let kind = format!("{:?}", event.kind).to_lowercase();
    format!("{} {kind:6} {}: {}", clock(event.time), event.subject, event.text)
}

/// The line that stands in for `count` items that a slow reader missed. `noun` names one item.
pub fn missed(count: u64, noun: &str) -> String {
    format!("(missed {}, as they came faster than they were read)", counted(count as usize, noun))
}
