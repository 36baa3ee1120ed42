use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;
use tab_sdk::{Result, contract};

/// Brings games into the library: `#[export(GameSource, title = "My Store")]`.
///
/// The library scans again whenever a source arrives or leaves. It stores each game under the
/// part's id, so keep that stable.
#[contract(id = "tabshell.games.source")]
pub trait GameSource {
    /// Lists the games. After an error, those of earlier scans stay listed as unavailable.
    #[deadline(secs = 120)]
    fn scan(&self, request: ScanRequest) -> Result<SourceScan>;

    /// What the library calls. Implement it to add [`GameDetails`], or to skip a needless scan.
    ///
    /// `known` is the [`DetailedScan::revision`] of the answer that the library has stored.
    #[deadline(secs = 120)]
    fn scan_in_detail(&self, request: ScanRequest, known: Option<String>) -> Result<DetailedScan> {
        drop(known);
        Ok(self.scan(request)?.into())
    }
}

/// What the library tells a source before a scan.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ScanRequest {
    /// Folders that the user has named. Read those that hold your kind of data.
    pub extra_folders: Vec<PathBuf>,
}

/// Everything that a source found. Only `games` is required.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SourceScan {
    /// Every game that the source has now.
    pub games: Vec<SourceGame>,
    /// What could not be read. Games known from there stay listed, as unavailable.
    pub warnings: Vec<ScanWarning>,
    /// Where the source looked, found or not. Shown to a user whose library is empty.
    pub searched: Vec<PathBuf>,
    /// The files and folders that were read. See [`SourceGame::origin`].
    pub read: Vec<PathBuf>,
    /// The identities of tools and add-ons, so that other sources' copies are left out too.
    pub not_games: Vec<String>,
}

/// A problem that cost a scan one item.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ScanWarning {
    /// The file or folder at fault.
    pub path: PathBuf,
    /// The cause and, if there is one, the remedy.
    pub message: String,
}

/// A game as one source knows it. Only `id` and `title` are required.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SourceGame {
    /// Unique within the source and stable across scans: the user's edits hang on it.
    pub id: String,
    /// The title, as the store spells it.
    pub title: String,
    /// Shown and filtered by in place of the source's title, such as `GOG (Heroic)`.
    pub label: Option<String>,
    /// A name that other sources can know it by, as `store:id`, such as `steam:620`.
    /// Equal identities are one game; two of one store are two games, whatever their titles.
    pub identity: Option<String>,
    /// The identity of the game that this merely starts or mirrors. Their play time counts once.
    /// Leave out the id (`steam:`) if only the store is known.
    pub copy_of: Option<String>,
    /// Whether it is ready to play.
    pub installed: bool,
    /// Whether the user has hidden it in the launcher.
    pub hidden: bool,
    /// The launcher's own count. `None` keeps the figure of the previous scan.
    pub playtime_minutes: Option<u64>,
    /// In Unix seconds. `None` keeps the date of the previous scan.
    pub last_played: Option<i64>,
    /// A PNG, JPEG or WebP file: a cover, or failing that an icon.
    pub cover: Option<PathBuf>,
    /// Where it is installed. If this folder disappears, the game is shown as unavailable.
    pub folder: Option<PathBuf>,
    /// How to play it.
    pub launch: Option<Launch>,
    /// How to install it. A game that has this stays listed, as not installed, once scans omit it.
    pub install: Option<Launch>,
    /// The file that it was read from. When a scan omits the game, it has gone only if this lies
    /// in [`SourceScan::read`] and has no warning; otherwise it is unavailable.
    pub origin: Option<PathBuf>,
}

/// A way to start a game. No shell is involved in any of them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Launch {
    /// Open a link with the program that the system has registered for it.
    Url {
        /// Such as `steam://rungameid/620`.
        url: String,
    },
    /// Run a launcher, which starts the game and keeps its play time.
    Launcher {
        /// The program, then its arguments.
        command: Vec<String>,
    },
    /// Run the game itself. The library counts the time until it exits.
    Program {
        /// The program, then its arguments.
        command: Vec<String>,
        /// The working folder.
        folder: Option<PathBuf>,
    },
}

/// A [`SourceScan`], and more about its games. Make one with `into`, then set its fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DetailedScan {
    /// What [`GameSource::scan`] would answer.
    pub scan: SourceScan,
    /// By [`SourceGame::id`]. A game may have none.
    pub details: BTreeMap<String, GameDetails>,
    /// Any text by which the source can tell, next time, that this answer still holds.
    pub revision: Option<String>,
    /// Whether the `known` revision still holds. The other fields are then ignored.
    pub unchanged: bool,
}

impl From<SourceScan> for DetailedScan {
    fn from(scan: SourceScan) -> Self {
        Self { scan, ..Self::default() }
    }
}

/// What a source may know besides a [`SourceGame`]. Start from `default`, then set its fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GameDetails {
    /// The collections or categories into which the user has put it.
    pub collections: Vec<String>,
    /// Whether the user has starred it in the launcher.
    pub favourite: bool,
    /// Such as `Strategy`.
    pub genres: Vec<String>,
    /// The studios that made it.
    pub developers: Vec<String>,
    /// When it first came out.
    pub release_year: Option<i16>,
    /// How well it works with a gamepad.
    pub controller: ControllerSupport,
    /// An image to fetch if the game has no cover and the user has turned fetching on.
    pub cover_url: Option<String>,
    /// Whether it is installed, but something that it needs is missing. Say what in `note`.
    pub unavailable: bool,
    /// A sentence for the user, such as why it cannot be played and what to do.
    pub note: Option<String>,
    /// Names besides [`SourceGame::identity`] by which a [`SourceGame::copy_of`] may mean it.
    pub aliases: Vec<String>,
    /// Whether it can be played only while its [`SourceGame::copy_of`] is listed and installed.
    pub needs_original: bool,
    /// Names the count behind its play time. Installs of one game add up if these names differ.
    pub playtime_counter: Option<String>,
}

/// How well a game works with a gamepad.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ControllerSupport {
    /// Throughout.
    Full,
    /// In play, but perhaps not in its menus.
    Partial,
    /// The source does not say.
    #[default]
    #[serde(other)]
    Unknown,
}
