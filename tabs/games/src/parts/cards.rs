//! The library's cards on Home.

use super::{ADD_GAME, Hub, TAB};
use crate::library::{Entry, Shelf, Status};
use crate::wording;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use tab_contracts::{
    Card, CardAction, CardBar, CardFigure, CardRow, CardSource, GameLibrary as _, Link,
};
use tab_sdk::prelude::*;

const ROWS: usize = 5;

#[derive(Part)]
#[part(constructor = Self::new)]
#[export(CardSource, order = 10)]
pub struct Cards {
    #[import]
    hub: Import<Hub>,
    changed: Event<()>,
    _subscriptions: [Subscription; 2],
}

impl Cards {
    fn new(hub: Import<Hub>) -> Result<Self> {
        let changed = Event::default();
        let _subscriptions = [hub.changed(), hub.scanned()].map(|event| {
            let changed = changed.clone();
            event.subscribe(move |()| changed.emit(()))
        });
        Ok(Self { hub, changed, _subscriptions })
    }
}

impl CardSource for Cards {
    fn cards(&self) -> Result<Vec<Card>> {
        let library = self.hub.live()?;
        let scanned = library.scan_state().last.is_some();
        let shelf = library.shelf();
        Ok(match shelf.games.is_empty() {
            true => vec![welcome(scanned)],
            false => vec![continue_playing(&shelf), recently_added(&shelf), totals(&shelf)],
        })
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}

fn card(title: &str, icon: &str, order: i32, empty_text: &str) -> Card {
    Card {
        title: title.into(),
        icon: Some(icon.into()),
        order,
        empty_text: empty_text.into(),
        ..Default::default()
    }
}

fn link(location: Option<String>) -> Link {
    Link { tab: TAB.into(), location }
}

fn welcome(scanned: bool) -> Card {
    let text = match scanned {
        true => {
            "No games yet. Those in Steam, Heroic, Lutris and itch appear by themselves; add any other by hand."
        }
        false => "Looking for your games…",
    };
    Card {
        action: Some(CardAction { label: "Add game".into(), link: link(Some(ADD_GAME.into())) }),
        ..card("Your games", "gamepad-2", 10, text)
    }
}

fn continue_playing(shelf: &Shelf) -> Card {
    let played = |game: &Entry| game.last_played.filter(|_| game.status == Status::Installed);
    Card {
        rows: latest(shelf, played),
        ..card("Continue playing", "play", 10, "Play a game, and it will be waiting here.")
    }
}

fn recently_added(shelf: &Shelf) -> Card {
    let text = "Every game is hidden. Show one with the Hidden filter in Games.";
    Card {
        rows: latest(shelf, |game| Some(game.edits.added)),
        ..card("Recently added", "sparkles", 20, text)
    }
}

fn latest(shelf: &Shelf, time: impl Fn(&Entry) -> Option<i64>) -> Vec<CardRow> {
    let mut games: Vec<_> = shelf.unhidden().filter_map(|game| Some((time(game)?, game))).collect();
    games.sort_by_key(|(time, game)| Reverse((*time, game.id)));
    let rows = games.into_iter().take(ROWS).map(|(time, game)| CardRow {
        title: game.title.clone(),
        detail: wording::day(time),
        image: game.trusted_cover().map(Into::into),
        link: Some(link(Some(game.id.to_string()))),
    });
    rows.collect()
}

fn totals(shelf: &Shelf) -> Card {
    let figure = |label: &str, value| CardFigure { label: label.into(), value };
    let installed = shelf.unhidden().filter(|game| game.status == Status::Installed).count();
    let minutes = shelf.unhidden().map(|game| game.playtime_minutes).fold(0, u64::saturating_add);
    let mut by_source = BTreeMap::new();
    for source in shelf.unhidden().flat_map(|game| &game.sources) {
        *by_source.entry(source).or_insert(0_u64) += 1;
    }
    let mut by_source: Vec<_> = by_source.into_iter().collect();
    by_source.sort_by_key(|(_, games)| Reverse(*games));
    let bar = |(source, games): (&String, u64)| CardBar {
        label: source.clone(),
        value: games as f64,
        text: wording::grouped(games),
    };
    Card {
        figures: vec![
            figure("Games", wording::grouped(shelf.unhidden().count() as u64)),
            figure("Installed", wording::grouped(installed as u64)),
            figure("Played", wording::playtime(minutes)),
        ],
        bars: by_source.into_iter().take(ROWS).map(bar).collect(),
        action: Some(CardAction { label: "Open Games".into(), link: link(None) }),
        ..card("Library", "gamepad-2", 30, "")
    }
}
