//! The library's cards on Home.

use super::{ADD_GAME, Hub, TAB};
use crate::fetch::Fetcher;
use crate::library::{Entry, Shelf, Status, Week, weeks};
use crate::wording;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use tab_contracts::{
    Card, CardAction, CardBar, CardFigure, CardRow, CardSource, GameLibrary as _, Link,
};
use tab_sdk::prelude::*;

const ROWS: usize = 5;
const WEEKS: usize = 8;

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
        let (shelf, covers) = (library.shelf(), self.hub.fetcher()?);
        Ok(match shelf.games.is_empty() {
            true => vec![welcome(scanned)],
            false => {
                [continue_playing(&shelf, &covers), recently_added(&shelf, &covers), totals(&shelf)]
                    .into_iter()
                    .chain(by_week(&shelf))
                    .collect()
            }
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
            "No games yet. Those in Steam and your other launchers appear by themselves; add any other by hand."
        }
        false => "Looking for your games…",
    };
    Card {
        action: Some(CardAction { label: "Add game".into(), link: link(Some(ADD_GAME.into())) }),
        ..card("Your games", "gamepad-2", 10, text)
    }
}

fn continue_playing(shelf: &Shelf, covers: &Fetcher) -> Card {
    let played = |game: &Entry| game.last_played.filter(|_| game.status == Status::Installed);
    Card {
        rows: latest(shelf, covers, played),
        ..card("Continue playing", "play", 10, "Play a game, and it will be waiting here.")
    }
}

fn recently_added(shelf: &Shelf, covers: &Fetcher) -> Card {
    let text = "Every game is hidden. Show one with the Hidden filter in Games.";
    Card {
        rows: latest(shelf, covers, |game| Some(game.edits.added)),
        ..card("Recently added", "sparkles", 20, text)
    }
}

fn latest(shelf: &Shelf, covers: &Fetcher, time: impl Fn(&Entry) -> Option<i64>) -> Vec<CardRow> {
    let mut games: Vec<_> = shelf.unhidden().filter_map(|game| Some((time(game)?, game))).collect();
    games.sort_by_key(|(time, game)| Reverse((*time, game.id)));
    let rows = games.into_iter().take(ROWS).map(|(time, game)| CardRow {
        title: game.title.clone(),
        detail: wording::day(time),
        image: game
            .trusted_cover()
            .map(Into::into)
            .or_else(|| Some(covers.file_of(game.cover_url()?)).filter(|file| file.is_file())),
        link: Some(link(Some(game.id.to_string()))),
    });
    rows.collect()
}

/// `None` until there is something to plot.
fn by_week(shelf: &Shelf) -> Option<Card> {
    let plays = shelf.unhidden().flat_map(|game| game.plays());
    let weeks = weeks(plays, WEEKS, &jiff::ZonedDateTime::now());
    let bar = |(ago, week): (usize, &Week)| CardBar {
        label: if ago == 0 {
            "This week".into()
        } else {
            format!("Week of {}", wording::week(week))
        },
        value: week.seconds as f64,
        text: wording::duration(week.seconds),
    };
    weeks.iter().any(|week| week.seconds > 0).then(|| Card {
        bars: weeks.iter().rev().enumerate().map(bar).collect(),
        ..card("Time played", "chart-bar", 35, "")
    })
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
