//! The game library and every operation on it. This module does not use egui.
//!
//! [`Library`] owns the store and publishes an immutable [`LibrarySnapshot`] after each change. Its
//! methods are grouped by topic in `scan`, `edit`, `change`, `saved_filters`, `undo`, `play` and
//! `consent`. A scan passes its results to `reconcile`, which uses `matching` to decide which game
//! each new record belongs to.
//!
//! A *record* is one source's entry for a game, and a *game* has one or more records. A *copy*, or
//! mirror, is a record that only starts another record's game, such as a menu entry for a Steam
//! game. That other record is the *original*.

mod change;
mod combine;
mod consent;
mod draft;
mod edit;
mod facet;
mod game;
mod history;
mod matching;
mod play;
mod play_clock;
mod play_state;
mod playtime;
mod recent;
mod reconcile;
mod relink;
mod saved_filters;
mod scan;
mod scan_state;
mod snapshot;
mod state;
mod stop;
mod tracking;
mod undo;

pub use change::Change;
pub use consent::ConsentRequest;
pub use draft::GameDraft;
pub use facet::Facet;
pub use game::{LibraryGame, Status, launcher_genres, launcher_year};
pub use history::{Week, weeks};
pub use play_state::{PlayState, PlayStates};
pub use scan::Source;
pub use scan_state::{ScanState, ScanSummary};
pub use snapshot::LibrarySnapshot;
pub use state::{Library, LibraryEvent};
pub use undo::Undo;

use state::ChangedGames;
