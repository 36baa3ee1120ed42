//! What a helper prints and logs, and how fast it may.

use super::Journal;
use crate::text;
use parking_lot::Mutex;
use std::{
    collections::VecDeque,
    io::{BufRead as _, BufReader, Read},
    time::{Duration, Instant},
};
use tab_sdk::services::Level;

const LINES_A_SECOND: u32 = 1000;
const LINE_BYTES: usize = 4096;
const LAST_LINES: usize = 30;

/// Allows so many things in each period.
pub struct Allowance {
    limit: u32,
    period: Duration,
    start: Instant,
    used: u32,
}

impl Allowance {
    pub fn new(limit: u32, period: Duration) -> Self {
        Self { limit, period, start: Instant::now(), used: 0 }
    }

    /// Counts one. Beyond the limit, returns the time left in the period.
    pub fn spend(&mut self) -> Option<Duration> {
        if self.start.elapsed() >= self.period {
            (self.start, self.used) = (Instant::now(), 0);
        }
        self.used = self.used.saturating_add(1);
        (self.used > self.limit).then(|| self.period.saturating_sub(self.start.elapsed()))
    }

    fn has_just_run_out(&self) -> bool {
        self.used == self.limit + 1
    }
}

pub struct Output {
    allowance: Mutex<Allowance>,
    last_lines: Mutex<VecDeque<String>>,
}

impl Output {
    pub fn new() -> Self {
        let allowance = Allowance::new(LINES_A_SECOND, Duration::from_secs(1));
        Self { allowance: Mutex::new(allowance), last_lines: Mutex::default() }
    }

    /// Returns whether the line was within the allowance. The last lines are kept regardless.
    pub fn add(&self, journal: &Journal, plugin: &str, level: Level, line: &str) -> bool {
        let line = text::plain(&text::clipped(line, LINE_BYTES));
        let mut allowance = self.allowance.lock();
        let allowed = allowance.spend().is_none();
        if allowed {
            journal.log(plugin, level, &line);
        } else if allowance.has_just_run_out() {
            journal.log(
                plugin,
                Level::Warning,
                &format!("lines beyond {LINES_A_SECOND} a second are dropped"),
            );
        }
        // A backtrace would push out the lines that say what happened. The log has all of it.
        let mut last_lines = self.last_lines.lock();
        if !(line.starts_with(' ')
            && last_lines.back().is_some_and(|last| last == "stack backtrace:"))
        {
            super::journal::push_bounded(&mut last_lines, line, LAST_LINES);
        }
        allowed
    }

    pub fn last_lines(&self) -> Vec<String> {
        let is_noise = |line: &str| {
            line == "stack backtrace:"
                || line.starts_with("note: ") && line.contains("RUST_BACKTRACE")
        };
        self.last_lines.lock().iter().filter(|line| !is_noise(line)).cloned().collect()
    }
}

/// Hands each printed line to `add`, which says whether it was wanted.
pub fn read_lines(stream: impl Read, mut add: impl FnMut(&str) -> bool) {
    let (mut stream, mut line, mut dropped) = (BufReader::new(stream), Vec::new(), 0u32);
    while (&mut stream)
        .take(LINE_BYTES as u64)
        .read_until(b'\n', &mut line)
        .is_ok_and(|read| read > 0)
    {
        let text = String::from_utf8_lossy(&line);
        if text.trim().is_empty() || !add(text.trim_end()) {
            dropped = dropped.wrapping_add(1);
            // A flood then slows its source, and not the rest of the machine.
            if dropped.is_multiple_of(500) {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        line.clear();
    }
}
