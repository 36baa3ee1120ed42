//! The imports through which the shell uses plugins' tabs, actions, commands and background work.

use crate::ids::{INSPECTOR_PAGE, PLUGINS_PAGE, SETTINGS_PAGE, plugin_of};
use tab_compose::{Cardinality, Container, ImportDef, ImportKind, PartDef, Policy};
use tab_core::{
    Error, Result,
    services::{ActionSource, Startup, Subcommand},
};
use tab_protocol::manifest::{SETTINGS_SECTION, SHELL_ID, tab_contract};

fn all(import: ImportDef) -> ImportDef {
    import.cardinality(Cardinality::Many).kind(ImportKind::Lazy)
}

/// Where a part that draws a user interface is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TabKind {
    Tab,
    /// A section of the Settings page.
    SettingsSection,
}

/// Imports every tab of one kind. Each time that one is opened, a new instance is created.
pub fn tabs_import(kind: TabKind) -> ImportDef {
    let tabs = all(ImportDef::new(tab_contract())).policy(Policy::NonShared);
    match kind {
        TabKind::Tab => tabs,
        TabKind::SettingsSection => tabs.named(SETTINGS_SECTION),
    }
}

pub fn actions_import() -> ImportDef {
    all(ImportDef::of::<dyn ActionSource>())
}

pub fn commands_import() -> ImportDef {
    all(ImportDef::of::<dyn Subcommand>()).requiring("command")
}

pub fn startup_import() -> ImportDef {
    all(ImportDef::of::<dyn Startup>()).requiring("when")
}

/// Placeholder parts with no exports, which make the shell's own imports appear in the graph.
pub(super) fn importers() -> [PartDef; 2] {
    let importer = |name: &str, imports: Vec<ImportDef>| {
        PartDef::from_fn(format!("{SHELL_ID}/{name}"), |_| Ok(())).imports(imports).build()
    };
    let window = vec![
        tabs_import(TabKind::Tab),
        tabs_import(TabKind::SettingsSection),
        actions_import(),
        startup_import(),
    ];
    [importer("Window", window), importer("CommandLine", vec![commands_import()])]
}

/// Resolves `name` to a tab's id. It may be a part's id, or a plugin's id for its first tab.
pub fn find_tab(container: &Container, name: &str) -> Result<String> {
    if [SETTINGS_PAGE, PLUGINS_PAGE, INSPECTOR_PAGE].contains(&name) {
        return Ok(name.into());
    }
    let import = tabs_import(TabKind::Tab);
    let graph = container.graph();
    let usable = container.exports(&import).into_iter().map(|tab| tab.part().clone());
    // An unavailable tab can be opened too. It then shows why it is unavailable.
    let is_tab = |part: &&PartDef| part.exports().iter().any(|export| import.matches(export));
    let known = graph.parts().map(|part| part.definition()).filter(is_tab);
    let mut tabs = usable.chain(known.map(|part| part.id().clone()));
    match tabs.find(|part| **part == *name || plugin_of(part) == name) {
        Some(part) => Ok(part.to_string()),
        None => Err(Error::new(format!("there is no tab {name:?}; is its plugin installed?"))),
    }
}
