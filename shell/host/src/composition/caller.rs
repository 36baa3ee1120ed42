//! Identifies the plugin that makes a call, and limits its use of the host's threads.

use super::picture_grants::PictureGrants;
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
/// The most calls that may be queued for those threads. An expired call counts until it is
/// dequeued.
const WAITING_CALLS: usize = 1024;

/// The handler of one of the shell's own services. It may block, but should give up at the
/// deadline.
pub type ShellService = Arc<dyn Fn(&Arc<Caller>, &Call, Instant) -> Outcome + Send + Sync>;

/// The plugin, or the shell itself, on whose behalf a call is made.
pub struct Caller {
    pub plugin: PluginId,
    /// The name that is shown to the user.
    pub name: String,
    /// `None` for the shell.
    pub helper: Option<Arc<Helper>>,
    /// `Some` if the plugin is sandboxed.
    pub broker: Option<Arc<FileBroker>>,
    pub pictures: PictureGrants,
    executor: BoundedExecutor,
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
        let executor = BoundedExecutor::new(pool, SERVICE_THREADS);
        let pending = PendingRequests::new(timers.clone());
        Arc::new(Self {
            plugin,
            name,
            helper,
            broker,
            pictures: PictureGrants::default(),
            executor,
            pending,
        })
    }

    pub fn is_alive(&self) -> bool {
        self.helper.as_ref().is_none_or(|helper| helper.exit_info().is_none())
    }

    pub(super) fn use_service(
        self: &Arc<Self>,
        serve: ShellService,
        call: Call,
        done: impl FnOnce(Outcome) + Send + 'static,
    ) {
        if self.executor.waiting() >= WAITING_CALLS {
            let message = "too many calls are waiting for the shell; make fewer at once";
            return done(Err(Fault::new(FaultKind::Failed, message)));
        }
        let timeout = call.timeout();
        let deadline = Instant::now() + timeout;
        let caller = self.clone();
        let id =
            self.pending.add(timeout, move || Fault::timeout("the shell", timeout), Box::new(done));
        self.executor.run(move || {
            if Instant::now() < deadline {
                caller.pending.finish(id, serve(&caller, &call, deadline));
            }
        });
    }
}
