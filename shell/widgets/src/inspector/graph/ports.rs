//! Groups a card's imports into ports, and writes each port's label. A port is the point at which
//! one or more imports leave a card.

use std::{collections::BTreeMap, sync::Arc};
use tab_compose::{Cardinality, Cause, ImportKind, Mismatch, NearMiss};
use tab_host::{
    ids::plugin_of,
    snapshot::{ImportInfo, Snapshot},
    text::{clipped, counted, plain},
};

/// A closed card with more imports than this has one port for each set of providers.
const MAX_NAMED_PORTS: usize = 6;
const MAX_NAME_CHARS: usize = 25;

/// One import of one part, with the parts that it is bound to or that almost match it.
pub struct ImportRef {
    part: usize,
    import: usize,
    targets: Vec<usize>,
}

/// The imports of some parts of one card, grouped by where their providers are.
#[derive(Default)]
pub struct CardImports {
    /// The imports that lead to other cards, or that are unfilled.
    pub external: Vec<ImportRef>,
    /// The imports that lead to parts of the same card.
    pub internal: Vec<ImportRef>,
    /// The providers that have no card. These are the shell's services.
    pub shell_services: Vec<usize>,
}

/// The point at which one or more imports leave their card.
pub struct Port {
    pub card: usize,
    /// The distance from the card's top.
    pub y: f32,
    /// For an import within one plugin, the distance of its links from the card's left edge.
    pub lane: Option<f32>,
    /// Each entry is the index of a part, and the index of one of that part's imports.
    pub imports: Vec<(usize, usize)>,
    pub targets: Vec<usize>,
    /// The label above the edge: the contract's name, or a count of contracts.
    pub name: String,
    /// The label below the edge: the cardinality and kind, or the reason why it is unfilled.
    pub note: String,
    pub cardinality: Cardinality,
    /// Whether all of the imports are lazy or factories.
    pub is_deferred: bool,
    pub is_unfilled: bool,
}

impl ImportRef {
    pub fn collect(
        snapshot: &Snapshot,
        parts: &[usize],
        part_locations: &[Option<(usize, usize)>],
    ) -> CardImports {
        let mut import_refs = CardImports::default();
        let card_of = |part: usize| Some(part_locations[part]?.0);
        for &part in parts {
            for (import, info) in snapshot.parts[part].imports.iter().enumerate() {
                let target_ids = info.bound_to.iter().chain(near_providers(info.unfilled.as_ref()));
                let mut internal = Vec::new();
                let mut external = Vec::new();
                for target in target_ids.filter_map(|id| snapshot.position(id)) {
                    match card_of(target) {
                        None if info.unfilled.is_none() => import_refs.shell_services.push(target),
                        card if card == card_of(part) => internal.push(target),
                        _ => external.push(target),
                    }
                }
                // When a whole plugin is unavailable, its imports from itself are not shown as
                // dangling.
                let is_dangling = info.bound_to.is_empty()
                    && (internal.is_empty()
                        || !info.unfilled.as_ref().is_some_and(is_provider_down));
                if is_dangling || !external.is_empty() {
                    import_refs.external.push(Self { part, import, targets: external });
                }
                if !internal.is_empty() {
                    import_refs.internal.push(Self { part, import, targets: internal });
                }
            }
        }
        import_refs.shell_services.sort_unstable();
        import_refs.shell_services.dedup();
        import_refs
    }

    pub fn info<'a>(&self, snapshot: &'a Snapshot) -> &'a ImportInfo {
        &snapshot.parts[self.part].imports[self.import]
    }
}

/// Groups a closed card's imports into ports, in an order that does not depend on the providers.
pub fn group_into_ports(
    snapshot: &Snapshot,
    mut import_refs: Vec<ImportRef>,
) -> Vec<Vec<ImportRef>> {
    let key = |import_ref: &ImportRef| {
        let import = &import_ref.info(snapshot).definition;
        (&import.contract, &import.name, import.cardinality as u8, import.kind as u8)
    };
    import_refs.sort_by(|a, b| key(a).cmp(&key(b)));
    let is_crowded = import_refs.chunk_by(|a, b| key(a) == key(b)).count() > MAX_NAMED_PORTS;
    let providers = |import_ref: &ImportRef| {
        let mut plugins: Vec<_> =
            import_ref.targets.iter().map(|&part| &snapshot.parts[part].plugin).collect();
        plugins.dedup();
        (import_ref.info(snapshot).bound_to.is_empty(), plugins)
    };
    let mut groups = Vec::<Vec<ImportRef>>::new();
    let mut group_indices = BTreeMap::new();
    for import_ref in import_refs {
        let group_key =
            (providers(&import_ref), if is_crowded { None } else { Some(key(&import_ref)) });
        let group_index = *group_indices.entry(group_key).or_insert(groups.len());
        match groups.get_mut(group_index) {
            Some(group) => group.push(import_ref),
            None => groups.push(vec![import_ref]),
        }
    }
    groups
}

impl Port {
    /// `import_refs` must not be empty, and its imports must be either all filled or all unfilled.
    pub fn new(snapshot: &Snapshot, card: usize, y: f32, import_refs: &[ImportRef]) -> Self {
        let infos = || import_refs.iter().map(|import_ref| import_ref.info(snapshot));
        let first = import_refs[0].info(snapshot);
        let mut contracts: Vec<_> = infos().map(|info| &info.definition.contract).collect();
        contracts.dedup();
        let is_uniform = infos().all(|info| {
            (info.definition.cardinality, info.definition.kind)
                == (first.definition.cardinality, first.definition.kind)
        });
        let manner = if is_uniform { first.kind_label() } else { "mixed".into() };
        let is_unfilled = first.bound_to.is_empty();
        let name = match contracts[..] {
            [contract] if is_unfilled => short_name(&contract.to_string()),
            [contract] => short_name(&contract.id),
            _ => counted(contracts.len(), "contract"),
        };
        let note = match first.unfilled.as_ref().and_then(near_miss_note) {
            Some(near_miss_note) => plain(&clipped(&near_miss_note, 100)),
            None if is_unfilled => format!("{manner}, unfilled"),
            None => manner,
        };
        let mut targets: Vec<_> =
            import_refs.iter().flat_map(|import_ref| &import_ref.targets).copied().collect();
        targets.sort_unstable();
        targets.dedup();
        let is_required = infos().any(|info| info.definition.cardinality == Cardinality::One);
        Self {
            card,
            y,
            lane: None,
            imports: import_refs
                .iter()
                .map(|import_ref| (import_ref.part, import_ref.import))
                .collect(),
            targets,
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

/// The parts that almost fill an import: near misses, ambiguous candidates or a rejected provider.
fn near_providers(cause: Option<&Cause>) -> Vec<&Arc<str>> {
    match cause {
        Some(Cause::Missing { near_misses, .. }) => {
            near_misses.iter().map(|miss| &miss.part).collect()
        }
        Some(Cause::Ambiguous { candidates, .. }) => candidates.iter().collect(),
        Some(Cause::Dependency { provider, .. }) => vec![provider],
        _ => Vec::new(),
    }
}

fn is_provider_down(cause: &Cause) -> bool {
    let is_unavailable = |miss: &NearMiss| matches!(miss.mismatch, Mismatch::Unavailable(_));
    match cause {
        Cause::Missing { near_misses, .. } => near_misses.iter().all(is_unavailable),
        _ => matches!(cause, Cause::Dependency { .. }),
    }
}

/// Describes why an import is unfilled, briefly enough to fit under an edge.
fn near_miss_note(cause: &Cause) -> Option<String> {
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

/// Shortens a long id by cutting off its start, because the end is the most specific part.
fn short_name(id: &str) -> String {
    let name = id.rsplit("::").next().unwrap_or(id);
    match name.char_indices().rev().nth(MAX_NAME_CHARS - 1) {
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
