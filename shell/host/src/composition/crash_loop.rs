//! Detects a plugin that crashes repeatedly.

use crate::ids::PluginId;
use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

const LOOP_CRASHES: usize = 3;
const LOOP_PERIOD: Duration = Duration::from_secs(300);

/// The times of each plugin's recent crashes.
#[derive(Default)]
pub(super) struct CrashHistory(HashMap<PluginId, Vec<Instant>>);

impl CrashHistory {
    /// Counts a crash, and returns whether the plugin keeps crashing.
    pub fn add(&mut self, plugin: &PluginId, now: Instant) -> bool {
        let crashes = self.0.entry(plugin.clone()).or_default();
        crashes.retain(|crash| now - *crash < LOOP_PERIOD);
        crashes.push(now);
        crashes.len() >= LOOP_CRASHES
    }

    pub fn reset(&mut self, plugin: &PluginId) {
        self.0.remove(plugin);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_three_crashes_within_five_minutes_are_a_loop() {
        let mut crashes = CrashHistory::default();
        let start = Instant::now();
        let plugin = PluginId::shell();
        let is_loop = [0, 4, 8, 10, 11]
            .map(|minute| crashes.add(&plugin, start + Duration::from_secs(60 * minute)));
        assert_eq!(is_loop, [false, false, false, false, true]);
    }
}
