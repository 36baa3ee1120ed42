//! `tabshell dev`: builds the project here, and builds and reloads it on every save.

use super::project::Project;
use crate::window;
use parking_lot::Mutex;
use std::{ffi::OsString, path::Path, sync::Arc};
use tab_host::{
    composition::find_tab,
    concurrency::FolderWatcher,
    host::{Host, Options},
    ui_queue::{DevStatus, UiRequest},
};
use tab_sdk::Result;

struct Builder {
    project: Project,
    /// Whether the plugin's tab has been opened. The lock also allows only one build at a time.
    is_tab_open: Mutex<bool>,
}

pub fn run(mut options: Options, debugger: bool, mut cargo_arguments: Vec<OsString>) -> Result<()> {
    if debugger {
        options.environment.push((tab_protocol::entry::DEBUGGER_VARIABLE.into(), "1".into()));
        // A new project's debug information has line numbers, but no variables.
        cargo_arguments.push("--config=profile.dev.debug=true".into());
    }
    let project = Project::here(cargo_arguments)?;
    window::require_display()?;
    project.build_with_progress()?;
    let builder = Arc::new(Builder { project, is_tab_open: Mutex::new(false) });
    window::open_secondary(Options { author_mode: true, ..options }, |host| {
        let watcher = watch_sources(&builder.project.root, host, &builder)?;
        host.in_background(move |host| builder.build(host));
        Ok(watcher)
    })
}

fn is_source(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // Editors keep swap and backup files beside the source.
    !(name.starts_with(['.', '#'])
        || name.ends_with('~')
        || name == "target"
        || name == "Cargo.lock")
}

/// Rebuilds the project whenever one of its source files changes.
fn watch_sources(root: &Path, host: &Arc<Host>, builder: &Arc<Builder>) -> Result<FolderWatcher> {
    let host = Arc::downgrade(host);
    let builder = builder.clone();
    let mut watcher = FolderWatcher::new(is_source, move || {
        if let Some(host) = host.upgrade() {
            builder.build(&host);
        }
    })?;
    watcher.add(root)?;
    // Cargo's build folder is too large to watch. Whatever its name, it has a CACHEDIR.TAG.
    for folder in std::fs::read_dir(root)?.flatten().map(|entry| entry.path()) {
        if folder.is_dir() && is_source(&folder) && !folder.join("CACHEDIR.TAG").exists() {
            watcher.add_recursive(&folder)?;
        }
    }
    Ok(watcher)
}

impl Builder {
    fn build(&self, host: &Arc<Host>) {
        let mut opened = self.is_tab_open.lock();
        host.ui_queue().set_dev_status(DevStatus::Building);
        match self.project.build().map(|built| built.library) {
            Ok(library) => {
                host.add_source(library.clone(), self.project.assets());
                host.rescan_and_probe();
                let plugin_table = host.plugin_table();
                let plugin =
                    plugin_table.plugins.values().find(|plugin| plugin.library.path == library);
                if let Some(tab) =
                    plugin.and_then(|plugin| find_tab(host.container(), plugin.id()).ok())
                    && !std::mem::replace(&mut *opened, true)
                {
                    host.ui_queue().request(UiRequest::Open { tab, location: None });
                }
                host.ui_queue().set_dev_status(DevStatus::Succeeded);
            }
            Err(error) => host.ui_queue().set_dev_status(DevStatus::Failed(error.to_string())),
        }
    }
}
