//! The Steam account that is signed in, with its play time and collections.

use super::collections::{self, Filing};
use super::text_vdf;
use crate::sources::report::{Report, file_name, played_at};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub struct Account {
    pub config: PathBuf,
    pub usage: HashMap<u32, Usage>,
    pub filings: HashMap<u32, Filing>,
    /// If not, its filings are tags, and those of shortcuts lie with the shortcuts.
    pub has_collections: bool,
}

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

/// The account that signed in last, or all of them if Steam does not say.
///
/// Other people's time is not the user's, and Steam would not start their shortcuts.
pub fn read_current(root: &Path, report: &mut Report) -> Vec<Account> {
    let all = root.join("userdata");
    let Some(mut folders) = report.list(&all) else {
        return Vec::new();
    };
    report.mark_read(&all);
    let latest = latest_account(root, report);
    folders.retain(|folder| latest.as_ref().is_none_or(|id| file_name(folder) == *id));
    folders.iter().map(|folder| read(folder, report)).collect()
}

fn read(folder: &Path, report: &mut Report) -> Account {
    let config = folder.join("config");
    let usage = text_vdf::read(&config.join("localconfig.vdf"), report, |file| {
        let usage = |app: text_vdf::Node<'_>| Usage {
            minutes: app.number("Playtime"),
            last_played: app.number("LastPlayed").and_then(played_at),
        };
        file.apps().map(|(appid, app)| (appid, usage(app))).collect()
    });
    let filings = collections::read(folder, report);
    Account {
        config,
        usage: usage.unwrap_or_default(),
        has_collections: filings.is_some(),
        filings: filings.unwrap_or_else(|| collections::read_tags(folder, report)),
    }
}

fn latest_account(root: &Path, report: &mut Report) -> Option<String> {
    text_vdf::read(&root.join("config/loginusers.vdf"), report, |users| {
        let (id, _) = users.children().max_by_key(|(_, user)| {
            let is = |flag| user.number(flag) == Some(1);
            (is("MostRecent"), is("AutoLogin"), user.number::<u64>("Timestamp"))
        })?;
        // The account's folder is named after the low half of its 64-bit id.
        Some((id.parse::<u64>().ok()? as u32).to_string())
    })?
}
