//! The `tabshell wishlist` command.
//!
//! [`WishlistCommand`] parses the `arguments`, opens the database, and calls the module for the
//! subcommand. It escapes the output for the terminal.

mod arguments;
mod check;
mod game_printer;
mod games;
mod import;
mod output;
mod restore;
mod settings;
#[cfg(test)]
mod tests;

use clap::Parser as _;
use jiff::Timestamp;
use std::cell::LazyCell;
use std::path::Path;
use std::sync::Arc;
use tab_contracts::{GameLibrary, PriceSource};
use tab_sdk::prelude::*;
use tab_sdk::services::{FileArgument, Terminal};

use crate::database::Database;
use crate::export::{Format, export};
use crate::import::ImportSource;
use crate::ownership::Ownership;
use crate::parts::{WishlistStore, notifications_for};
use crate::prices;
use crate::services::Steam;
use crate::text::format_count;
use arguments::{Check, Command, Import as ImportArguments};
use output::success_line;
use tab_kit::text::escape_output;

/// The `wishlist` subcommand.
#[derive(Part)]
#[export(Subcommand, command = "wishlist", about = "List, edit, import and export the wishlist")]
pub struct WishlistCommand {
    #[import]
    wishlist: Import<WishlistStore>,
    /// This import is lazy, so that other plugins start only for commands that need them.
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
                return Ok(CommandOutput::new(2, "", escape_output(&usage.to_string())));
            }
            Err(help) => return Ok(CommandOutput::new(0, help.to_string(), "")),
        };
        // CSV has no escape syntax, so escaping would corrupt an export.
        let is_csv = matches!(command, Command::Export { format: Some(Format::Csv), .. });
        let output =
            self.perform(command).map_err(|it| Error::new(escape_output(&it.to_string())))?;
        let stdout = if is_csv { output.stdout } else { escape_output(&output.stdout) };
        Ok(CommandOutput::new(output.status, stdout, escape_output(&output.stderr)))
    }

    fn file_arguments(&self, arguments: Vec<String>) -> Result<Vec<FileArgument>> {
        Ok(match Command::try_parse_from(arguments) {
            Ok(Command::Import(import)) if !is_standard_stream(&import.file, "/dev/stdin") => {
                vec![FileArgument::read(import.file)]
            }
            Ok(Command::Export { file, .. }) if !is_standard_stream(&file, "/dev/stdout") => {
                vec![FileArgument::write(file)]
            }
            // `run` reports a mistake in the arguments.
            _ => Vec::new(),
        })
    }
}

impl WishlistCommand {
    fn perform(&self, command: Command) -> Result<CommandOutput> {
        match command {
            Command::List { json } => self.with_database(|database| self.list(database, json)),
            Command::Export { file, format } => {
                self.with_database(|database| run_export(database, &file, format))
            }
            Command::Add(arguments) => {
                self.with_database_and_backup(|database| games::add(database, arguments))
            }
            Command::Remove { game } => {
                self.with_database_and_backup(|database| games::remove(database, &game))
            }
            Command::Import(arguments) => {
                self.with_database_and_backup(|database| self.import(database, &arguments))
            }
            Command::Check(arguments) => {
                self.with_database_and_backup(|database| self.check(database, &arguments))
            }
            Command::Match { game } => self.with_database_and_backup(|database| {
                check::match_titles(database, &self.steam, game.as_deref())
            }),
            Command::Settings(arguments) => self.with_database(|database| {
                settings::run(&self.wishlist, &self.sources(database).0, &arguments)
            }),
            Command::Restore { list: true, .. } => restore::list(&self.wishlist.folder()?),
            Command::Restore { number, list: false } => {
                restore::run(&self.wishlist.folder()?, number)
            }
        }
    }

    /// Opens the database for a command, and mentions the latest backup if the wishlist is broken
    /// or lost.
    fn with_database(
        &self,
        run: impl FnOnce(&Database) -> Result<CommandOutput>,
    ) -> Result<CommandOutput> {
        let database = self.wishlist.try_get().map_err(|failure| match failure.backup {
            Some(backup) => Error::new(format!("{} {}", failure.error, restore::hint(&backup))),
            None => failure.error,
        })?;
        let offered_backup = database.backup_to_offer();
        let mut output = run(&database)?;
        if let Some(backup) = offered_backup {
            output.stderr += &format!("note: this is a new wishlist. {}\n", restore::hint(&backup));
        }
        Ok(output)
    }

    /// Like [`Self::with_database`], and takes a backup if the command changed the wishlist.
    fn with_database_and_backup(
        &self,
        run: impl FnOnce(&Database) -> Result<CommandOutput>,
    ) -> Result<CommandOutput> {
        self.with_database(|database| {
            let before = database.snapshot().revision;
            let mut output = run(database)?;
            if database.snapshot().revision != before
                && let Err(error) = database.back_up(Timestamp::now())
            {
                output.stderr +=
                    &format!("warning: the change is saved, but no backup was taken: {error}\n");
            }
            Ok(output)
        })
    }

    fn import(&self, database: &Database, arguments: &ImportArguments) -> Result<CommandOutput> {
        let file = &arguments.file;
        if let Some(profile) = import::parse_profile_argument(file) {
            let output = import::from_steam(database, &self.steam, &profile, arguments)?;
            self.wishlist.sync_background_flag()?;
            return Ok(output);
        }
        if file.to_str().is_some_and(|it| it.starts_with("http://") || it.starts_with("https://")) {
            return Err(Error::new(
                "That address is no Steam profile or wishlist. To add one game, use \
                 `tabshell wishlist add`; to import another page, save it as a file.",
            ));
        }
        let source = if is_standard_stream(file, "/dev/stdin") {
            ImportSource::read(&self.terminal.input()?, "standard input")?
        } else {
            ImportSource::read(file, file.display())?
        };
        import::from_source(database, &source, arguments)
    }

    fn sources(&self, database: &Database) -> (Vec<prices::DescribedSource>, Vec<String>) {
        let imported = self.sources.iter().filter_map(prices::ImportedSource::create).collect();
        prices::DescribedSource::describe_all(imported, database)
    }

    fn check(&self, database: &Database, arguments: &Check) -> Result<CommandOutput> {
        let (sources, errors) = self.sources(database);
        // The list may be empty until the followed wishlist is synced, so this is loaded late.
        let library = LazyCell::new(|| self.ownership(database));
        let load_ownership = || library.0.clone();
        let mut outcome = check::run(database, &self.steam, &sources, &load_ownership, arguments)?;
        outcome.failures.extend(errors.into_iter().map(prices::Failure::general));
        let (ownership, mut warnings) = (*library).clone();
        for notification in notifications_for(&outcome.alerts) {
            if let Err(error) = self.notifications.notify(notification) {
                warnings += &format!("warning: cannot send a notification: {error}\n");
            }
        }
        let mut output = check::print(database, &outcome, &ownership, arguments.json)?;
        output.stderr += &warnings;
        Ok(output)
    }

    /// Loads the game library. The string is a warning if that fails, and is empty otherwise.
    fn ownership(&self, database: &Database) -> (Arc<Ownership>, String) {
        if database.snapshot().items.is_empty() {
            return (Arc::default(), String::new());
        }
        match self.library.as_ref().map(|library| library.get()?.games()).transpose() {
            Ok(games) => (Arc::new(Ownership::new(games.unwrap_or_default())), String::new()),
            Err(error) => {
                (Arc::default(), format!("warning: cannot tell which games are owned: {error}\n"))
            }
        }
    }

    fn list(&self, database: &Database, json: bool) -> Result<CommandOutput> {
        let snapshot = database.snapshot();
        let (ownership, warning) = self.ownership(database);
        let rule = snapshot.settings.deal_rule(Timestamp::now());
        let printer = game_printer::GamePrinter {
            ownership: &ownership,
            rule,
            market: snapshot.settings.market(),
            alerts: None,
        };
        let text = match snapshot.in_order().as_slice() {
            items if json => printer.json(items)?,
            [] => "The wishlist is empty. Add to it with `tabshell wishlist add` or `import`.\n"
                .into(),
            items => printer.table(items),
        };
        Ok(CommandOutput::new(0, text, warning))
    }
}

/// Whether `file` names standard input or output. The device cannot simply be opened, because the
/// plugin runs in its own process, with its own streams.
fn is_standard_stream(file: &Path, device: &str) -> bool {
    file == Path::new("-") || file == Path::new(device)
}

fn run_export(database: &Database, file: &Path, format: Option<Format>) -> Result<CommandOutput> {
    let snapshot = database.snapshot();
    if is_standard_stream(file, "/dev/stdout") {
        let mut text = Vec::new();
        format.unwrap_or(Format::Json).write(&snapshot, &mut text)?;
        return Ok(CommandOutput::new(0, String::from_utf8(text)?, ""));
    }
    let format = match format {
        Some(format) => format,
        None => Format::from_extension(file)?,
    };
    export(&snapshot, file, format)?;
    let games = format_count(snapshot.items.len(), "game");
    Ok(success_line(&escape_output(&format!("Exported {games} to {}.", file.display()))))
}
