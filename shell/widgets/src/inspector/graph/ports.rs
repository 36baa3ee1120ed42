//! Imports as the graph names them.

use std::sync::Arc;
use tab_compose::{Cardinality, Cause, ImportKind, Mismatch, NearMiss};
use tab_host::{
    ids::plugin_of,
    snapshot::{ImportInfo, Snapshot},
    text::{clipped, counted, plain},
};

/// A closed card with more imports than this has one port for each set of providers.
const MAX_NAMED: usize = 6;
const NAME_CHARACTERS: usize = 25;

/// One import of one part, with the parts that it is bound to or that almost fill it.
pub struct Want {
    part: usize,
    import: usize,
    leads_to: Vec<usize>,
}

/// The imports of some parts of one card, by where they lead.
#[derive(Default)]
pub struct Wants {
    pub outer: Vec<Want>,
    pub inner: Vec<Want>,
    /// Providers that have no card, which are the shell's.
    pub marks: Vec<usize>,
}

/// Where one or more imports leave their card.
pub struct Port {
    pub card: usize,
    /// From the card's top.
    pub y: f32,
    /// For an import within a plugin, how far from the card's left its links run.
    pub lane: Option<f32>,
    /// Each is a part, and a position among its imports.
    pub imports: Vec<(usize, usize)>,
    pub leads_to: Vec<usize>,
    pub name: String,
    pub note: String,
    pub cardinality: Cardinality,
    pub is_deferred: bool,
    pub is_unfilled: bool,
}

impl Want {
    pub fn all(snapshot: &Snapshot, parts: &[usize], homes: &[Option<(usize, usize)>]) -> Wants {
        let (mut wants, card_of) = (Wants::default(), |part: usize| Some(homes[part]?.0));
        for &part in parts {
            for (import, info) in snapshot.parts[part].imports.iter().enumerate() {
                let leads = info.bound_to.iter().chain(almost(info.unfilled.as_ref()));
                let (mut inner, mut outer) = (Vec::new(), Vec::new());
                for to in leads.filter_map(|id| snapshot.position(id)) {
                    match card_of(to) {
                        None if info.unfilled.is_none() => wants.marks.push(to),
                        card if card == card_of(part) => inner.push(to),
                        _ => outer.push(to),
                    }
                }
                // A plugin that is down as a whole does not show each of its own imports as a gap.
                let dangles = info.bound_to.is_empty()
                    && (inner.is_empty() || !info.unfilled.as_ref().is_some_and(is_provider_down));
                if dangles || !outer.is_empty() {
                    wants.outer.push(Self { part, import, leads_to: outer });
                }
                if !inner.is_empty() {
                    wants.inner.push(Self { part, import, leads_to: inner });
                }
            }
        }
        wants.marks.sort_unstable();
        wants.marks.dedup();
        wants
    }

    pub fn info<'a>(&self, snapshot: &'a Snapshot) -> &'a ImportInfo {
        &snapshot.parts[self.part].imports[self.import]
    }
}

/// Groups a closed card's imports into ports, in an order that does not depend on the providers.
pub fn gather(snapshot: &Snapshot, mut wants: Vec<Want>) -> Vec<Vec<Want>> {
    let key = |want: &Want| {
        let import = &want.info(snapshot).definition;
        (&import.contract, &import.name, import.cardinality as u8, import.kind as u8)
    };
    wants.sort_by(|a, b| key(a).cmp(&key(b)));
    let is_crowded = wants.chunk_by(|a, b| key(a) == key(b)).count() > MAX_NAMED;
    let providers = |want: &Want| {
        let mut plugins: Vec<_> =
            want.leads_to.iter().map(|&part| &snapshot.parts[part].plugin).collect();
        plugins.dedup();
        (want.info(snapshot).bound_to.is_empty(), plugins)
    };
    let (mut groups, mut places) = (Vec::<Vec<Want>>::new(), std::collections::BTreeMap::new());
    for want in wants {
        let alike = (providers(&want), (!is_crowded).then(|| key(&want)));
        let place = *places.entry(alike).or_insert(groups.len());
        match groups.get_mut(place) {
            Some(group) => group.push(want),
            None => groups.push(vec![want]),
        }
    }
    groups
}

impl Port {
    /// `wants` is not empty, and all of it is filled or all unfilled.
    pub fn new(snapshot: &Snapshot, card: usize, y: f32, wants: &[Want]) -> Self {
        let infos = || wants.iter().map(|want| want.info(snapshot));
        let first = wants[0].info(snapshot);
        let mut contracts: Vec<_> = infos().map(|info| &info.definition.contract).collect();
        contracts.dedup();
        let is_uniform = infos().all(|info| {
            (info.definition.cardinality, info.definition.kind)
                == (first.definition.cardinality, first.definition.kind)
        });
        let manner = if is_uniform { first.manner() } else { "mixed".into() };
        let is_unfilled = first.bound_to.is_empty();
        let name = match contracts[..] {
            [contract] if is_unfilled => short_name(&contract.to_string()),
            [contract] => short_name(&contract.id),
            _ => counted(contracts.len(), "contract"),
        };
        let note = match first.unfilled.as_ref().and_then(hint) {
            Some(hint) => plain(&clipped(&hint, 100)),
            None if is_unfilled => format!("{manner}, unfilled"),
            None => manner,
        };
        let mut leads_to: Vec<_> = wants.iter().flat_map(|want| &want.leads_to).copied().collect();
        leads_to.sort_unstable();
        leads_to.dedup();
        let is_required = infos().any(|info| info.definition.cardinality == Cardinality::One);
        Self {
            card,
            y,
            lane: None,
            imports: wants.iter().map(|want| (want.part, want.import)).collect(),
            leads_to,
            name,
            note,
            cardinality: if is_required { Cardinality::One } else { first.definition.cardinality },
            is_deferred: infos().all(|info| info.definition.kind != ImportKind::Value),
            is_unfilled,
        }
    }

    pub fn infos<'a>(&'a self, snapshot: &'a Snapshot) -> impl Iterator<Item = &'a ImportInfo> {
        self.imports.iter().map(|&(part, import)| &snapshot.parts[part].imports[import])
    }
}

/// The parts that would fill an import, but for one thing.
fn almost(cause: Option<&Cause>) -> Vec<&Arc<str>> {
    match cause {
        Some(Cause::Missing { near_misses, .. }) => near_misses.iter().map(|m| &m.part).collect(),
        Some(Cause::Ambiguous { candidates, .. }) => candidates.iter().collect(),
        Some(Cause::Dependency { provider, .. }) => vec![provider],
        _ => Vec::new(),
    }
}

fn is_provider_down(cause: &Cause) -> bool {
    let is_off = |miss: &NearMiss| matches!(miss.mismatch, Mismatch::Unavailable(_));
    match cause {
        Cause::Missing { near_misses, .. } => near_misses.iter().all(is_off),
        _ => matches!(cause, Cause::Dependency { .. }),
    }
}

/// The first near miss, in the few words that fit under an edge.
fn hint(cause: &Cause) -> Option<String> {
    let miss = match cause {
        Cause::Missing { near_misses, .. } => near_misses.first()?,
        Cause::Ambiguous { candidates, .. } => {
            return Some(format!("{}; choose one", counted(candidates.len(), "provider")));
        }
        Cause::Dependency { provider, .. } => {
            return Some(format!("{} is rejected", plugin_of(provider)));
        }
        _ => return None,
    };
    let difference = match &miss.mismatch {
        Mismatch::Version(version) => format!("has version {version}"),
        Mismatch::Name(_) => "names it otherwise".into(),
        Mismatch::Policy(policy) => format!("is {policy}"),
        Mismatch::Metadata(key) => format!("lacks {key:?}"),
        _ => "is unavailable".into(),
    };
    Some(format!("{} {difference}", plugin_of(&miss.part)))
}

/// The end of an id says the most, so a long one loses its start.
fn short_name(id: &str) -> String {
    let name = id.rsplit("::").next().unwrap_or(id);
    match name.char_indices().rev().nth(NAME_CHARACTERS - 1) {
        Some((start, _)) if start > 0 => format!("…{}", plain(&name[start..])),
        _ => plain(name),
    }
}

#[cfg(test)]
mod tests {
    use super::short_name;

    #[test]
    fn a_long_name_keeps_its_end() {
        assert_eq!(short_name("tabshell.games.library"), "tabshell.games.library");
        assert_eq!(short_name("tab_games::parts::hub::Hub"), "Hub");
        assert_eq!(short_name("org.example.département.notes.store"), "…e.département.notes.store");
        assert_eq!(short_name("a\nb"), "a\\nb");
    }
}
