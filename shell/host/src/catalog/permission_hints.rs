//! Tells an author which line would have allowed what their plugin was refused.

use crate::{
    permissions::{Permissions, SandboxSetup, SensitivePaths},
    store::files::{folder_of, resolve},
    ui_queue::NotificationCenter,
};
use serde_json::json;
use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_core::services::{Level, Notification};
use tab_sandbox::Attempt;

const MAX_HINTS: usize = 20;
/// Libraries look here on the off chance, and do without.
const ROUTINE: [&str; 6] = ["/proc", "/sys", "/dev", "/run/systemd", "/var/cache", "/etc"];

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
            notices.tell(
                Notification::new(Level::Warning, "Your plugin lacks a permission").body(hint),
            );
        }
    }
}

pub struct PermissionHints {
    log: Arc<HintLog>,
    /// Each path that it may reach, and whether it may write there.
    granted: Vec<(PathBuf, bool)>,
    declared: Permissions,
    places: Arc<SensitivePaths>,
    notices: Arc<NotificationCenter>,
    said: HashSet<String>,
}

impl PermissionHints {
    pub fn new(
        confinement: &SandboxSetup,
        declared: Permissions,
        places: Arc<SensitivePaths>,
        notices: Arc<NotificationCenter>,
        log: Arc<HintLog>,
    ) -> Self {
        let (sandbox, mut granted) = (&confinement.sandbox, Vec::new());
        for (paths, write) in [(&sandbox.read, false), (&sandbox.write, true)] {
            granted.extend(paths.iter().map(|path| (resolve(path.as_ref()).0, write)));
        }
        Self { log, granted, declared, places, notices, said: HashSet::new() }
    }

    pub fn consider(&mut self, attempt: Attempt) {
        let mut wanted = self.declared.clone();
        let refused = match attempt {
            Attempt::File { path, write } if self.is_refused(&path, write) => {
                let real = resolve(&path).0;
                let above =
                    Some(folder_of(&real)).filter(|folder| !self.places.is_way_out(folder, write));
                let asked = above.filter(|_| !real.is_dir()).unwrap_or(&real);
                (if write { &mut wanted.write } else { &mut wanted.read })
                    .push(self.places.abbreviate(asked));
                format!(
                    "to {} {}",
                    if write { "write" } else { "read" },
                    self.places.abbreviate(&real)
                )
            }
            Attempt::NewFolder(path) if !path.exists() && self.is_refused(&path, true) => {
                let folder = self.places.abbreviate(&resolve(&path).0);
                wanted.write.push(folder.clone());
                format!("to make {folder}")
            }
            Attempt::Network if !wanted.network => {
                wanted.network = true;
                "to use the network".into()
            }
            // Name lookup tries a local service first, and does without.
            Attempt::OtherSocket if !wanted.network => {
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
        if self.said.len() < MAX_HINTS && self.said.insert(line.clone()) {
            let is_full = wanted.programs
                || wanted
                    .paths()
                    .any(|(path, write)| self.places.is_way_out(&self.places.expand(path), write));
            let cost = if is_full { " That makes it a Full access plugin." } else { "" };
            self.log.add(&format!("It was not allowed {refused}. To allow that, put `permissions = {line}` in its `plugin!`.{cost}"), &self.notices);
        }
    }

    fn is_refused(&self, path: &Path, write: bool) -> bool {
        let is_routine = !write && ROUTINE.iter().any(|place| path.starts_with(place))
            || path.iter().any(|step| step == "fontconfig");
        if is_routine || !write && !path.exists() || path.ends_with(".uuid") {
            return false;
        }
        let real = resolve(path).0;
        !self
            .granted
            .iter()
            .any(|(granted, writes)| real.starts_with(granted) && (*writes || !write))
    }
}

/// With only the keys that grant something.
fn declaration(permissions: &Permissions) -> String {
    let mut fields = json!(permissions).as_object().cloned().unwrap_or_default();
    fields.retain(|_, value| *value != json!(false) && *value != json!([]));
    let fields: Vec<_> = fields.iter().map(|(key, value)| format!("{key:?}: {value}")).collect();
    format!("{{{}}}", fields.join(", "))
}
