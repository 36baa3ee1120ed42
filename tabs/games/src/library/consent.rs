//! Asking before running anything for a confined plugin, which may not run programs itself.

use super::{Entry, Library};
use crate::error::{Error, Result};
use crate::store::{GameId, RecordId};
use crate::text::{sha256_hex, visible};
use crate::{launch, platform};
use tab_contracts::Launch;

/// A launch that the user has yet to agree to.
#[derive(Clone, Debug, PartialEq)]
pub struct Consent {
    pub game: GameId,
    pub title: String,
    /// The id of the source's part. Unlike a label, the source cannot choose it.
    pub source: String,
    record: RecordId,
    launch: Launch,
}

impl Consent {
    /// `None` if `game` may be started through `choice` without asking.
    pub fn needed_for(game: &Entry, choice: Option<RecordId>) -> Option<Self> {
        let record = game.record(choice).filter(|record| record.confined)?;
        let launch = record.launch().filter(|launch| !record.allowed.contains(launch))?;
        Some(Self {
            game: game.id,
            title: visible(&game.title),
            source: visible(&record.source),
            record: record.id,
            launch: launch.clone(),
        })
    }

    /// Exactly what would happen, as labelled lines in which no character can hide.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let command = match &self.launch {
            Launch::Url { url } => return vec![("Link", visible(url))],
            Launch::Launcher { command } | Launch::Program { command, .. } => command,
        };
        let folder = match launch::working_folder(&self.launch) {
            Some(folder) => visible(&folder.to_string_lossy()),
            None => "(Tabshell's own)".into(),
        };
        vec![("Command", visible(&platform::join_command(command))), ("Working folder", folder)]
    }

    /// Stands for this launch on the command line, where the source is asked again before it runs.
    pub fn code(&self) -> String {
        let mut code = sha256_hex(&format!("{:?}", (&self.source, &self.launch)));
        code.truncate(32);
        code
    }

    pub(super) fn refusal(&self) -> Error {
        let facts: String =
            self.facts().iter().map(|(label, text)| format!("\n  {label}: {text}")).collect();
        Error::Launch {
            title: self.title.clone(),
            cause: format!(
                "it comes from the confined plugin {}, and this would run with your full access:{facts}\n\
                 If you trust it, press Play in the Games tab, or launch it again with `--allow {}`.",
                self.source,
                self.code()
            ),
        }
    }
}

impl Library {
    /// Allows what the user was shown, whatever the source has said since.
    pub fn allow(&self, consent: &Consent) -> Result<()> {
        self.write(|tables| {
            let records = tables.records_of(consent.game)?;
            let record = records.iter().find(|record| record.id == consent.record);
            let record = record.ok_or(Error::NoSuchGame)?;
            let current = [record.data.launch.as_ref(), record.data.install.as_ref()];
            let kept = record.allowed.iter().filter(|launch| current.contains(&Some(launch)));
            tables.set_allowed(record.id, &kept.chain([&consent.launch]).collect::<Vec<_>>())?;
            Ok(((), Some(vec![consent.game])))
        })
    }
}
