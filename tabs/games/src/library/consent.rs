//! Asks for the user's consent before running a command from a sandboxed plugin. Such a plugin may
//! not run programs itself, so Games must not run them for it unasked.

use super::{ChangedGames, Library, LibraryGame};
use crate::error::{Error, Result};
use crate::store::{GameId, RecordId};
use crate::text::sha256_hex;
use crate::{launch, platform};
use tab_contracts::Launch;
use tab_kit::text::escape_invisible;

/// A launch that needs the user's consent, and does not have it yet.
#[derive(Clone, Debug, PartialEq)]
pub struct ConsentRequest {
    pub game: GameId,
    pub title: String,
    /// The id of the source's part. It is shown instead of the label, because a source can choose
    /// any label.
    pub source: String,
    record: RecordId,
    launch: Launch,
}

impl ConsentRequest {
    /// `None` if `game` may be started through `choice` without asking.
    pub fn needed_for(game: &LibraryGame, choice: Option<RecordId>) -> Option<Self> {
        let record = game.record(choice).filter(|record| record.sandboxed)?;
        let launch = record.launch().filter(|launch| !record.allowed.contains(launch))?;
        Some(Self {
            game: game.id,
            title: escape_invisible(&game.title),
            source: escape_invisible(&record.source),
            record: record.id,
            launch: launch.clone(),
        })
    }

    /// The command and folder, or the link, as pairs of a label and escaped text.
    pub fn labelled_details(&self) -> Vec<(&'static str, String)> {
        let command = match &self.launch {
            Launch::Url { url } => return vec![("Link", escape_invisible(url))],
            Launch::Launcher { command } | Launch::Program { command, .. } => command,
        };
        let folder = match launch::working_folder(&self.launch) {
            Some(folder) => escape_invisible(&folder.to_string_lossy()),
            None => "(Tabshell's own)".into(),
        };
        vec![
            ("Command", escape_invisible(&platform::join_command(command))),
            ("Working folder", folder),
        ]
    }

    /// The code for `--allow`, which is a hash of this exact launch. The command line scans again
    /// before it launches, and the code stops matching if the source has changed the command.
    pub fn code(&self) -> String {
        let mut code = sha256_hex(&format!("{:?}", (&self.source, &self.launch)));
        code.truncate(32);
        code
    }

    /// The error for starting this launch without consent.
    pub(super) fn to_error(&self) -> Error {
        let details: String = self
            .labelled_details()
            .iter()
            .map(|(label, text)| format!("\n  {label}: {text}"))
            .collect();
        Error::Launch {
            title: self.title.clone(),
            cause: format!(
                "it comes from the confined plugin {}, and this would run with your full access:{details}\n\
                 If you trust it, press Play in the Games tab, or launch it again with `--allow {}`.",
                self.source,
                self.code()
            ),
        }
    }
}

impl Library {
    /// Stores consent for the launch that the user was shown, even if the source has changed it
    /// since.
    pub fn allow(&self, consent: &ConsentRequest) -> Result<()> {
        self.write(|tables| {
            let records = tables.records_of(consent.game)?;
            let record = records.iter().find(|record| record.id == consent.record);
            let record = record.ok_or(Error::NoSuchGame)?;
            let current = [record.data.launch.as_ref(), record.data.install.as_ref()];
            let kept = record.allowed.iter().filter(|launch| current.contains(&Some(launch)));
            tables.set_allowed(record.id, &kept.chain([&consent.launch]).collect::<Vec<_>>())?;
            Ok(((), ChangedGames::Only(vec![consent.game])))
        })
    }
}
