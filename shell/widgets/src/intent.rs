//! The actions that a user can request. Widgets only collect intents, and the app carries them out.

use crate::TabKey;
use tab_host::{
    host::from_index::Request,
    permissions::{LimitChange, PermissionChange},
    snapshot::Remedy,
    store::ThemeChoice,
};

/// Where a split puts the new pane.
#[derive(Clone, Copy, Debug)]
pub enum SplitSide {
    Right,
    Below,
}

/// An action that the user has requested.
#[derive(Clone, Debug)]
pub enum Intent {
    Open {
        tab: String,
        location: Option<String>,
    },
    /// Opens another copy of the tab with this part id.
    OpenAnother(String),
    /// Closes a tab. `None` means the active tab.
    Close(Option<TabKey>),
    /// Splits a tab's pane. `None` means the active tab.
    Split(Option<TabKey>, SplitSide),
    /// Reopens the tab that was closed last.
    Reopen,
    /// Activates the tab that is this many positions after the active one.
    CycleTabs(isize),
    /// Activates the tab at this index, or the last tab if there are fewer.
    ActivateNth(usize),
    TogglePalette,
    ToggleInspector,
    /// Opens the inspector on a part, or on the problems.
    Inspect(Option<String>),
    SetTheme(ThemeChoice),
    SetZoom(f32),
    /// Asks the user for a plugin file to install.
    PickPlugin,
    /// Downloads these plugins, and asks whether to install them.
    InstallFromIndex(Vec<Request>),
    /// Asks whether a link from the tab with this title may open.
    ConfirmLink {
        tab: String,
        link: String,
    },
    ApplyRemedy(Remedy),
    RemovePlugin(String),
    RollBack(String),
    ShowAccess(String),
    ChangeAccess {
        plugin: String,
        change: PermissionChange,
    },
    ChangeLimit {
        plugin: String,
        change: LimitChange,
    },
    /// Asks the user for a folder that the plugin may read, or also write.
    GrantFolder {
        plugin: String,
        write: bool,
    },
}

impl Intent {
    pub fn open(tab: &str) -> Self {
        Self::Open { tab: tab.into(), location: None }
    }
}
