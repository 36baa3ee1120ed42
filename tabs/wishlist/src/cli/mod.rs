//! `tabshell wishlist ...`

mod arguments;
mod import;
mod list;
mod restore;
mod terminal;
#[cfg(test)]
mod tests;

use clap::Parser as _;
use jiff::Timestamp;
use std::path::Path;
use tab_contracts::{GameLibrary, title_key};
use tab_sdk::prelude::*;

use crate::export::{Format, export};
use crate::import::{Source, amount};
use crate::model::{Wish, steam_appid_in};
use crate::ownership::Ownership;
use crate::parts::WishlistStore;
use crate::store::Store;
use crate::text::{counted, quoted};
use arguments::{Add, Command};
use terminal::escaped;

#[derive(Part)]
#[export(Subcommand, command = "wishlist", about = "List, edit, import and export the wishlist")]
pub struct WishlistCommand {
    #[import]
    wishlist: Import<WishlistStore>,
    /// Lazy, so that only `list` starts the Games plugin.
    #[import]
    library: Option<Lazy<dyn GameLibrary>>,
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
        let is_csv = matches!(&command,
            Command::Export { file, format: Some(Format::Csv) } if is_standard(file, "/dev/stdout"));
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
            Command::Add(arguments) => self.changing(|store| add(store, arguments)),
            Command::Remove { game } => self.changing(|store| remove(store, &game)),
            Command::Import(arguments) => self.changing(|store| {
                let source = Source::read(&arguments.file, arguments.file.display())?;
                import::run(store, &source, &arguments)
            }),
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

    fn list(&self, store: &Store, json: bool) -> Result<CommandOutput> {
        let snapshot = store.snapshot();
        let library = self.library.as_ref().filter(|_| !snapshot.items.is_empty());
        let (games, warning) = match library.map(|library| library.get()?.games()) {
            Some(Err(error)) => {
                let warning = format!("warning: cannot tell which games are owned: {error}\n");
                (Vec::new(), warning)
            }
            games => (games.and_then(Result::ok).unwrap_or_default(), String::new()),
        };
        let (items, ownership) = (snapshot.in_order(), Ownership::new(games));
        let text =
            if json { list::json(&items, &ownership)? } else { list::table(&items, &ownership) };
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
    Ok(said(&format!("Exported {games} to {}.", file.display())))
}

fn add(store: &Store, arguments: Add) -> Result<CommandOutput> {
    let context = amount::Context { stated: arguments.currency, ..Default::default() };
    let price = arguments.target.map(|text| amount::parse(&text, context));
    let price = price.transpose().map_err(|it| Error::new(it.message))?;
    let wish = Wish {
        steam_appid: arguments.steam_appid,
        priority: arguments.priority,
        target: price.map(|(amount, _)| amount),
        currency: price.map_or(arguments.currency, |(_, currency)| currency),
        link: arguments.link.unwrap_or_default(),
        notes: arguments.notes.unwrap_or_default(),
        tags: arguments.tags,
        ..Wish::titled(&arguments.title)
    };
    let wish = wish.cleaned().map_err(Error::new)?;
    let mut output = said(&format!("Added {}.", wish.name()));
    if wish.target.is_some() && wish.currency.is_none() {
        output.stderr =
            "warning: a target without --currency is never compared with a price\n".into();
    }
    store.write(|edit| edit.add(wish))?;
    Ok(output)
}

/// A title comes before an id, because `1942` is a game.
fn remove(store: &Store, game: &str) -> Result<CommandOutput> {
    let snapshot = store.snapshot();
    let (key, appid) = (title_key(game), steam_appid_in(game).or(game.parse().ok()));
    let items = || snapshot.items.iter().cloned();
    let mut found: Vec<_> = items().filter(|it| title_key(&it.wish.name()) == key).collect();
    if found.is_empty() && appid.is_some() {
        found.extend(items().filter(|item| item.wish.steam_appid == appid));
    }
    match found.as_slice() {
        [item] => {
            store.write(|edit| edit.remove(&found, Timestamp::now()))?;
            Ok(said(&format!("Removed {}.", item.wish.name())))
        }
        [] => Err(Error::new(format!(
            "{} is not on the wishlist. See `tabshell wishlist list`.",
            quoted(game)
        ))),
        several => {
            let ids = several.iter().filter_map(|item| item.wish.steam_appid);
            let ids: Vec<_> = ids.map(|appid| appid.to_string()).collect();
            Err(Error::new(format!(
                "{} games are called {}. Give the Steam app id instead: {}.",
                several.len(),
                quoted(game),
                ids.join(" or ")
            )))
        }
    }
}
