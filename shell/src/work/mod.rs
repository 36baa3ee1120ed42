//! Ways to run work later, elsewhere, or no faster than a limit.

mod allowance;
mod lane;
mod pending;
mod timers;
mod watch;

pub use allowance::Allowance;
pub use lane::Lane;
pub use pending::Pending;
pub use tab_sdk::__private::Pool;
pub use timers::{Timer, Timers};
pub use watch::Watch;

use std::collections::VecDeque;

/// Makes room by forgetting the oldest.
pub fn push_bounded<T>(list: &mut VecDeque<T>, item: T, limit: usize) {
    if list.len() >= limit {
        list.pop_front();
    }
    list.push_back(item);
}
