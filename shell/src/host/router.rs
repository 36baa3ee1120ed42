//! Reads one helper's messages and acts on them. Nothing that a helper sends is trusted.

use super::{Host, Instance, MomentKind, Process, output::Allowance};
use crate::text;
use std::{
    io::Read,
    sync::{Arc, Weak, atomic::Ordering},
    time::Duration,
};
use tab_compose::{ImportDef, ImportKind, Policy};
use tab_protocol::{
    message::{Event, Fault, FaultKind, Message, Offer, Outcome, Reply, Resolved},
    wire::{Reader, WireError},
};
use tab_sdk::{
    __private::encode,
    Error,
    services::{Level, Notification},
};

/// Beyond this rate of messages that nobody asked for, the helper is made to wait.
const UNASKED_IN_10_MS: u32 = 50;
const MAX_IN_FLIGHT: usize = 256;
/// Events are dropped for a listener that is this far behind.
const MAX_EVENT_BACKLOG: usize = 16 << 20;

/// Returns when the helper's channel closes, or it has been killed for breaking the protocol.
pub fn serve(host: &Weak<Host>, process: &Arc<Process>, stream: impl Read) {
    let mut reader = Reader::new(stream);
    let mut allowance = Allowance::new(UNASKED_IN_10_MS, Duration::from_millis(10));
    let mut greeted = false;
    let breach = loop {
        let (message, blob) = match reader.receive() {
            Ok(Some(received)) => received,
            // A message cut short means a crash, which says more than this would.
            Ok(None) | Err(WireError::Io(_)) => return,
            Err(error) => break error.to_string(),
        };
        let Some(host) = host.upgrade() else { break "the app has closed".into() };
        let unasked =
            matches!(message, Message::Event(_) | Message::Repaint { .. } | Message::Fault { .. });
        let handled = if std::mem::replace(&mut greeted, true) {
            host.handle(process, message, blob)
        } else {
            process.greet(message)
        };
        if let Err(breach) = handled {
            break breach;
        }
        if unasked && let Some(pause) = allowance.spend() {
            std::thread::sleep(pause);
        }
    };
    process.kill(&format!("broke the protocol: {}", text::clipped(&breach, 500)));
}

/// Sends the reply to one request of a helper.
struct Replier {
    to: Arc<Process>,
    id: u64,
}

impl Replier {
    fn new(to: &Arc<Process>, id: u64) -> Option<Self> {
        let replier = Self { to: to.clone(), id };
        if to.in_flight.fetch_add(1, Ordering::Relaxed) < MAX_IN_FLIGHT {
            return Some(replier);
        }
        let message =
            format!("a plugin may have {MAX_IN_FLIGHT} calls in flight; wait for their answers");
        replier.reply(Err(Fault::new(FaultKind::Failed, message)));
        None
    }

    fn reply(self, outcome: Outcome) {
        self.to.in_flight.fetch_sub(1, Ordering::Relaxed);
        if let Err(fault) = self.to.try_send(&Reply::to(self.id, outcome)) {
            self.to.send(&Reply::to(self.id, Err(fault)));
        }
    }
}

impl Host {
    fn handle(
        self: &Arc<Self>,
        from: &Arc<Process>,
        message: Message,
        blob: &[u8],
    ) -> Result<(), String> {
        let screen = |instance| from.screens.lock().get(&instance).and_then(Weak::upgrade);
        match message {
            Message::Reply(reply) => self.requests.finish(from, reply.id, reply.into_outcome()),
            Message::Call(call) => {
                let Some(replier) = Replier::new(from, call.id) else { return Ok(()) };
                let target = from.held.lock().get(&call.instance).map(|(target, _)| target.clone());
                match target {
                    Some(target) => {
                        target.call(self, Some(from), call, |outcome| replier.reply(outcome))
                    }
                    None => replier.reply(Err(Fault::new(
                        FaultKind::Unavailable,
                        "resolve an instance before calling it",
                    ))),
                }
            }
            Message::Query { id, import } => {
                let Some(replier) = Replier::new(from, id) else { return Ok(()) };
                self.in_background(move |host| {
                    replier.reply(encode(&host.offers(&import)).map_err(Error::into_fault))
                });
            }
            Message::Resolve { id, import, part } => {
                let Some(replier) = Replier::new(from, id) else { return Ok(()) };
                self.in_background(move |host| {
                    let resolved = host.resolve(&replier.to, &import, &part);
                    replier.reply(
                        resolved.and_then(|resolved| encode(&resolved)).map_err(Error::into_fault),
                    );
                });
            }
            Message::Release { instance } => {
                let mut held = from.held.lock();
                let count = held.get_mut(&instance).map(|(_, count)| count);
                let released = count.and_then(|count| {
                    *count -= 1;
                    (*count == 0).then_some(instance)
                });
                let released = released.and_then(|instance| held.remove(&instance));
                drop((held, released));
            }
            Message::Event(event) => self.relay(from, event),
            Message::Frame(frame) => {
                // A frame for a tab that has just been closed is no fault.
                if let Some(screen) = screen(frame.instance) {
                    screen
                        .receive(*frame, blob)
                        .map_err(|error| format!("a frame is malformed: {error}"))?;
                }
            }
            Message::Repaint { instance, after_ms } => {
                screen(instance).inspect(|screen| screen.repaint_after(after_ms));
            }
            Message::State { instance, values, unfit } => {
                self.keep_state(&from.name(), instance, values, &unfit)
            }
            Message::Fault { instance, fault } => {
                let (name, text) = (from.name(), text::clipped(&fault.to_string(), 4000));
                self.journal.note(MomentKind::Fault, &name, &text);
                match instance.and_then(screen) {
                    Some(screen) => {
                        screen.fail(fault);
                        self.revise();
                    }
                    None => self.tell(
                        Notification::new(Level::Error, format!("{name} had a fault")).body(text),
                    ),
                }
            }
            _ => {
                return Err(
                    "it sent a message that only the shell may send, or a second `hello`".into()
                );
            }
        }
        Ok(())
    }

    fn offers(&self, import: &ImportDef) -> Vec<Offer> {
        let wants_own = import.policy == Policy::NonShared || import.kind == ImportKind::Factory;
        let graph = self.container.graph();
        let offer = |export: tab_compose::Export| Offer {
            part: export.part().to_string(),
            generation: export.generation(),
            shared: !wants_own
                && graph
                    .part(export.part())
                    .is_some_and(|part| part.definition().policy() != Policy::NonShared),
            export: export.definition().clone(),
        };
        self.container.exports(import).into_iter().map(offer).collect()
    }

    fn resolve(
        &self,
        to: &Arc<Process>,
        import: &ImportDef,
        part: &str,
    ) -> tab_sdk::Result<Resolved> {
        let instance = self.instance_of(import, part)?;
        let resolved = Resolved { instance: instance.id };
        to.held.lock().entry(instance.id).or_insert((instance, 0)).1 += 1;
        if to.ending().is_some() {
            let held = std::mem::take(&mut *to.held.lock());
            drop(held);
        }
        Ok(resolved)
    }

    /// The instance of `part` that `import` would get.
    pub fn instance_of(&self, import: &ImportDef, part: &str) -> tab_sdk::Result<Arc<Instance>> {
        let export =
            self.container.exports(import).into_iter().find(|export| **export.part() == *part);
        let Some(export) = export else {
            let reason = self.container.graph().chain(part).first().map(ToString::to_string);
            return Err(Error::new(
                reason.unwrap_or_else(|| format!("{part} does not provide {import} now")),
            ));
        };
        super::instance::of_export(&export)
    }

    fn relay(&self, from: &Arc<Process>, event: Event) {
        let home = self.instances.lock().get(&event.instance).map(|(_, home)| home.as_ptr());
        if home != Some(Arc::as_ptr(from)) {
            return;
        }
        let (source, processes) = (event.instance, self.processes.lock().clone());
        let message = Message::Event(event);
        for listener in processes.iter().filter(|process| process.held.lock().contains_key(&source))
        {
            if listener.outbox.backlog() < MAX_EVENT_BACKLOG {
                listener.send(&message);
            } else {
                listener
                    .log(Level::Warning, "an event was dropped, as the plugin is not reading them");
            }
        }
    }
}
