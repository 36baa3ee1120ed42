//! `tabshell wishlist import`.

use tab_sdk::prelude::*;

use super::arguments::Import;
use crate::import::{
    Document, Field, Layout, Options, Outcome, Plan, Question, Reading, Source, commit,
};
use crate::progress::Progress;
use crate::store::Store;
use crate::text::{counted, grouped, quoted};

/// How many skipped or unreadable rows are named, outside a dry run.
const ROWS_NAMED: usize = 20;

pub fn run(store: &Store, source: &Source, arguments: &Import) -> Result<CommandOutput> {
    let options = Options {
        dates: arguments.dates,
        decimal: arguments.decimal,
        currency: arguments.currency,
    };
    let progress = Progress::default();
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
    let reading = Reading::of(&document, options, &progress)?;
    let remarks = reading.remarks.iter().map(String::as_str);
    let notes = remarks.chain(reading.questions.iter().map(|it| option_for(*it)));
    let has_guesses =
        document.columns.iter().any(|it| matches!(it.field, None | Some(Field::Price)));
    let advice = "To read a column another way, pass --column COLUMN=FIELD.";
    let notes = notes.chain(Some(advice).filter(|_| has_guesses && layout.columns.is_empty()));
    let notes: String = notes.map(|note| format!("note: {note}\n")).collect();
    let file = &source.name;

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
    let plan = commit(store, &reading, &progress)?;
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
        let line = format!("{}: {verb} {}. {why}", entry.place, entry.label());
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
