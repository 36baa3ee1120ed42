//! Lets one thread create a value while others wait, and notices when the waiting would not end.

use parking_lot::{Condvar, Mutex};
use std::{
    sync::{Arc, OnceLock},
    thread::{self, ThreadId},
};

struct Claim {
    /// The address of the `OnceLock`.
    slot: usize,
    part: Arc<str>,
    thread: ThreadId,
}

struct Claims {
    /// Each thread's claims stand in the order in which it made them.
    held: Vec<Claim>,
    waiting: Vec<(ThreadId, usize)>,
}

// One table for the process, because a cycle may pass through several containers.
static CLAIMS: Mutex<Claims> = Mutex::new(Claims { held: Vec::new(), waiting: Vec::new() });
static RELEASED: Condvar = Condvar::new();

impl Claims {
    /// The parts that wait on each other if `me` waits for `slot`.
    fn cycle(&self, me: ThreadId, mut slot: usize) -> Option<Arc<[Arc<str>]>> {
        let mut path = Vec::new();
        loop {
            let at = self.held.iter().position(|claim| claim.slot == slot)?;
            let owner = self.held[at].thread;
            let nested = self.held[at..].iter().filter(|claim| claim.thread == owner);
            path.extend(nested.map(|claim| claim.part.clone()));
            if owner == me {
                return Some(path.into());
            }
            slot = self.waiting.iter().find(|(thread, _)| *thread == owner)?.1;
        }
    }
}

struct Release(usize);

impl Drop for Release {
    fn drop(&mut self) {
        CLAIMS.lock().held.retain(|claim| claim.slot != self.0);
        RELEASED.notify_all();
    }
}

/// Fills `cell` unless it is full. The graph rules out cycles of declared imports; this catches
/// those that closures and forced lazies make as they run, on one thread or across several.
pub(crate) fn get_or_create<T: Clone>(
    cell: &OnceLock<T>,
    part: &Arc<str>,
    create: impl FnOnce() -> crate::Result<T>,
) -> crate::Result<T> {
    let (slot, thread) = (std::ptr::from_ref(cell).addr(), thread::current().id());
    let mut claims = CLAIMS.lock();
    while claims.held.iter().any(|claim| claim.slot == slot) {
        if let Some(path) = claims.cycle(thread, slot) {
            let rejection = crate::Rejection::at_root(part, crate::Cause::Cycle { path });
            return Err(crate::Error::Rejected(Box::new(rejection)));
        }
        claims.waiting.push((thread, slot));
        RELEASED.wait(&mut claims);
        claims.waiting.retain(|(waiter, _)| *waiter != thread);
    }
    if let Some(value) = cell.get() {
        return Ok(value.clone());
    }
    claims.held.push(Claim { slot, part: part.clone(), thread });
    drop(claims);
    let _release = Release(slot);
    let value = create()?;
    Ok(cell.get_or_init(|| value).clone())
}
