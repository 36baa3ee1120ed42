//! Keeps the snapshot that the widgets draw in step with the host.

use crate::job::{self, Job};
use std::sync::Arc;
use tab_host::{host::Host, snapshot::Snapshot};

/// The host's counts of changes to its plugins and to their instances.
#[derive(Clone, Copy, PartialEq)]
struct Version {
    revision: u64,
    activity: u64,
}

impl Version {
    fn of(host: &Host) -> Self {
        Self { revision: host.waker().revision(), activity: host.waker().activity() }
    }
}

/// The latest snapshot, and the next one while it is being taken.
pub struct SnapshotCache {
    snapshot: Arc<Snapshot>,
    version: Version,
    next: Option<Job<(Version, Snapshot)>>,
}

/// The version is read first, so that a change during the capture causes another one.
fn capture(host: &Host) -> (Version, Snapshot) {
    (Version::of(host), host.snapshot())
}

impl SnapshotCache {
    /// Takes the first snapshot.
    pub fn new(host: &Host) -> Self {
        let (version, snapshot) = capture(host);
        Self { snapshot: Arc::new(snapshot), version, next: None }
    }

    /// The latest snapshot that is ready.
    pub fn get(&self) -> &Arc<Snapshot> {
        &self.snapshot
    }

    /// Whether the snapshot has every change to the plugins so far.
    pub fn is_up_to_date(&self, host: &Host) -> bool {
        self.version.revision == host.waker().revision()
    }

    /// Takes a new snapshot if the plugins have changed. Returns whether it did.
    pub fn follow_plugins(&mut self, host: &Arc<Host>) -> bool {
        self.next = None;
        !self.is_up_to_date(host) && self.replace(host, capture(host))
    }

    /// Like [`Self::follow_plugins`], for a frame that shows instances too. Those change often, so
    /// a large snapshot is taken on another thread, and the old one stays meanwhile.
    pub fn follow_instances(&mut self, host: &Arc<Host>) -> bool {
        let mut is_revised = self.receive(host);
        if self.next.is_none() && self.version != Version::of(host) {
            let parts = host.container().graph().parts().len();
            self.next = Some(Job::start(host, parts, capture));
            is_revised |= self.receive(host);
        }
        is_revised
    }

    fn receive(&mut self, host: &Arc<Host>) -> bool {
        Job::take_result(&mut self.next).is_some_and(|captured| self.replace(host, captured))
    }

    /// Returns whether the plugins differ between the two snapshots.
    fn replace(&mut self, host: &Arc<Host>, (version, snapshot): (Version, Snapshot)) -> bool {
        let old = std::mem::replace(&mut self.snapshot, Arc::new(snapshot));
        job::discard(host, old.parts.len(), old);
        std::mem::replace(&mut self.version, version).revision != version.revision
    }
}
