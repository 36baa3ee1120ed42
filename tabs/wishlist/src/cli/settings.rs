//! `tabshell wishlist settings`.

use tab_sdk::prelude::*;

use super::arguments::{self, Switch};
use super::check::find_source;
use crate::database::Settings;
use crate::parts::WishlistStore;
use crate::prices::DescribedSource;

pub fn run(
    wishlist: &WishlistStore,
    sources: &[DescribedSource],
    arguments: &arguments::Settings,
) -> Result<CommandOutput> {
    let mut switched = Vec::new();
    for (names, is_on) in [(&arguments.enable, true), (&arguments.disable, false)] {
        for name in names {
            let source = find_source(sources, name)?;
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
        settings.check_prices = is_on(arguments.prices).unwrap_or(settings.check_prices);
        settings.country = arguments.country.or(settings.country);
        settings.sources.extend(switched.iter().cloned());
        settings.suggestions = is_on(arguments.suggestions).or(settings.suggestions);
        settings.covers = is_on(arguments.covers).or(settings.covers);
        let alerts = &mut settings.alerts;
        alerts.discount =
            arguments.alert_discount.or(alerts.discount).filter(|percent| *percent > 0);
        alerts.lowest = is_on(arguments.alert_lowest).unwrap_or(alerts.lowest);
        alerts.release = is_on(arguments.alert_release).unwrap_or(alerts.release);
        if arguments.unfollow {
            settings.followed = None;
        }
    };
    let before = wishlist.get()?.snapshot().settings.clone();
    let mut after = before.clone();
    change(&mut after);
    if after != before {
        wishlist.change_settings(change)?;
    }
    Ok(CommandOutput::new(0, describe(&after, sources), ""))
}

fn describe(settings: &Settings, sources: &[DescribedSource]) -> String {
    let on_off = |is_on| if is_on { "on" } else { "off" }.to_owned();
    let mut lines = vec![
        ("Price checks", on_off(settings.check_prices)),
        ("Country", settings.country.map_or("none, so no checks run", |it| it.alpha2()).to_owned()),
    ];
    for source in sources {
        let state = if source.terms.is_on_request_only {
            "on request".to_owned()
        } else {
            on_off(source.is_checked_periodically(settings))
        };
        lines.push((&source.info.name, state));
    }
    lines.extend([
        ("Suggestions", on_off(settings.suggests_titles())),
        ("Covers", on_off(settings.downloads_covers())),
        ("Discount alert", settings.alerts.discount.map_or(on_off(false), |it| format!("{it}%"))),
        ("Lowest price alert", on_off(settings.alerts.lowest)),
        ("Release alert", on_off(settings.alerts.release)),
        ("In step with", settings.followed.as_ref().map_or("no one", |it| &it.name).to_owned()),
    ]);
    lines.iter().map(|(name, value)| format!("{name:20}{value}\n")).collect()
}
