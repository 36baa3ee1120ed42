//! The library's entries in the command palette.

use super::{ADD_GAME, CONSENT_PREFIX, Hub, TAB};
use crate::library::{ConsentRequest, Status};
use crate::search;
use std::cmp::Reverse;
use tab_kit::text::{Query, SearchKey};
use tab_sdk::prelude::*;

const SCAN: &str = "scan";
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
        let snapshot = self.hub.library_with_auto_scan()?.snapshot();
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
        let games = games.into_iter().take(GAMES_OFFERED).map(|game| match game.status {
            Status::Installed => {
                Action::new(format!("play {}", game.id), format!("Play {}", game.title), "play")
            }
            _ => Action::new(game.id.to_string(), format!("Show {}", game.title), "gamepad-2"),
        });
        let commands = [
            Action::new(ADD_GAME, "Add game", "plus"),
            Action::new(SCAN, "Scan for games", "refresh-cw"),
        ];
        let keys = commands.each_ref().map(|action| SearchKey::of_title(&action.title));
        let commands = Query::new(&query).search(commands.iter().zip(&keys));
        Ok(commands.into_iter().cloned().chain(games).collect())
    }

    fn perform(&self, id: &str) -> Result<()> {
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
