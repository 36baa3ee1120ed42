use serde::{Deserialize, Serialize};
use std::{path::PathBuf, sync::Arc};
use tab_sdk::{prelude::*, testing};

#[derive(Default, Serialize, Deserialize)]
pub struct Note(String);

#[contract(id = "org.example.notes", version = 2)]
pub trait Notes {
    fn add(&self, note: Note) -> Result<()>;
    #[deadline(secs = 60)]
    fn search(&self, _words: &str) -> Result<Vec<Note>> {
        Ok(Vec::new())
    }
    fn added(&self) -> &Event<Note>;
}

#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(Self)]
#[export(Notes, name = "main", order = 1)]
#[export(Startup, when = "sync")]
#[export(Subcommand, command = "notes", about = "Notes")]
#[export(ActionSource)]
pub struct Store {
    added: Event<Note>,
}

impl Store {
    fn new(storage: Import<dyn Storage>, container: ContainerHandle) -> Result<Self> {
        let _: PathBuf = storage.data_dir()?;
        storage.set("key", storage.get("key")?.unwrap_or_default())?;
        storage.save("count", &storage.load::<u32>("count")?)?;
        container.upgrade()?.get::<dyn Logger>()?.log(Level::Warning, "text")?;
        Ok(Self { added: Event::default() })
    }
}

impl Notes for Store {
    fn add(&self, note: Note) -> Result<()> {
        self.added.emit(note);
        tab_sdk::wake();
        Ok(())
    }

    fn added(&self) -> &Event<Note> {
        &self.added
    }
}

impl Startup for Store {
    fn start(&self) -> Result<()> {
        Err(Error::new("no"))
    }
}

impl Subcommand for Store {
    fn run(&self, arguments: Vec<String>) -> Result<CommandOutput> {
        let CommandOutput { status, stdout, stderr, .. } =
            CommandOutput::new(0, arguments.concat(), "");
        Ok(CommandOutput::new(status, stdout, stderr))
    }
}

impl ActionSource for Store {
    fn actions(&self, query: &str) -> Result<Vec<Action>> {
        let Action { id, title, icon, .. } = Action::new("id", query, "play");
        Ok(vec![Action::new(id, title, icon)])
    }

    fn perform(&self, _: &str) -> Result<()> {
        Ok(())
    }
}

#[derive(Part)]
#[part(non_shared)]
#[export(Tab, title = "Page", icon = "hand", order = 5, padded = false)]
pub struct Page {
    #[import]
    log: Import<dyn Logger>,
    #[import]
    navigation: Option<Import<dyn Navigation>>,
    #[import]
    notifications: Lazy<dyn Notifications>,
    #[import]
    dialogs: Import<dyn FileDialogs>,
    #[import(name = "main")]
    notes: Import<dyn Notes>,
    #[import]
    all: Many<Lazy<dyn Notes>>,
    #[import]
    fresh: Option<Factory<dyn Notes>>,
    #[import]
    store: Import<Store>,
    #[state]
    text: String,
    work: Background<Option<PathBuf>>,
    subscription: Option<Subscription>,
}

impl Page {
    fn act(&mut self) -> Result<()> {
        self.log.info(1);
        self.log.warn("two");
        self.log.error(3.0);
        if let Some(navigation) = &self.navigation {
            navigation.open("tab", Some("place".into()))?;
            navigation.set_badge("tab", None)?;
        }
        let notification = Notification::new(Level::Info, "title").body("body").link("tab", None);
        let Notification { level: Level::Info | Level::Warning | Level::Error, .. } = notification;
        let _ =
            (&notification.title, &notification.body, &notification.tab, &notification.location);
        self.notifications.get()?.notify(notification)?;

        let dialog = FileDialog::new("title").filter("Text", &["txt"]).file_name("a.txt");
        let _ = (&dialog.title, &dialog.filters, &dialog.file_name);
        self.dialogs.save_file(dialog.clone())?;
        self.dialogs.pick_folder(dialog.clone())?;
        let dialogs = self.dialogs.clone();
        self.work.start(move || dialogs.open_file(dialog));
        let _: Option<&Result<_>> = self.work.track(self.notes.added().count(), || Ok(None));
        let _: (bool, bool) = (self.work.is_running(), self.work.get().is_some());
        self.subscription = Some(self.notes.added().subscribe(|_: &Note| ()));
        self.work.take().transpose().map(drop)
    }
}

impl Tab for Page {
    fn ui(&mut self, ui: &mut egui::Ui) {
        use ErrorKind::{Failed, Malformed, Panicked, Timeout, Unavailable, Unsupported};
        if let Err(error) = self.act()
            && let Failed | Malformed | Panicked | Timeout | Unavailable | Unsupported =
                error.kind()
        {
            ui.label(error.to_string());
        }
    }

    fn navigate(&mut self, location: &str) {
        self.text = location.into();
    }
}

/// An author's fake of the shell's services, so their traits must gain no required method.
struct Fake;

impl Logger for Fake {
    fn log(&self, _: Level, _: &str) -> Result<()> {
        Ok(())
    }
}

impl Storage for Fake {
    fn data_dir(&self) -> Result<PathBuf> {
        Ok(PathBuf::new())
    }

    fn get(&self, _: &str) -> Result<Option<serde_json::Value>> {
        Ok(None)
    }

    fn set(&self, _: &str, _: serde_json::Value) -> Result<()> {
        Ok(())
    }
}

impl Navigation for Fake {
    fn open(&self, _: &str, _: Option<String>) -> Result<()> {
        Ok(())
    }

    fn set_badge(&self, _: &str, _: Option<String>) -> Result<()> {
        Ok(())
    }
}

impl Notifications for Fake {
    fn notify(&self, _: Notification) -> Result<()> {
        Ok(())
    }
}

impl FileDialogs for Fake {
    fn open_file(&self, _: FileDialog) -> Result<Option<PathBuf>> {
        Ok(None)
    }

    fn save_file(&self, _: FileDialog) -> Result<Option<PathBuf>> {
        Ok(None)
    }

    fn pick_folder(&self, _: FileDialog) -> Result<Option<PathBuf>> {
        Ok(None)
    }
}

fn a_test() -> Result<()> {
    use testing::Queryable as _;
    let host = testing::TestHost::new().with::<dyn Logger>(Arc::new(Fake)).with_part::<Store>();
    host.answer_dialog(host.data_dir());
    let (_, _, _) = (host.get::<Store>()?, host.create::<Page>()?, host.container().graph());
    let mut tab: testing::Harness<'static, Page> = host.tab();
    tab.get_by_label("Greet").click();
    testing::wait_for(&mut tab, "Hello");
    let testing::Record { log: _, notifications: _, opened: _, badges: _, .. } = host.record();
    Ok(())
}
