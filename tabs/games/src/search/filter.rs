//! Which games are shown.

use crate::library::{Entry, Facet, Shelf, Status};
use serde::{Deserialize, Serialize};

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
    pub installed: bool,
    pub favourite: bool,
    /// Shows the hidden games in place of the others.
    pub hidden: bool,
}

impl Filter {
    /// The name that games must have, if any.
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

    /// Whether each game on the shelf passes, leaving the text aside.
    pub(super) fn admitted(&mut self, shelf: &Shelf) -> Vec<bool> {
        let mut admitted = vec![true; shelf.games.len()];
        for facet in Facet::ALL {
            if let Some(name) = self.choice(facet) {
                let mut narrowed = vec![false; admitted.len()];
                for &position in shelf.positions_with(facet, name) {
                    narrowed[position] = admitted[position];
                }
                admitted = narrowed;
            }
        }
        for (admitted, game) in admitted.iter_mut().zip(&shelf.games) {
            *admitted = *admitted && self.admits_state_of(game);
        }
        admitted
    }

    fn admits_state_of(&self, game: &Entry) -> bool {
        game.hidden == self.hidden
            && (!self.installed || game.status == Status::Installed)
            && (!self.favourite || game.favourite)
    }
}
