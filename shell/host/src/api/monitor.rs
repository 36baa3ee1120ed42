//! Follows a host's changes, on a thread that updates the program's imports and reports events.
//!
//! Both may wait for plugins or run the program's own code, which the main loop must never do.

use super::{HostEvent, event::PluginHistory, imports};
use crate::{composition::PluginTable, host::Host};
use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, OnceLock, Weak,
        atomic::{AtomicBool, AtomicU64, Ordering},
        mpsc,
    },
    time::Duration,
};
use tab_compose::{Container, ContainerHandle};

pub(super) type EventHandler = Box<dyn FnMut(HostEvent) + Send>;
type Repaint = Box<dyn Fn(Duration) + Send + Sync>;

enum Signal {
    PluginsChanged(Arc<PluginTable>),
    NewNotices,
    Stop,
}

struct Shared {
    host: Weak<Host>,
    signals: mpsc::Sender<Signal>,
    window: OnceLock<Repaint>,
    /// The host's revision, and the id of its latest notice, when they were last signalled.
    revision: AtomicU64,
    notice: AtomicU64,
    is_stopped: AtomicBool,
}

/// Dropping it stops the thread.
pub(super) struct Monitor(Arc<Shared>);

impl Monitor {
    pub fn start(
        host: &Arc<Host>,
        container: &Container,
        on_event: Option<EventHandler>,
    ) -> io::Result<Self> {
        let (signals, queue) = mpsc::channel();
        let shared = Arc::new(Shared {
            host: Arc::downgrade(host),
            signals,
            window: OnceLock::new(),
            revision: AtomicU64::new(0),
            notice: AtomicU64::new(0),
            is_stopped: AtomicBool::new(false),
        });
        let for_waker = shared.clone();
        host.waker().attach(move |delay| for_waker.on_wake(delay));
        let for_thread = shared.clone();
        let container = container.handle();
        std::thread::Builder::new().spawn(move || for_thread.run(&queue, &container, on_event))?;
        Ok(Self(shared))
    }

    pub fn attach_window(&self, repaint_after: Repaint) {
        self.0.window.get_or_init(|| repaint_after);
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.0.is_stopped.store(true, Ordering::Release);
        self.0.send(Signal::Stop);
    }
}

impl Shared {
    /// Runs on whichever thread made a change, so it must not block.
    fn on_wake(&self, delay: Duration) {
        let Some(host) = self.host.upgrade() else { return };
        let revision = host.waker().revision();
        if self.revision.fetch_max(revision, Ordering::AcqRel) < revision {
            // The table is taken now, because a plugin that crashes may be in only one table.
            self.send(Signal::PluginsChanged(host.plugin_table()));
        }
        let notice = host.notifications().last_id();
        if self.notice.fetch_max(notice, Ordering::AcqRel) < notice {
            self.send(Signal::NewNotices);
        }
        match self.window.get() {
            Some(repaint_after) => repaint_after(delay),
            // Dropping a request cancels it, so no plugin waits for a dialog that nobody sees.
            None => drop(host.ui_queue().take_requests()),
        }
    }

    fn send(&self, signal: Signal) {
        // The thread has ended if the host is closing.
        let _ = self.signals.send(signal);
    }

    fn run(
        &self,
        queue: &mpsc::Receiver<Signal>,
        container: &ContainerHandle,
        mut on_event: Option<EventHandler>,
    ) {
        let mut history = PluginHistory::default();
        let mut last_notice = 0;
        for signal in queue {
            let events = match signal {
                Signal::PluginsChanged(table) => {
                    self.update_imports(container);
                    history.advance(&table)
                }
                Signal::NewNotices => self.notices_after(&mut last_notice),
                Signal::Stop => return,
            };
            for event in events {
                if let Some(handler) = &mut on_event
                    && !self.is_stopped.load(Ordering::Acquire)
                {
                    // The panic hook reports a panic, and imports must still be updated after it.
                    let _ = catch_unwind(AssertUnwindSafe(|| handler(event)));
                }
            }
        }
    }

    fn update_imports(&self, container: &ContainerHandle) {
        if let Ok(container) = container.upgrade() {
            imports::refresh(&container);
        }
        // The window may show the imports, and may have drawn them before they were updated.
        if let Some(repaint_after) = self.window.get() {
            repaint_after(Duration::from_nanos(1));
        }
    }

    fn notices_after(&self, last_id: &mut u64) -> Vec<HostEvent> {
        let Some(host) = self.host.upgrade() else { return Vec::new() };
        let mut events = Vec::new();
        for notice in host.notifications().after(*last_id) {
            *last_id = notice.id;
            let from = notice.from;
            events.push(HostEvent::Notification { from, notification: notice.notification });
        }
        events
    }
}
