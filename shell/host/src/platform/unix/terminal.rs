//! The terminal that the app was started from.

/// Does nothing, because a Unix process inherits its terminal. The shell calls it first.
pub fn join_terminal() {}

/// Tells the user why the app cannot continue.
pub fn report_failure(app: &crate::ids::AppInfo, message: &str) {
    crate::text::eprint(format_args!("{}: {message}", app.name));
}
