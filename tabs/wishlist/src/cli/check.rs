//! `tabshell wishlist check` and `match`.

use jiff::Timestamp;
use std::fmt::Write as _;
use tab_sdk::prelude::*;

use super::arguments::Check;
use super::games::find;
use super::list;
use crate::model::{Item, ItemId, STEAM};
use crate::ownership::Ownership;
use crate::prices::{Alert, Checker, Source};
use crate::services::Steam;
use crate::steam_list::match_title;
use crate::store::{Settings, Store};
use crate::text::{counted, grouped, quoted};

/// What a round has brought.
pub struct Outcome {
    pub alerts: Vec<Alert>,
    pub problems: Vec<String>,
    /// The one game that was asked about.
    game: Option<ItemId>,
}

pub fn named<'a>(sources: &'a [Source], name: &str) -> Result<&'a Source> {
    sources.iter().find(|it| it.info.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names: Vec<_> = sources.iter().map(|source| source.info.name.as_str()).collect();
        Error::new(format!("There is no store {}. Choose from {}.", quoted(name), names.join(", ")))
    })
}

/// The stored settings, with what this run asks for. Running it is asking Steam, but no one else.
fn settings_for(store: &Store, sources: &[Source], arguments: &Check) -> Result<Settings> {
    let mut settings = store.snapshot().settings.clone();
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
        let source = named(sources, name)?;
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

pub fn run(store: &Store, steam: &Steam, sources: &[Source], arguments: &Check) -> Result<Outcome> {
    store.check_writable()?;
    let mut settings = settings_for(store, sources, arguments)?;
    let mut checker = Checker::default();
    let game = arguments.game.as_ref().map(|game| find(&store.snapshot(), game)).transpose()?;
    settings.check_prices = game.is_none();
    if let Some(item) = &game {
        settings.followed = None;
        let is_named = |it: &Source| {
            arguments.stores.iter().any(|name| it.info.name.eq_ignore_ascii_case(name))
        };
        for source in sources.iter().filter(|it| it.is_in_rounds(&settings) || is_named(it)) {
            if source.can_price(item) {
                checker.ask(item.id, source.info.name.clone());
            }
        }
    } else {
        checker.check_now(Timestamp::now());
    }
    let mut outcome =
        Outcome { alerts: Vec::new(), problems: Vec::new(), game: game.map(|it| it.id) };
    loop {
        let step = checker.step(store, &settings, (steam, sources), Timestamp::now())?;
        outcome.alerts.extend(step.alerts);
        let unanswered = step.status.unanswered.into_iter().map(|(_, why)| why);
        for problem in step.status.problems.into_iter().chain(unanswered) {
            if !outcome.problems.contains(&problem) {
                outcome.problems.push(problem);
            }
        }
        match step.wait.filter(|_| step.status.pending > 0) {
            Some(wait) => std::thread::sleep(wait),
            None => return Ok(outcome),
        }
    }
}

pub fn print(
    store: &Store,
    outcome: &Outcome,
    ownership: &Ownership,
    json: bool,
) -> Result<CommandOutput> {
    let snapshot = store.snapshot();
    let view = list::View {
        ownership,
        rule: snapshot.settings.deal_rule(Timestamp::now()),
        alerts: Some(&outcome.alerts),
    };
    let mut items = snapshot.in_order();
    let has_alert = |item: &Item| outcome.alerts.iter().any(|alert| alert.item.id == item.id);
    items.retain(|item| match outcome.game {
        Some(id) => item.id == id,
        None => item.is_deal(view.rule) || has_alert(item),
    });
    let stdout = match (items.as_slice(), outcome.game) {
        _ if json => view.json(&items)?,
        ([], _) => "No deals.\n".to_owned(),
        ([item], Some(_)) => view.table(&items) + "\n" + &list::stores(item),
        _ => view.table(&items),
    };
    let stderr: String = outcome.problems.iter().map(|it| format!("error: {it}\n")).collect();
    Ok(CommandOutput::new((!outcome.problems.is_empty()).into(), stdout, stderr))
}

/// Matches one game, or all that have no Steam id.
pub fn match_titles(store: &Store, steam: &Steam, game: Option<&str>) -> Result<CommandOutput> {
    let snapshot = store.snapshot();
    let one = game.map(|game| find(&snapshot, game)).transpose()?;
    let mut items = one.as_deref().map_or_else(|| snapshot.in_order(), |item| vec![item]);
    items.retain(|item| item.wish.steam_appid.is_none() && !item.wish.title.is_empty());
    let (mut output, mut matched) = (CommandOutput::default(), 0);
    for item in &items {
        let title = &item.wish.title;
        match match_title(store, steam, item) {
            Ok(Some(appid)) => {
                matched += 1;
                writeln!(output.stdout, "{title}: Steam app {appid}.")?;
            }
            Ok(None) => writeln!(output.stdout, "{title}: no one page has exactly this title.")?,
            Err(error) => {
                (output.status, output.stderr) = (1, format!("error: {error}\n"));
                break;
            }
        }
    }
    let all = counted(items.len(), "game");
    writeln!(output.stdout, "Matched {} of {all} without a Steam id.", grouped(matched))?;
    Ok(output)
}
