//! Who is calling, and their share of the shell's threads.

use super::pictures::NamedPictures;
use crate::{
    concurrency::{BoundedExecutor, PendingRequests, ThreadPool, Timers},
    ids::PluginId,
    permissions::FileBroker,
    supervisor::Helper,
};
use std::{sync::Arc, time::Instant};
use tab_protocol::message::{Call, Fault, FaultKind, Outcome};

/// Threads that serve one plugin's calls to the shell's services.
const SERVICE_THREADS: usize = 4;
/// Calls that may wait for those threads. Those past their deadline count until their turn comes.
const WAITING_CALLS: usize = 1024;

/// One of the shell's own services. It may wait, but should give up at the deadline.
pub type ShellService = Arc<dyn Fn(&Arc<Caller>, &Call, Instant) -> Outcome + Send + Sync>;

pub struct Caller {
    pub plugin: PluginId,
    /// What the user knows it as.
    pub name: String,
    /// `None` for the shell.
    pub helper: Option<Arc<Helper>>,
    /// `Some` if it is confined.
    pub broker: Option<Arc<FileBroker>>,
    pub pictures: NamedPictures,
    lane: BoundedExecutor,
    pending: Arc<PendingRequests>,
}

impl Caller {
    pub(super) fn new(
        plugin: PluginId,
        name: &str,
        helper: Option<Arc<Helper>>,
        broker: Option<Arc<FileBroker>>,
        pool: &Arc<ThreadPool>,
        timers: &Arc<Timers>,
    ) -> Arc<Self> {
        let name = if name.is_empty() { plugin.to_string() } else { name.into() };
        let (lane, pending) =
            (BoundedExecutor::new(pool, SERVICE_THREADS), PendingRequests::new(timers.clone()));
        Arc::new(Self {
            plugin,
            name,
            helper,
            broker,
            pictures: NamedPictures::default(),
            lane,
            pending,
        })
    }

    pub fn is_alive(&self) -> bool {
        self.helper.as_ref().is_none_or(|helper| helper.ending().is_none())
    }

    pub(super) fn use_service(
        self: &Arc<Self>,
        serve: ShellService,
        call: Call,
        done: impl FnOnce(Outcome) + Send + 'static,
    ) {
        if self.lane.waiting() >= WAITING_CALLS {
            let message = "too many calls are waiting for the shell; make fewer at once";
            return done(Err(Fault::new(FaultKind::Failed, message)));
        }
        let limit = call.deadline();
        let (due, caller) = (Instant::now() + limit, self.clone());
        let id =
            self.pending.add(limit, move || Fault::timeout("the shell", limit), Box::new(done));
        self.lane.run(move || {
            if Instant::now() < due {
                caller.pending.finish(id, serve(&caller, &call, due));
            }
        });
    }
}
