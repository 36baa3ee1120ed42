//! Logs a helper's output at a limited rate, and keeps its last lines for crash reports.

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

const MAX_LINES_PER_SECOND: u32 = 1000;
const MAX_LINE_BYTES: usize = 4096;
const MAX_LAST_LINES: usize = 30;
const BACKTRACE_HEADER: &str = "stack backtrace:";

/// The log of one helper.
pub struct OutputLog {
    diagnostics: Arc<Diagnostics>,
    state: Mutex<State>,
}

struct State {
    label: Arc<str>,
    rate_limiter: RateLimiter,
    lines: VecDeque<String>,
}

impl OutputLog {
    pub fn new(diagnostics: Arc<Diagnostics>, label: &str) -> Self {
        let rate_limiter = RateLimiter::new(MAX_LINES_PER_SECOND, Duration::from_secs(1));
        let state =
            State { label: text::plain(label).into(), rate_limiter, lines: VecDeque::new() };
        Self { diagnostics, state: Mutex::new(state) }
    }

    /// The helper's name in the log. It is for display only, and may not be unique.
    pub fn label(&self) -> Arc<str> {
        self.state.lock().label.clone()
    }

    pub fn set_label(&self, label: &str) {
        self.state.lock().label = label.into();
    }

    /// Logs a line, and returns false if the rate limit dropped it. Even a dropped line is kept
    /// among the last lines.
    pub fn add(&self, level: Level, line: &str) -> bool {
        // Escaping is slow and most lines of a flood are dropped, so it is left until a line is used.
        let line = text::clipped(line, MAX_LINE_BYTES);
        let mut state = self.state.lock();
        let is_allowed = state.rate_limiter.acquire().is_allowed();
        let is_first_dropped = state.rate_limiter.has_just_run_out();
        let label = state.label.clone();
        // A backtrace would push out the lines that say what happened. The log has all of it.
        let is_in_backtrace = state.lines.back().is_some_and(|last| last == BACKTRACE_HEADER);
        if !(is_in_backtrace && line.starts_with(' ')) {
            push_bounded(&mut state.lines, line.clone(), MAX_LAST_LINES);
        }
        drop(state);
        if is_allowed {
            self.diagnostics.log(&label, level, &text::plain(&line));
        } else if is_first_dropped {
            let warning = format!("lines beyond {MAX_LINES_PER_SECOND} a second are dropped");
            self.diagnostics.log(&label, Level::Warning, &warning);
        }
        is_allowed
    }

    /// The most recent lines, without Rust's backtraces and its notes about them.
    pub fn last_lines(&self) -> Vec<String> {
        let is_noise = |line: &str| {
            line == BACKTRACE_HEADER
                || (line.starts_with("note: ") && line.contains("RUST_BACKTRACE"))
        };
        let state = self.state.lock();
        state.lines.iter().filter(|line| !is_noise(line)).map(|line| text::plain(line)).collect()
    }
}

/// Splits off the syslog priority that a line may start with, such as `<3>` for an error.
pub fn split_level(line: &str) -> (Level, &str) {
    match line.as_bytes() {
        [b'<', b'0'..=b'3', b'>', ..] => (Level::Error, &line[3..]),
        [b'<', b'4', b'>', ..] => (Level::Warning, &line[3..]),
        [b'<', b'5'..=b'7', b'>', ..] => (Level::Info, &line[3..]),
        _ => (Level::Info, line),
    }
}

/// Passes each line that is not blank to `add`, until the stream ends. `add` returns false if it
/// dropped the line.
pub fn read_lines(stream: impl Read, mut add: impl FnMut(&str) -> bool) {
    let mut stream = BufReader::new(stream);
    let mut line = Vec::new();
    let mut dropped = 0u32;
    loop {
        let read = (&mut stream).take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut line);
        if matches!(read, Ok(0) | Err(_)) {
            return;
        }
        let text = String::from_utf8_lossy(&line);
        if text.trim().is_empty() || !add(text.trim_end()) {
            dropped = dropped.wrapping_add(1);
            // Pausing fills the pipe, so a flood slows the helper and not the whole machine.
            if dropped.is_multiple_of(500) {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        line.clear();
    }
}
