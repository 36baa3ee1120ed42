//! The contract for adding a store's or a launcher's games to the Games tab, and its data types.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;
use tab_sdk::{Result, contract};

/// Adds games to the library. Export it as in `#[export(GameSource, title = "My Store")]`.
///
/// The library scans again whenever a source is added or removed. It stores each game under the
/// id of the source's part, so do not change that id.
#[contract(id = "tabshell.games.source")]
pub trait GameSource {
    /// Lists the games. If it fails, the games from earlier scans stay listed as unavailable.
    #[deadline(secs = 120)]
    fn scan(&self, request: ScanRequest) -> Result<SourceScan>;

    /// The method that the library calls. By default it calls [`Self::scan`]. Implement it to add
    /// [`GameDetails`], or to skip a scan when nothing has changed.
    ///
    /// `known` is the [`DetailedScan::revision`] of the scan that the library has stored.
    #[deadline(secs = 120)]
    fn scan_in_detail(&self, request: ScanRequest, known: Option<String>) -> Result<DetailedScan> {
        drop(known);
        Ok(self.scan(request)?.into())
    }
}

/// The options for a scan.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ScanRequest {
    /// Folders that the user has added. Read any of them that hold your source's kind of data.
    pub extra_folders: Vec<PathBuf>,
}

/// Everything that a source found. Only `games` is required.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SourceScan {
    /// Every game that the source has now.
    pub games: Vec<SourceGame>,
    /// The files and folders that could not be read. Games that were found there earlier stay
    /// listed as unavailable.
    pub warnings: Vec<ScanWarning>,
    /// The paths where the source looked, whether or not it found anything. They are shown to a
    /// user whose library is empty.
    pub searched: Vec<PathBuf>,
    /// The files and folders that were read. See [`SourceGame::origin`].
    pub read: Vec<PathBuf>,
    /// The [identities](SourceGame::identity) of tools and add-ons. The library leaves them out
    /// even when another source lists them. This is ignored if the source is sandboxed.
    pub not_games: Vec<String>,
}

/// A problem that made a scan skip one item.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ScanWarning {
    /// The file or folder that has the problem.
    pub path: PathBuf,
    /// The cause, and how to fix it if there is a way.
    pub message: String,
}

/// A game as one source knows it. Only `id` and `title` are required.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SourceGame {
    /// An id that is unique within the source. It must be stable across scans, because the user's
    /// edits are stored under it.
    pub id: String,
    /// The title, as the store spells it.
    pub title: String,
    /// A name that replaces the source's title for this game, on screen and in filters, such as
    /// `GOG (Heroic)`.
    pub label: Option<String>,
    /// An id that is the same in every source, in the form `store:id`, such as `steam:620`.
    ///
    /// Entries with equal identities are one game. Entries with different identities from the same
    /// store are different games, even if their titles are equal.
    pub identity: Option<String>,
    /// The identity of another game, if this entry only starts or mirrors that game. The play time
    /// of the two is counted once. Leave out the id (`steam:`) if only the store is known.
    pub copy_of: Option<String>,
    /// Whether the game is ready to play.
    pub installed: bool,
    /// Whether the user has hidden the game in the launcher.
    pub hidden: bool,
    /// The play time that the launcher has recorded. `None` keeps the previous scan's value.
    pub playtime_minutes: Option<u64>,
    /// When the game was last played, in Unix seconds. `None` keeps the previous scan's value.
    pub last_played: Option<i64>,
    /// A PNG, JPEG or WebP file with the game's cover, or with its icon if there is no cover.
    pub cover: Option<PathBuf>,
    /// The installation folder. If it disappears, the game is shown as unavailable. A sandboxed
    /// source's folders are not checked, so it sets [`GameDetails::unavailable`] itself.
    pub folder: Option<PathBuf>,
    /// How to start the game.
    pub launch: Option<Launch>,
    /// How to install the game. If this is set and a later scan omits the game, the game stays
    /// listed as not installed.
    pub install: Option<Launch>,
    /// The file that the game was read from.
    ///
    /// When a later scan omits the game, the game counts as removed only if this file is covered by
    /// [`SourceScan::read`] and has no warning. Otherwise the game is shown as unavailable.
    pub origin: Option<PathBuf>,
}

/// A way to start a game. None of the variants goes through a command shell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Launch {
    /// Open a link with the program that the system has registered for it.
    Url {
        /// The link, such as `steam://rungameid/620`.
        url: String,
    },
    /// Run a launcher, which starts the game and records its play time.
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

/// A [`SourceScan`] with more details of its games.
///
/// Make one from a `SourceScan` with `into`, and then set its fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DetailedScan {
    /// The result that [`GameSource::scan`] would return.
    pub scan: SourceScan,
    /// The details of each game, by [`SourceGame::id`]. A game does not need an entry.
    pub details: BTreeMap<String, GameDetails>,
    /// Any text that lets the source tell at the next scan whether this result is still current.
    pub revision: Option<String>,
    /// Whether the `known` revision is still current. If it is, the other fields are ignored,
    /// except `watched`.
    pub unchanged: bool,
    /// The absolute paths on which the result depends, whether or not they exist. The source is
    /// scanned again when one of them changes, or when a folder among them gains or loses an
    /// entry. This is ignored if the source is sandboxed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub watched: Vec<PathBuf>,
}

impl From<SourceScan> for DetailedScan {
    fn from(scan: SourceScan) -> Self {
        Self { scan, ..Self::default() }
    }
}

/// Optional details of a [`SourceGame`]. Start from `default`, and then set its fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GameDetails {
    /// The collections or categories into which the user has put the game.
    pub collections: Vec<String>,
    /// Whether the user has starred the game in the launcher.
    pub favourite: bool,
    /// The game's genres, such as `Strategy`.
    pub genres: Vec<String>,
    /// The studios that made the game.
    pub developers: Vec<String>,
    /// The year of the game's first release.
    pub release_year: Option<i16>,
    /// How well the game works with a gamepad.
    pub controller: ControllerSupport,
    /// The URL of an image to fetch if the game has no cover and the user has turned fetching on.
    pub cover_url: Option<String>,
    /// Whether the game is installed but lacks something that it needs. Explain that in `note`.
    pub unavailable: bool,
    /// A sentence for the user, such as why the game cannot be played and what to do.
    pub note: Option<String>,
    /// Other identities, besides [`SourceGame::identity`], by which a [`SourceGame::copy_of`] can
    /// refer to this game.
    pub aliases: Vec<String>,
    /// Whether the game can be played only while the game that its [`SourceGame::copy_of`] names is
    /// listed and installed.
    pub needs_original: bool,
    /// Identifies the counter that the play time comes from. The play times of several installs of
    /// one game are added up if their counters differ.
    pub playtime_counter: Option<String>,
    /// A shorter title to show, such as a ROM's without its tags. Matching and other plugins use
    /// [`SourceGame::title`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub short_title: Option<String>,
    /// The identity of the ROM that this entry passes to an emulator. The entry joins the game with
    /// that identity, and stays apart from entries with another ROM.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rom: Option<String>,
    /// Whether this entry runs without the game that its [`SourceGame::copy_of`] names, and shares
    /// only its play time.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub runs_independently: bool,
    /// The part of the play time that earlier versions of the source did not count. When a game
    /// first has a value here, that time is not recorded as a new play.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub newly_counted_minutes: Option<u64>,
}

/// How well a game works with a gamepad.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ControllerSupport {
    /// A gamepad works everywhere in the game.
    Full,
    /// A gamepad works during play, but perhaps not in the menus.
    Partial,
    /// The source does not say.
    #[default]
    #[serde(other)]
    Unknown,
}
