//! The Steam accounts that have used this computer, and their play time.

use super::text_vdf;
use crate::sources::report::{Report, file_name, first_file, played_at};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub struct Account {
    pub config: PathBuf,
    pub usage: HashMap<u32, Usage>,
    /// False for other people's accounts, whose play time is not the user's.
    pub is_current: bool,
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub minutes: Option<u64>,
    pub last_played: Option<i64>,
}

/// Every account. If Steam does not say who signed in last, all count as current.
pub fn read_all(root: &Path, report: &mut Report) -> Vec<Account> {
    let mut folders = report.list(&root.join("userdata")).unwrap_or_default();
    folders.retain(|folder| folder.is_dir());
    let latest = latest_account(root, report)
        .filter(|id| folders.iter().any(|folder| file_name(folder) == *id));
    let account = |folder: &PathBuf| {
        let config = folder.join("config");
        let is_current = latest.as_ref().is_none_or(|id| file_name(folder) == *id);
        let usage = is_current.then(|| usage(&config, report)).flatten().unwrap_or_default();
        Account { config, usage, is_current }
    };
    folders.iter().map(account).collect()
}

fn latest_account(root: &Path, report: &mut Report) -> Option<String> {
    text_vdf::read(&root.join("config/loginusers.vdf"), report, |users| {
        let (id, _) = users.children().max_by_key(|(_, user)| {
            (user.number("MostRecent") == Some(1), user.number::<u64>("Timestamp"))
        })?;
        // The account's folder is named after the low half of its 64-bit id.
        Some((id.parse::<u64>().ok()? as u32).to_string())
    })?
}

fn usage(config: &Path, report: &mut Report) -> Option<HashMap<u32, Usage>> {
    text_vdf::read(&config.join("localconfig.vdf"), report, |file| {
        let apps =
            file.get("Software/Valve/Steam/apps").into_iter().flat_map(|apps| apps.children());
        apps.filter_map(|(key, app)| {
            // Shortcuts' ids are written signed.
            let appid = key.parse().or(key.parse().map(i32::cast_unsigned)).ok()?;
            Some((
                appid,
                Usage {
                    minutes: app.number("Playtime"),
                    last_played: app.number("LastPlayed").and_then(played_at),
                },
            ))
        })
        .collect()
    })
}

impl Account {
    /// Art that the user has chosen in Steam.
    pub fn custom_cover(&self, appid: u32) -> Option<PathBuf> {
        first_file(["jpg", "png"].map(|kind| self.config.join(format!("grid/{appid}p.{kind}"))))
    }
}
