//! Reads the Steam account that is signed in, with its play time and collections.

use super::collections::{self, AppCategories};
use super::text_vdf;
use crate::sources::scanner::{Scanner, file_name, played_at};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// The data of one Steam account. Its maps are keyed by app id.
pub struct Account {
    pub config: PathBuf,
    pub usage: HashMap<u32, Usage>,
    pub categories: HashMap<u32, AppCategories>,
    /// If this is false, `categories` come from the older tags, and each shortcut has its tags in
    /// `shortcuts.vdf`.
    pub has_collections: bool,
}

/// An app's play time, and when it was last played.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// Includes `offline_minutes`, as Steam's library does.
    pub minutes: Option<u64>,
    pub offline_minutes: u64,
    pub last_played: Option<i64>,
}

impl Usage {
    fn of(app: text_vdf::Node<'_>) -> Self {
        let offline = app.number("PlaytimeDisconnected");
        Self {
            minutes: app.number("Playtime").into_iter().chain(offline).reduce(u64::saturating_add),
            offline_minutes: offline.unwrap_or(0),
            last_played: app.number("LastPlayed").and_then(played_at),
        }
    }

    pub fn is_played(self) -> bool {
        self.minutes > Some(0) || self.last_played.is_some()
    }
}

/// Reads the account that signed in last, or all accounts if Steam does not say which that is.
///
/// Other accounts are skipped because their time is not the user's, and Steam would not start their
/// shortcuts.
pub fn read_current(root: &Path, scanner: &mut Scanner) -> Vec<Account> {
    let all = root.join("userdata");
    let Some(mut folders) = scanner.list(&all) else {
        return Vec::new();
    };
    scanner.mark_read(&all);
    let latest = latest_account(root, scanner);
    folders.retain(|folder| latest.as_ref().is_none_or(|id| file_name(folder) == *id));
    folders.iter().map(|folder| read(folder, scanner)).collect()
}

fn read(folder: &Path, scanner: &mut Scanner) -> Account {
    let config = folder.join("config");
    let local = text_vdf::read(&config.join("localconfig.vdf"), scanner, |file| {
        let usage = file.apps().map(|(appid, app)| (appid, Usage::of(app))).collect();
        let collections = file.text("WebStorage/user-collections").map(serde_json::from_str);
        (usage, collections.and_then(Result::ok).unwrap_or_default())
    });
    let (usage, local_collections) = local.unwrap_or_default();
    let (categories, has_collections) = collections::read(folder, &local_collections, scanner);
    Account { config, usage, categories, has_collections }
}

fn latest_account(root: &Path, scanner: &mut Scanner) -> Option<String> {
    text_vdf::read(&root.join("config/loginusers.vdf"), scanner, |users| {
        let (id, _) = users.children().max_by_key(|(_, user)| {
            let is = |flag| user.number(flag) == Some(1);
            (is("MostRecent"), is("AutoLogin"), user.number::<u64>("Timestamp"))
        })?;
        // The account's folder is named after the low half of its 64-bit id.
        Some((id.parse::<u64>().ok()? as u32).to_string())
    })?
}
