//! Lets one thread create a value while other threads wait for it, and detects deadlocks.

use crate::{
    error::{Error, Result},
    rejection::Cause,
};
use parking_lot::{Condvar, Mutex};
use std::{
    sync::{Arc, OnceLock},
    thread::{self, ThreadId},
};

/// The address of a `OnceLock`, which identifies it.
type CellAddress = usize;

/// Records that a thread is creating the value of a cell.
struct Claim {
    cell: CellAddress,
    part: Arc<str>,
    thread: ThreadId,
}

struct Claims {
    /// In the order in which they were made.
    held: Vec<Claim>,
    /// Each blocked thread, with the cell that it waits for.
    waiting: Vec<(ThreadId, CellAddress)>,
}

// The whole process has one table, because a cycle may pass through several containers.
static CLAIMS: Mutex<Claims> = Mutex::new(Claims { held: Vec::new(), waiting: Vec::new() });
static CLAIM_RELEASED: Condvar = Condvar::new();

impl Claims {
    /// If `thread` would deadlock by waiting for `cell`, returns the parts that form the cycle.
    fn find_cycle(&self, thread: ThreadId, mut cell: CellAddress) -> Option<Arc<[Arc<str>]>> {
        let mut path = Vec::new();
        loop {
            let index = self.held.iter().position(|claim| claim.cell == cell)?;
            let owner = self.held[index].thread;
            let nested = self.held[index..].iter().filter(|claim| claim.thread == owner);
            path.extend(nested.map(|claim| claim.part.clone()));
            if owner == thread {
                return Some(path.into());
            }
            let (_, awaited) = self.waiting.iter().find(|(waiter, _)| *waiter == owner)?;
            cell = *awaited;
        }
    }
}

/// Releases the claim on a cell when it is dropped.
struct ClaimGuard(CellAddress);

impl Drop for ClaimGuard {
    fn drop(&mut self) {
        CLAIMS.lock().held.retain(|claim| claim.cell != self.0);
        CLAIM_RELEASED.notify_all();
    }
}

/// Returns the value in `cell`, calling `create` first if the cell is empty.
///
/// The graph already rules out cycles of declared imports. Closures and lazy imports can still form
/// a cycle as they run, on one thread or across several, and this function returns an error.
pub(crate) fn get_or_create<T: Clone>(
    cell: &OnceLock<T>,
    part: &Arc<str>,
    create: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let address = std::ptr::from_ref(cell).addr();
    let thread = thread::current().id();
    let mut claims = CLAIMS.lock();
    while claims.held.iter().any(|claim| claim.cell == address) {
        if let Some(path) = claims.find_cycle(thread, address) {
            return Err(Error::rejected(part, Cause::Cycle { path }));
        }
        claims.waiting.push((thread, address));
        CLAIM_RELEASED.wait(&mut claims);
        claims.waiting.retain(|(waiter, _)| *waiter != thread);
    }
    if let Some(value) = cell.get() {
        return Ok(value.clone());
    }
    claims.held.push(Claim { cell: address, part: part.clone(), thread });
    drop(claims);
    let _guard = ClaimGuard(address);
    let value = create()?;
    Ok(cell.get_or_init(|| value).clone())
}
