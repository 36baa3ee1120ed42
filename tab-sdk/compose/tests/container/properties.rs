//! Property tests that apply random changes to random catalogs, including catalogs with cycles.

use crate::support::{Log, Node, export, lazy, many, one, optional};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use std::collections::BTreeMap;
use tab_compose::{Batch, Container, Graph, ImportDef, PartDef, Policy};

const PARTS: usize = 8;
const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

#[derive(Clone, Debug)]
struct PartSpec {
    policy: Policy,
    export_names: Vec<&'static str>,
    imports: Vec<ImportDef>,
}

#[derive(Clone, Debug)]
enum Step {
    /// Adds or replaces the part with this number. `None` removes the part.
    Set(usize, Option<PartSpec>),
    /// Creates every part that is exported under this name.
    Get(&'static str),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let name = || proptest::sample::select(&NAMES[..]);
    let policy = || {
        proptest::sample::select(&[Policy::Any, Policy::Any, Policy::Shared, Policy::NonShared][..])
    };
    let import = (0..4usize, name(), policy())
        .prop_map(|(kind, name, policy)| [one, optional, many, lazy][kind](name).policy(policy));
    let spec = (policy(), vec(name(), 1..3), vec(import, 0..3))
        .prop_map(|(policy, export_names, imports)| PartSpec { policy, export_names, imports });
    let set = (0..PARTS, proptest::option::weighted(0.8, spec))
        .prop_map(|(number, spec)| Step::Set(number, spec));
    vec(prop_oneof![2 => set, 1 => name().prop_map(Step::Get)], 1..40)
}

/// A container, and a separate record of the parts that it should hold.
#[derive(Default)]
struct Fixture {
    log: Log,
    container: Container,
    parts: BTreeMap<usize, PartDef>,
}

impl Fixture {
    /// The batch for a [`Step::Set`], and the part that the batch adds.
    fn batch(&self, number: usize, spec: &Option<PartSpec>) -> (Batch, Option<PartDef>) {
        let mut batch = Batch::new();
        if let Some(old) = self.parts.get(&number) {
            batch = batch.remove_part(old.id().clone());
        }
        let Some(spec) = spec else {
            return (batch, None);
        };
        let mut builder =
            self.log.builder(&format!("p{number}"), &spec.imports).policy(spec.policy);
        for name in &spec.export_names {
            builder = builder.export(export(name));
        }
        let part = builder.build();
        (batch.add_part(part.clone()), Some(part))
    }

    fn run_all(&mut self, steps: &[Step]) {
        for step in steps {
            self.run(step);
        }
    }

    fn run(&mut self, step: &Step) {
        match step {
            Step::Set(number, spec) => {
                let (batch, part) = self.batch(*number, spec);
                self.container.apply(batch).unwrap();
                self.parts.remove(number);
                if let Some(part) = part {
                    self.parts.insert(*number, part);
                }
            }
            Step::Get(name) => {
                for export in self.container.exports(&many(name)) {
                    create_lazy_imports(&export.value::<Node>().unwrap(), 3);
                }
            }
        }
    }
}

/// Creates a node's lazy imports, and theirs in turn, down to `depth` levels.
fn create_lazy_imports(node: &Node, depth: usize) {
    if depth == 0 {
        return;
    }
    for lazy in &node.lazies {
        create_lazy_imports(&lazy.get().unwrap(), depth - 1);
    }
}

/// Each part's rejection and bindings as text, by part id, so that two graphs can be compared.
fn summarize(graph: &Graph) -> BTreeMap<String, String> {
    let describe = |part: tab_compose::PartView<'_>| {
        (
            part.definition().id().to_string(),
            format!("{:?} {:?}", part.rejection(), part.bindings().collect::<Vec<_>>()),
        )
    };
    graph.parts().map(describe).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn any_sequence_of_changes_ends_in_the_graph_of_a_fresh_container(steps in steps()) {
        let mut fixture = Fixture::default();
        for step in &steps {
            fixture.run(step);
            let reversed: Vec<_> = fixture.parts.values().rev().cloned().collect();
            let fresh = Container::from_catalog(reversed).unwrap();
            prop_assert_eq!(summarize(&fixture.container.graph()), summarize(&fresh.graph()));
        }
    }

    #[test]
    fn a_refused_batch_changes_nothing(steps in steps(), refused in steps()) {
        let mut fixture = Fixture::default();
        fixture.run_all(&steps);
        // Exports are equal only if their generations are, so this detects a rebuilt part.
        let exports = |fixture: &Fixture| NAMES.map(|name| fixture.container.exports(&many(name)));
        let before = (summarize(&fixture.container.graph()), exports(&fixture));
        fixture.log.take();
        fixture.container.on_changing(|_| Err("not now".into()));
        for step in &refused {
            if let Step::Set(number, spec) = step {
                let (batch, _) = fixture.batch(*number, spec);
                let invalid = batch.clone().remove_part("unknown");
                prop_assert!(fixture.container.apply(invalid).is_err());
                prop_assert!(fixture.container.apply(batch).is_err());
            }
        }
        prop_assert_eq!((summarize(&fixture.container.graph()), exports(&fixture)), before);
        prop_assert_eq!(fixture.log.take(), Vec::<String>::new());
    }

    #[test]
    fn every_instance_is_dropped_exactly_once(steps in steps()) {
        let mut fixture = Fixture::default();
        fixture.run_all(&steps);
        let log = fixture.log.clone();
        drop(fixture);
        let mut live = BTreeMap::<String, i32>::new();
        for entry in log.take() {
            let difference = if entry.starts_with('+') { 1 } else { -1 };
            *live.entry(entry[1..].into()).or_default() += difference;
        }
        prop_assert!(live.values().all(|count| *count == 0), "{:?}", live);
    }
}
