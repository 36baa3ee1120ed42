//! Decides what an import adds, updates and skips, and carries that out.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;
use tab_contracts::title_key;

use super::document::{Exclusion, Origin};
use super::reading::{Entry, Incoming, Reading};
use crate::error::Result;
use crate::model::{Identity, Item, ItemId, Wish};
use crate::progress::Progress;
use crate::store::{Edit, Snapshot, Store, check_room};
use crate::text::grouped;

/// What happens to one entry of a file.
#[derive(Debug)]
pub enum Outcome {
    Add,
    Update {
        id: ItemId,
        wish: Box<Wish>,
        /// What changes, for the user.
        changes: String,
    },
    /// It is on the wishlist, and the file says nothing new.
    Unchanged,
    Skip(String),
    Invalid(String),
}

impl Outcome {
    pub fn verb(&self) -> &'static str {
        match self {
            Self::Add => "Add",
            Self::Update { .. } => "Update",
            Self::Unchanged | Self::Skip(_) => "Skip",
            Self::Invalid(_) => "Cannot read",
        }
    }

    pub fn reason(&self) -> &str {
        match self {
            Self::Add => "",
            Self::Unchanged => "It is already on the wishlist.",
            Self::Update { changes: why, .. } | Self::Skip(why) | Self::Invalid(why) => why,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub added: usize,
    pub updated: usize,
    pub skipped: usize,
    /// Not counted among the skipped.
    pub invalid: usize,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [added, updated, skipped] =
            [self.added, self.updated, self.skipped + self.invalid].map(grouped);
        write!(f, "{added} added, {updated} updated, {skipped} skipped")
    }
}

pub struct Plan {
    /// One for each entry of the reading.
    pub outcomes: Vec<Outcome>,
}

impl Plan {
    pub fn new(reading: &Reading, snapshot: &Snapshot, progress: &Progress) -> Result<Self> {
        progress.begin("Comparing", reading.entries.len());
        let keys: Vec<_> = (reading.entries.iter())
            .map(|entry| match &entry.content {
                Ok(incoming) => progress.step().map(|()| title_key(&incoming.wish.title)),
                Err(_) => Ok(String::new()),
            })
            .collect::<Result<_>>()?;
        let wishes = || {
            let entries = reading.entries.iter().zip(&keys).enumerate();
            entries.filter_map(|(index, (entry, key))| {
                Some((index, &entry.content.as_ref().ok()?.wish, key.as_str()))
            })
        };
        let mut firsts = HashMap::with_capacity(keys.len());
        // A row with a store's id also stands for rows that only have its title. Not so in our own
        // export, where a title can have been filled in after both were added.
        for (index, wish, key) in wishes().filter(|_| reading.origin != Origin::Export) {
            if wish.steam_appid.or(wish.gog_id).is_some() {
                firsts.entry(Identity::Title(key)).or_insert(index);
            }
        }
        for (index, wish, key) in wishes() {
            firsts.entry(Identity::of(wish, key)).or_insert(index);
        }
        let named = wishes()
            .map(|(index, wish, key)| (index, Identity::of(wish, key)))
            .filter(|(index, identity)| firsts[identity] == *index);
        let mut existing = Existing::new(snapshot, named.map(|(_, identity)| identity));

        let outcome = |(index, (entry, key)): (usize, (&Entry, &String))| {
            let incoming = match &entry.content {
                Ok(incoming) => incoming,
                Err(Exclusion::Skipped(reason)) => return Outcome::Skip(reason.clone()),
                Err(Exclusion::Invalid(reason)) => return Outcome::Invalid(reason.clone()),
            };
            let first = firsts[&Identity::of(&incoming.wish, key)];
            if first != index {
                let place = reading.entries[first].place;
                return Outcome::Skip(format!("It is the same game as {place}."));
            }
            let item = existing.claim(&incoming.wish, key);
            item.map_or(Outcome::Add, |item| update(item, incoming))
        };
        let entries = reading.entries.iter().zip(&keys).enumerate();
        let plan = Self { outcomes: entries.map(outcome).collect() };
        check_room(snapshot.items.len() + plan.summary().added)?;
        Ok(plan)
    }

    pub fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        for outcome in &self.outcomes {
            *match outcome {
                Outcome::Add => &mut summary.added,
                Outcome::Update { .. } => &mut summary.updated,
                Outcome::Unchanged | Outcome::Skip(_) => &mut summary.skipped,
                Outcome::Invalid(_) => &mut summary.invalid,
            } += 1;
        }
        summary
    }
}

/// Imports in one transaction. It plans again inside it, as the list may have changed since a preview.
pub fn commit(store: &Store, reading: &Reading, progress: &Progress) -> Result<Plan> {
    store.write(|edit| apply(edit, reading, progress))
}

pub fn apply(edit: &Edit, reading: &Reading, progress: &Progress) -> Result<Plan> {
    let plan = Plan::new(reading, edit.before, progress)?;
    let summary = plan.summary();
    progress.begin("Saving", summary.added + summary.updated);
    let mut titled = Vec::new();
    for outcome in &plan.outcomes {
        if let Outcome::Update { id, wish, .. } = outcome {
            let gains_title = edit.item(*id)?.wish.title.is_empty() && !wish.title.is_empty();
            if gains_title && reading.origin != Origin::Export {
                titled.push((*id, Wish::clone(wish)));
            } else {
                edit.replace(*id, wish)?;
            }
            progress.step()?;
        }
    }
    edit.replace_untitled(titled, jiff::Timestamp::now())?;
    let added = (reading.entries.iter().zip(&plan.outcomes))
        .filter(|(_, outcome)| matches!(outcome, Outcome::Add))
        .filter_map(|(entry, _)| Some(&entry.content.as_ref().ok()?.wish));
    edit.append(added, || progress.step())?;
    Ok(plan)
}

/// Finds the item that an entry is about. No item is given to two entries.
struct Existing<'a> {
    by_identity: HashMap<Identity<'a>, &'a Item>,
    /// The items whose identity no entry has. One side's Steam id may be missing for these.
    by_title: HashMap<&'a str, Vec<&'a Item>>,
}

impl<'a> Existing<'a> {
    fn new(snapshot: &'a Snapshot, in_file: impl Iterator<Item = Identity<'a>>) -> Self {
        let in_file: HashSet<_> = in_file.collect();
        let mut by_identity = HashMap::new();
        let mut by_title = HashMap::<_, Vec<_>>::new();
        for item in snapshot.items.iter().map(Arc::as_ref) {
            let identities = [Some(item.identity()), item.wish.gog_id.map(Identity::Gog)];
            if let Some(identity) = identities.into_iter().flatten().find(|it| in_file.contains(it))
            {
                by_identity.entry(identity).or_insert(item);
            } else if !item.key.is_empty() {
                by_title.entry(item.key.as_str()).or_default().push(item);
            }
        }
        Self { by_identity, by_title }
    }

    fn claim(&mut self, wish: &Wish, key: &str) -> Option<&'a Item> {
        if let Some(item) = self.by_identity.get(&Identity::of(wish, key)) {
            return Some(item);
        }
        let namesakes = self.by_title.get_mut(key)?;
        let may_be = |item: &&Item| wish.has_ids_of(&item.wish) != Some(false);
        let index = namesakes.iter().position(may_be)?;
        Some(namesakes.swap_remove(index))
    }
}

/// What the file gives replaces what is stored, except that an empty cell erases nothing, the
/// stored title stays, tags add up, the earlier date wins, and a guess replaces nothing.
fn update(item: &Item, incoming: &Incoming) -> Outcome {
    let (old, new) = (&item.wish, &incoming.wish);
    let given = |new: &String, old: &String| if new.is_empty() { old } else { new }.clone();
    let keeps_target = incoming.has_plain_price && old.target.is_some();
    let merged = Wish {
        title: given(&old.title, &new.title),
        steam_appid: old.steam_appid.or(new.steam_appid),
        gog_id: old.gog_id.or(new.gog_id),
        priority: if incoming.has_priority { new.priority } else { old.priority },
        target: if keeps_target { old.target } else { new.target.or(old.target) },
        // A stored amount must not change its meaning through a currency that comes without one.
        currency: if keeps_target {
            old.currency
        } else if incoming.assumed_currency || new.target.is_none() {
            old.currency.or(new.currency)
        } else {
            new.currency.or(old.currency)
        },
        link: given(&new.link, &old.link),
        notes: match incoming.has_loose_notes {
            true if old.notes.contains(&new.notes) => old.notes.clone(),
            true => format!("{}\n{}", old.notes, new.notes),
            false => given(&new.notes, &old.notes),
        },
        tags: [old.tags.as_slice(), &new.tags].concat(),
        added: if incoming.has_date { old.added.min(new.added) } else { old.added },
    };
    match merged.cleaned() {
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
