//! Records each plugin's frame times, CPU use and memory, with one sample a second for the last
//! minute.

use parking_lot::Mutex;
use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};
use tab_host::{composition::PluginTable, ids::PluginId, platform};

pub const HISTORY_SECONDS: u64 = 60;
/// Frames within this time of an input are not idle frames, because an input may start an
/// animation.
const INPUT_GRACE_PERIOD: Duration = Duration::from_secs(1);
/// A plugin is reported if it draws at least this many idle frames a second, for
/// `IDLE_REPAINT_SECONDS` seconds in a row. A blinking cursor or a clock stays below this rate.
const IDLE_REPAINT_FRAMES: u32 = 4;
const IDLE_REPAINT_SECONDS: usize = 3;

/// The measurements of one plugin during one second.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    /// The number of seconds since the window opened.
    pub second: u64,
    pub slowest_frame: Option<Duration>,
    /// The number of frames that were drawn without any recent input.
    pub idle_frames: u32,
    /// CPU use, as a fraction of one core.
    pub cpu: Option<f32>,
    pub memory: Option<u64>,
}

/// One plugin's samples for the last minute, oldest first. Seconds without measurements are left
/// out.
#[derive(Clone, Default)]
pub struct History(pub VecDeque<Sample>);

#[derive(Default)]
struct Shared {
    histories: HashMap<PluginId, History>,
    /// The time at which the sampling thread stops, or `None` if it is not running.
    sampling_deadline: Option<Instant>,
}

/// Collects the histories. Frames are recorded on the UI thread, and CPU use and memory on a
/// sampling thread.
pub struct ProcessMonitor {
    start: Instant,
    last_input: Instant,
    /// Each plugin's last frame time. It is exact to the nanosecond, so a different value means
    /// that there has been a new frame.
    frame_times: HashMap<PluginId, Duration>,
    /// This lock is shared with the sampling thread. Nothing is measured while it is held.
    shared: Arc<Mutex<Shared>>,
}

impl History {
    /// Returns the sample for a second, adding it if necessary, and drops the samples that have
    /// expired.
    fn sample_at(&mut self, second: u64) -> &mut Sample {
        while self.0.pop_front_if(|old| old.second + HISTORY_SECONDS <= second).is_some() {}
        if self.0.back().is_none_or(|last| last.second < second) {
            self.0.push_back(Sample { second, ..Sample::default() });
        }
        let last = self.0.len() - 1;
        &mut self.0[last]
    }

    /// Finds the last time that the plugin kept repainting without input. Returns its frames per
    /// second, and the second in which that was last seen.
    pub fn last_idle_repainting(&self) -> Option<(u32, u64)> {
        let samples = Vec::from_iter(&self.0);
        let run = samples.windows(IDLE_REPAINT_SECONDS).rfind(|run| {
            run.iter().zip(run[0].second..).all(|(sample, second)| {
                sample.second == second && sample.idle_frames >= IDLE_REPAINT_FRAMES
            })
        })?;
        Some((run[IDLE_REPAINT_SECONDS / 2].idle_frames, run[IDLE_REPAINT_SECONDS - 1].second))
    }
}

impl Default for ProcessMonitor {
    fn default() -> Self {
        let start = Instant::now();
        Self { start, last_input: start, frame_times: HashMap::new(), shared: Arc::default() }
    }
}

impl ProcessMonitor {
    /// The number of seconds since the window opened.
    pub fn now(&self) -> u64 {
        self.start.elapsed().as_secs()
    }

    pub fn history(&self, plugin: &str) -> History {
        let mut history = self.shared.lock().histories.get(plugin).cloned().unwrap_or_default();
        let now = self.now();
        history.0.retain(|sample| sample.second + HISTORY_SECONDS > now);
        history
    }

    pub fn record_input(&mut self) {
        self.last_input = Instant::now();
    }

    /// Call this in every frame of the window. Tabs draw only when the window does.
    pub fn record_frames(&mut self, plugin_table: &PluginTable) {
        for (id, plugin) in &plugin_table.plugins {
            let Some(time) = plugin.running().and_then(|helper| helper.frame_time()) else {
                continue;
            };
            if self.frame_times.insert(id.clone(), time) != Some(time) {
                let mut shared = self.shared.lock();
                let sample = shared.histories.entry(id.clone()).or_default().sample_at(self.now());
                sample.slowest_frame = sample.slowest_frame.max(Some(time));
                sample.idle_frames += u32::from(self.last_input.elapsed() > INPUT_GRACE_PERIOD);
            }
        }
    }

    /// Samples CPU use and memory for the next minute. They must be polled, because no event
    /// reports their changes. `plugin_table` returns the current table, or `None` once the host is
    /// gone.
    pub fn keep_sampling(
        &self,
        plugin_table: impl Fn() -> Option<Arc<PluginTable>> + Send + 'static,
    ) {
        let deadline = Instant::now() + Duration::from_secs(HISTORY_SECONDS);
        if self.shared.lock().sampling_deadline.replace(deadline).is_none() {
            let shared = self.shared.clone();
            let start = self.start;
            thread::spawn(move || sample_processes(plugin_table, &shared, start));
        }
    }

    pub fn stop_sampling(&self) {
        if let Some(deadline) = &mut self.shared.lock().sampling_deadline {
            *deadline = self.start;
        }
    }
}

/// The body of the sampling thread.
fn sample_processes(
    current_table: impl Fn() -> Option<Arc<PluginTable>>,
    shared: &Mutex<Shared>,
    start: Instant,
) {
    let mut previous_cpu_times = HashMap::<u32, (Instant, Duration)>::new();
    while shared.lock().sampling_deadline.take_if(|deadline| *deadline < Instant::now()).is_none() {
        let Some(plugin_table) = current_table() else { return };
        let helpers = plugin_table
            .plugins
            .iter()
            .filter_map(|(id, plugin)| Some((id.clone(), plugin.running()?.pid)));
        let processes: Vec<_> = helpers.chain([(PluginId::shell(), std::process::id())]).collect();
        drop(plugin_table);
        previous_cpu_times.retain(|pid, _| processes.iter().any(|process| process.1 == *pid));
        for (id, pid) in processes {
            let cpu = platform::processor_time_of(pid).and_then(|used| {
                let (then, before) = previous_cpu_times.insert(pid, (Instant::now(), used))?;
                Some(used.saturating_sub(before).div_duration_f32(then.elapsed()))
            });
            let memory = platform::memory_of(pid);
            let mut shared = shared.lock();
            let sample =
                shared.histories.entry(id).or_default().sample_at(start.elapsed().as_secs());
            sample.cpu = cpu;
            sample.memory = memory;
        }
        // Sleep until the middle of the next second, so that each second gets exactly one sample.
        let into_second = Duration::from_nanos(start.elapsed().subsec_nanos().into());
        thread::sleep(Duration::from_millis(1500) - into_second);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn history(frames: &[(u64, u32)]) -> History {
        let mut history = History::default();
        for &(second, idle_frames) in frames {
            history.sample_at(second).idle_frames = idle_frames;
        }
        history
    }

    #[test]
    fn only_steady_idle_repainting_is_reported_and_only_for_a_minute() {
        assert_eq!(
            history(&[(1, 20), (2, 60), (3, 9), (4, 0)]).last_idle_repainting(),
            Some((60, 3))
        );
        assert_eq!(history(&[(1, 2), (2, 2), (3, 2), (4, 2)]).last_idle_repainting(), None);
        assert_eq!(history(&[(1, 60), (2, 60), (9, 60)]).last_idle_repainting(), None);
        assert_eq!(history(&[(1, 60), (2, 60), (3, 60), (61, 0)]).last_idle_repainting(), None);
    }
}
