//! What the shell itself imports from plugins.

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

/// The tabs, or the sections of the Settings page. Each opening is an instance of its own.
pub fn tabs_import(settings: bool) -> ImportDef {
    let tabs = all(ImportDef::new(tab_contract())).policy(Policy::NonShared);
    if settings { tabs.named(SETTINGS_SECTION) } else { tabs }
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

/// These export nothing. They put the shell's own imports in the graph.
pub(super) fn importers() -> [PartDef; 2] {
    let importer = |name: &str, imports: Vec<ImportDef>| {
        PartDef::from_fn(format!("{SHELL_ID}/{name}"), |_| Ok(())).imports(imports).build()
    };
    let window = vec![tabs_import(false), tabs_import(true), actions_import(), startup_import()];
    [importer("Window", window), importer("CommandLine", vec![commands_import()])]
}

/// The id of the tab that `name` stands for: a part's id, or a plugin's for its first tab.
pub fn find_tab(container: &Container, name: &str) -> Result<String> {
    if [SETTINGS_PAGE, PLUGINS_PAGE, INSPECTOR_PAGE].contains(&name) {
        return Ok(name.into());
    }
    let (import, graph) = (tabs_import(false), container.graph());
    let usable = container.exports(&import).into_iter().map(|tab| tab.part().clone());
    // One that cannot be used now opens too, and says why.
    let is_tab = |part: &&PartDef| part.exports().iter().any(|export| import.matches(export));
    let known = graph.parts().map(|part| part.definition()).filter(is_tab);
    let mut tabs = usable.chain(known.map(|part| part.id().clone()));
    match tabs.find(|part| **part == *name || plugin_of(part) == name) {
        Some(part) => Ok(part.to_string()),
        None => Err(Error::new(format!("there is no tab {name:?}; is its plugin installed?"))),
    }
}
