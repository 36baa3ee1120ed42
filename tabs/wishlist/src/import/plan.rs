//! The third stage of an import: decides what to add, update and skip.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;
use tab_contracts::title_key;

use super::document::{Exclusion, Origin};
use super::parsed::{Entry, ImportedWish, ParsedImport};
use super::sections::Doubt;
use crate::database::{Snapshot, check_capacity};
use crate::error::Result;
use crate::model::{Identity, Item, ItemId, Wish};
use crate::progress::Progress;
use crate::text::format_number;

/// The planned action for one entry of a file.
#[derive(Debug)]
pub enum Outcome {
    Add,
    Update {
        id: ItemId,
        wish: Box<Wish>,
        /// A description of the changes, for the user.
        changes: String,
    },
    /// The game is on the wishlist, and the file adds nothing to it.
    Unchanged,
    /// The row would add or update a game, but is not ticked.
    Unticked(Option<Doubt>),
    Skip(String),
    Invalid(String),
}

/// The group under which an [`Outcome`] is listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutcomeKind {
    Add,
    Update,
    Skip,
    Invalid,
}

impl OutcomeKind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Add => "Add",
            Self::Update => "Update",
            Self::Skip => "Skip",
            Self::Invalid => "Cannot read",
        }
    }
}

impl Outcome {
    pub fn kind(&self) -> OutcomeKind {
        match self {
            Self::Add => OutcomeKind::Add,
            Self::Update { .. } => OutcomeKind::Update,
            Self::Unchanged | Self::Unticked(_) | Self::Skip(_) => OutcomeKind::Skip,
            Self::Invalid(_) => OutcomeKind::Invalid,
        }
    }

    pub fn reason(&self) -> &str {
        match self {
            Self::Add => "",
            Self::Unchanged => "It is already on the wishlist.",
            Self::Unticked(doubt) => doubt.map_or("It is not ticked.", Doubt::reason),
            Self::Update { changes: reason, .. } | Self::Skip(reason) | Self::Invalid(reason) => {
                reason
            }
        }
    }
}

/// The number of entries with each kind of outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub added: usize,
    pub updated: usize,
    pub skipped: usize,
    /// Invalid entries are not included in `skipped`.
    pub invalid: usize,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [added, updated, skipped] =
            [self.added, self.updated, self.skipped + self.invalid].map(format_number);
        write!(f, "{added} added, {updated} updated, {skipped} skipped")
    }
}

/// The changes that an import would make to the wishlist.
pub struct Plan {
    /// One outcome for each entry of the [`ParsedImport`].
    pub outcomes: Vec<Outcome>,
}

impl Plan {
    pub fn new(parsed: &ParsedImport, snapshot: &Snapshot, progress: &Progress) -> Result<Self> {
        let mut plan = Self::for_all_rows(parsed, snapshot, progress)?;
        for (outcome, entry) in plan.outcomes.iter_mut().zip(&parsed.entries) {
            if !entry.is_ticked && outcome.kind() != OutcomeKind::Skip {
                *outcome = Outcome::Unticked(entry.doubt);
            }
        }
        check_capacity(snapshot.items.len() + plan.summary().added)?;
        Ok(plan)
    }

    /// Plans as if every row were ticked. No row's outcome depends on another's tick, so the
    /// preview need not plan again after each click.
    pub fn for_all_rows(
        parsed: &ParsedImport,
        snapshot: &Snapshot,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("Comparing", parsed.entries.len());
        let keys: Vec<_> = parsed
            .entries
            .iter()
            .map(|entry| match &entry.content {
                Ok(imported) => progress.step().map(|()| title_key(&imported.wish.title)),
                Err(_) => Ok(String::new()),
            })
            .collect::<Result<_>>()?;
        let wishes = || {
            let entries = parsed.entries.iter().zip(&keys).enumerate();
            entries.filter_map(|(index, (entry, key))| {
                Some((index, &entry.content.as_ref().ok()?.wish, key.as_str()))
            })
        };
        // The index of the first entry for each game. Later entries for that game are skipped.
        let mut first_entries = HashMap::with_capacity(keys.len());
        // A game that is both wished and played counts as wished, so doubtful rows come second.
        for is_doubtful in [false, true] {
            let rows = || wishes().filter(|it| parsed.entries[it.0].doubt.is_some() == is_doubtful);
            // A row with a store id also covers rows that have only its title. Our own export is
            // the exception, because a title may have been filled in after both games were added.
            for (index, wish, key) in rows() {
                if parsed.origin != Origin::Export && wish.steam_appid.or(wish.gog_id).is_some() {
                    let first = *first_entries.entry(Identity::Title(key)).or_insert(index);
                    if is_doubtful && parsed.entries[first].doubt.is_none() && !key.is_empty() {
                        first_entries.entry(Identity::new(wish, key)).or_insert(first);
                    }
                }
            }
            for (index, wish, key) in rows() {
                first_entries.entry(Identity::new(wish, key)).or_insert(index);
            }
        }
        let named = wishes()
            .map(|(index, wish, key)| (index, Identity::new(wish, key)))
            .filter(|(index, identity)| first_entries[identity] == *index);
        let mut existing = ExistingItems::new(snapshot, named.map(|(_, identity)| identity));

        let outcome = |(index, (entry, key)): (usize, (&Entry, &String))| {
            let imported = match &entry.content {
                Ok(imported) => imported,
                Err(Exclusion::Skipped(reason)) => return Outcome::Skip(reason.clone()),
                Err(Exclusion::Invalid(reason)) => return Outcome::Invalid(reason.clone()),
            };
            let first = first_entries[&Identity::new(&imported.wish, key)];
            if first != index {
                let position = parsed.entries[first].position;
                return Outcome::Skip(format!("It is the same game as {position}."));
            }
            let item = existing.claim(&imported.wish, key);
            item.map_or(Outcome::Add, |item| update(item, imported))
        };
        let entries = parsed.entries.iter().zip(&keys).enumerate();
        Ok(Self { outcomes: entries.map(outcome).collect() })
    }

    pub fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        for outcome in &self.outcomes {
            match outcome.kind() {
                OutcomeKind::Add => summary.added += 1,
                OutcomeKind::Update => summary.updated += 1,
                OutcomeKind::Skip => summary.skipped += 1,
                OutcomeKind::Invalid => summary.invalid += 1,
            }
        }
        summary
    }
}

/// Matches entries to the items on the wishlist. No item is matched to two entries.
struct ExistingItems<'a> {
    by_identity: HashMap<Identity<'a>, &'a Item>,
    /// The items whose identity is not in the file. They may still match by title, if only one side
    /// has a store id.
    by_title: HashMap<&'a str, Vec<&'a Item>>,
}

impl<'a> ExistingItems<'a> {
    fn new(snapshot: &'a Snapshot, in_file: impl Iterator<Item = Identity<'a>>) -> Self {
        let in_file: HashSet<_> = in_file.collect();
        let mut by_identity = HashMap::new();
        let mut by_title = HashMap::<_, Vec<_>>::new();
        for item in snapshot.items.iter().map(Arc::as_ref) {
            let identities = [Some(item.identity()), item.wish.gog_id.map(Identity::Gog)];
            if let Some(identity) = identities.into_iter().flatten().find(|it| in_file.contains(it))
            {
                by_identity.entry(identity).or_insert(item);
            } else if !item.title_key.is_empty() {
                by_title.entry(item.title_key.as_str()).or_default().push(item);
            }
        }
        Self { by_identity, by_title }
    }

    fn claim(&mut self, wish: &Wish, key: &str) -> Option<&'a Item> {
        if let Some(item) = self.by_identity.get(&Identity::new(wish, key)) {
            return Some(item);
        }
        let same_title = self.by_title.get_mut(key)?;
        let may_be_same_game = |item: &&Item| wish.same_game_by_id(&item.wish) != Some(false);
        let index = same_title.iter().position(may_be_same_game)?;
        Some(same_title.swap_remove(index))
    }
}

/// Merges an imported wish into an item. The file's values replace the stored ones, with these
/// exceptions: an empty cell erases nothing, the stored title stays, tags are combined, the earlier
/// date wins, and a guessed value replaces nothing.
fn update(item: &Item, imported: &ImportedWish) -> Outcome {
    let old = &item.wish;
    let new = &imported.wish;
    let or_if_empty = |preferred: &String, fallback: &String| {
        if preferred.is_empty() { fallback } else { preferred }.clone()
    };
    let keeps_target = imported.may_be_store_price && old.target.is_some();
    let merged = Wish {
        title: or_if_empty(&old.title, &new.title),
        steam_appid: old.steam_appid.or(new.steam_appid),
        gog_id: old.gog_id.or(new.gog_id),
        priority: if imported.has_priority { new.priority } else { old.priority },
        target: if keeps_target { old.target } else { new.target.or(old.target) },
        // A currency that comes without an amount must not change the meaning of the stored amount.
        currency: if keeps_target {
            old.currency
        } else if imported.assumed_currency || new.target.is_none() {
            old.currency.or(new.currency)
        } else {
            new.currency.or(old.currency)
        },
        link: or_if_empty(&new.link, &old.link),
        notes: if !imported.has_inferred_notes {
            or_if_empty(&new.notes, &old.notes)
        } else if old.notes.contains(&new.notes) {
            old.notes.clone()
        } else {
            format!("{}\n{}", old.notes, new.notes)
        },
        tags: [old.tags.as_slice(), &new.tags].concat(),
        added: if imported.has_date { old.added.min(new.added) } else { old.added },
    };
    match merged.normalized() {
        Err(reason) => Outcome::Invalid(reason),
        Ok(wish) if wish == *old => Outcome::Unchanged,
        Ok(wish) => {
            Outcome::Update { id: item.id, changes: changes(old, &wish), wish: Box::new(wish) }
        }
    }
}

fn changes(old: &Wish, new: &Wish) -> String {
    let target = format!("target to {}", new.target_text().unwrap_or_default());
    let priority = format!("priority to {}", new.priority.label().to_lowercase());
    let fields = [
        (old.title != new.title, "title"),
        (old.target_text() != new.target_text(), &target),
        (new.target.is_none() && old.currency != new.currency, "currency"),
        (old.priority != new.priority, &priority),
        (old.steam_appid != new.steam_appid, "Steam id"),
        (old.gog_id != new.gog_id, "GOG id"),
        (old.link != new.link, "link"),
        (old.notes != new.notes, "notes"),
        (old.tags != new.tags, "tags"),
        (old.added != new.added, "date added"),
    ];
    let changed: Vec<_> = fields.iter().filter(|it| it.0).map(|it| it.1).collect();
    format!("Changes {}.", changed.join(", "))
}
