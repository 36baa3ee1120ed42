//! Gets the covers that the launchers do not have as plain pictures on disk.
//!
//! [`CoverFetcher`] downloads the links that sources give, and has `steam_search` look for the other
//! games by title. `candidate` lists what the user can pick instead, and `svg` renders icons.

mod candidate;
mod fetcher;
mod steam_search;
mod svg;
mod svg_limits;

pub use candidate::{Candidate, linked_candidates};
pub use fetcher::{CoverFetcher, FetchSettings, http_config};
pub use svg::is_svg;
