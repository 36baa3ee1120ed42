//! What has happened: logs, a timeline and call counts. Each is bounded.

use crate::{
    desk::Wake,
    ids::{PartId, PluginId, plugin_of},
    text,
    work::push_bounded,
};
use jiff::Timestamp;
use parking_lot::Mutex;
use serde::Serialize;
use std::{
    collections::{HashMap, VecDeque},
    fs::{self, File},
    io::{self, Write as _},
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};
use tab_protocol::message::{Fault, FaultKind};
use tab_sdk::services::Level;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum MomentKind {
    Load,
    Create,
    Rebind,
    Fault,
}

#[derive(Clone, Debug)]
pub struct Moment {
    pub time: Timestamp,
    pub kind: MomentKind,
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

/// Each lock guards the one list or file in it.
pub struct Journal {
    wake: Arc<Wake>,
    path: PathBuf,
    file: Mutex<Option<File>>,
    logs: Mutex<HashMap<Arc<str>, VecDeque<LogLine>>>,
    timeline: Mutex<VecDeque<Moment>>,
    calls: Mutex<HashMap<CallKey, CallStats>>,
}

impl Journal {
    pub fn new(path: PathBuf, wake: Arc<Wake>) -> Self {
        Self {
            wake,
            path,
            file: Mutex::default(),
            logs: Mutex::default(),
            timeline: Mutex::default(),
            calls: Mutex::default(),
        }
    }

    pub fn log(&self, plugin: &str, level: Level, text: &str) {
        let line =
            LogLine { time: Timestamp::now(), plugin: plugin.into(), level, text: text.into() };
        // A log that cannot be written has nowhere to say so. The lines stay in the inspector.
        let _ = self.write(&line);
        push_bounded(
            self.logs.lock().entry(line.plugin.clone()).or_default(),
            line,
            LINES_A_PLUGIN,
        );
        self.wake.inspector();
    }

    pub fn note(&self, kind: MomentKind, subject: &str, text: &str) {
        let text = text::plain(&text::clipped(text, 4000));
        if kind == MomentKind::Fault {
            self.log(&text::plain(plugin_of(subject)), Level::Error, &text);
        }
        let moment =
            Moment { time: Timestamp::now(), kind, subject: subject.into(), text: text.into() };
        push_bounded(&mut self.timeline.lock(), moment, MOMENTS);
        self.wake.inspector();
    }

    pub fn count_call(&self, key: CallKey, elapsed: Duration, fault: Option<Fault>) {
        // Other errors are the caller's to report. These two are faults of the provider.
        if let Some(fault) = fault
            .as_ref()
            .filter(|fault| matches!(fault.kind, FaultKind::Panicked | FaultKind::Timeout))
        {
            self.note(
                MomentKind::Fault,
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
        self.wake.inspector();
    }

    /// Every plugin's lines, oldest first.
    pub fn logs(&self) -> Vec<LogLine> {
        let mut lines: Vec<_> = self.logs.lock().values().flatten().cloned().collect();
        lines.sort_by_key(|line| line.time);
        lines
    }

    pub fn timeline(&self) -> Vec<Moment> {
        self.timeline.lock().iter().cloned().collect()
    }

    pub fn calls(&self) -> Vec<(CallKey, CallStats)> {
        let mut calls: Vec<_> =
            self.calls.lock().iter().map(|(key, stats)| (key.clone(), *stats)).collect();
        calls.sort_by(|(a, _), (b, _)| a.cmp(b));
        calls
    }

    fn write(&self, LogLine { time, plugin, level, text }: &LogLine) -> io::Result<()> {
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
                    fs::rename(&self.path, self.path.with_extension("old.log"))?;
                }
                slot.insert(File::options().create(true).append(true).open(&self.path)?)
            }
        };
        file.write_all(format!("{time:.3} {level:?} {plugin}: {text}\n").as_bytes())
    }
}
