//! Decides which plugin owns each word of the command line.
//!
//! A command gets the files that the user names to it, so a new plugin must never take over a word.
//! Tabshell's own words come first, then those of bundled plugins, and then a word's first owner.

use super::{Plugin, shell_imports::commands_import};
use crate::{
    catalog::{Build, Entry, Library, Origin},
    ids::PluginId,
    permissions::AccessPolicy,
    store::{DebouncedWriter, JsonFile},
};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, SystemTime},
};

/// The words of Tabshell's own commands that no plugin can have.
pub const RESERVED_WORDS: [&str; 10] =
    ["call", "check", "completions", "dev", "help", "inspect", "man", "new", "plugins", "why"];
/// Tabshell's commands that are newer than its first release. A released plugin may have the word.
pub const LATER_WORDS: [&str; 5] = [DOCTOR, "log", "open", PACK, "trace"];
/// This command is given plugins' files, which a sandboxed plugin must not be able to change.
const PACK: &str = "pack";
/// This command says whether the sandbox works, so a sandboxed plugin must not answer in its place.
const DOCTOR: &str = "doctor";

/// A word's entry in `commands.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Owner {
    plugin: PluginId,
    /// The plugin's file, by which it is recognized while it does not load.
    #[serde(default)]
    file: String,
}

/// The contents of `commands.json`: the owner of each word that an installed plugin has had.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct RememberedOwners(BTreeMap<String, Owner>);

/// One plugin's export of a command.
struct Claim {
    word: String,
    owner: Owner,
    origin: Origin,
    modified: Option<SystemTime>,
    is_sandboxed: bool,
    /// Whether an earlier release ran this build on this machine.
    ran_earlier: bool,
}

/// A word that a plugin exports and does not get, or that it takes from Tabshell.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CommandClash {
    pub word: String,
    /// The plugin whose command runs, which may be the shell.
    pub owner: PluginId,
    /// The plugin whose command does not run, which may be the shell.
    pub loser: PluginId,
}

/// The owner of every word that a plugin exports.
#[derive(Default)]
pub struct CommandOwners {
    owners: BTreeMap<String, PluginId>,
    pub clashes: Vec<CommandClash>,
}

impl CommandOwners {
    pub fn owner(&self, word: &str) -> Option<&PluginId> {
        self.owners.get(word)
    }

    /// `unloaded` lists the files that are installed, and whose ids are not known at present.
    fn assign(claims: &[Claim], remembered: &RememberedOwners, unloaded: &[String]) -> Self {
        let mut by_word = BTreeMap::<&str, Vec<&Claim>>::new();
        for claim in claims {
            by_word.entry(&claim.word).or_default().push(claim);
        }
        let mut result = Self::default();
        for (word, claims) in by_word {
            let owner = choose_owner(word, &claims, remembered.0.get(word), unloaded);
            let mut losers = Vec::from_iter(claims.iter().map(|claim| claim.owner.plugin.clone()));
            if LATER_WORDS.contains(&word) {
                losers.push(PluginId::shell());
            }
            for loser in losers.into_iter().filter(|loser| *loser != owner) {
                result.clashes.push(CommandClash {
                    word: word.into(),
                    owner: owner.clone(),
                    loser,
                });
            }
            result.owners.insert(word.into(), owner);
        }
        result.clashes.sort();
        result.clashes.dedup();
        result
    }
}

fn choose_owner(
    word: &str,
    claims: &[&Claim],
    remembered: Option<&Owner>,
    unloaded: &[String],
) -> PluginId {
    if RESERVED_WORDS.contains(&word) {
        return PluginId::shell();
    }
    let is_remembered =
        |claim: &Claim| remembered.is_some_and(|owner| owner.plugin == claim.owner.plugin);
    let eligible = claims.iter().filter(|claim| match word {
        PACK => !claim.is_sandboxed,
        DOCTOR => !claim.is_sandboxed || claim.ran_earlier || is_remembered(claim),
        _ => true,
    });
    // Among plugins that are first seen together, the oldest file is taken to have come first.
    let best = eligible.min_by_key(|claim| {
        let is_temporary = claim.origin == Origin::CommandLine;
        let is_bundled = claim.origin >= Origin::Bundled;
        (!is_bundled, !is_remembered(claim), is_temporary, claim.modified, &claim.owner.plugin)
    });
    match (best, remembered) {
        (None, _) => PluginId::shell(),
        (Some(best), Some(owner))
            if best.origin < Origin::Bundled && unloaded.contains(&owner.file) =>
        {
            owner.plugin.clone()
        }
        (Some(best), _) => best.owner.plugin.clone(),
    }
}

/// Assigns the words after each rescan, and remembers their owners across runs.
pub struct CommandRegistry {
    file: Arc<JsonFile<RememberedOwners>>,
    writer: Arc<DebouncedWriter>,
    /// The owners from the last assignment that the file does not have yet.
    new_owners: BTreeMap<String, Owner>,
}

impl CommandRegistry {
    pub fn new(file: JsonFile<RememberedOwners>, writer: Arc<DebouncedWriter>) -> Self {
        Self { file: Arc::new(file), writer, new_owners: BTreeMap::new() }
    }

    pub(super) fn assign(
        &mut self,
        entries: &[Entry],
        plugins: &BTreeMap<PluginId, Arc<Plugin>>,
        policy: &AccessPolicy,
    ) -> CommandOwners {
        let mut claims = Vec::new();
        // A shadowed build counts too, so that trying another build does not free its words.
        let found = entries.iter().filter_map(|entry| Some((&entry.library, entry.build()?)));
        let selected = plugins.values().map(|plugin| (&plugin.library, &plugin.build));
        for (library, build) in found.chain(selected) {
            let is_sandboxed =
                plugins.get(&build.id).is_none_or(|plugin| plugin.access.permissions().is_some());
            claims.extend(claims_of(library, build, is_sandboxed, policy));
        }
        let unloaded = entries.iter().filter(|entry| entry.build().is_none());
        let unloaded = Vec::from_iter(unloaded.map(|entry| file_of(&entry.library)));
        // The file matters only once the user has added a command. It is then read each time, because
        // another process may have recorded an owner.
        let uses_file = claims.iter().any(|claim| claim.origin < Origin::Bundled);
        let remembered = if uses_file { self.file.read_or_report() } else { Default::default() };

        let owners = CommandOwners::assign(&claims, &remembered, &unloaded);
        self.new_owners.clear();
        for Claim { word, owner, origin, .. } in claims {
            let is_lasting = origin != Origin::CommandLine;
            if uses_file && is_lasting && owners.owner(&word) == Some(&owner.plugin) {
                self.new_owners.entry(word).or_insert(owner);
            }
        }
        self.new_owners.retain(|word, owner| remembered.0.get(word) != Some(owner));
        owners
    }

    /// Saves the owners from the last assignment.
    pub(super) fn remember(&mut self) {
        let new_owners = std::mem::take(&mut self.new_owners);
        if !new_owners.is_empty() {
            let file = self.file.clone();
            let write = move || file.update(|stored| stored.0.extend(new_owners.clone()));
            self.writer.write(self.file.path(), Duration::ZERO, write);
        }
    }
}

fn claims_of(
    library: &Library,
    build: &Build,
    is_sandboxed: bool,
    policy: &AccessPolicy,
) -> Vec<Claim> {
    let import = commands_import();
    let exports = build.manifest.parts.iter().flat_map(|part| &part.exports);
    let commands = exports.filter(|export| import.matches(export));
    let claim = |word: &str| Claim {
        word: word.into(),
        owner: Owner { plugin: build.id.clone(), file: file_of(library) },
        origin: library.origin,
        modified: library.stamp.1,
        is_sandboxed,
        ran_earlier: policy.run_earlier.contains(&build.digest),
    };
    commands.filter_map(|export| export.metadata.text("command")).map(claim).collect()
}

fn file_of(library: &Library) -> String {
    library.path.to_string_lossy().into()
}
