//! Reads one helper's messages. Nothing that a helper sends is trusted.

use super::{
    exit::KillReason,
    helper::Helper,
    lifecycle::{Hello, Listener},
    tabs,
};
use crate::{
    concurrency::{RateDecision, RateLimiter},
    ids::InstanceId,
    text,
};
use std::{collections::HashMap, io::Read, sync::Arc, time::Duration};
use tab_protocol::{
    manifest::Manifest,
    message::{Call, Fault, FaultKind, Message, Reply},
    wire::{Blob, Reader, WireError},
};

/// Reading pauses when a helper sends events, repaint requests and faults faster than this.
const MAX_UNSOLICITED_PER_10_MS: u32 = 50;
/// A protocol error may quote the helper's message, so its text is cut to this length.
const MAX_ERROR_BYTES: usize = 500;

/// The body of the reader thread. Returns when the channel closes or the helper breaks the
/// protocol. Either way the helper is of no more use, so it is killed if it does not exit.
pub fn run(helper: &Arc<Helper>, stream: impl Read) {
    match read_messages(helper, &mut Reader::new(stream)) {
        Ok(()) => helper.kill_after_grace_period(KillReason::ChannelClosed),
        Err(error) => {
            helper.kill(KillReason::ProtocolError(text::clipped(&error, MAX_ERROR_BYTES)))
        }
    }
}

/// Returns the next message and its blob, or `None` once the channel has closed.
fn receive<R: Read>(reader: &mut Reader<R>) -> Result<Option<(Message, &mut Blob<R>)>, String> {
    match reader.receive_head() {
        // A truncated message means that the helper crashed. Its exit status explains that better.
        Err(WireError::Io(_)) => Ok(None),
        received => received.map_err(|error| error.to_string()),
    }
}

/// Reads the handshake, waits until the helper is admitted or stopped, and then reads the rest. An
/// error describes a protocol violation.
fn read_messages(helper: &Helper, reader: &mut Reader<impl Read>) -> Result<(), String> {
    match receive(reader)?.map(|(message, _)| message) {
        Some(Message::Hello(manifest)) => {
            helper.lifecycle.record_hello(parse_hello(*manifest, reader.json()))
        }
        Some(Message::Fault { fault, .. }) => helper.lifecycle.record_load_error(fault.message),
        Some(_) => return Err("its first message is not `hello`".into()),
        None => return Ok(()),
    }
    let mut listener = helper.lifecycle.await_listener();
    let mut rate_limiter = RateLimiter::new(MAX_UNSOLICITED_PER_10_MS, Duration::from_millis(10));
    while let Some((message, blob)) = receive(reader)? {
        let is_unsolicited =
            matches!(message, Message::Event(_) | Message::Repaint { .. } | Message::Fault { .. });
        match &mut listener {
            Some(listener) => dispatch(helper, listener, message, blob)?,
            None => refuse_request(helper, &message),
        }
        if is_unsolicited && let RateDecision::Limited { retry_after } = rate_limiter.acquire() {
            std::thread::sleep(retry_after);
        }
    }
    Ok(())
}

/// `json` is the hello message exactly as the helper sent it.
fn parse_hello(manifest: Manifest, json: &[u8]) -> Hello {
    let declared: Vec<bool> = manifest.parts.iter().filter_map(|part| part.looks_up).collect();
    let looks_up = if declared.is_empty() {
        is_from_first_sdk(&manifest, json)
    } else {
        declared.contains(&true)
    };
    Hello { manifest: Arc::new(manifest), looks_up }
}

/// The first SDK let every part look up contracts, and had no field to declare that. Its hello is
/// recognised by its exact form: every field is present, in declaration order, with no whitespace.
fn is_from_first_sdk(manifest: &Manifest, json: &[u8]) -> bool {
    let expected = serde_json::to_vec(&HashMap::from([("hello", manifest)]));
    expected.is_ok_and(|expected| expected == json)
}

/// Handles replies, frames and repaint requests, and passes other messages to `listener`.
fn dispatch(
    helper: &Helper,
    listener: &mut Listener,
    message: Message,
    blob: &mut Blob<impl Read>,
) -> Result<(), String> {
    match message {
        Message::Reply(reply) => helper.pending.finish(reply.id, reply.into_outcome()),
        // The tab may have just been closed, so a frame for an unknown tab is ignored.
        Message::Frame(frame) => {
            if let Some(tab) = helper.tabs.get(InstanceId(frame.instance)) {
                // Any other error means that the channel has closed, which the next read detects.
                if let Err(error) = tabs::deliver(&*tab, helper.pid, *frame, blob)
                    && error.kind() == std::io::ErrorKind::InvalidData
                {
                    return Err(format!("a frame is malformed: {error}"));
                }
            }
        }
        Message::Repaint { instance, after_ms } => {
            if let Some(tab) = helper.tabs.get(InstanceId(instance)) {
                tab.repaint_after(after_ms);
            }
        }
        other => listener(other)?,
    }
    Ok(())
}

/// Answers a request from a helper that was never admitted. Other messages are ignored.
fn refuse_request(helper: &Helper, message: &Message) {
    if let Message::Query { id, .. }
    | Message::Resolve { id, .. }
    | Message::Call(Call { id, .. }) = message
    {
        let reason = "a library that is only being checked gets no services";
        helper.send(&Reply::to(*id, Err(Fault::new(FaultKind::Unavailable, reason))));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_first_sdk_gets_lookups_without_declaring_them() {
        let looks_up = |part: &str| {
            let manifest = format!(
                r#"{{"id":"a","name":"","version":"","author":"","description":"","parts":[{part}]}}"#
            );
            let json = format!(r#"{{"hello":{manifest}}}"#);
            super::parse_hello(serde_json::from_str(&manifest).unwrap(), json.as_bytes()).looks_up
        };
        assert!(looks_up(r#"{"id":"A","policy":"any","exports":[],"imports":[]}"#));
        assert!(!looks_up(
            r#"{"id":"A","policy":"any","exports":[],"imports":[],"looks_up":false}"#
        ));
        assert!(!looks_up(r#"{"id":"A"}"#));
        assert!(looks_up(r#"{"id":"A","looks_up":true}"#));
    }
}
