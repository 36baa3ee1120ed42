//! `tabshell wishlist check` and `match`.

use jiff::Timestamp;
use std::fmt::Write as _;
use std::sync::Arc;
use tab_sdk::prelude::*;

use super::arguments::Check;
use super::game_printer;
use super::games::find;
use crate::database::{Database, Settings};
use crate::model::{Item, ItemId, Market, STEAM, TargetProblem};
use crate::ownership::Ownership;
use crate::prices::{Alert, Checker, DescribedSource, Failure, failure_messages};
use crate::services::Steam;
use crate::steam_wishlist::match_title;
use crate::text::{format_count, format_number, quoted};

/// The alerts and errors of a finished check.
pub struct CheckResult {
    pub alerts: Vec<Alert>,
    pub failures: Vec<Failure>,
    market: Market,
    /// The one game that was checked, if the user named one.
    game: Option<ItemId>,
}

/// Finds a source by name, ignoring case.
pub fn find_source<'a>(sources: &'a [DescribedSource], name: &str) -> Result<&'a DescribedSource> {
    sources.iter().find(|it| it.info.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names: Vec<_> = sources.iter().map(|source| source.info.name.as_str()).collect();
        Error::new(format!("There is no store {}. Choose from {}.", quoted(name), names.join(", ")))
    })
}

/// The stored settings, overridden by the arguments. Running `check` counts as consent to contact
/// Steam, but no other store.
fn settings_for(
    database: &Database,
    sources: &[DescribedSource],
    arguments: &Check,
) -> Result<Settings> {
    let mut settings = database.snapshot().settings.clone();
    settings.country = arguments.country.or(settings.country);
    if settings.country.is_none() {
        return Err(Error::new(
            "Prices depend on the country. Pass --country with a code such as DE, or store one \
             with `tabshell wishlist settings --country DE`.",
        ));
    }
    if !settings.check_prices {
        let others = sources.iter().map(|source| &source.info.name).filter(|name| *name != STEAM);
        for name in others {
            settings.sources.entry(name.clone()).or_insert(false);
        }
    }
    for name in &arguments.stores {
        let source = find_source(sources, name)?;
        if source.terms.is_on_request_only && arguments.game.is_none() {
            let name = &source.info.name;
            return Err(Error::new(format!(
                "{name} allows no rounds over a whole list. Name a game: \
                 `tabshell wishlist check GAME --store {name}`."
            )));
        }
        settings.sources.insert(source.info.name.clone(), true);
    }
    Ok(settings)
}

/// Runs a check to its end, sleeping whenever a rate limit requires it.
pub fn run(
    database: &Database,
    steam: &Steam,
    sources: &[DescribedSource],
    load_ownership: &dyn Fn() -> Arc<Ownership>,
    arguments: &Check,
) -> Result<CheckResult> {
    database.check_writable()?;
    let mut settings = settings_for(database, sources, arguments)?;
    let mut checker = Checker::default();
    let game = arguments.game.as_ref().map(|game| find(&database.snapshot(), game)).transpose()?;
    settings.check_prices = game.is_none();
    if let Some(item) = &game {
        settings.followed = None;
        let is_named = |it: &DescribedSource| {
            arguments.stores.iter().any(|name| it.info.name.eq_ignore_ascii_case(name))
        };
        for source in
            sources.iter().filter(|it| it.is_checked_periodically(&settings) || is_named(it))
        {
            if source.can_price(item) {
                checker.request_lookup(item.id, source.info.name.clone());
            }
        }
    } else {
        checker.check_now(Timestamp::now());
    }
    let mut result = CheckResult {
        alerts: Vec::new(),
        failures: Vec::new(),
        market: settings.market(),
        game: game.map(|it| it.id),
    };
    loop {
        let step =
            checker.step(database, &settings, steam, sources, load_ownership, Timestamp::now())?;
        result.alerts.extend(step.alerts);
        let failed_lookups = step.status.failed_lookups.into_iter().map(|(_, failure)| failure);
        for failure in step.status.failures.into_iter().chain(failed_lookups) {
            if !result.failures.contains(&failure) {
                result.failures.push(failure);
            }
        }
        match step.wait {
            Some(wait) if step.status.pending > 0 => std::thread::sleep(wait),
            _ => return Ok(result),
        }
    }
}

pub fn print(
    database: &Database,
    result: &CheckResult,
    ownership: &Ownership,
    json: bool,
) -> Result<CommandOutput> {
    let snapshot = database.snapshot();
    let printer = game_printer::GamePrinter {
        ownership,
        rule: snapshot.settings.deal_rule(Timestamp::now()),
        market: result.market,
        alerts: Some(&result.alerts),
    };
    let mut items = snapshot.in_order();
    let has_alert = |item: &Item| result.alerts.iter().any(|alert| alert.item.id == item.id);
    items.retain(|item| result.game.is_none_or(|id| item.id == id));
    let mut stderr = target_warnings(&items, ownership, result.market);
    if result.game.is_none() {
        items.retain(|item| ownership.deal(item, printer.rule).is_some() || has_alert(item));
    }
    let stdout = match (items.as_slice(), result.game) {
        _ if json => printer.json(&items)?,
        ([], _) => "No deals.\n".to_owned(),
        ([item], Some(_)) => printer.table(&items) + "\n" + &game_printer::store_prices(item),
        _ => printer.table(&items),
    };
    for message in failure_messages(&result.failures) {
        writeln!(stderr, "error: {message}")?;
    }
    Ok(CommandOutput::new((!result.failures.is_empty()).into(), stdout, stderr))
}

/// One line for each reason why targets are never compared.
fn target_warnings(items: &[&Item], ownership: &Ownership, market: Market) -> String {
    let mut problems: Vec<(TargetProblem, &Item, usize)> = Vec::new();
    for item in items.iter().filter(|item| ownership.find(item).is_none()) {
        let Some(problem) = item.target_problem(market) else { continue };
        match problems.iter_mut().find(|(known, ..)| *known == problem) {
            Some((.., others)) => *others += 1,
            None => problems.push((problem, item, 0)),
        }
    }
    let line = |(problem, item, others): (TargetProblem, &Item, usize)| {
        let name = quoted(&item.wish.name());
        match others {
            0 => format!("warning: {name}: {problem}\n"),
            _ => format!("warning: {name} and {}: {problem}\n", format_count(others, "other game")),
        }
    };
    problems.into_iter().map(line).collect()
}

/// Looks up the Steam id of one game, or of every game that has none.
pub fn match_titles(
    database: &Database,
    steam: &Steam,
    game: Option<&str>,
) -> Result<CommandOutput> {
    let snapshot = database.snapshot();
    let one = game.map(|game| find(&snapshot, game)).transpose()?;
    let mut items = match &one {
        Some(item) => vec![item.as_ref()],
        None => snapshot.in_order(),
    };
    items.retain(|item| item.wish.steam_appid.is_none() && !item.wish.title.is_empty());
    let mut output = CommandOutput::default();
    let mut matched = 0;
    for item in &items {
        let title = &item.wish.title;
        match match_title(database, steam, item) {
            Ok(Some(appid)) => {
                matched += 1;
                writeln!(output.stdout, "{title}: Steam app {appid}.")?;
            }
            Ok(None) => writeln!(output.stdout, "{title}: no one page has exactly this title.")?,
            Err(error) => {
                output.status = 1;
                output.stderr = format!("error: {error}\n");
                break;
            }
        }
    }
    let all = format_count(items.len(), "game");
    writeln!(output.stdout, "Matched {} of {all} without a Steam id.", format_number(matched))?;
    Ok(output)
}
