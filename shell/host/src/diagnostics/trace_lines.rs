//! The lines of `tabshell trace`.

use super::{FeedItem, Span, TimelineEvent, TraceEvent};
use crate::text::{clock, counted, duration, plain};
use serde_json::{Value, json};
use std::time::Duration;

pub(super) fn micros(duration: Duration) -> u64 {
    duration.as_micros() as u64
}

/// With no arguments and no result.
pub(super) fn facts(span: &Span) -> Value {
    json!({
        "id": span.id,
        "parent": span.parent,
        "caller": &*span.key.caller,
        "provider": &*span.key.provider,
        "contract": span.key.contract,
        "method": span.key.method,
        "total_us": micros(span.total),
        "queued_us": span.split.map(|split| micros(split.queued)),
        "served_us": span.split.map(|split| micros(split.served)),
        "error": span.fault_name(),
    })
}

pub fn json_line(news: &FeedItem<TraceEvent>) -> String {
    let (mut line, kind, time) = match news {
        FeedItem::Item(TraceEvent::Call(span)) => (facts(span), json!("call"), span.time),
        FeedItem::Item(TraceEvent::TimelineEvent(TimelineEvent { time, kind, subject, text })) => {
            (json!({"subject": subject, "text": text}), json!(kind), *time)
        }
        FeedItem::Missed(count) => {
            (json!({"count": count}), json!("missed"), jiff::Timestamp::now())
        }
    };
    (line["format"], line["kind"], line["time"]) = (1.into(), kind, format!("{time:.6}").into());
    line.to_string()
}

pub fn text_line(news: &FeedItem<TraceEvent>) -> String {
    plain(&match news {
        FeedItem::Item(TraceEvent::Call(span)) => {
            let (time, name, total) = (clock(span.time), span.name(), duration(span.total));
            let (caller, provider) = (&span.key.caller, &span.key.provider);
            let parent = span.parent.map_or(String::new(), |id| format!(", within #{id}"));
            let fault = span.fault_name().map_or(String::new(), |kind| format!(", {kind}"));
            format!(
                "{time} call   #{} {caller} -> {provider} {name}: {total}{parent}{fault}",
                span.id
            )
        }
        FeedItem::Item(TraceEvent::TimelineEvent(TimelineEvent { time, kind, subject, text })) => {
            format!("{} {:6} {subject}: {text}", clock(*time), format!("{kind:?}").to_lowercase())
        }
        FeedItem::Missed(count) => missed(*count, "event"),
    })
}

pub fn missed(count: u64, noun: &str) -> String {
    format!("(missed {}, as they came faster than they were read)", counted(count as usize, noun))
}
