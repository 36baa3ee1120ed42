//! Runs a plugin inside its helper process.
//!
//! The main thread creates and draws tabs. One thread reads messages and never waits for anything
//! else, one delivers events in order, and a pool serves calls, so A may call B while B calls A.

mod channel;
mod entry;
mod imports;
#[cfg(feature = "log")]
mod logger;
mod services;
mod tabs;
mod tracing;

pub use entry::run;
pub use tabs::TabChannel;

use crate::{
    Error, Result,
    panics::guard,
    part::{Kind, PartSpec},
    thread_pool::ThreadPool,
};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    io::{Read, Write},
    sync::{OnceLock, mpsc},
    thread,
};
use tab_compose::{Batch, Container};
use tab_protocol::{
    manifest::Manifest,
    message::{Event, Message, StateValues},
    wire::Reader,
};

/// Events that may wait for their handlers. Later ones are dropped.
const EVENT_BACKLOG: usize = 20_000;

struct Runtime {
    id: String,
    parts: Vec<PartSpec>,
    channel: channel::Channel,
    container: Container,
    services: services::Services,
    audience: imports::Audience,
    pool: ThreadPool,
    /// For each tab, whether a redraw has been asked for since its last frame began.
    woken: Mutex<HashMap<u64, bool>>,
}

static RUNTIME: OnceLock<Runtime> = OnceLock::new();

fn runtime() -> &'static Runtime {
    RUNTIME.get().expect("only a running plugin gets here")
}

/// Redraws this plugin's visible tabs. Call it from any thread when something they show changes.
pub fn wake() {
    let Some(runtime) = RUNTIME.get() else { return };
    for (&instance, woken) in runtime.woken.lock().iter_mut() {
        if !std::mem::replace(woken, true) {
            runtime.channel.send(&Message::Repaint { instance, after_ms: 0 });
        }
    }
}

impl Runtime {
    fn part(&self, id: &str) -> Result<&PartSpec> {
        let part = self.parts.iter().find(|part| part.manifest.id == id);
        part.ok_or_else(|| Error::new(format!("this build of {} has no part {id}", self.id)))
    }

    /// Tells the shell of a failure that has no caller to go to.
    fn report<T>(&self, result: Result<T>) -> Option<T> {
        let report = |error: Error| Message::Fault { instance: None, fault: error.into_fault() };
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                self.channel.send(&report(error));
                None
            }
        }
    }

    fn acknowledge(&self, id: u64, result: Result<()>) {
        self.channel.reply(id, result.map(|()| Box::default()).map_err(Error::into_fault));
    }

    fn send_state(
        &self,
        instance: u64,
        sent: &mut StateValues,
        values: StateValues,
        unfit: Vec<String>,
    ) {
        if *sent != values || !unfit.is_empty() {
            sent.clone_from(&values);
            self.channel.send(&Message::State { instance, values, unfit });
        }
    }
}

fn serve(
    reader: impl Read + Send + 'static,
    writer: impl Write + Send + 'static,
    describe: fn() -> (Manifest, Vec<PartSpec>),
) {
    let (mut manifest, parts) = describe();
    manifest.parts = parts.iter().map(|part| part.manifest.clone()).collect();
    let container = Container::new();
    container.apply(Batch::new().add_provider(imports::exports)).expect("a provider cannot clash");
    let runtime = RUNTIME.get_or_init(|| Runtime {
        id: manifest.id.clone(),
        parts,
        channel: channel::Channel::new(writer),
        container,
        services: services::Services::default(),
        audience: imports::Audience::default(),
        pool: ThreadPool::default(),
        woken: Mutex::default(),
    });
    runtime.channel.send(&Message::Hello(Box::new(manifest)));

    let (to_drawing, drawing) = mpsc::channel();
    let (to_events, events) = mpsc::sync_channel::<Box<Event>>(EVENT_BACKLOG);
    thread::spawn(move || {
        for event in events {
            runtime.audience.deliver(&event);
            runtime.services.send_states();
        }
    });
    thread::spawn(move || read(reader, &to_drawing, &to_events));
    tabs::run_drawing_loop(&drawing);
    runtime.services.clear();
}

fn read(reader: impl Read, drawing: &mpsc::Sender<Message>, events: &mpsc::SyncSender<Box<Event>>) {
    let (mut reader, runtime) = (Reader::new(reader), runtime());
    let is_tab =
        |part: &str| runtime.part(part).is_ok_and(|part| matches!(part.kind, Kind::Tab(_)));
    let mut tabs = std::collections::HashSet::new();
    let mut losing_events = false;
    while let Ok(Some((message, _))) = reader.receive() {
        let for_drawing = match &message {
            Message::Create { instance, part, .. } => is_tab(part) && tabs.insert(*instance),
            Message::Drop { instance } => tabs.remove(instance),
            message => matches!(message, Message::Draw { .. } | Message::Shutdown {}),
        };
        match message {
            // After a shutdown nobody draws, but destructors may still wait for replies.
            message if for_drawing => drop(drawing.send(message)),
            Message::Reply(reply) => runtime.channel.answer(reply),
            Message::Call(call) => {
                let arrived = tracing::Arrived::now(&call);
                runtime.pool.run(move || {
                    let outcome = arrived.serve(|| runtime.services.call(&call));
                    runtime.channel.reply(call.id, outcome.map_err(Error::into_fault));
                });
            }
            Message::Create { id, instance, part, state } => runtime.pool.run(move || {
                runtime.acknowledge(id, runtime.services.create(instance, &part, state));
            }),
            Message::Drop { instance } => {
                let removal = runtime.services.begin_removal(instance);
                runtime.pool.run(move || removal.finish());
            }
            Message::Changed {} => runtime.pool.run(|| {
                runtime.report(guard(|| Ok(runtime.container.refresh()?)).flatten());
                wake();
            }),
            Message::Event(event) => {
                let lost = events.try_send(Box::new(event)).is_err();
                if !std::mem::replace(&mut losing_events, lost) && lost {
                    eprintln!("events are being dropped: {EVENT_BACKLOG} wait for a slow handler");
                }
            }
            _ => {}
        }
    }
    runtime.channel.close();
}
