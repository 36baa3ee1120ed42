//! What Steam says about a game, other than its price.

use jiff::{Timestamp, civil::Date};

/// Steam's response about an app. Only the id is set if the app is unknown or delisted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SteamApp {
    pub appid: u32,
    pub visibility: Visibility,
    pub title: Option<String>,
    /// The image's path on Steam's image host.
    pub cover: Option<String>,
    pub release: Option<Release>,
}

/// Whether Steam shows an app's page in the user's country.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Visible,
    /// The app is unknown, delisted or locked to other regions.
    Hidden,
    /// The reply left the app out, or came from the older service, which has no release dates.
    Unanswered,
}

/// The stored part of a [`SteamApp`], with the time at which it was fetched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StorePage {
    pub cover: Option<String>,
    pub release: Option<Release>,
    /// The Unix epoch until Steam has given a full answer.
    pub checked: Timestamp,
}

/// A game's release date.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Release {
    /// The date to sort by. For a vague date, this is the last day of the period.
    pub date: Option<Date>,
    /// The date to show, no more exact than the store gives it, such as `Q2 2027`.
    pub text: String,
    pub is_upcoming: bool,
    /// The year of an earlier release, in early access or outside Steam.
    pub first_year: Option<i16>,
}

/// One entry of a Steam wishlist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SteamWish {
    pub appid: u32,
    /// The position, starting at 1, or 0 if the game is not ranked.
    pub rank: u32,
    /// The Unix time at which the game was added, or 0 if unknown.
    pub added: i64,
}
