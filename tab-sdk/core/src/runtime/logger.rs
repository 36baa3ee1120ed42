//! Sends the records of the `log` crate to the plugin's log. This covers `tracing` too, which
//! writes to `log` when it has no subscriber.

use tab_protocol::log::{Priority, write};

struct Logger;

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &log::Record<'_>) {
        let (priority, prefix) = match record.level() {
            log::Level::Error => (Priority::Error, ""),
            log::Level::Warn => (Priority::Warning, ""),
            log::Level::Info => (Priority::Info, ""),
            // The shell's log has no level below `Info`.
            log::Level::Debug => (Priority::Debug, "debug: "),
            log::Level::Trace => (Priority::Debug, "trace: "),
        };
        write(priority, format_args!("{prefix}{}: {}", record.target(), record.args()));
    }

    fn flush(&self) {}
}

pub(super) fn install() {
    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(log::LevelFilter::Info);
    }
}
