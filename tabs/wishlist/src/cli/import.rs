//! `tabshell wishlist import`.

use std::ffi::OsStr;
use std::path::Path;
use tab_sdk::prelude::*;

use super::arguments::Import;
use crate::import::{
    Document, Field, Layout, Options, Outcome, Plan, Question, Reading, Source, commit,
};
use crate::model::SteamProfile;
use crate::progress::Progress;
use crate::services::Steam;
use crate::steam_list::{SteamList, name_of};
use crate::store::Store;
use crate::text::{counted, grouped, quoted};

/// How many skipped or unreadable rows are named, outside a dry run.
const ROWS_NAMED: usize = 20;

/// The profile that the argument names, unless it is a file.
pub fn profile_in(argument: &Path) -> Option<SteamProfile> {
    let parse = |text: &OsStr| SteamProfile::parse(text.to_str()?);
    // The shell may take a bare id for a new file, and hand it over as a path in another folder.
    let profile = parse(argument.as_os_str()).or_else(|| parse(argument.file_name()?));
    profile.filter(|_| !argument.is_file())
}

pub fn from_steam(
    store: &Store,
    steam: &Steam,
    profile: &SteamProfile,
    arguments: &Import,
) -> Result<CommandOutput> {
    let progress = Progress::default();
    let list = SteamList::fetch(store, steam, profile, &progress)?;
    let save = |reading: &Reading| list.commit(store, reading, arguments.follow, &progress);
    run(store, &list.document(), &name_of(profile), arguments, save)
}

pub fn from_source(store: &Store, source: &Source, arguments: &Import) -> Result<CommandOutput> {
    if arguments.follow {
        return Err(Error::new("Only a Steam profile can be followed. Leave out --follow."));
    }
    let layout = Layout { encoding: arguments.encoding, columns: arguments.columns.clone() };
    let document = Document::parse(source, &layout)?;
    if let Some(refusal) = &document.refusal {
        let headings: Vec<_> =
            document.columns.iter().take(12).map(|it| quoted(&it.heading)).collect();
        let headings = headings.join(", ");
        return Err(Error::new(format!(
            "{refusal} Pass --column COLUMN=title, with a number from 1 or one of {headings}."
        )));
    }
    let save = |reading: &Reading| commit(store, reading, &Progress::default());
    run(store, &document, &source.name, arguments, save)
}

fn run(
    store: &Store,
    document: &Document,
    file: &str,
    arguments: &Import,
    save: impl FnOnce(&Reading) -> crate::error::Result<Plan>,
) -> Result<CommandOutput> {
    let options = Options {
        dates: arguments.dates,
        decimal: arguments.decimal,
        currency: arguments.currency,
    };
    let progress = Progress::default();
    let reading = Reading::of(document, options, &progress)?;
    let remarks = reading.remarks.iter().map(String::as_str);
    let notes = remarks.chain(reading.questions.iter().map(|it| option_for(*it)));
    let has_guesses =
        document.columns.iter().any(|it| matches!(it.field, None | Some(Field::Price)));
    let advice = "To read a column another way, pass --column COLUMN=FIELD.";
    let notes = notes.chain(Some(advice).filter(|_| has_guesses && arguments.columns.is_empty()));
    let notes: String = notes.map(|note| format!("note: {note}\n")).collect();

    if arguments.dry_run || !arguments.skip_invalid {
        let plan = Plan::new(&reading, &store.snapshot(), &progress)?;
        let summary = plan.summary();
        let is_refused = summary.invalid > 0 && !arguments.skip_invalid;
        if arguments.dry_run {
            let rows: String = rows(&reading, &plan, |_| true).collect();
            let stdout = format!("{rows}Dry run of {file} ({}): {summary}.\n", reading.format);
            return Ok(CommandOutput::new(is_refused.into(), stdout, notes));
        }
        if is_refused {
            let rows = first_of(rows(&reading, &plan, |it| matches!(it, Outcome::Invalid(_))));
            let stderr = format!(
                "error: nothing was imported, because {} of {file} cannot be read.\n{rows}{notes}\
                 Correct the file, or pass --skip-invalid to import the rest.\n",
                counted(summary.invalid, "row")
            );
            return Ok(CommandOutput::new(1, "", stderr));
        }
    }
    let plan = save(&reading)?;
    let is_left_out = |it: &Outcome| matches!(it, Outcome::Skip(_) | Outcome::Invalid(_));
    let left_out = first_of(rows(&reading, &plan, is_left_out));
    let stdout = format!("Imported {file} ({}): {}.\n", reading.format, plan.summary());
    Ok(CommandOutput::new(0, stdout, left_out + &notes))
}

fn option_for(question: Question) -> &'static str {
    match question {
        Question::DateOrder => "Pass --dates day-first or --dates month-first.",
        Question::DecimalMark => "Pass --decimal point or --decimal comma.",
        Question::Currency => "Pass --currency with a code such as EUR.",
        Question::Encoding => "If the titles look wrong, pass --encoding with another code page.",
    }
}

fn rows<'a>(
    reading: &'a Reading,
    plan: &'a Plan,
    wanted: fn(&Outcome) -> bool,
) -> impl Iterator<Item = String> + 'a {
    let rows = reading.entries.iter().zip(&plan.outcomes);
    rows.filter(move |(_, outcome)| wanted(outcome)).map(|(entry, outcome)| {
        let (verb, why) = (outcome.verb().to_lowercase(), outcome.reason());
        let line =
            format!("{}: {verb} {}. {why}", entry.place, entry.label().trim_end_matches('.'));
        line.trim_end().to_owned() + "\n"
    })
}

fn first_of(mut rows: impl Iterator<Item = String>) -> String {
    let named: String = rows.by_ref().take(ROWS_NAMED).collect();
    match rows.count() {
        0 => named,
        more => format!("{named}and {} more; --dry-run lists them all.\n", grouped(more)),
    }
}
