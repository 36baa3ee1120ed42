//! The shell's services and the test helpers that this release added, and the attributes that the
//! first release's sources leave out.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_sdk::{
    Part, Result, Tab,
    compose::Import,
    egui,
    services::{CommandOutput, Level, Notification, Notifications, Pictures, Subcommand, Terminal},
    testing::TestHost,
};

#[derive(Part)]
#[part(id = "Renamed")]
#[export(Tab, name = "settings", title = "Page")]
pub struct Page {
    #[import]
    pictures: Import<dyn Pictures>,
    #[import(requires = "key", non_shared)]
    notifications: Option<Import<dyn Notifications>>,
}

impl Page {
    fn act(&self) -> Result<()> {
        let assets: PathBuf = tab_sdk::assets_dir()?;
        let _: PathBuf = self.pictures.readable(&assets)?;
        let notification: Notification = Notification::new(Level::Info, "title").desktop();
        let _: bool = notification.desktop;
        Ok(())
    }
}

impl Tab for Page {
    fn ui(&mut self, ui: &mut egui::Ui) {
        crate::drawing::draw(ui);
    }
}

#[derive(Part)]
#[export(Subcommand, command = "read", about = "Prints its input", needs = "network")]
pub struct Command {
    #[import]
    terminal: Import<dyn Terminal>,
}

impl Subcommand for Command {
    fn run(&self, _: Vec<String>) -> Result<CommandOutput> {
        let file: PathBuf = self.terminal.input()?;
        Ok(CommandOutput::new(0, std::fs::read_to_string(file)?, ""))
    }
}

/// An author's fake of the new services, so their traits must gain no required method.
struct Fake;

impl Pictures for Fake {
    fn readable(&self, path: &Path) -> Result<PathBuf> {
        Ok(path.into())
    }
}

impl Terminal for Fake {
    fn input(&self) -> Result<PathBuf> {
        Ok(PathBuf::new())
    }
}

fn a_test() -> Result<CommandOutput> {
    let host = TestHost::default().with::<dyn Pictures>(Arc::new(Fake)).with_part::<Command>();
    host.set_input("text");
    host.set_input(vec![0u8]);
    host.get::<dyn Subcommand>()?.run(Vec::new())
}
