//! The shell's own parts. They go through the same container as any plugin's.

use super::{
    DialogKind, Host, Instance, Process, Request,
    instance::{Backend, ShellService},
};
use crate::{
    document::Document,
    ids::{PLUGINS_PAGE, SETTINGS_PAGE, plugin_of},
    platform,
    settings::{Provider, Providers},
};
use serde_json::{Map, Value};
use std::{
    path::PathBuf,
    sync::{Arc, mpsc},
};
use tab_compose::{Cardinality, ContractId, ExportDef, ImportDef, ImportKind, PartDef, Policy};
use tab_protocol::manifest::SHELL_ID;
use tab_sdk::{
    __private::{SETTINGS, Service, tab_contract},
    Error, Result,
    services::*,
};

fn all(import: ImportDef) -> ImportDef {
    import.cardinality(Cardinality::Many).kind(ImportKind::Lazy)
}

/// The tabs, or the sections of the Settings page. Each opening is an instance of its own.
pub fn tabs_import(settings: bool) -> ImportDef {
    let tabs = all(ImportDef::new(tab_contract())).policy(Policy::NonShared);
    if settings { tabs.named(SETTINGS) } else { tabs }
}

pub fn actions_import() -> ImportDef {
    all(ImportDef::of::<dyn ActionSource>())
}

pub fn commands_import() -> ImportDef {
    all(ImportDef::of::<dyn Subcommand>()).requiring("command")
}

fn startup_import() -> ImportDef {
    all(ImportDef::of::<dyn Startup>()).requiring("when")
}

fn services() -> [(String, ContractId, ShellService); 5] {
    macro_rules! service {
        ($contract:ident) => {
            (
                format!("{SHELL_ID}/{}", stringify!($contract)),
                ContractId::of::<dyn $contract>(),
                |host, caller, call| {
                    let service: &dyn $contract = &Services { host: host.clone(), caller };
                    service.__dispatch(&call.method, &call.args).map_err(Error::into_fault)
                },
            )
        };
    }
    [
        service!(Logger),
        service!(Storage),
        service!(Navigation),
        service!(Notifications),
        service!(FileDialogs),
    ]
}

pub fn own_providers() -> Providers {
    Providers(
        services()
            .into_iter()
            .map(|(part, contract, _)| Provider { contract, name: None, part })
            .collect(),
    )
}

pub fn parts(host: &Arc<Host>) -> Vec<PartDef> {
    let service = |(id, contract, serve): (String, ContractId, ShellService)| {
        let (host, id): (_, Arc<str>) = (Arc::downgrade(host), id.into());
        let part = PartDef::from_fn(id.clone(), move |_| {
            let host = host.upgrade().ok_or("the app is closing")?;
            let instance = Instance::new(&host, id.clone(), Backend::Shell(serve));
            host.enrol(&instance);
            Ok(instance)
        });
        part.policy(Policy::Shared).export(ExportDef::new(contract)).build()
    };
    // These two export nothing. They put the shell's own imports in the graph.
    let importer = |name: &str, imports: Vec<ImportDef>| {
        PartDef::from_fn(format!("{SHELL_ID}/{name}"), |_| Ok(())).imports(imports).build()
    };
    let window = importer(
        "Window",
        vec![tabs_import(false), tabs_import(true), actions_import(), startup_import()],
    );
    services()
        .into_iter()
        .map(service)
        .chain([window, importer("CommandLine", vec![commands_import()])])
        .collect()
}

/// The services as one caller sees them.
struct Services {
    host: Arc<Host>,
    caller: Option<Arc<Process>>,
}

impl Services {
    fn plugin(&self) -> Result<Arc<str>> {
        let name = self.caller.as_ref().map_or_else(|| SHELL_ID.into(), |caller| caller.name());
        // A library that is only being probed goes by its file's name.
        tab_protocol::manifest::check_id(&name).map_err(Error::new)?;
        Ok(name)
    }

    fn settings(&self) -> Result<Document<Map<String, Value>>> {
        Ok(Document::new(
            self.host.options.paths.plugin_settings(&self.plugin()?),
            &self.host.report,
        ))
    }
}

impl Logger for Services {
    fn log(&self, level: Level, message: &str) -> Result<()> {
        match &self.caller {
            Some(caller) => drop(caller.log(level, message)),
            None => self.host.journal.log(SHELL_ID, level, &crate::text::plain(message)),
        }
        Ok(())
    }
}

impl Storage for Services {
    fn data_dir(&self) -> Result<PathBuf> {
        let folder = self.host.options.paths.plugin_data(&self.plugin()?);
        std::fs::create_dir_all(&folder)
            .map_err(|error| Error::new(format!("cannot create {}: {error}", folder.display())))?;
        Ok(folder)
    }

    fn get(&self, key: &str) -> Result<Option<Value>> {
        Ok(self.settings()?.read()?.remove(key))
    }

    fn set(&self, key: &str, value: Value) -> Result<()> {
        self.settings()?.update(|settings| match value {
            Value::Null => drop(settings.remove(key)),
            value => drop(settings.insert(key.into(), value)),
        })
    }
}

impl Host {
    /// The id of the tab that `name` stands for: a part's id, or a plugin's for its first tab.
    pub fn find_tab(&self, name: &str) -> Result<String> {
        if [SETTINGS_PAGE, PLUGINS_PAGE].contains(&name) {
            return Ok(name.into());
        }
        let is_named = |part: &str| part == name || plugin_of(part) == name;
        let usable =
            self.container.exports(&tabs_import(false)).into_iter().map(|tab| tab.part().clone());
        // One that cannot be used now opens too, and says why.
        let graph = self.container.graph();
        let is_tab = |part: &&PartDef| {
            part.exports().iter().any(|export| tabs_import(false).matches(export))
        };
        let known = graph
            .parts()
            .map(|part| part.definition())
            .filter(is_tab)
            .map(|part| part.id().clone());
        let found = usable.chain(known).find(|part| is_named(part));
        Ok(found
            .ok_or_else(|| {
                Error::new(format!("there is no tab {name:?}; is its plugin installed?"))
            })?
            .to_string())
    }

    /// Starts the parts whose background work is switched on, unless they have been started.
    pub fn start_background_parts(self: &Arc<Self>) {
        let exports = self.container.exports(&startup_import());
        let mut started = self.started.lock();
        started
            .retain(|generation| exports.iter().any(|export| export.generation() == *generation));
        for export in exports {
            let file = self.options.paths.plugin_settings(plugin_of(export.part()));
            let settings: Map<String, Value> = Document::new(file, &self.report).read_or_report();
            let setting = export.metadata().text("when").and_then(|key| settings.get(key));
            if setting == Some(&Value::Bool(true)) && started.insert(export.generation()) {
                let failed = format!("{} did not start", export.part());
                self.attempt(failed, move |_| {
                    super::instance_of(&export)?.proxy::<dyn Startup>().start()
                });
            }
        }
    }

    /// Asks the user for a path, and waits for the answer.
    pub fn ask_path(&self, kind: DialogKind, dialog: FileDialog) -> Result<Option<PathBuf>> {
        if !self.options.windowed {
            return Err(Error::new(
                "there is no window to show a file dialog in; pass a path instead",
            ));
        }
        if !platform::has_file_dialogs() {
            let (answer, path) = mpsc::channel();
            self.desk.request(Request::AskPath { dialog, kind, answer });
            return Ok(path.recv().ok());
        }
        let mut native = rfd::FileDialog::new().set_title(dialog.title);
        for (description, extensions) in dialog.filters {
            native = native.add_filter(description, &extensions);
        }
        let native = dialog.file_name.into_iter().fold(native, rfd::FileDialog::set_file_name);
        Ok(match kind {
            DialogKind::Open => native.pick_file(),
            DialogKind::Save => native.save_file(),
            DialogKind::Folder => native.pick_folder(),
        })
    }
}

impl Navigation for Services {
    fn open(&self, tab: &str, location: Option<String>) -> Result<()> {
        self.host.desk.request(Request::Open { tab: self.host.find_tab(tab)?, location });
        Ok(())
    }

    fn set_badge(&self, tab: &str, text: Option<String>) -> Result<()> {
        self.host.desk.set_badge(&self.host.find_tab(tab)?, text);
        Ok(())
    }
}

impl Notifications for Services {
    fn notify(&self, notification: Notification) -> Result<()> {
        let id = self.plugin()?;
        let name =
            self.host.plugin(&id).map_or(id.to_string(), |plugin| plugin.manifest.name.clone());
        self.host.desk.notify(&name, notification);
        Ok(())
    }
}

impl FileDialogs for Services {
    fn open_file(&self, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.host.ask_path(DialogKind::Open, dialog)
    }

    fn save_file(&self, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.host.ask_path(DialogKind::Save, dialog)
    }

    fn pick_folder(&self, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.host.ask_path(DialogKind::Folder, dialog)
    }
}
