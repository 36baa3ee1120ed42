//! Lines for the plugin's log. They go by standard error, to stay in order with what is printed,
//! and start with a syslog priority such as `<4>`, from which the shell takes their level.

use parking_lot::Mutex;
use std::{collections::BTreeSet, fmt::Display, io::Write as _};

const WARNING: u8 = 4;

fn print(priority: u8, message: impl Display) {
    let message = message.to_string();
    let lines: String = message.lines().map(|line| format!("<{priority}>{line}\n")).collect();
    // The shell may have gone.
    let _ = std::io::stderr().write_all(lines.as_bytes());
}

pub(super) fn warn(message: impl Display) {
    print(WARNING, message);
}

/// Says, once in the plugin's life, that something of egui's does nothing in a tab.
pub(super) fn unsupported(what: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if SAID.lock().insert(what.into()) {
        warn(format_args!("a tab does not support {what}, so it is ignored"));
    }
}

/// Takes the records of `log`, and those of `tracing` while that has no subscriber.
#[cfg(feature = "log")]
pub(crate) fn install() {
    struct Logger;

    impl log::Log for Logger {
        fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
            metadata.level() <= log::max_level()
        }

        fn log(&self, record: &log::Record<'_>) {
            let (priority, mark) = match record.level() {
                log::Level::Error => (3, ""),
                log::Level::Warn => (WARNING, ""),
                log::Level::Info => (6, ""),
                // The shell's log has no level below `Info`.
                log::Level::Debug => (7, "debug: "),
                log::Level::Trace => (7, "trace: "),
            };
            print(priority, format_args!("{mark}{}: {}", record.target(), record.args()));
        }

        fn flush(&self) {}
    }

    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(log::LevelFilter::Info);
    }
}
