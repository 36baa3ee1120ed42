//! What Steam's page of a game says, besides its price.

use jiff::{Timestamp, civil::Date};

/// Steam's answer about an app. It has nothing but the id if the app is unknown or delisted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SteamApp {
    pub appid: u32,
    pub title: Option<String>,
    /// The image's path on Steam's image host.
    pub cover: Option<String>,
    pub release: Option<Release>,
}

/// What is kept of those answers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    pub cover: Option<String>,
    pub release: Option<Release>,
    pub checked: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Release {
    /// For sorting. Of a vague date, the last day that it allows.
    pub date: Option<Date>,
    /// As exactly as the store says it, such as `Q2 2027`.
    pub text: String,
    pub is_upcoming: bool,
}
