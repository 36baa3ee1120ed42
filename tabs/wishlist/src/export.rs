//! Writes the wishlist as CSV or JSON, in forms that import reads back whole.

use jiff::civil::Date;
use serde::Serialize;
use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};
use crate::model::{Currency, Priority, Wish, money};
use crate::store::Snapshot;

/// The value of `format` in an exported JSON file.
pub const JSON_FORMAT: &str = "tabshell-wishlist";
pub const JSON_VERSION: u64 = 1;
pub const CSV_HEADER: [&str; 9] = [
    "title",
    "priority",
    "target_price",
    "currency",
    "steam_appid",
    "link",
    "notes",
    "tags",
    "added",
];

/// A wish as JSON.
#[derive(Serialize)]
pub struct Record<'a> {
    pub title: Cow<'a, str>,
    priority: Priority,
    target_price: Option<String>,
    currency: Option<Currency>,
    steam_appid: Option<u32>,
    link: &'a str,
    notes: &'a str,
    tags: &'a [String],
    added: Date,
}

impl<'a> From<&'a Wish> for Record<'a> {
    fn from(wish: &'a Wish) -> Self {
        Self {
            title: wish.title.as_str().into(),
            priority: wish.priority,
            target_price: wish.target.map(money::unambiguous),
            currency: wish.currency,
            steam_appid: wish.steam_appid,
            link: &wish.link,
            notes: &wish.notes,
            tags: &wish.tags,
            added: wish.added,
        }
    }
}

/// Writes the list to `path`, which is replaced only once the new file is complete.
pub fn export(snapshot: &Snapshot, path: &Path) -> Result<()> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let write = match extension.to_str() {
        Some("csv") => write_csv,
        Some("json") => write_json,
        _ => {
            return Err(Error::Invalid(format!(
                "Cannot tell which format to write to {}. End the name in .csv or .json.",
                path.display()
            )));
        }
    };
    let items = snapshot.in_order();
    let wishes: Vec<_> = items.iter().map(|item| &item.wish).collect();
    replace_file(path, |out| write(&wishes, out)).map_err(|source| Error::Write {
        path: path.to_owned(),
        // Only the kind: the full error names the temporary file, which means nothing to the user.
        source: source.kind().into(),
    })
}

fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // Writes through a symbolic link, as opening the path would.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
    // Created as any file is, where a temporary one would be private to the user.
    let mut file =
        tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    if let Ok(existing) = path.metadata() {
        if existing.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        file.as_file().set_permissions(existing.permissions())?;
    }
    let mut out = BufWriter::new(file.as_file_mut());
    write(&mut out)?;
    out.into_inner()?.sync_all()?;
    file.persist(&path)?;
    Ok(())
}

fn write_json(wishes: &[&Wish], out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct File<'a> {
        format: &'static str,
        version: u64,
        items: Vec<Record<'a>>,
    }
    let file = File {
        format: JSON_FORMAT,
        version: JSON_VERSION,
        items: wishes.iter().map(|wish| Record::from(*wish)).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &file)?;
    writeln!(out)
}

fn write_csv(wishes: &[&Wish], out: &mut dyn Write) -> io::Result<()> {
    // Excel reads UTF-8 only after a byte-order mark.
    write!(out, "\u{feff}{}\r\n", CSV_HEADER.join(","))?;
    let mut csv = csv::WriterBuilder::new()
        // A spreadsheet that also splits at semicolons must not find a formula inside a cell.
        .quote_style(csv::QuoteStyle::Always)
        .terminator(csv::Terminator::CRLF)
        .from_writer(out);
    for wish in wishes {
        let cells: [&str; 9] = [
            &wish.title,
            &wish.priority.label().to_lowercase(),
            &wish.target.map(money::unambiguous).unwrap_or_default(),
            wish.currency.map_or("", |currency| currency.code()),
            &wish.steam_appid.map_or(String::new(), |id| id.to_string()),
            &wish.link,
            &wish.notes,
            &wish.tags.join(", "),
            &wish.added.to_string(),
        ];
        csv.write_record(cells.map(guard_formula))?;
    }
    csv.flush()
}

/// Looks past apostrophes, so that a text that itself starts with `'=` survives the round trip.
fn starts_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

fn guard_formula(cell: &str) -> String {
    let guard = if starts_formula(cell) { "'" } else { "" };
    format!("{guard}{cell}")
}

/// Removes the apostrophe that export puts before a would-be formula.
pub fn unguard_formula(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| starts_formula(rest)).unwrap_or(cell)
}
