//! Tells an author which line would have allowed what their plugin was refused.

use crate::{
    access::{Confinement, Permissions, Places},
    desk::Notices,
    platform::Attempt,
    store::files::{folder_of, resolve},
};
use serde_json::json;
use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::Arc,
};

const MAX_HINTS: usize = 20;
/// Libraries look here on the off chance, and do without.
const ROUTINE: [&str; 6] = ["/proc", "/sys", "/dev", "/run/systemd", "/var/cache", "/etc"];

pub struct Adviser {
    /// Each path that it may reach, and whether it may write there.
    granted: Vec<(PathBuf, bool)>,
    declared: Permissions,
    places: Arc<Places>,
    notices: Arc<Notices>,
    said: HashSet<String>,
}

impl Adviser {
    pub fn new(
        confinement: &Confinement,
        declared: Permissions,
        places: Arc<Places>,
        notices: Arc<Notices>,
    ) -> Self {
        let (sandbox, mut granted) = (&confinement.sandbox, Vec::new());
        for (paths, write) in [(&sandbox.read, false), (&sandbox.write, true)] {
            granted.extend(paths.iter().map(|path| (resolve(path.as_ref()).0, write)));
        }
        Self { granted, declared, places, notices, said: HashSet::new() }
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
            self.notices.advise(format!("It was not allowed {refused}. To allow that, put `permissions = {line}` in its `plugin!`.{cost}"));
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
