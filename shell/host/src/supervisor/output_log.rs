//! What a helper prints and logs, and how fast it may.

use crate::{
    concurrency::{RateLimiter, push_bounded},
    diagnostics::Diagnostics,
    text,
};
use parking_lot::Mutex;
use std::{
    collections::VecDeque,
    io::{BufRead as _, BufReader, Read},
    sync::Arc,
    time::Duration,
};
use tab_core::services::Level;

const LINES_A_SECOND: u32 = 1000;
const LINE_BYTES: usize = 4096;
const LAST_LINES: usize = 30;

pub struct Output {
    diagnostics: Arc<Diagnostics>,
    /// Guards the label, the allowance and the last lines.
    recent: Mutex<Recent>,
}

struct Recent {
    label: Arc<str>,
    allowance: RateLimiter,
    lines: VecDeque<String>,
}

impl Output {
    pub fn new(diagnostics: Arc<Diagnostics>, label: &str) -> Self {
        let allowance = RateLimiter::new(LINES_A_SECOND, Duration::from_secs(1));
        let recent = Recent { label: text::plain(label).into(), allowance, lines: VecDeque::new() };
        Self { diagnostics, recent: Mutex::new(recent) }
    }

    /// What its lines are filed under. It is for people, and identifies nothing.
    pub fn label(&self) -> Arc<str> {
        self.recent.lock().label.clone()
    }

    pub fn relabel(&self, label: &str) {
        self.recent.lock().label = label.into();
    }

    /// Returns whether the line was within the allowance. The last lines are kept regardless.
    pub fn add(&self, level: Level, line: &str) -> bool {
        let line = text::plain(&text::clipped(line, LINE_BYTES));
        let mut recent = self.recent.lock();
        let allowed = recent.allowance.acquire().is_allowed();
        let (label, has_just_run_out) = (recent.label.clone(), recent.allowance.has_just_run_out());
        // A backtrace would push out the lines that say what happened. The log has all of it.
        let is_in_backtrace = recent.lines.back().is_some_and(|last| last == "stack backtrace:");
        if !(is_in_backtrace && line.starts_with(' ')) {
            push_bounded(&mut recent.lines, line.clone(), LAST_LINES);
        }
        drop(recent);
        if allowed {
            self.diagnostics.log(&label, level, &line);
        } else if has_just_run_out {
            let warning = format!("lines beyond {LINES_A_SECOND} a second are dropped");
            self.diagnostics.log(&label, Level::Warning, &warning);
        }
        allowed
    }

    pub fn last_lines(&self) -> Vec<String> {
        let is_noise = |line: &str| {
            line == "stack backtrace:"
                || line.starts_with("note: ") && line.contains("RUST_BACKTRACE")
        };
        self.recent.lock().lines.iter().filter(|line| !is_noise(line)).cloned().collect()
    }
}

/// A printed line may start with a syslog priority, such as `<3>` for an error.
pub fn split_level(line: &str) -> (Level, &str) {
    match line.as_bytes() {
        [b'<', b'0'..=b'3', b'>', ..] => (Level::Error, &line[3..]),
        [b'<', b'4', b'>', ..] => (Level::Warning, &line[3..]),
        [b'<', b'5'..=b'7', b'>', ..] => (Level::Info, &line[3..]),
        _ => (Level::Info, line),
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
