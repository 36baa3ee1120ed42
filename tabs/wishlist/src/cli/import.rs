//! `tabshell wishlist import`.

use std::path::Path;
use tab_sdk::prelude::*;

use super::arguments::Import;
use crate::database::Database;
use crate::import::{
    Ambiguity, Document, Field, FormatOverrides, ImportSource, Outcome, ParsedImport, Plan,
    ValueOptions, commit,
};
use crate::model::SteamProfile;
use crate::progress::Progress;
use crate::services::Steam;
use crate::steam_wishlist::{ImportMode, SteamWishlist, profile_name};
use crate::text::{format_count, format_number, quoted};

/// How many skipped or unreadable rows are listed, except in a dry run.
const MAX_ROWS_LISTED: usize = 20;

/// Parses the argument as a Steam profile, unless a file with that name exists.
pub fn parse_profile_argument(argument: &Path) -> Option<SteamProfile> {
    if argument.is_file() {
        return None;
    }
    SteamProfile::parse(argument.to_str()?)
}

pub fn from_steam(
    database: &Database,
    steam: &Steam,
    profile: &SteamProfile,
    arguments: &Import,
) -> Result<CommandOutput> {
    let progress = Progress::default();
    let list = SteamWishlist::fetch(database, steam, profile, &progress)?;
    let mode = if arguments.follow { ImportMode::Follow } else { ImportMode::Once };
    let save = |parsed: &ParsedImport| list.commit(database, parsed, mode, &progress);
    run(database, &list.document(), &profile_name(profile), arguments, save)
}

pub fn from_source(
    database: &Database,
    source: &ImportSource,
    arguments: &Import,
) -> Result<CommandOutput> {
    if arguments.follow {
        return Err(Error::new("Only a Steam profile can be followed. Leave out --follow."));
    }
    let overrides =
        FormatOverrides { encoding: arguments.encoding, columns: arguments.columns.clone() };
    let document = Document::parse(source, &overrides)?;
    if let Some(refusal) = &document.refusal {
        let headings: Vec<_> =
            document.columns.iter().take(12).map(|it| quoted(&it.heading)).collect();
        let headings = headings.join(", ");
        return Err(Error::new(format!(
            "{refusal} Pass --column COLUMN=title, with a number from 1 or one of {headings}."
        )));
    }
    let save = |parsed: &ParsedImport| commit(database, parsed, &Progress::default());
    run(database, &document, &source.name, arguments, save)
}

fn run(
    database: &Database,
    document: &Document,
    file: &str,
    arguments: &Import,
    save: impl FnOnce(&ParsedImport) -> crate::error::Result<Plan>,
) -> Result<CommandOutput> {
    let market = database.snapshot().settings.market();
    let currency = arguments.currency.map(|sign| sign.resolve(&[market.local]));
    let options = ValueOptions {
        dates: arguments.dates,
        decimal: arguments.decimal,
        currency: currency.transpose().map_err(Error::new)?,
        market,
    };
    let progress = Progress::default();
    let parsed = ParsedImport::new(document, options, &progress)?;
    let notes = format_notes(document, &parsed, arguments);

    if arguments.dry_run || !arguments.skip_invalid {
        let plan = Plan::new(&parsed, &database.snapshot(), &progress)?;
        let summary = plan.summary();
        let is_refused = summary.invalid > 0 && !arguments.skip_invalid;
        if arguments.dry_run {
            let rows: String = format_rows(&parsed, &plan, |_| true).collect();
            let stdout = format!("{rows}Dry run of {file} ({}): {summary}.\n", parsed.format);
            return Ok(CommandOutput::new(is_refused.into(), stdout, notes));
        }
        if is_refused {
            let rows =
                truncate_lines(format_rows(&parsed, &plan, |it| matches!(it, Outcome::Invalid(_))));
            let stderr = format!(
                "error: nothing was imported, because {} of {file} cannot be read.\n{rows}{notes}\
                 Correct the file, or pass --skip-invalid to import the rest.\n",
                format_count(summary.invalid, "row")
            );
            return Ok(CommandOutput::new(1, "", stderr));
        }
    }
    let plan = save(&parsed)?;
    let is_left_out = |it: &Outcome| matches!(it, Outcome::Skip(_) | Outcome::Invalid(_));
    let left_out = truncate_lines(format_rows(&parsed, &plan, is_left_out));
    let stdout = format!("Imported {file} ({}): {}.\n", parsed.format, plan.summary());
    Ok(CommandOutput::new(0, stdout, left_out + &notes))
}

/// The import's notices, and advice on the flags that resolve its ambiguities.
fn format_notes(document: &Document, parsed: &ParsedImport, arguments: &Import) -> String {
    let mut notes: Vec<_> = parsed.notices.iter().map(String::as_str).collect();
    notes.extend(parsed.ambiguities.iter().map(|it| flag_advice(*it)));
    let has_guesses =
        document.columns.iter().any(|it| matches!(it.field, None | Some(Field::Price)));
    if has_guesses && arguments.columns.is_empty() {
        notes.push("To read a column another way, pass --column COLUMN=FIELD.");
    }
    notes.iter().map(|note| format!("note: {note}\n")).collect()
}

fn flag_advice(ambiguity: Ambiguity) -> &'static str {
    match ambiguity {
        Ambiguity::DateOrder => "Pass --dates day-first or --dates month-first.",
        Ambiguity::DecimalMark => "Pass --decimal point or --decimal comma.",
        Ambiguity::Currency => "Pass --currency with a code such as EUR.",
        Ambiguity::Encoding => "If the titles look wrong, pass --encoding with another code page.",
    }
}

/// One line of output for each entry whose outcome is `wanted`.
fn format_rows<'a>(
    parsed: &'a ParsedImport,
    plan: &'a Plan,
    wanted: fn(&Outcome) -> bool,
) -> impl Iterator<Item = String> + 'a {
    let rows = parsed.entries.iter().zip(&plan.outcomes);
    rows.filter(move |(_, outcome)| wanted(outcome)).map(|(entry, outcome)| {
        let verb = outcome.kind().label().to_lowercase();
        let reason = outcome.reason();
        let line =
            format!("{}: {verb} {}. {reason}", entry.position, entry.label().trim_end_matches('.'));
        line.trim_end().to_owned() + "\n"
    })
}

fn truncate_lines(mut rows: impl Iterator<Item = String>) -> String {
    let listed: String = rows.by_ref().take(MAX_ROWS_LISTED).collect();
    match rows.count() {
        0 => listed,
        more => format!("{listed}and {} more; --dry-run lists them all.\n", format_number(more)),
    }
}
