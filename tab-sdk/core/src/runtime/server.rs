//! Starts the runtime's threads, and passes each of the shell's messages to the right one.

use super::{
    call_timing::CallTimer,
    imports::{self, SUBSCRIBERS},
    loaded_plugin::{LoadedPlugin, plugin},
    services::SERVICES,
    tabs,
};
use crate::{
    Error,
    channel::{self, channel},
    panics::catch_panic,
    part::{PartKind, PartSpec},
    repaint::wake,
    thread_pool::ThreadPool,
};
use std::{
    collections::HashSet,
    io::{Read, Write},
    sync::mpsc,
    thread,
};
use tab_compose::{Batch, Container};
use tab_protocol::{
    manifest::Manifest,
    message::{Event, Message},
    wire::Reader,
};

/// How many events may wait for their handlers. Further events are dropped.
const EVENT_BACKLOG: usize = 20_000;

/// Serves the shell until it asks for a shutdown or closes the stream.
pub(super) fn serve(
    reader: impl Read + Send + 'static,
    writer: impl Write + Send + 'static,
    describe: fn() -> (Manifest, Vec<PartSpec>),
) {
    let (mut manifest, parts) = describe();
    manifest.parts = parts.iter().map(|part| part.manifest.clone()).collect();
    let container = Container::new();
    let batch = Batch::new().add_provider(imports::query_exports);
    container.apply(batch).expect("adding a provider to an empty container cannot fail");
    LoadedPlugin { id: manifest.id.clone(), parts, container }.register();
    channel::open(writer);
    channel().send(&Message::Hello(Box::new(manifest)));

    let (tab_sender, tab_messages) = mpsc::channel();
    let (event_sender, events) = mpsc::sync_channel::<Box<Event>>(EVENT_BACKLOG);
    thread::spawn(move || {
        for event in events {
            SUBSCRIBERS.deliver(&event);
            SERVICES.send_states();
        }
    });
    thread::spawn(move || read_messages(reader, &tab_sender, &event_sender));
    tabs::run_drawing_loop(&tab_messages);
    SERVICES.clear();
}

fn is_tab(part: &str) -> bool {
    plugin().part(part).is_ok_and(|part| matches!(part.kind, PartKind::Tab(_)))
}

fn read_messages(
    reader: impl Read,
    tab_sender: &mpsc::Sender<Message>,
    event_sender: &mpsc::SyncSender<Box<Event>>,
) {
    let mut reader = Reader::new(reader);
    let pool = ThreadPool::default();
    let mut open_tabs = HashSet::new();
    let mut is_dropping_events = false;
    while let Ok(Some((message, _))) = reader.receive() {
        let is_for_drawing_thread = match &message {
            Message::Create { instance, part, .. } => is_tab(part) && open_tabs.insert(*instance),
            Message::Drop { instance } => open_tabs.remove(instance),
            message => matches!(message, Message::Draw { .. } | Message::Shutdown {}),
        };
        if is_for_drawing_thread {
            // Keep reading even after a shutdown, because destructors may wait for replies.
            let _ = tab_sender.send(message);
            continue;
        }
        match message {
            Message::Reply(reply) => channel().deliver_reply(reply),
            Message::Call(call) => {
                let timer = CallTimer::start(&call);
                pool.run(move || {
                    let result = timer.measure(|| SERVICES.call(&call));
                    channel().reply(call.id, result.map_err(Error::into_fault));
                });
            }
            Message::Create { id, instance, part, state } => pool.run(move || {
                channel().acknowledge(id, SERVICES.create(instance, &part, state));
            }),
            Message::Drop { instance } => {
                let removal = SERVICES.begin_removal(instance);
                pool.run(move || removal.finish());
            }
            Message::Changed {} => pool.run(|| {
                channel().report_error(catch_panic(|| Ok(plugin().container.refresh()?)).flatten());
                wake();
            }),
            Message::Event(event) => {
                let is_dropped = event_sender.try_send(Box::new(event)).is_err();
                if is_dropped && !is_dropping_events {
                    eprintln!("events are being dropped: {EVENT_BACKLOG} wait for a slow handler");
                }
                is_dropping_events = is_dropped;
            }
            _ => {}
        }
    }
    channel().close();
}
