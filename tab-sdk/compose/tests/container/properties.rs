//! Random catalogs, cycles included, under random changes.

use super::*;
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use std::collections::BTreeMap;
use tab_compose::{Batch, Graph, Policy};

const PARTS: usize = 8;
const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

type Shape = (Policy, Vec<&'static str>, Vec<ImportDef>);

#[derive(Clone, Debug)]
enum Step {
    /// Adds or replaces a part, or with no shape removes it.
    Set(usize, Option<Shape>),
    Get(&'static str),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let name = || proptest::sample::select(&NAMES[..]);
    let policy = || {
        proptest::sample::select(&[Policy::Any, Policy::Any, Policy::Shared, Policy::NonShared][..])
    };
    let import = (0..4usize, name(), policy())
        .prop_map(|(kind, name, policy)| [one, optional, many, lazy][kind](name).policy(policy));
    let shape = (policy(), vec(name(), 1..3), vec(import, 0..3));
    let set = (0..PARTS, proptest::option::weighted(0.8, shape))
        .prop_map(|(at, shape)| Step::Set(at, shape));
    vec(prop_oneof![2 => set, 1 => name().prop_map(Step::Get)], 1..40)
}

#[derive(Default)]
struct World {
    log: Log,
    container: Container,
    parts: BTreeMap<usize, PartDef>,
}

impl World {
    fn batch(&self, at: usize, shape: &Option<Shape>) -> (Batch, Option<PartDef>) {
        let part = shape.as_ref().map(|(policy, names, imports)| {
            let part = self.log.bare(&format!("p{at}"), imports).policy(*policy);
            names.iter().fold(part, |part, name| part.export(export(name))).build()
        });
        let batch = self
            .parts
            .get(&at)
            .into_iter()
            .fold(Batch::new(), |batch, old| batch.remove_part(old.id().clone()));
        (part.iter().cloned().fold(batch, Batch::add_part), part)
    }

    fn take(&mut self, step: &Step) {
        match step {
            Step::Set(at, shape) => {
                let (batch, part) = self.batch(*at, shape);
                self.container.apply(batch).unwrap();
                self.parts.remove(at);
                self.parts.extend(part.map(|part| (*at, part)));
            }
            Step::Get(name) => {
                for export in self.container.exports(&many(name)) {
                    force(&export.value::<Node>().unwrap(), 3);
                }
            }
        }
    }
}

fn force(node: &Node, depth: usize) {
    for lazy in node.lazies.iter().filter(|_| depth > 0) {
        force(&lazy.get().unwrap(), depth - 1);
    }
}

fn picture(graph: &Graph) -> BTreeMap<String, String> {
    let describe = |part: tab_compose::PartView<'_>| {
        (
            part.definition().id().to_string(),
            format!("{:?} {:?}", part.rejection(), part.bindings().collect::<Vec<_>>()),
        )
    };
    graph.parts().map(describe).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_sequence_of_changes_ends_in_the_graph_of_a_fresh_container(steps in steps()) {
        let mut world = World::default();
        for step in &steps {
            world.take(step);
            let fresh = Container::from_catalog(world.parts.values().rev().cloned().collect::<Vec<_>>()).unwrap();
            prop_assert_eq!(picture(&world.container.graph()), picture(&fresh.graph()));
        }
    }

    #[test]
    fn a_refused_batch_changes_nothing(steps in steps(), refused in steps()) {
        let mut world = World::default();
        steps.iter().for_each(|step| world.take(step));
        let generations = |world: &World| NAMES.map(|name| world.container.exports(&many(name)));
        let before = (picture(&world.container.graph()), generations(&world));
        world.log.take();
        world.container.on_changing(|_| Err("not now".into()));
        for step in &refused {
            if let Step::Set(at, shape) = step {
                let (batch, _) = world.batch(*at, shape);
                prop_assert!(world.container.apply(batch.clone().remove_part("unknown")).is_err());
                prop_assert!(world.container.apply(batch).is_err());
            }
        }
        prop_assert_eq!((picture(&world.container.graph()), generations(&world)), before);
        prop_assert_eq!(world.log.take(), Vec::<String>::new());
    }

    #[test]
    fn every_instance_is_dropped_exactly_once(steps in steps()) {
        let mut world = World::default();
        steps.iter().for_each(|step| world.take(step));
        let log = world.log.clone();
        drop(world);
        let mut live = BTreeMap::<String, i32>::new();
        for entry in log.take() {
            *live.entry(entry[1..].into()).or_default() += if entry.starts_with('+') { 1 } else { -1 };
        }
        prop_assert!(live.values().all(|count| *count == 0), "{:?}", live);
    }
}
