//! Tells a plugin's author which declaration would allow an operation that the sandbox denied.

use crate::{
    permissions::{AccessMode, Permissions, SandboxSetup, SensitivePaths},
    store::files::{folder_of, resolve},
    ui_queue::NotificationCenter,
};
use serde_json::json;
use std::{collections::HashSet, path::Path, sync::Arc};
use tab_core::services::{Level, Notification};
use tab_sandbox::{Attempt, FileAccess, Sandbox};

const MAX_HINTS: usize = 20;
/// Libraries routinely try to read these paths, and work without them.
const OPTIONAL_PATHS: [&str; 6] = ["/proc", "/sys", "/dev", "/run/systemd", "/var/cache", "/etc"];

/// The hints that have been given in this run.
#[derive(Default)]
pub struct HintLog(parking_lot::Mutex<Vec<String>>);

impl HintLog {
    pub fn all(&self) -> Vec<String> {
        self.0.lock().clone()
    }

    /// Records a new hint, and shows it if there is a window.
    fn add(&self, hint: &str, notices: &NotificationCenter) {
        let hint = crate::text::plain(hint);
        let mut hints = self.0.lock();
        if hints.contains(&hint) {
            return;
        }
        hints.push(hint.clone());
        drop(hints);
        if notices.has_window() {
            crate::text::eprint(&hint);
            notices.notify_in_window(
                Notification::new(Level::Warning, "Your plugin lacks a permission").body(hint),
            );
        }
    }
}

/// Turns the denied attempts of one helper into hints.
pub struct PermissionHints {
    log: Arc<HintLog>,
    sandbox: Sandbox,
    declared: Permissions,
    sensitive_paths: Arc<SensitivePaths>,
    notices: Arc<NotificationCenter>,
    suggested_lines: HashSet<String>,
}

impl PermissionHints {
    pub fn new(
        setup: &SandboxSetup,
        declared: Permissions,
        sensitive_paths: Arc<SensitivePaths>,
        notices: Arc<NotificationCenter>,
        log: Arc<HintLog>,
    ) -> Self {
        let sandbox = setup.sandbox.clone();
        Self { log, sandbox, declared, sensitive_paths, notices, suggested_lines: HashSet::new() }
    }

    pub fn handle_attempt(&mut self, attempt: Attempt) {
        let mut wanted = self.declared.clone();
        let refused = match attempt {
            // In a private root, a check that a file exists fails before any attempt to open it.
            Attempt::Metadata(path) if !self.is_on_the_way_to_a_grant(&path) => {
                return self.handle_attempt(Attempt::Open(path, FileAccess::Read));
            }
            Attempt::SystemCall(name) => return self.report_system_call(&name),
            Attempt::Open(path, access) => {
                let mode = AccessMode::from_write_flag(access == FileAccess::Write);
                if !self.is_refused(&path, mode) {
                    return;
                }
                let real = resolve(&path).0;
                let folder = folder_of(&real);
                let suggests_folder =
                    !real.is_dir() && !self.sensitive_paths.allows_escape(folder, mode);
                let suggested =
                    self.sensitive_paths.abbreviate(if suggests_folder { folder } else { &real });
                let (paths, verb) = match mode {
                    AccessMode::Read => (&mut wanted.read, "read"),
                    AccessMode::Write => (&mut wanted.write, "write"),
                };
                paths.push(suggested);
                format!("to {verb} {}", self.sensitive_paths.abbreviate(&real))
            }
            Attempt::NewFolder(path)
                if !path.exists() && self.is_refused(&path, AccessMode::Write) =>
            {
                let folder = self.sensitive_paths.abbreviate(&resolve(&path).0);
                wanted.write.push(folder.clone());
                format!("to make {folder}")
            }
            Attempt::Network if !wanted.network => {
                wanted.network = true;
                "to use the network".into()
            }
            // Name resolution first tries a local service's socket, and works without it.
            Attempt::UnixSocket if !wanted.network => {
                wanted.network = true;
                "to open a Unix socket, which only full access allows, or to look a name up".into()
            }
            Attempt::Program => {
                wanted.programs = true;
                "to start a program".into()
            }
            _ => return,
        };
        let line = declaration(&wanted);
        if self.suggested_lines.len() < MAX_HINTS && self.suggested_lines.insert(line.clone()) {
            let is_full = wanted.programs
                || wanted.paths().any(|(path, mode)| {
                    self.sensitive_paths.allows_escape(&self.sensitive_paths.expand(path), mode)
                });
            let cost = if is_full { " That makes it a Full access plugin." } else { "" };
            self.log.add(&format!("It was not allowed {refused}. To allow that, put `permissions = {line}` in its `plugin!`.{cost}"), &self.notices);
        }
    }

    fn is_refused(&self, path: &Path, mode: AccessMode) -> bool {
        let is_read = mode == AccessMode::Read;
        let is_optional = is_read && OPTIONAL_PATHS.iter().any(|place| path.starts_with(place))
            || path.iter().any(|step| step == "fontconfig");
        if is_optional || is_read && !path.exists() || path.ends_with(".uuid") {
            return false;
        }
        !self.sandbox.allows(&resolve(path).0, mode.into())
    }

    fn is_on_the_way_to_a_grant(&self, path: &Path) -> bool {
        let real = resolve(path).0;
        self.sandbox.grants.iter().any(|grant| Path::new(&grant.path).starts_with(&real))
    }

    fn report_system_call(&mut self, name: &str) {
        if self.suggested_lines.len() < MAX_HINTS && self.suggested_lines.insert(name.into()) {
            let hint = format!(
                "The sandbox refused the system call `{name}`. No permission short of full access \
                 allows that use of it."
            );
            self.log.add(&hint, &self.notices);
        }
    }
}

/// Formats a declaration with only the keys that grant something.
fn declaration(permissions: &Permissions) -> String {
    let mut fields = json!(permissions).as_object().cloned().unwrap_or_default();
    fields.retain(|_, value| *value != json!(false) && *value != json!([]));
    let fields: Vec<_> = fields.iter().map(|(key, value)| format!("{key:?}: {value}")).collect();
    format!("{{{}}}", fields.join(", "))
}
