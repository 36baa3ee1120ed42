//! Part ids, which have the form `plugin/Part`.

/// The window's own pages, which are opened like tabs.
pub const PLUGINS_PAGE: &str = "shell/Plugins";
pub const SETTINGS_PAGE: &str = "shell/Settings";

/// A plugin's own id gives itself.
pub fn plugin_of(part: &str) -> &str {
    part.split('/').next().unwrap_or(part)
}
