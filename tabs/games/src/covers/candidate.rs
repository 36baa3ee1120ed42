//! The pictures that the user can pick as a game's cover.

use crate::library::LibraryGame;

const LIBRETRO_BOX_ART: &str = "/Named_Boxarts/";
/// libretro's server keeps each kind of picture in its own folder, under the same file name.
const LIBRETRO_FOLDERS: [(&str, &str); 3] = [
    ("Box art", LIBRETRO_BOX_ART),
    ("Title screen", "/Named_Titles/"),
    ("Screenshot", "/Named_Snaps/"),
];

/// A picture on the web.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub label: String,
    pub url: String,
}

/// The pictures that the game's own sources link to. A sandboxed source's links are left out.
pub fn linked_candidates(game: &LibraryGame) -> Vec<Candidate> {
    let mut candidates: Vec<Candidate> = Vec::new();
    for record in game.records.iter().filter(|record| !record.sandboxed) {
        let Some(url) = &record.details.cover_url else { continue };
        if candidates.iter().any(|known| known.url == *url) {
            continue;
        }
        match url.rsplit_once(LIBRETRO_BOX_ART) {
            Some((system, file)) => candidates.extend(LIBRETRO_FOLDERS.map(|(label, folder)| {
                Candidate { label: label.into(), url: format!("{system}{folder}{file}") }
            })),
            None => candidates
                .push(Candidate { label: format!("From {}", record.label()), url: url.clone() }),
        }
    }
    candidates
}
