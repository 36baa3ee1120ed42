//! The library's cards on Home.

use super::{ADD_GAME, Hub, TAB};
use crate::covers::CoverFetcher;
use crate::formatting;
use crate::library::{LibraryGame, LibrarySnapshot, PlayStates, ScanState, Status, Week, weeks};
use crate::store::GameId;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use tab_contracts::{
    Card, CardAction, CardBar, CardFigure, CardRow, CardSource, GameLibrary as _, Link,
};
use tab_sdk::prelude::*;

const ROWS: usize = 5;
const WEEKS: usize = 8;

/// Supplies the library's cards to the Home tab.
#[derive(Part)]
#[part(constructor = Self::new)]
#[export(CardSource, order = 10, shares = "the games that it shows on Home")]
pub struct Cards {
    #[import]
    hub: Import<Hub>,
    changed: Event<()>,
    _subscriptions: [Subscription; 3],
}

impl Cards {
    fn new(hub: Import<Hub>) -> Result<Self> {
        let changed = Event::default();
        let _subscriptions = [hub.changed(), hub.scanned(), hub.plays_changed()].map(|event| {
            let changed = changed.clone();
            event.subscribe(move |()| changed.emit(()))
        });
        Ok(Self { hub, changed, _subscriptions })
    }
}

impl CardSource for Cards {
    fn cards(&self) -> Result<Vec<Card>> {
        let library = self.hub.library_with_auto_scan()?;
        let scan = library.scan_state();
        let snapshot = library.snapshot();
        let covers = self.hub.fetcher()?;
        if snapshot.games.is_empty() {
            return Ok(vec![welcome(&scan)]);
        }
        let mut cards = vec![
            continue_playing(&snapshot, &covers, &library.play_states()),
            recently_added(&snapshot, &covers, &library.imported_games()?),
            totals(&snapshot),
        ];
        cards.extend(by_week(&snapshot));
        Ok(cards)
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

fn welcome(scan: &ScanState) -> Card {
    let text = if scan.last.is_some() {
        "No games yet. Those in Steam and your other launchers appear by themselves; add any other by hand."
    } else {
        "Looking for your games…"
    };
    Card {
        action: Some(CardAction { label: "Add game".into(), link: link(Some(ADD_GAME.into())) }),
        ..card("Your games", "gamepad-2", 10, text)
    }
}

fn continue_playing(snapshot: &LibrarySnapshot, covers: &CoverFetcher, plays: &PlayStates) -> Card {
    let played = |game: &LibraryGame| match plays.of(game) {
        _ if game.status != Status::Installed => None,
        Some(_) => Some(i64::MAX),
        None => game.last_played,
    };
    let detail = |game: &LibraryGame, time| match plays.of(game) {
        Some(state) => state.label().into(),
        None => formatting::day(time),
    };
    Card {
        rows: latest(snapshot, covers, played, detail),
        ..card("Continue playing", "play", 10, "Play a game, and it will be waiting here.")
    }
}

fn recently_added(
    snapshot: &LibrarySnapshot,
    covers: &CoverFetcher,
    imported: &HashSet<GameId>,
) -> Card {
    let added = |game: &LibraryGame| (!imported.contains(&game.id)).then_some(game.edits.added);
    Card {
        rows: latest(snapshot, covers, added, |_, time| formatting::day(time)),
        ..card("Recently added", "sparkles", 20, "The next games that you get will appear here.")
    }
}

fn latest(
    snapshot: &LibrarySnapshot,
    covers: &CoverFetcher,
    time: impl Fn(&LibraryGame) -> Option<i64>,
    detail: impl Fn(&LibraryGame, i64) -> String,
) -> Vec<CardRow> {
    let mut games: Vec<_> =
        snapshot.visible_games().filter_map(|game| Some((time(game)?, game))).collect();
    games.sort_by_key(|(time, game)| Reverse((*time, game.id)));
    let rows = games.into_iter().take(ROWS).map(|(time, game)| CardRow {
        title: game.title.clone(),
        detail: detail(game, time),
        image: covers.shared_file(game),
        link: Some(link(Some(game.id.to_string()))),
    });
    rows.collect()
}

/// The card of weekly play time, or `None` if there is none to plot.
fn by_week(snapshot: &LibrarySnapshot) -> Option<Card> {
    let plays = snapshot.visible_games().flat_map(|game| game.plays());
    let weeks = weeks(plays, WEEKS, &jiff::ZonedDateTime::now());
    let bar = |(ago, week): (usize, &Week)| CardBar {
        label: if ago == 0 {
            "This week".into()
        } else {
            format!("Week of {}", formatting::week(week))
        },
        value: week.seconds as f64,
        text: formatting::duration(week.seconds),
    };
    if weeks.iter().all(|week| week.seconds == 0) {
        return None;
    }
    Some(Card {
        bars: weeks.iter().rev().enumerate().map(bar).collect(),
        ..card("Time played", "chart-bar", 35, "")
    })
}

fn totals(snapshot: &LibrarySnapshot) -> Card {
    let figure = |label: &str, value| CardFigure { label: label.into(), value };
    let installed =
        snapshot.visible_games().filter(|game| game.status == Status::Installed).count();
    let minutes =
        snapshot.visible_games().map(|game| game.playtime_minutes).fold(0, u64::saturating_add);
    let mut by_source = BTreeMap::new();
    for source in snapshot.visible_games().flat_map(|game| &game.sources) {
        *by_source.entry(source).or_insert(0_u64) += 1;
    }
    let mut by_source: Vec<_> = by_source.into_iter().collect();
    by_source.sort_by_key(|(_, games)| Reverse(*games));
    let bar = |(source, games): (&String, u64)| CardBar {
        label: source.clone(),
        value: games as f64,
        text: formatting::with_separators(games),
    };
    Card {
        figures: vec![
            figure("Games", formatting::with_separators(snapshot.visible_games().count() as u64)),
            figure("Installed", formatting::with_separators(installed as u64)),
            figure("Played", formatting::playtime(minutes)),
        ],
        bars: by_source.into_iter().take(ROWS).map(bar).collect(),
        action: Some(CardAction { label: "Open Games".into(), link: link(None) }),
        ..card("Library", "gamepad-2", 30, "")
    }
}
