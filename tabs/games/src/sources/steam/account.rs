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
    pub minutes: Option<u64>,
    pub last_played: Option<i64>,
}

impl Usage {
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
    let usage = text_vdf::read(&config.join("localconfig.vdf"), scanner, |file| {
        let usage = |app: text_vdf::Node<'_>| Usage {
            minutes: app.number("Playtime"),
            last_played: app.number("LastPlayed").and_then(played_at),
        };
        file.apps().map(|(appid, app)| (appid, usage(app))).collect()
    });
    let categories = collections::read(folder, scanner);
    Account {
        config,
        usage: usage.unwrap_or_default(),
        has_collections: categories.is_some(),
        categories: categories.unwrap_or_else(|| collections::read_tags(folder, scanner)),
    }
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
