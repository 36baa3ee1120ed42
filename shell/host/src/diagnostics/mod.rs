//! What has happened: logs, a timeline, call counts and single calls. Each is bounded.

mod chrome_trace;
mod feed;
pub mod trace_lines;
mod tracer;

pub use chrome_trace::chrome_trace;
pub use feed::FeedItem;
pub use tracer::{Span, Split, TraceEvent, Tracer};

use crate::{
    concurrency::push_bounded,
    ids::{PartId, PluginId, plugin_of},
    text,
    ui_queue::UiWaker,
};
use feed::{Feed, Reader};
use jiff::Timestamp;
use parking_lot::Mutex;
use serde::Serialize;
use std::{
    collections::{HashMap, VecDeque},
    fmt,
    fs::{self, File},
    io::{self, Write as _},
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};
use tab_core::services::Level;
use tab_protocol::message::{Fault, FaultKind};

const LINES_A_PLUGIN: usize = 1000;
const MOMENTS: usize = 2000;
const KINDS_OF_CALL: usize = 4096;
/// The file is renamed at this size, over the one before, so there is at most twice this.
const LOG_FILE_BYTES: u64 = 2 << 20;

#[derive(Clone, Debug)]
pub struct LogLine {
    pub time: Timestamp,
    pub plugin: Arc<str>,
    pub level: Level,
    pub text: Arc<str>,
}

/// As in the file.
impl fmt::Display for LogLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, plugin, level, text } = self;
        write!(f, "{time:.3} {level:?} {plugin}: {text}")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TimelineKind {
    Load,
    Create,
    Rebind,
    Fault,
}

#[derive(Clone, Debug)]
pub struct TimelineEvent {
    pub time: Timestamp,
    pub kind: TimelineKind,
    /// A plugin or a part.
    pub subject: Arc<str>,
    pub text: Arc<str>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CallKey {
    pub contract: Box<str>,
    pub method: Box<str>,
    pub caller: PluginId,
    pub provider: PartId,
}

impl CallKey {
    pub fn new(caller: PluginId, provider: PartId, contract: &str, method: &str) -> Self {
        let [contract, method] = [contract, method].map(|name| text::clipped(name, 200).into());
        Self { contract, method, caller, provider }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CallStats {
    pub count: u64,
    pub errors: u64,
    pub total: Duration,
    pub slowest: Duration,
    pub latest: Instant,
}

impl CallStats {
    pub fn mean(&self) -> Duration {
        self.total.div_f64(self.count.max(1) as f64)
    }
}

/// Each lock guards the one list or file in it.
pub struct Diagnostics {
    pub tracer: Tracer,
    waker: Arc<UiWaker>,
    path: PathBuf,
    file: Mutex<Option<File>>,
    logs: Mutex<HashMap<Arc<str>, VecDeque<LogLine>>>,
    /// Fed under the lock on `logs`, so that a reader starts where its copy ends.
    new_lines: Feed<LogLine>,
    timeline: Mutex<VecDeque<TimelineEvent>>,
    calls: Mutex<HashMap<CallKey, CallStats>>,
}

impl Diagnostics {
    pub fn new(path: PathBuf, waker: Arc<UiWaker>) -> Self {
        Self {
            tracer: Tracer::default(),
            waker,
            path,
            file: Mutex::default(),
            logs: Mutex::default(),
            new_lines: Feed::default(),
            timeline: Mutex::default(),
            calls: Mutex::default(),
        }
    }

    pub fn log(&self, plugin: &str, level: Level, text: &str) {
        let line =
            LogLine { time: Timestamp::now(), plugin: plugin.into(), level, text: text.into() };
        // A log that cannot be written has nowhere to say so. The lines stay in the inspector.
        let _ = self.write(&line);
        let mut logs = self.logs.lock();
        self.new_lines.publish(|| line.clone());
        push_bounded(logs.entry(line.plugin.clone()).or_default(), line, LINES_A_PLUGIN);
        drop(logs);
        self.waker.inspector();
    }

    pub fn note(&self, kind: TimelineKind, subject: &str, text: &str) {
        let text = text::plain(&text::clipped(text, 4000));
        if kind == TimelineKind::Fault {
            self.log(&text::plain(plugin_of(subject)), Level::Error, &text);
        }
        let moment = TimelineEvent {
            time: Timestamp::now(),
            kind,
            subject: subject.into(),
            text: text.into(),
        };
        self.tracer.feed.publish(|| TraceEvent::TimelineEvent(moment.clone()));
        push_bounded(&mut self.timeline.lock(), moment, MOMENTS);
        self.waker.inspector();
    }

    pub fn count_call(&self, key: CallKey, elapsed: Duration, fault: Option<Fault>) {
        // Other errors are the caller's to report. These two are faults of the provider.
        if let Some(fault) = fault
            .as_ref()
            .filter(|fault| matches!(fault.kind, FaultKind::Panicked | FaultKind::Timeout))
        {
            self.note(
                TimelineKind::Fault,
                &key.provider,
                &format!("{}.{}: {fault}", key.contract, key.method),
            );
        }
        let (mut calls, latest) = (self.calls.lock(), Instant::now());
        if calls.len() < KINDS_OF_CALL || calls.contains_key(&key) {
            let none = CallStats {
                count: 0,
                errors: 0,
                total: Duration::ZERO,
                slowest: Duration::ZERO,
                latest,
            };
            let stats = calls.entry(key).or_insert(none);
            stats.count += 1;
            stats.errors += u64::from(fault.is_some());
            stats.total += elapsed;
            (stats.slowest, stats.latest) = (stats.slowest.max(elapsed), latest);
        }
        drop(calls);
        self.waker.inspector();
    }

    /// Every plugin's lines, oldest first.
    pub fn logs(&self) -> Vec<LogLine> {
        let lines = self.logs.lock().values().flatten().cloned().collect();
        oldest_first(lines)
    }

    /// The lines so far, and those to come.
    pub fn follow_logs(&self) -> (Vec<LogLine>, Reader<LogLine>) {
        let logs = self.logs.lock();
        let (lines, later) = (logs.values().flatten().cloned().collect(), self.new_lines.read());
        drop(logs);
        (oldest_first(lines), later)
    }

    pub fn timeline(&self) -> Vec<TimelineEvent> {
        self.timeline.lock().iter().cloned().collect()
    }

    pub fn calls(&self) -> Vec<(CallKey, CallStats)> {
        let mut calls: Vec<_> =
            self.calls.lock().iter().map(|(key, stats)| (key.clone(), *stats)).collect();
        calls.sort_by(|(a, _), (b, _)| a.cmp(b));
        calls
    }

    fn write(&self, line: &LogLine) -> io::Result<()> {
        let mut slot = self.file.lock();
        // It may have been deleted along with its folder.
        if fs::metadata(&self.path).map_or(true, |file| file.len() >= LOG_FILE_BYTES) {
            *slot = None;
        }
        let file = match &mut *slot {
            Some(file) => file,
            // Another process may have renamed the file already.
            None => {
                self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
                if fs::metadata(&self.path).is_ok_and(|file| file.len() >= LOG_FILE_BYTES) {
                    set_aside(&self.path)?;
                }
                slot.insert(File::options().create(true).append(true).open(&self.path)?)
            }
        };
        file.write_all(format!("{line}\n").as_bytes())
    }
}

fn oldest_first(mut lines: Vec<LogLine>) -> Vec<LogLine> {
    lines.sort_by_key(|line| line.time);
    lines
}

/// Windows does not rename a file that a viewer has open.
fn set_aside(log: &Path) -> io::Result<()> {
    fs::rename(log, older_log(log))
        .or_else(|_| fs::copy(log, older_log(log)).and_then(|_| fs::write(log, "")))
}

fn older_log(path: &Path) -> PathBuf {
    path.with_extension("old.log")
}

/// What the log's files hold, from every run of the app.
pub fn stored_log(path: &Path, plugin: Option<&str>) -> io::Result<String> {
    let is_wanted = |line: &&str| {
        let from = line.splitn(3, ' ').nth(2).and_then(|rest| rest.split_once(": "));
        plugin.is_none_or(|plugin| from.is_some_and(|(from, _)| from == plugin))
    };
    let mut log = String::new();
    for file in [&older_log(path), path] {
        let bytes = match fs::read(file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
            read => {
                read.map_err(|error| io::Error::other(format!("{}: {error}", file.display())))?
            }
        };
        let lines = String::from_utf8_lossy(&bytes);
        log.extend(lines.lines().filter(is_wanted).map(|line| text::plain(line) + "\n"));
    }
    Ok(log)
}
