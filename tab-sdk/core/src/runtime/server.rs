//! Starts the runtime's threads, and passes each of the shell's messages to the right one.

use super::{
    call_timing::CallTimer,
    imports,
    loaded_plugin::{LoadedPlugin, plugin},
    services::SERVICES,
    tabs,
};
use crate::{
    Error,
    channel::{self, channel},
    inbox::{Inbox, Job, Watch},
    panics::catch_panic,
    part::{PartKind, PartSpec},
    repaint::wake,
};
use std::{
    collections::HashSet,
    io::{Read, Write},
    iter,
    sync::mpsc,
    thread,
    time::Duration,
};
use tab_compose::{Batch, Container};
use tab_protocol::{
    manifest::Manifest,
    message::{Event, Message},
};

/// How many events may wait for their handlers. Further events are dropped.
const EVENT_BACKLOG: usize = 20_000;

/// Serves the shell until it asks for a shutdown or closes the stream.
pub(super) fn serve(
    reader: impl Read + Send + 'static,
    writer: impl Write + Send + 'static,
    watch: Option<Box<dyn Watch>>,
    describe: fn() -> (Manifest, Vec<PartSpec>),
) {
    let (mut manifest, parts) = describe();
    manifest.parts = parts.iter().map(|part| part.manifest.clone()).collect();
    let container = Container::new();
    let batch = Batch::new().add_provider(imports::query_exports);
    container.apply(batch).expect("adding a provider to an empty container cannot fail");
    LoadedPlugin { id: manifest.id.clone(), parts, container }.register();
    let inbox = Inbox::new(watch);
    channel::open(writer, inbox.clone());
    channel().send(&Message::Hello(Box::new(manifest)));

    let (tab_sender, tab_messages) = mpsc::channel();
    let (event_sender, events) = mpsc::sync_channel::<Box<Event>>(EVENT_BACKLOG);
    thread::spawn(move || {
        for event in events {
            imports::deliver(&event);
            SERVICES.send_states();
        }
    });
    let mut dispatcher = Dispatcher {
        tab_sender,
        event_sender,
        open_tabs: HashSet::new(),
        is_dropping_events: false,
    };
    inbox.start(reader, move |message| dispatcher.dispatch(message));
    tabs::run_drawing_loop(iter::from_fn(|| inbox.receive(&tab_messages, Duration::MAX).ok()));
    SERVICES.clear();
}

fn is_tab(part: &str) -> bool {
    plugin().part(part).is_ok_and(|part| matches!(part.kind, PartKind::Tab(_)))
}

/// Passes each message on. It runs on whichever thread read the message, so it never blocks and
/// runs none of the plugin's code.
struct Dispatcher {
    tab_sender: mpsc::Sender<Message>,
    event_sender: mpsc::SyncSender<Box<Event>>,
    open_tabs: HashSet<u64>,
    is_dropping_events: bool,
}

impl Dispatcher {
    fn dispatch(&mut self, message: Message) -> Option<Job> {
        let is_for_drawing_thread = match &message {
            Message::Create { instance, part, .. } => {
                is_tab(part) && self.open_tabs.insert(*instance)
            }
            Message::Drop { instance } => self.open_tabs.remove(instance),
            message => matches!(message, Message::Draw { .. } | Message::Shutdown {}),
        };
        match message {
            // Reading goes on even after a shutdown, because destructors may wait for replies.
            message if is_for_drawing_thread => drop(self.tab_sender.send(message)),
            Message::Reply(reply) => channel().deliver_reply(reply),
            Message::Event(event) => self.queue_event(event),
            message => return job_for(message),
        }
        None
    }

    fn queue_event(&mut self, event: Event) {
        let is_dropped = self.event_sender.try_send(Box::new(event)).is_err();
        if is_dropped && !self.is_dropping_events {
            eprintln!("events are being dropped: {EVENT_BACKLOG} wait for a slow handler");
        }
        self.is_dropping_events = is_dropped;
    }
}

impl Drop for Dispatcher {
    /// The stream has closed, so no reply can arrive any more.
    fn drop(&mut self) {
        channel().close();
    }
}

/// The work for a message that runs the code of the plugin's services.
fn job_for(message: Message) -> Option<Job> {
    Some(match message {
        Message::Call(call) => {
            let timer = CallTimer::start(&call);
            Box::new(move || {
                let result = timer.measure(|| SERVICES.call(&call));
                channel().reply(call.id, result.map_err(Error::into_fault));
            })
        }
        Message::Create { id, instance, part, state } => Box::new(move || {
            channel().acknowledge(id, SERVICES.create(instance, &part, state));
        }),
        Message::Drop { instance } => {
            let removal = SERVICES.begin_removal(instance);
            Box::new(move || removal.finish())
        }
        Message::Changed {} => Box::new(|| {
            channel().report_error(catch_panic(|| Ok(plugin().container.refresh()?)).flatten());
            wake();
        }),
        _ => return None,
    })
}
