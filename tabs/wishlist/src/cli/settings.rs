//! `tabshell wishlist settings`.

use tab_sdk::prelude::*;

use super::arguments::{self, Switch};
use super::check::named;
use crate::parts::WishlistStore;
use crate::prices::Source;
use crate::store::Settings;

pub fn run(
    wishlist: &WishlistStore,
    sources: &[Source],
    given: &arguments::Settings,
) -> Result<CommandOutput> {
    let mut switched = Vec::new();
    for (names, is_on) in [(&given.enable, true), (&given.disable, false)] {
        for name in names {
            let source = named(sources, name)?;
            if source.terms.is_on_request_only {
                return Err(Error::new(format!(
                    "{name} has no switch. It is asked only by `tabshell wishlist check GAME --store {name}`."
                )));
            }
            switched.push((source.info.name.clone(), is_on));
        }
    }
    let is_on = |switch: Option<Switch>| switch.map(|it| it == Switch::On);
    let change = |settings: &mut Settings| {
        settings.check_prices = is_on(given.prices).unwrap_or(settings.check_prices);
        settings.country = given.country.or(settings.country);
        settings.sources.extend(switched.iter().cloned());
        settings.suggestions = is_on(given.suggestions).or(settings.suggestions);
        settings.covers = is_on(given.covers).or(settings.covers);
        let alerts = &mut settings.alerts;
        alerts.discount = given.alert_discount.or(alerts.discount).filter(|percent| *percent > 0);
        alerts.lowest = is_on(given.alert_lowest).unwrap_or(alerts.lowest);
        alerts.release = is_on(given.alert_release).unwrap_or(alerts.release);
        settings.followed.take_if(|_| given.unfollow);
    };
    let before = wishlist.get()?.snapshot().settings.clone();
    let mut after = before.clone();
    change(&mut after);
    if after != before {
        wishlist.change_settings(change)?;
    }
    Ok(CommandOutput::new(0, describe(&after, sources), ""))
}

fn describe(settings: &Settings, sources: &[Source]) -> String {
    let word = |is_on| if is_on { "on" } else { "off" }.to_owned();
    let mut lines = vec![
        ("Price checks", word(settings.check_prices)),
        ("Country", settings.country.map_or("none, so no checks run", |it| it.alpha2()).to_owned()),
    ];
    lines.extend(sources.iter().map(|source| match source.terms.is_on_request_only {
        true => (&*source.info.name, "on request".to_owned()),
        false => (&*source.info.name, word(source.is_in_rounds(settings))),
    }));
    lines.extend([
        ("Suggestions", word(settings.suggests_titles())),
        ("Covers", word(settings.downloads_covers())),
        ("Discount alert", settings.alerts.discount.map_or(word(false), |it| format!("{it}%"))),
        ("Lowest price alert", word(settings.alerts.lowest)),
        ("Release alert", word(settings.alerts.release)),
        ("In step with", settings.followed.as_ref().map_or("no one", |it| &it.name).to_owned()),
    ]);
    lines.iter().map(|(name, value)| format!("{name:20}{value}\n")).collect()
}
