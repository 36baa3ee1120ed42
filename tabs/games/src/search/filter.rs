//! The filters that decide which games are shown.

use crate::library::{Facet, LibraryGame, LibrarySnapshot, Status};
use crate::store::Completion;
use serde::{Deserialize, Serialize};

/// The search text and the chosen filters. The field names are stored in the tab's state, and in
/// saved filters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Filter {
    pub text: String,
    pub source: Option<String>,
    pub tag: Option<String>,
    pub collection: Option<String>,
    pub genre: Option<String>,
    pub developer: Option<String>,
    pub year: Option<String>,
    pub controller: Option<String>,
    pub completion: Option<Completion>,
    pub installed: bool,
    pub favourite: bool,
    /// Shows the hidden games in place of the others.
    pub hidden: bool,
}

impl Filter {
    /// The value that games must have for `facet`, if one is chosen.
    pub fn choice(&mut self, facet: Facet) -> &mut Option<String> {
        match facet {
            Facet::Source => &mut self.source,
            Facet::Tag => &mut self.tag,
            Facet::Collection => &mut self.collection,
            Facet::Genre => &mut self.genre,
            Facet::Developer => &mut self.developer,
            Facet::Year => &mut self.year,
            Facet::Controller => &mut self.controller,
        }
    }

    /// For each game in the snapshot, whether it passes every filter except the search text.
    pub(super) fn passes_filters(&mut self, snapshot: &LibrarySnapshot) -> Vec<bool> {
        let mut passes_filters = vec![true; snapshot.games.len()];
        for facet in Facet::ALL {
            if let Some(name) = self.choice(facet) {
                let mut narrowed = vec![false; passes_filters.len()];
                for &position in snapshot.positions_with(facet, name) {
                    narrowed[position] = passes_filters[position];
                }
                passes_filters = narrowed;
            }
        }
        for (passes_filters, game) in passes_filters.iter_mut().zip(&snapshot.games) {
            *passes_filters = *passes_filters && self.matches_flags(game);
        }
        passes_filters
    }

    fn matches_flags(&self, game: &LibraryGame) -> bool {
        game.hidden == self.hidden
            && (!self.installed || game.status == Status::Installed)
            && (!self.favourite || game.favourite)
            && self.completion.is_none_or(|wanted| game.edits.completion == wanted)
    }
}
