//! Each plugin's frames, processor use and memory, second by second, for the last minute.

use parking_lot::Mutex;
use std::{
    collections::{HashMap, VecDeque},
    sync::{Arc, Weak},
    thread,
    time::{Duration, Instant},
};
use tab_host::{host::Host, ids::PluginId, platform};

pub const SECONDS: u64 = 60;
/// Animations that follow an input are over by then.
const AFTERMATH: Duration = Duration::from_secs(1);
/// A plugin is restless if it draws this often, unprompted, in each of so many seconds in a row.
/// A blinking cursor or a clock stays below that.
const RESTLESS_FRAMES: u32 = 4;
const RESTLESS_SECONDS: usize = 3;

#[derive(Clone, Copy, Default)]
pub struct Second {
    /// Counted from when the window opened.
    pub at: u64,
    pub slowest_frame: Option<Duration>,
    /// Frames that followed no input.
    pub unprompted: u32,
    /// As a share of one core.
    pub processor: Option<f32>,
    pub memory: Option<u64>,
}

/// Oldest first. A second of which nothing is known is left out.
#[derive(Clone, Default)]
pub struct Minute(pub VecDeque<Second>);

#[derive(Default)]
struct Shared {
    minutes: HashMap<PluginId, Minute>,
    /// `None` while no thread samples.
    sample_until: Option<Instant>,
}

pub struct Vitals {
    start: Instant,
    last_input: Instant,
    /// Each plugin's last frame time. It is exact to the nanosecond, so a change is a new frame.
    frame_times: HashMap<PluginId, Duration>,
    /// Guards the figures. Nothing is measured under it.
    shared: Arc<Mutex<Shared>>,
}

impl Minute {
    fn second(&mut self, at: u64) -> &mut Second {
        while self.0.pop_front_if(|old| old.at + SECONDS <= at).is_some() {}
        if self.0.back().is_none_or(|last| last.at < at) {
            self.0.push_back(Second { at, ..Second::default() });
        }
        let last = self.0.len() - 1;
        &mut self.0[last]
    }

    /// How many frames a second it drew when it was last restless, and when that was.
    pub fn restlessness(&self) -> Option<(u32, u64)> {
        let seconds = Vec::from_iter(&self.0);
        let run = seconds.windows(RESTLESS_SECONDS).rfind(|run| {
            run.iter()
                .zip(run[0].at..)
                .all(|(second, at)| second.at == at && second.unprompted >= RESTLESS_FRAMES)
        })?;
        Some((run[RESTLESS_SECONDS / 2].unprompted, run[RESTLESS_SECONDS - 1].at))
    }
}

impl Default for Vitals {
    fn default() -> Self {
        let start = Instant::now();
        Self { start, last_input: start, frame_times: HashMap::new(), shared: Arc::default() }
    }
}

impl Vitals {
    pub fn now(&self) -> u64 {
        self.start.elapsed().as_secs()
    }

    pub fn minute(&self, plugin: &str) -> Minute {
        let (mut minute, now) =
            (self.shared.lock().minutes.get(plugin).cloned().unwrap_or_default(), self.now());
        minute.0.retain(|second| second.at + SECONDS > now);
        minute
    }

    /// Call it in every frame of the window. A tab draws only when the window does.
    pub fn note_frames(&mut self, host: &Host, has_input: bool) {
        if has_input {
            self.last_input = Instant::now();
        }
        for (id, plugin) in &host.plugin_table().plugins {
            let Some(time) = plugin.running().and_then(|helper| helper.frame_time()) else {
                continue;
            };
            if self.frame_times.insert(id.clone(), time) != Some(time) {
                let mut shared = self.shared.lock();
                let second = shared.minutes.entry(id.clone()).or_default().second(self.now());
                second.slowest_frame = second.slowest_frame.max(Some(time));
                second.unprompted += u32::from(self.last_input.elapsed() > AFTERMATH);
            }
        }
    }

    /// Processor use and memory change without notice, so they are sampled, for a minute from now.
    pub fn keep_sampling(&self, host: &Arc<Host>) {
        let until = Instant::now() + Duration::from_secs(SECONDS);
        if self.shared.lock().sample_until.replace(until).is_none() {
            let (host, shared, start) = (Arc::downgrade(host), self.shared.clone(), self.start);
            thread::spawn(move || sample(&host, &shared, start));
        }
    }

    pub fn stop_sampling(&self) {
        if let Some(until) = &mut self.shared.lock().sample_until {
            *until = self.start;
        }
    }
}

fn sample(host: &Weak<Host>, shared: &Mutex<Shared>, start: Instant) {
    let mut earlier = HashMap::<u32, (Instant, Duration)>::new();
    while shared.lock().sample_until.take_if(|until| *until < Instant::now()).is_none() {
        let Some(plugin_table) = host.upgrade().map(|host| host.plugin_table()) else { return };
        let helpers = plugin_table
            .plugins
            .iter()
            .filter_map(|(id, plugin)| Some((id.clone(), plugin.running()?.pid)));
        let processes: Vec<_> = helpers.chain([(PluginId::shell(), std::process::id())]).collect();
        drop(plugin_table);
        earlier.retain(|pid, _| processes.iter().any(|process| process.1 == *pid));
        for (id, pid) in processes {
            let processor = platform::processor_time_of(pid).and_then(|used| {
                let (then, before) = earlier.insert(pid, (Instant::now(), used))?;
                Some(used.saturating_sub(before).div_duration_f32(then.elapsed()))
            });
            let (memory, mut shared) = (platform::memory_of(pid), shared.lock());
            let second = shared.minutes.entry(id).or_default().second(start.elapsed().as_secs());
            (second.processor, second.memory) = (processor, memory);
        }
        // Until the middle of the next second, so that each gets one sample.
        let into_second = Duration::from_nanos(start.elapsed().subsec_nanos().into());
        thread::sleep(Duration::from_millis(1500) - into_second);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minute(frames: &[(u64, u32)]) -> Minute {
        let mut minute = Minute::default();
        for &(at, unprompted) in frames {
            minute.second(at).unprompted = unprompted;
        }
        minute
    }

    #[test]
    fn only_steady_repainting_is_restless_and_it_is_forgotten() {
        assert_eq!(minute(&[(1, 20), (2, 60), (3, 9), (4, 0)]).restlessness(), Some((60, 3)));
        assert_eq!(minute(&[(1, 2), (2, 2), (3, 2), (4, 2)]).restlessness(), None);
        assert_eq!(minute(&[(1, 60), (2, 60), (9, 60)]).restlessness(), None);
        assert_eq!(minute(&[(1, 60), (2, 60), (3, 60), (61, 0)]).restlessness(), None);
    }
}
