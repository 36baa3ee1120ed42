//! Runs parts with fake imports, and drives tabs by label, with no shell and no display.
//!
//! It needs the `testing` feature, which a project from `tabshell new` turns on for its tests.
//!
//! ```
//! use tab_sdk::{prelude::*, testing::*};
//!
//! #[derive(Part)]
//! #[export(Tab, title = "Hello")]
//! struct Hello {
//!     #[import]
//!     log: Import<dyn Logger>,
//! }
//!
//! impl Tab for Hello {
//!     fn ui(&mut self, ui: &mut egui::Ui) {
//!         if ui.button("Greet").clicked() {
//!             self.log.info("Hello");
//!         }
//!     }
//! }
//!
//! let host = TestHost::new();
//! let mut tab = host.tab::<Hello>();
//! tab.get_by_label("Greet").click();
//! tab.run();
//! assert_eq!(host.record().log, ["Hello"]);
//! ```

#[cfg(feature = "_tabs")]
pub use crate::companions::egui_kittest::{Harness, kittest::Queryable};
use crate::{Part, Result, services::*};
#[cfg(feature = "_tabs")]
use crate::{Tab, fonts, theme};
use parking_lot::Mutex;
use std::{
    collections::{BTreeMap, VecDeque},
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_compose::{Batch, Container, Contract, ContractId, PartDef};

/// The calls that parts have made to the fake shell.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Record {
    /// Every logged message.
    pub log: Vec<String>,
    /// Every notification.
    pub notifications: Vec<Notification>,
    /// Every tab that was opened, with its location.
    pub opened: Vec<(String, Option<String>)>,
    /// The badges that are set, by tab.
    pub badges: BTreeMap<String, String>,
}

struct FakeShell {
    folder: tempfile::TempDir,
    record: Mutex<Record>,
    settings: Mutex<serde_json::Map<String, serde_json::Value>>,
    dialog_answers: Mutex<VecDeque<PathBuf>>,
    granted_folders: Mutex<BTreeMap<String, PathBuf>>,
    input: Mutex<Vec<u8>>,
}

/// A container with fakes of the shell's services, and a temporary data folder.
pub struct TestHost {
    container: Container,
    shell: Arc<FakeShell>,
}

impl TestHost {
    /// A host with the shell's services and nothing else.
    pub fn new() -> Self {
        let shell = Arc::new(FakeShell {
            folder: tempfile::tempdir().expect("cannot create a temporary folder"),
            record: Mutex::default(),
            settings: Mutex::default(),
            dialog_answers: Mutex::default(),
            granted_folders: Mutex::default(),
            input: Mutex::default(),
        });
        Self { container: Container::new(), shell: shell.clone() }
            .with::<dyn Logger>(shell.clone())
            .with::<dyn Storage>(shell.clone())
            .with::<dyn Navigation>(shell.clone())
            .with::<dyn Notifications>(shell.clone())
            .with::<dyn FileDialogs>(shell.clone())
            .with::<dyn Pictures>(shell.clone())
            .with::<dyn PluginAccess>(shell.clone())
            .with::<dyn Terminal>(shell)
    }

    /// Adds a fake. A single import gets the fake that was added last, and a `Many` import gets
    /// them all.
    pub fn with<T: Contract + ?Sized>(self, fake: Arc<T>) -> Self {
        let id = format!("fake {:03}", self.container.graph().parts().len());
        let batch = Batch::new().prefer(ContractId::of::<T>(), None, id.as_str());
        self.apply(batch.add_part(PartDef::value(id, fake)))
    }

    /// Adds one of the plugin's own services.
    pub fn with_part<P: Part>(self) -> Self {
        let part =
            P::__spec().local.expect("a tab cannot be imported; open it with `TestHost::tab`");
        self.apply(Batch::new().add_part(part))
    }

    /// The one export of `T`, from a fake or a part.
    pub fn get<T: Contract + ?Sized>(&self) -> Result<Arc<T>> {
        Ok(self.container.get()?)
    }

    /// Creates a part with its imports filled.
    pub fn create<P: Part>(&self) -> Result<P> {
        tab_core::part::create(&self.container)
    }

    /// The calls that parts have made to the shell so far.
    pub fn record(&self) -> Record {
        self.shell.record.lock().clone()
    }

    /// The folder that [`Storage::data_dir`] gives.
    pub fn data_dir(&self) -> &Path {
        self.shell.folder.path()
    }

    /// Makes the next file dialog return `path`. Otherwise the dialog is cancelled.
    pub fn answer_dialog(&self, path: impl Into<PathBuf>) {
        self.shell.dialog_answers.lock().push_back(path.into());
    }

    /// Makes [`FileDialogs::granted_folder`] return `folder` for `key`, as if the user had chosen it
    /// in an earlier run. `None` is as if they had removed the permission.
    pub fn set_granted_folder(&self, key: &str, folder: Option<PathBuf>) {
        let mut folders = self.shell.granted_folders.lock();
        match folder {
            Some(folder) => folders.insert(key.into(), folder),
            None => folders.remove(key),
        };
    }

    /// Sets the contents of the file that [`Terminal::input`] returns. By default it is empty.
    pub fn set_input(&self, contents: impl Into<Vec<u8>>) {
        *self.shell.input.lock() = contents.into();
    }

    /// The container itself, to add or remove parts while a tab runs.
    pub fn container(&self) -> &Container {
        &self.container
    }

    fn apply(self, batch: Batch) -> Self {
        self.container.apply(batch).unwrap_or_else(|error| panic!("{error}"));
        self
    }
}

impl Default for TestHost {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(feature = "_tabs")]
impl TestHost {
    /// Creates a tab and draws it, in the dark theme at 900 by 640. It panics if that fails.
    pub fn tab<P: Part + Tab>(&self) -> Harness<'static, P> {
        let tab =
            self.create::<P>().unwrap_or_else(|error| panic!("cannot create the tab: {error}"));
        let builder = Harness::builder().with_size([900.0, 640.0]).allow_missing_glyphs();
        let builder = builder.with_context_setup(|context| {
            fonts::install(context);
            theme::apply(context, theme::tokens(true));
        });
        builder.build_ui_state(|ui, tab: &mut P| tab.ui(ui), tab)
    }
}

/// Draws frames until some widget's label contains `text`, as background work finishes.
///
/// It panics after 30 seconds.
#[cfg(feature = "_tabs")]
#[track_caller]
pub fn wait_for<State>(tab: &mut Harness<'_, State>, text: &str) {
    let start = std::time::Instant::now();
    loop {
        tab.step();
        if tab.query_all_by_label_contains(text).next().is_some() {
            return;
        }
        assert!(start.elapsed().as_secs() < 30, "{text:?} did not appear in {:#?}", tab.root());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
}

impl Logger for FakeShell {
    fn log(&self, _: Level, message: &str) -> Result<()> {
        self.record.lock().log.push(message.into());
        Ok(())
    }
}

impl Storage for FakeShell {
    fn data_dir(&self) -> Result<PathBuf> {
        Ok(self.folder.path().into())
    }

    fn get(&self, key: &str) -> Result<Option<serde_json::Value>> {
        Ok(self.settings.lock().get(key).filter(|value| !value.is_null()).cloned())
    }

    fn set(&self, key: &str, value: serde_json::Value) -> Result<()> {
        self.settings.lock().insert(key.into(), value);
        Ok(())
    }
}

impl Navigation for FakeShell {
    fn open(&self, tab: &str, location: Option<String>) -> Result<()> {
        self.record.lock().opened.push((tab.into(), location));
        Ok(())
    }

    fn set_badge(&self, tab: &str, text: Option<String>) -> Result<()> {
        let badges = &mut self.record.lock().badges;
        match text {
            Some(text) => badges.insert(tab.into(), text),
            None => badges.remove(tab),
        };
        Ok(())
    }
}

impl Notifications for FakeShell {
    fn notify(&self, notification: Notification) -> Result<()> {
        self.record.lock().notifications.push(notification);
        Ok(())
    }
}

impl FileDialogs for FakeShell {
    fn open_file(&self, _: FileDialog) -> Result<Option<PathBuf>> {
        Ok(self.dialog_answers.lock().pop_front())
    }

    fn save_file(&self, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.open_file(dialog)
    }

    fn pick_folder(&self, dialog: FileDialog) -> Result<Option<PathBuf>> {
        self.open_file(dialog)
    }

    fn request_folder(
        &self,
        key: &str,
        _: FileAccess,
        dialog: FileDialog,
    ) -> Result<Option<PathBuf>> {
        let folder = self.open_file(dialog)?;
        if let Some(folder) = &folder {
            self.granted_folders.lock().insert(key.into(), folder.clone());
        }
        Ok(folder)
    }

    fn granted_folder(&self, key: &str) -> Result<Option<PathBuf>> {
        Ok(self.granted_folders.lock().get(key).cloned())
    }
}

impl Terminal for FakeShell {
    fn input(&self) -> Result<PathBuf> {
        let file = self.folder.path().join("standard input");
        std::fs::write(&file, &*self.input.lock())?;
        Ok(file)
    }
}

impl Pictures for FakeShell {
    fn readable(&self, path: &Path) -> Result<PathBuf> {
        Ok(path.into())
    }
}

impl PluginAccess for FakeShell {
    fn current(&self) -> Result<AccessInfo> {
        Ok(AccessInfo::default())
    }
}
