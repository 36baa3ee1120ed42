//! `tabshell wishlist ...`

mod arguments;
mod check;
mod games;
mod import;
mod list;
mod restore;
mod settings;
mod terminal;
#[cfg(test)]
mod tests;

use clap::Parser as _;
use jiff::Timestamp;
use std::path::Path;
use tab_contracts::{GameLibrary, PriceSource};
use tab_sdk::prelude::*;
use tab_sdk::services::Terminal;

use crate::export::{Format, export};
use crate::import::Source;
use crate::ownership::Ownership;
use crate::parts::{WishlistStore, announcements};
use crate::prices;
use crate::services::Steam;
use crate::store::Store;
use crate::text::counted;
use arguments::{Check, Command, Import as ImportArguments};
use terminal::escaped;

#[derive(Part)]
#[export(Subcommand, command = "wishlist", about = "List, edit, import and export the wishlist")]
pub struct WishlistCommand {
    #[import]
    wishlist: Import<WishlistStore>,
    /// Lazy, so that only a command that needs them starts other plugins.
    #[import]
    library: Option<Lazy<dyn GameLibrary>>,
    #[import]
    sources: Many<Lazy<dyn PriceSource>>,
    #[import]
    steam: Import<Steam>,
    #[import]
    terminal: Import<dyn Terminal>,
    #[import]
    notifications: Import<dyn Notifications>,
}

impl Subcommand for WishlistCommand {
    fn run(&self, arguments: Vec<String>) -> Result<CommandOutput> {
        let command = match Command::try_parse_from(arguments) {
            Ok(command) => command,
            Err(usage) if usage.use_stderr() => {
                return Ok(CommandOutput::new(2, "", escaped(&usage.to_string())));
            }
            Err(help) => return Ok(CommandOutput::new(0, help.to_string(), "")),
        };
        // CSV has no escapes, and must come back whole.
        let is_csv = matches!(command, Command::Export { format: Some(Format::Csv), .. });
        let output = self.perform(command).map_err(|it| Error::new(escaped(&it.to_string())))?;
        let stdout = if is_csv { output.stdout } else { escaped(&output.stdout) };
        Ok(CommandOutput::new(output.status, stdout, escaped(&output.stderr)))
    }
}

impl WishlistCommand {
    fn perform(&self, command: Command) -> Result<CommandOutput> {
        match command {
            Command::List { json } => self.reading(|store| self.list(store, json)),
            Command::Export { file, format } => self.reading(|store| write(store, &file, format)),
            Command::Add(arguments) => self.changing(|store| games::add(store, arguments)),
            Command::Remove { game } => self.changing(|store| games::remove(store, &game)),
            Command::Import(arguments) => self.changing(|store| self.import(store, &arguments)),
            Command::Check(arguments) => self.changing(|store| self.check(store, &arguments)),
            Command::Match { game } => {
                self.changing(|store| check::match_titles(store, &self.steam, game.as_deref()))
            }
            Command::Settings(given) => {
                self.reading(|_| settings::run(&self.wishlist, &self.sources().0, &given))
            }
            Command::Restore { number, list } => {
                restore::run(&self.wishlist.folder()?, number, list)
            }
        }
    }

    /// Opens the wishlist for a command, and offers the latest backup if it is broken or gone.
    fn reading(&self, run: impl FnOnce(&Store) -> Result<CommandOutput>) -> Result<CommandOutput> {
        let store = self.wishlist.try_get().map_err(|failure| match failure.backup {
            Some(backup) => Error::new(format!("{} {}", failure.error, restore::offer(&backup))),
            None => failure.error,
        })?;
        let orphaned = store.backup_of_lost_list();
        let mut output = run(&store)?;
        if let Some(backup) = orphaned {
            output.stderr +=
                &format!("note: this is a new wishlist. {}\n", restore::offer(&backup));
        }
        Ok(output)
    }

    fn changing(&self, run: impl FnOnce(&Store) -> Result<CommandOutput>) -> Result<CommandOutput> {
        self.reading(|store| {
            let before = store.snapshot().revision;
            let mut output = run(store)?;
            if store.snapshot().revision != before
                && let Err(error) = store.back_up(Timestamp::now())
            {
                output.stderr +=
                    &format!("warning: the change is saved, but no backup was taken: {error}\n");
            }
            Ok(output)
        })
    }

    fn import(&self, store: &Store, arguments: &ImportArguments) -> Result<CommandOutput> {
        let file = &arguments.file;
        if let Some(profile) = import::profile_in(file) {
            let output = import::from_steam(store, &self.steam, &profile, arguments)?;
            self.wishlist.mirror_settings()?;
            return Ok(output);
        }
        if file.to_str().is_some_and(|it| it.starts_with("http://") || it.starts_with("https://")) {
            return Err(Error::new(
                "That address is no Steam profile or wishlist. To add one game, use \
                 `tabshell wishlist add`; to import another page, save it as a file.",
            ));
        }
        let source = match is_standard(file, "/dev/stdin") {
            true => Source::read(&self.terminal.input()?, "standard input")?,
            false => Source::read(file, file.display())?,
        };
        import::from_source(store, &source, arguments)
    }

    fn sources(&self) -> (Vec<prices::Source>, Vec<String>) {
        // `tabshell why` says why a source could not be created.
        prices::Source::describe_all(self.sources.iter().filter_map(|it| it.get().ok()).collect())
    }

    fn check(&self, store: &Store, arguments: &Check) -> Result<CommandOutput> {
        let (sources, problems) = self.sources();
        let mut outcome = check::run(store, &self.steam, &sources, arguments)?;
        outcome.problems.extend(problems);
        let (ownership, mut warnings) = self.ownership(store);
        for notification in announcements(&outcome.alerts) {
            if let Err(error) = self.notifications.notify(notification) {
                warnings += &format!("warning: cannot send a notification: {error}\n");
            }
        }
        let mut output = check::print(store, &outcome, &ownership, arguments.json)?;
        output.stderr += &warnings;
        Ok(output)
    }

    /// With a warning, if the library cannot be read.
    fn ownership(&self, store: &Store) -> (Ownership, String) {
        let library = self.library.as_ref().filter(|_| !store.snapshot().items.is_empty());
        match library.map(|library| library.get()?.games()).transpose() {
            Ok(games) => (Ownership::new(games.unwrap_or_default()), String::new()),
            Err(error) => (
                Ownership::default(),
                format!("warning: cannot tell which games are owned: {error}\n"),
            ),
        }
    }

    fn list(&self, store: &Store, json: bool) -> Result<CommandOutput> {
        let (snapshot, (ownership, warning)) = (store.snapshot(), self.ownership(store));
        let rule = snapshot.settings.deal_rule(Timestamp::now());
        let view = list::View { ownership: &ownership, rule, alerts: None };
        let text = match snapshot.in_order().as_slice() {
            items if json => view.json(items)?,
            [] => "The wishlist is empty. Add to it with `tabshell wishlist add` or `import`.\n"
                .into(),
            items => view.table(items),
        };
        Ok(CommandOutput::new(0, text, warning))
    }
}

fn said(line: &str) -> CommandOutput {
    CommandOutput::new(0, format!("{line}\n"), "")
}

/// The plugin runs in a process of its own, whose `/dev/stdin` is not the command's.
fn is_standard(file: &Path, device: &str) -> bool {
    file == Path::new("-") || file == Path::new(device)
}

fn write(store: &Store, file: &Path, format: Option<Format>) -> Result<CommandOutput> {
    let snapshot = store.snapshot();
    if is_standard(file, "/dev/stdout") {
        let mut text = Vec::new();
        format.unwrap_or(Format::Json).write(&snapshot, &mut text)?;
        return Ok(CommandOutput::new(0, String::from_utf8(text)?, ""));
    }
    export(&snapshot, file, format.map_or_else(|| Format::of(file), Ok)?)?;
    let games = counted(snapshot.items.len(), "game");
    Ok(said(&escaped(&format!("Exported {games} to {}.", file.display()))))
}
