//! Reads one helper's messages. Nothing that a helper sends is trusted.

use super::{Hello, Helper, lifecycle::Listener};
use crate::{
    concurrency::{RateDecision, RateLimiter},
    ids::InstanceId,
    text,
};
use std::{io::Read, sync::Arc, time::Duration};
use tab_protocol::{
    manifest::Manifest,
    message::{Call, Fault, FaultKind, Message, Reply},
    wire::{Blob, Reader, WireError},
};

/// Beyond this rate of messages that nobody asked for, the helper is made to wait.
const UNASKED_IN_10_MS: u32 = 50;

/// Returns when the helper's channel closes, or it has been killed for breaking the protocol.
pub fn serve(helper: &Arc<Helper>, stream: impl Read) {
    match converse(helper, &mut Reader::new(stream)) {
        Ok(()) => helper.kill_soon("closed its channel to the shell".into()),
        Err(breach) => helper.kill(&format!("broke the protocol: {}", text::clipped(&breach, 500))),
    }
}

fn receive<R: Read>(reader: &mut Reader<R>) -> Result<Option<(Message, &mut Blob<R>)>, String> {
    match reader.receive_head() {
        // A message cut short means a crash, which says more than this would.
        Err(WireError::Io(_)) => Ok(None),
        received => received.map_err(|error| error.to_string()),
    }
}

fn converse(helper: &Helper, reader: &mut Reader<impl Read>) -> Result<(), String> {
    match receive(reader)?.map(|(message, _)| message) {
        Some(Message::Hello(manifest)) => helper.life.greet(hello(*manifest, reader.json())),
        Some(Message::Fault { fault, .. }) => helper.life.refuse(fault.message),
        Some(_) => return Err("its first message is not `hello`".into()),
        None => return Ok(()),
    }
    let mut listener = helper.life.await_listener();
    let mut allowance = RateLimiter::new(UNASKED_IN_10_MS, Duration::from_millis(10));
    while let Some((message, blob)) = receive(reader)? {
        let unasked =
            matches!(message, Message::Event(_) | Message::Repaint { .. } | Message::Fault { .. });
        match &mut listener {
            Some(listener) => handle(helper, listener, message, blob)?,
            None => turn_away(helper, &message),
        }
        if unasked && let RateDecision::Limited { retry_after } = allowance.acquire() {
            std::thread::sleep(retry_after);
        }
    }
    Ok(())
}

fn hello(manifest: Manifest, json: &[u8]) -> Hello {
    let said = || manifest.parts.iter().filter_map(|part| part.looks_up);
    let (is_said, is_asked) = (said().next().is_some(), said().any(|looks_up| looks_up));
    let manifest = Arc::new(manifest);
    // The first SDK let any part look things up, and had no way to say so. It is known by writing
    // every field of its hello, in this order and with no spaces.
    let is_first_sdk = || {
        let written = serde_json::to_vec(&std::collections::HashMap::from([("hello", &manifest)]));
        written.is_ok_and(|written| written == json)
    };
    Hello { looks_up: is_asked || !is_said && is_first_sdk(), manifest }
}

fn handle(
    helper: &Helper,
    listener: &mut Listener,
    message: Message,
    blob: &mut Blob<impl Read>,
) -> Result<(), String> {
    match message {
        Message::Reply(reply) => helper.pending.finish(reply.id, reply.into_outcome()),
        // A frame for a tab that has just been closed is no fault.
        Message::Frame(frame) => {
            if let Some(tab) = helper.tabs.get(InstanceId(frame.instance)) {
                // Any other error is the channel's end, which the next read finds too.
                if let Err(error) = super::tabs::deliver(&*tab, helper.pid, *frame, blob)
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

fn turn_away(helper: &Helper, message: &Message) {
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
    fn only_the_first_sdk_looks_things_up_without_saying_so() {
        let looks_up = |part: &str| {
            let manifest = format!(
                r#"{{"id":"a","name":"","version":"","author":"","description":"","parts":[{part}]}}"#
            );
            let json = format!(r#"{{"hello":{manifest}}}"#);
            super::hello(serde_json::from_str(&manifest).unwrap(), json.as_bytes()).looks_up
        };
        assert!(looks_up(r#"{"id":"A","policy":"any","exports":[],"imports":[]}"#));
        assert!(!looks_up(
            r#"{"id":"A","policy":"any","exports":[],"imports":[],"looks_up":false}"#
        ));
        assert!(!looks_up(r#"{"id":"A"}"#));
        assert!(looks_up(r#"{"id":"A","looks_up":true}"#));
    }
}
