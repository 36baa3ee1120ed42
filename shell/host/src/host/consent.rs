//! What the user is told before a plugin is installed or gets more access.
//!
//! A [`Consent`] is plain data. The window and the terminal each show it in their own way.

use super::Host;
use crate::{
    catalog::Build,
    composition::{actions_import, commands_import, startup_import},
    ids::{PluginId, plugin_of},
    permissions::{Access, AccessMode, ManifestScope, Permissions, SentenceKind},
    text::{clipped, plain},
};
use std::collections::BTreeSet;
use tab_protocol::manifest::tab_contract;

/// The metadata key with which an export tells the user what data its importers get.
const SHARES: &str = "shares";
/// Text from a plugin is cut off at these lengths, so that it cannot push the rest out of sight.
const MAX_NAME_BYTES: usize = 80;
const MAX_TEXT_BYTES: usize = 300;

/// What a [`ConsentItem`] is about. It decides the item's icon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConsentTopic {
    FullAccess,
    Read,
    Write,
    Network,
    OwnData,
    Command,
    SharedData,
}

/// One thing that a plugin will be able to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConsentItem {
    pub topic: ConsentTopic,
    pub text: String,
    /// Whether the build that it replaces could not do this. Always false if it replaces none.
    pub is_new: bool,
}

/// Everything that the user needs in order to decide about one plugin. All text is safe to print.
#[derive(Clone, Debug)]
pub struct Consent {
    /// The plugin's name, or its file's if the plugin has not given one.
    pub name: String,
    /// `None` if the plugin could not be loaded before the user agreed.
    pub id: Option<PluginId>,
    pub version: String,
    pub author: String,
    pub description: String,
    pub access: Access,
    /// In this list and the next two, new items come first.
    pub permissions: Vec<ConsentItem>,
    /// The words that it adds to the command line.
    pub commands: Vec<ConsentItem>,
    /// The data that it can get from the plugins that are installed now.
    pub shared_data: Vec<ConsentItem>,
    /// Sentences about risks, such as that it replaces another plugin.
    pub warnings: Vec<String>,
}

impl Consent {
    /// Describes a build with this access. `before` is what the user has already agreed to.
    pub fn new(
        host: &Host,
        build: &Build,
        access: Access,
        before: Option<(&Build, &Access)>,
    ) -> Self {
        let manifest = &build.manifest;
        let name = if manifest.name.trim().is_empty() { &*build.id } else { &manifest.name };
        let old_commands = before.map(|(build, _)| commands(host, build));
        let old_data = before.map(|(build, access)| shared_data(host, build, access));
        let data = shared_data(host, build, &access);
        Self {
            id: Some(build.id.clone()),
            version: short(&manifest.version),
            author: short(&manifest.author),
            description: plain(&clipped(&manifest.description, MAX_TEXT_BYTES)),
            commands: items(ConsentTopic::Command, commands(host, build), old_commands),
            shared_data: items(ConsentTopic::SharedData, data, old_data),
            ..Self::from_access(name, access, before.map(|(_, access)| access))
        }
    }

    /// Describes a plugin of which only the name and the access are known.
    pub fn from_access(name: &str, access: Access, before: Option<&Access>) -> Self {
        let mut warnings = access.sentences();
        // Full access has only one sentence, and that is among the permissions.
        warnings
            .retain(|line| line.kind == SentenceKind::Warning && access.permissions().is_some());
        Self {
            name: short(name),
            id: None,
            version: String::new(),
            author: String::new(),
            description: String::new(),
            permissions: permissions(&access, before),
            commands: Vec::new(),
            shared_data: Vec::new(),
            warnings: warnings.iter().map(|line| plain(&line.text)).collect(),
            access,
        }
    }

    /// The name and the version.
    pub fn title(&self) -> String {
        format!("{} {}", self.name, self.version).trim().into()
    }

    /// The author and the id, as far as they are known. Nothing proves who the author is.
    pub fn byline(&self) -> String {
        let Some(id) = &self.id else { return String::new() };
        match &*self.author {
            "" => format!("Unknown author · id {id}"),
            author => format!("By {author} (not verified) · id {id}"),
        }
    }

    /// The lists that have items, each with its heading.
    pub fn sections(&self) -> impl Iterator<Item = (&'static str, &[ConsentItem])> {
        let all = [
            ("Permissions", &*self.permissions),
            ("Data from other plugins", &*self.shared_data),
            ("Commands", &*self.commands),
        ];
        all.into_iter().filter(|(_, items)| !items.is_empty())
    }

    /// The whole description, for a terminal.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!("{}: {}", self.title(), self.access.label()), self.byline()];
        if !self.description.is_empty() {
            lines.push(format!("Description: {}", self.description));
        }
        lines.retain(|line| !line.is_empty());
        for (heading, items) in self.sections() {
            lines.push(format!("{heading}:"));
            for item in items {
                lines.push(format!(
                    "  {}{}",
                    if item.is_new { "+ New: " } else { "- " },
                    item.text
                ));
            }
        }
        lines.extend(self.warnings.iter().cloned());
        lines
    }
}

/// The sentence that warns that a plugin replaces `old`.
pub(super) fn replacement_warning(old: &Build, origin: &str) -> String {
    let version = short(&old.manifest.version);
    let named = format!("{} {version}", old.id);
    let author = match short(&old.manifest.author) {
        author if author.is_empty() => author,
        author => format!(", by {author}"),
    };
    format!("It takes the place of {} ({origin}{author}), and gets its data.", named.trim())
}

fn short(text: &str) -> String {
    plain(&clipped(text.trim(), MAX_NAME_BYTES))
}

fn permissions(access: &Access, before: Option<&Access>) -> Vec<ConsentItem> {
    let item = |topic, text: &str, is_new| ConsentItem { topic, text: plain(text), is_new };
    let Some(permissions) = access.permissions() else {
        let is_new = before.is_some_and(|before| access.is_wider_than(before));
        return vec![item(ConsentTopic::FullAccess, &access.description(), is_new)];
    };
    let added = match before.and_then(Access::permissions) {
        Some(old) => permissions.added_since(old),
        None => Permissions::default(),
    };
    let mut items = Vec::new();
    if permissions.network {
        items.push(item(ConsentTopic::Network, "Use the network", added.network));
    }
    for (path, mode) in permissions.paths() {
        let (topic, text) = match mode {
            AccessMode::Read => (ConsentTopic::Read, format!("Read {path}")),
            AccessMode::Write => (ConsentTopic::Write, format!("Read and change {path}")),
        };
        items.push(item(topic, &text, added.paths().any(|new| new == (path, mode))));
    }
    items.push(item(
        ConsentTopic::OwnData,
        "Use its own data and the files that you hand it",
        false,
    ));
    items.sort_by_key(|item| !item.is_new);
    items
}

fn commands(host: &Host, build: &Build) -> BTreeSet<String> {
    let words = ManifestScope::of(&build.manifest).commands;
    words.iter().map(|word| format!("{} {}", host.app().name, short(word))).collect()
}

fn shared_data(host: &Host, build: &Build, access: &Access) -> BTreeSet<String> {
    // The shell calls these for the user, and they offer no data.
    let for_user = [
        tab_contract(),
        commands_import().contract,
        actions_import().contract,
        startup_import().contract,
    ];
    let mut lines = BTreeSet::new();
    for export in host.composition.reachable_exports(build, access) {
        let contract = &export.definition().contract;
        if for_user.contains(contract) {
            continue;
        }
        let id = plugin_of(export.part());
        let provider = host.plugin(id);
        let name = provider.as_ref().map(|plugin| short(&plugin.manifest().name));
        let mut parts = provider.iter().flat_map(|plugin| &plugin.manifest().parts);
        let has_methods = parts.any(|part| part.methods.contains_key(&*contract.id));
        let name = name.filter(|name| !name.is_empty()).unwrap_or_else(|| id.into());
        let data = match export.metadata().text(SHARES) {
            Some(data) => short(data),
            // A plain Rust type has no methods that another process could call.
            None if contract.id.contains("::") && !has_methods => continue,
            None => format!("its service {}", short(&contract.id)),
        };
        lines.insert(format!("{name}: {data}"));
    }
    lines
}

fn items(
    topic: ConsentTopic,
    texts: BTreeSet<String>,
    before: Option<BTreeSet<String>>,
) -> Vec<ConsentItem> {
    let item = |text: String| {
        let is_new = before.as_ref().is_some_and(|before| !before.contains(&text));
        ConsentItem { topic, text, is_new }
    };
    let mut items: Vec<_> = texts.into_iter().map(item).collect();
    items.sort_by_key(|item| !item.is_new);
    items
}
