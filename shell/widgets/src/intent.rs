//! What the user has asked for. Widgets only collect intents, and the app carries them out.

use crate::TabKey;
use tab_host::{permissions::PermissionChange, snapshot::Remedy, store::ThemeChoice};

/// Where a split puts the new pane.
#[derive(Clone, Copy, Debug)]
pub enum SplitSide {
    Right,
    Below,
}

/// One action of the user's.
#[derive(Clone, Debug)]
pub enum Intent {
    Open {
        tab: String,
        location: Option<String>,
    },
    OpenAnother(String),
    /// `None` is the active tab.
    Close(Option<TabKey>),
    Split(Option<TabKey>, SplitSide),
    Reopen,
    Cycle(isize),
    /// The last tab, if there are fewer.
    Nth(usize),
    Palette,
    ToggleInspector,
    /// Opens the inspector on a part, or on the problems.
    Inspect(Option<String>),
    Theme(ThemeChoice),
    Zoom(f32),
    PickPlugin,
    /// Asks whether a link from the tab with this title may open.
    ConfirmLink {
        tab: String,
        link: String,
    },
    Mend(Remedy),
    Remove(String),
    RollBack(String),
    ShowAccess(String),
    ChangeAccess {
        plugin: String,
        change: PermissionChange,
    },
    GiveFolder {
        plugin: String,
        write: bool,
    },
}

impl Intent {
    pub fn open(tab: &str) -> Self {
        Self::Open { tab: tab.into(), location: None }
    }
}
