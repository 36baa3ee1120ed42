//! Starts the parts whose background work the user has switched on.

use crate::{
    composition::{Instance, startup_import},
    concurrency::ThreadPool,
    ids::{PluginId, plugin_of},
    store::{JsonFile, Paths},
    text,
    ui_queue::NotificationCenter,
};
use serde_json::{Map, Value};
use std::{collections::HashSet, sync::Arc};
use tab_compose::{Container, Export};
use tab_core::services::{Level, Notification, Startup};

/// Calls `Startup::start` once for each generation of an enabled export.
pub struct BackgroundWork {
    paths: Paths,
    notices: Arc<NotificationCenter>,
    pool: ThreadPool,
    /// The generations of the exports that have been started.
    started: HashSet<u64>,
}

impl BackgroundWork {
    pub fn new(paths: Paths, notices: Arc<NotificationCenter>) -> Self {
        Self { paths, notices, pool: ThreadPool::default(), started: HashSet::new() }
    }

    pub fn start_new(&mut self, container: &Container) {
        let exports = container.exports(&startup_import());
        self.started.retain(|started| exports.iter().any(|export| export.generation() == *started));
        for export in exports {
            if self.started.contains(&export.generation()) || !self.is_switched_on(&export) {
                continue;
            }
            self.started.insert(export.generation());
            let notices = self.notices.clone();
            self.pool.run(move || {
                if let Err(error) =
                    Instance::of(&export).and_then(|part| part.proxy::<dyn Startup>().start())
                {
                    let failed =
                        Notification::new(Level::Error, format!("{} did not start", export.part()));
                    notices.notify_in_window(failed.body(text::sentence(&error.to_string())));
                }
            });
        }
    }

    fn is_switched_on(&self, export: &Export) -> bool {
        let Ok(plugin) = PluginId::new(plugin_of(export.part())) else { return false };
        let file = JsonFile::new(self.paths.plugin_settings(&plugin), &self.notices);
        let settings: Map<String, Value> = file.read_or_report();
        export.metadata().text("when").and_then(|key| settings.get(key)) == Some(&Value::Bool(true))
    }
}
