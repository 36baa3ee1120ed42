//! The details on a game's Steam page, other than its price.

use jiff::{Timestamp, civil::Date};

/// Steam's response about an app. Only the id is set if the app is unknown or delisted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SteamApp {
    pub appid: u32,
    pub title: Option<String>,
    /// The image's path on Steam's image host.
    pub cover: Option<String>,
    pub release: Option<Release>,
}

/// The stored part of a [`SteamApp`], with the time at which it was fetched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StorePage {
    pub cover: Option<String>,
    pub release: Option<Release>,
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
}
