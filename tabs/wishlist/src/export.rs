//! Writes the wishlist as CSV or JSON. Both formats can be imported again without loss.

use jiff::civil::Date;
use serde::Serialize;
use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::database::Snapshot;
use crate::error::{Error, Result};
use crate::model::{Currency, Priority, Wish, money};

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
/// A last column, written only when some game has a GOG id.
pub const CSV_GOG_HEADING: &str = "gog_id";

/// The file format of an export.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Csv,
    Json,
}

impl Format {
    /// Chooses the format by the file's extension.
    pub fn from_extension(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Ok(Self::Csv),
            Some("json") => Ok(Self::Json),
            _ => Err(Error::Invalid(format!(
                "Cannot tell which format to write to {}. End the name in .csv or .json.",
                path.display()
            ))),
        }
    }

    pub fn write(self, snapshot: &Snapshot, out: &mut dyn Write) -> io::Result<()> {
        let wishes: Vec<_> = snapshot.in_order().into_iter().map(|item| &item.wish).collect();
        match self {
            Self::Csv => write_csv(&wishes, out),
            Self::Json => write_json(&wishes, out),
        }
    }
}

/// A wish as JSON.
#[derive(Serialize)]
pub struct WishJson<'a> {
    pub title: Cow<'a, str>,
    priority: Priority,
    target_price: Option<String>,
    currency: Option<Currency>,
    steam_appid: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gog_id: Option<u32>,
    link: &'a str,
    notes: &'a str,
    tags: &'a [String],
    added: Date,
}

impl<'a> From<&'a Wish> for WishJson<'a> {
    fn from(wish: &'a Wish) -> Self {
        Self {
            title: wish.title.as_str().into(),
            priority: wish.priority,
            target_price: wish.target.map(money::format_unambiguous),
            currency: wish.currency,
            steam_appid: wish.steam_appid,
            gog_id: wish.gog_id,
            link: &wish.link,
            notes: &wish.notes,
            tags: &wish.tags,
            added: wish.added,
        }
    }
}

/// Writes the list to `path`, which is replaced only once the new file is complete.
pub fn export(snapshot: &Snapshot, path: &Path, format: Format) -> Result<()> {
    replace_file(path, |out| format.write(snapshot, out)).map_err(|source| Error::Write {
        path: path.to_owned(),
        // The full error may name the temporary file, which means nothing to the user.
        source: if source.raw_os_error().is_some() { source } else { source.kind().into() },
    })
}

fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // Writes through a symbolic link, as opening the path would.
    let path = dunce::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // If the folder is missing, this gives the operating system's own error message.
    folder.metadata()?;
    // `create_new` gives the usual permissions. A default temporary file is private to the user.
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
        items: Vec<WishJson<'a>>,
    }
    let file = File {
        format: JSON_FORMAT,
        version: JSON_VERSION,
        items: wishes.iter().map(|wish| WishJson::from(*wish)).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &file)?;
    writeln!(out)
}

fn write_csv(wishes: &[&Wish], out: &mut dyn Write) -> io::Result<()> {
    let has_gog = wishes.iter().any(|wish| wish.gog_id.is_some());
    let mut header = CSV_HEADER.to_vec();
    if has_gog {
        header.push(CSV_GOG_HEADING);
    }
    // Excel reads UTF-8 only after a byte-order mark.
    write!(out, "\u{feff}{}\r\n", header.join(","))?;
    let mut csv = csv::WriterBuilder::new()
        // A spreadsheet that also splits at semicolons must not find a formula inside a cell.
        .quote_style(csv::QuoteStyle::Always)
        .terminator(csv::Terminator::CRLF)
        .from_writer(out);
    for wish in wishes {
        let cells: [&str; 10] = [
            &wish.title,
            &wish.priority.label().to_lowercase(),
            &wish.target.map(money::format_unambiguous).unwrap_or_default(),
            wish.currency.map_or("", |currency| currency.code()),
            &wish.steam_appid.map_or(String::new(), |id| id.to_string()),
            &wish.link,
            &wish.notes,
            &wish.tags.join(", "),
            &wish.added.to_string(),
            &wish.gog_id.map_or(String::new(), |id| id.to_string()),
        ];
        csv.write_record(&cells.map(escape_formula)[..header.len()])?;
    }
    csv.flush()
}

/// Whether a spreadsheet would run the cell as a formula. Leading apostrophes are skipped, so that
/// text which itself starts with `'=` survives an export and import.
fn starts_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

fn escape_formula(cell: &str) -> String {
    if starts_formula(cell) { format!("'{cell}") } else { cell.to_owned() }
}

/// Removes the apostrophe that an export puts before text that looks like a formula.
pub fn unescape_formula(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| starts_formula(rest)).unwrap_or(cell)
}
