//! Totals for the calls between plugins, grouped by caller, provider and method.

use crate::{
    ids::{PartId, PluginId},
    text,
};
use std::time::{Duration, Instant};

/// Contract and method names come from plugins, so they are truncated to this length.
const MAX_NAME_BYTES: usize = 200;

/// Says which plugin called which method of which part.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CallKey {
    pub contract: Box<str>,
    pub method: Box<str>,
    pub caller: PluginId,
    pub provider: PartId,
}

impl CallKey {
    pub fn new(caller: PluginId, provider: PartId, contract: &str, method: &str) -> Self {
        let contract = text::clipped(contract, MAX_NAME_BYTES).into();
        let method = text::clipped(method, MAX_NAME_BYTES).into();
        Self { contract, method, caller, provider }
    }
}

/// The totals of all calls that have the same [`CallKey`].
#[derive(Clone, Copy, Debug)]
pub struct CallStats {
    pub count: u64,
    pub errors: u64,
    pub total: Duration,
    pub slowest: Duration,
    /// When the latest call ended.
    pub latest: Instant,
}

impl CallStats {
    pub(super) fn empty(now: Instant) -> Self {
        Self { count: 0, errors: 0, total: Duration::ZERO, slowest: Duration::ZERO, latest: now }
    }

    /// The mean duration of a call.
    pub fn mean(&self) -> Duration {
        self.total.div_f64(self.count.max(1) as f64)
    }
}
