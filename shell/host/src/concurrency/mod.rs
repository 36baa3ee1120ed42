//! Ways to run work later, elsewhere, or no faster than a limit.

mod bounded_executor;
mod folder_watcher;
mod pending_requests;
mod rate_limiter;
mod timers;

pub use bounded_executor::BoundedExecutor;
pub use folder_watcher::FolderWatcher;
pub use pending_requests::PendingRequests;
pub use rate_limiter::RateLimiter;
pub use tab_core::thread_pool::ThreadPool;
pub use timers::{Timer, Timers};

use std::collections::VecDeque;

/// Makes room by forgetting the oldest.
pub fn push_bounded<T>(list: &mut VecDeque<T>, item: T, limit: usize) {
    if list.len() >= limit {
        list.pop_front();
    }
    list.push_back(item);
}
