//! Tools for background work, and for limiting it. They know nothing about the work itself.
//!
//! - [`BoundedExecutor`] limits how many threads of a shared [`ThreadPool`] one user may occupy.
//! - [`Timers`] runs jobs after a delay, and [`PendingRequests`] uses it to time out requests.
//! - [`RateLimiter`] limits how often something may happen.
//! - [`FolderWatcher`] reports changes to files.

mod bounded_executor;
mod folder_watcher;
mod pending_requests;
mod rate_limiter;
mod timers;

pub use bounded_executor::BoundedExecutor;
pub use folder_watcher::FolderWatcher;
pub use pending_requests::PendingRequests;
pub use rate_limiter::{RateDecision, RateLimiter};
pub use tab_core::thread_pool::ThreadPool;
pub use timers::{Timer, Timers};

use std::collections::VecDeque;

/// Appends `item`. If the list already has `limit` items, the oldest is removed first.
pub fn push_bounded<T>(list: &mut VecDeque<T>, item: T, limit: usize) {
    if list.len() >= limit {
        list.pop_front();
    }
    list.push_back(item);
}
