//! The library's entries in the command palette.

use super::{ADD_GAME, CONSENT_PREFIX, Hub, TAB};
use crate::library::{ConsentRequest, LibraryGame, PlayState, Status};
use crate::search;
use std::cmp::Reverse;
use std::sync::Arc;
use tab_kit::text::{Query, SearchKey};
use tab_sdk::prelude::*;

const SCAN: &str = "scan";
/// Followed by a game's id.
const STOP: &str = "stop ";
const GAMES_OFFERED: usize = 12;
const RECENT_OFFERED: usize = 3;

/// Offers games and the library's commands to the command palette.
#[derive(Part)]
#[export(ActionSource)]
pub struct Actions {
    #[import]
    hub: Import<Hub>,
    #[import]
    navigation: Import<dyn Navigation>,
}

impl ActionSource for Actions {
    fn actions(&self, query: &str) -> Result<Vec<Action>> {
        let query = query.trim().to_lowercase();
        let library = self.hub.library_with_auto_scan()?;
        let snapshot = library.snapshot();
        let plays = library.play_states();
        // "play cel" and "cel" both find Celeste.
        let title = if "play".starts_with(&query) {
            ""
        } else {
            query.strip_prefix("play ").unwrap_or(&query)
        };
        let mut games = search::suggest(&snapshot, title, |game| {
            !game.hidden && (!title.is_empty() || game.last_played.is_some())
        });
        if title.is_empty() {
            games.sort_by_key(|game| Reverse(game.last_played));
            games.truncate(RECENT_OFFERED);
        }
        let games =
            games.into_iter().take(GAMES_OFFERED).map(|game| game_action(game, plays.of(game)));
        let can_stop = |game: &&Arc<LibraryGame>| {
            plays.of(game) == Some(PlayState::Running { can_stop: true })
        };
        let stops = snapshot.games.iter().filter(can_stop).map(|game| {
            Action::new(format!("{STOP}{}", game.id), format!("Stop {}", game.title), "square")
        });
        let commands = [
            Action::new(ADD_GAME, "Add game", "plus"),
            Action::new(SCAN, "Scan for games", "refresh-cw"),
        ];
        let fitting = |actions: Vec<Action>| -> Vec<Action> {
            let keys: Vec<_> = actions.iter().map(|it| SearchKey::of_title(&it.title)).collect();
            Query::new(&query).search(actions.iter().zip(&keys)).into_iter().cloned().collect()
        };
        // Stop comes last, so that choosing a game's first row twice does not end the game.
        Ok([fitting(commands.into()), games.collect(), fitting(stops.collect())].concat())
    }

    fn perform(&self, id: &str) -> Result<()> {
        if let Some(game) = id.strip_prefix(STOP) {
            self.hub.stop(game.parse()?);
            return Ok(());
        }
        match id.strip_prefix("play ") {
            Some(game) => {
                let id = game.parse()?;
                let snapshot = self.hub.library_with_auto_scan()?.snapshot();
                if snapshot
                    .get(id)
                    .is_some_and(|game| ConsentRequest::needed_for(game, None).is_some())
                {
                    self.navigation.open(TAB, Some(format!("{CONSENT_PREFIX}{id}")))?;
                } else {
                    self.hub.play(id, None);
                }
            }
            None if id == SCAN => {
                self.hub.scan_in_background();
                self.navigation.open(TAB, None)?;
            }
            None => self.navigation.open(TAB, Some(id.into()))?,
        }
        Ok(())
    }
}

fn game_action(game: &LibraryGame, state: Option<PlayState>) -> Action {
    let title = &game.title;
    let show = |text| Action::new(game.id.to_string(), text, "gamepad-2");
    match state {
        Some(PlayState::Starting) => show(format!("{title} is starting")),
        Some(PlayState::Running { .. }) => show(format!("{title} is running")),
        Some(PlayState::Stopping) => show(format!("{title} is stopping")),
        None if game.status == Status::Installed => {
            Action::new(format!("play {}", game.id), format!("Play {title}"), "play")
        }
        None => show(format!("Show {title}")),
    }
}
