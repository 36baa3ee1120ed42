//! Which parts are rejected, and how each rejection is explained.

use crate::support::{Log, Node, export, get, lazy, many, one, optional};
use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};
use tab_compose::{
    Batch, Cause, Container, ContractId, Error, ExportDef, ImportDef, MAX_DEPTH, PartDef, Policy,
};

fn rejection_messages(container: &Container) -> Vec<String> {
    container.graph().rejections().iter().map(ToString::to_string).collect()
}

#[test]
fn the_root_cause_comes_first_with_its_chain_and_the_rest_keeps_working() {
    let log = Log::default();
    let parts = vec![
        log.part("a", &[one("b")]),
        log.part("b", &[one("z")]),
        log.part("z", &[one("gone")]),
        log.part("ok", &[]),
    ];
    let container = Container::from_catalog(parts).unwrap();
    let graph = container.graph();
    let ids = |list: Vec<&tab_compose::Rejection>| {
        list.iter().map(|rejection| rejection.part.to_string()).collect::<Vec<_>>()
    };
    assert_eq!(ids(graph.rejections()), ["z", "a", "b"]);
    assert_eq!(ids(graph.chain("a")), ["z", "b", "a"]);
    assert!(
        matches!(container.get_named::<Node>("a"), Err(Error::Rejected(root)) if &*root.part == "z")
    );
    assert_eq!(get(&container, "ok").id, "ok");
}

#[test]
fn a_missing_import_names_its_near_misses() {
    let log = Log::default();
    let mut newer = export("x");
    newer.contract = ContractId::new("node", 2);
    let parts = vec![
        log.builder("app", &[one("x").policy(Policy::Shared).requiring("tag")]).build(),
        log.builder("newer", &[]).export(newer).build(),
        log.builder("off", &[])
            .export(export("x").with("tag", 1))
            .unavailable("it is disabled")
            .build(),
        log.builder("own", &[]).export(export("x")).policy(Policy::NonShared).build(),
        log.builder("renamed", &[]).export(export("y")).build(),
        log.builder("untagged", &[]).export(export("x")).build(),
    ];
    let expected = "app is rejected: nothing provides node@1 named \"x\"; newer exports version 2; \
                    off exports it, but it is disabled; own exports it, but is non-shared; \
                    renamed exports it under the name \"y\"; untagged exports it without the metadata \"tag\"";
    assert_eq!(rejection_messages(&Container::from_catalog(parts).unwrap()), [expected]);
}

#[test]
fn a_cycle_is_rejected_with_its_path_unless_a_lazy_import_breaks_it() {
    let log = Log::default();
    let cycle_with = |last: ImportDef| {
        vec![log.part("a", &[one("b")]), log.part("b", &[one("c")]), log.part("c", &[last])]
    };
    let rejected = rejection_messages(&Container::from_catalog(cycle_with(one("a"))).unwrap());
    assert_eq!(rejected.len(), 3);
    assert!(rejected.iter().all(|reason| reason.contains("(a -> b -> c -> a)")), "{rejected:?}");

    let container = Container::from_catalog(cycle_with(lazy("a"))).unwrap();
    let a = get(&container, "a");
    assert!(Arc::ptr_eq(&a, &a.values[0].values[0].lazies[0].get().unwrap()));
}

#[test]
fn a_cycle_through_a_many_import_rejects_only_the_element() {
    let log = Log::default();
    let source = log.builder("source", &[one("library")]).export(export("sources")).build();
    let container =
        Container::from_catalog(vec![log.part("library", &[many("sources")]), source]).unwrap();
    assert_eq!(container.graph().rejections().len(), 1);
    assert!(get(&container, "library").lists[0].is_empty());
}

#[test]
fn a_failed_or_panicking_constructor_is_a_rejection_until_it_is_retried() {
    static DISK_HAS_SPACE: AtomicBool = AtomicBool::new(false);
    let log = Log::default();
    let inner = Container::from_catalog(vec![log.part("db", &[])]).unwrap();
    let db = PartDef::from_fn("db", move |_| {
        if DISK_HAS_SPACE.load(Ordering::SeqCst) {
            Ok(get(&inner, "db"))
        } else {
            Err("the disk is full".into())
        }
    });
    let db = db.export(ExportDef::of(|held: Arc<Arc<Node>>| (*held).clone()).named("db")).build();
    let panicking =
        PartDef::from_fn::<Node>("bomb", |_| panic!("boom")).export(export("bomb")).build();
    let parts = vec![
        db,
        panicking,
        log.part("app", &[one("db")]),
        log.part("tolerant", &[optional("bomb"), many("db")]),
    ];
    let container = Container::from_catalog(parts).unwrap();

    let error = container.get_named::<Node>("app").err().unwrap();
    assert_eq!(error.to_string(), "db is rejected: its constructor failed: the disk is full");
    let tolerant = get(&container, "tolerant");
    assert!(tolerant.values.is_empty() && tolerant.lists[0].is_empty());
    assert_eq!(
        rejection_messages(&container),
        [
            "bomb is rejected: its constructor failed: it panicked: boom",
            "db is rejected: its constructor failed: the disk is full",
            "app is rejected: node@1 named \"db\" comes from db, which is rejected",
        ]
    );

    DISK_HAS_SPACE.store(true, Ordering::SeqCst);
    container.apply(Batch::new().retry("db")).unwrap();
    assert_eq!(get(&container, "app").values[0].id, "db");
    assert_eq!(tolerant.lists[0].len(), 1);
}

#[test]
fn closures_that_ask_for_each_other_fail_instead_of_deadlocking() {
    let barrier = Arc::new(std::sync::Barrier::new(2));
    let asks_for = |id: &str, other: &'static str| {
        let barrier = barrier.clone();
        let part = PartDef::from_fn(id, move |imports| {
            barrier.wait();
            Ok(*imports.query::<Arc<u32>>(ImportDef::of::<u32>().named(other))?)
        });
        part.export(ExportDef::of::<u32, u32>(|number| number).named(id)).build()
    };
    let container = Container::from_catalog(vec![asks_for("a", "b"), asks_for("b", "a")]).unwrap();
    let errors = std::thread::scope(|scope| {
        let container = &container;
        ["a", "b"]
            .map(|id| scope.spawn(move || container.get_named::<u32>(id)))
            .map(|thread| thread.join().unwrap())
    });
    assert!(
        errors.iter().all(|error| error.as_ref().unwrap_err().to_string().contains("cycle")),
        "{errors:?}"
    );
}

#[test]
fn a_chain_of_100_000_parts_is_rejected_above_the_depth_limit_and_works_below_it() {
    const LENGTH: usize = 100_000;
    let log = Log::default();
    let link = |index: usize| {
        let import = index.checked_sub(1).map(|previous| one(&previous.to_string()));
        log.part(&index.to_string(), import.as_slice())
    };
    let container = Container::from_catalog((0..LENGTH).map(link).collect::<Vec<_>>()).unwrap();
    let top = container.get_named::<Node>(&(LENGTH - 1).to_string());
    assert!(matches!(top, Err(Error::Rejected(root)) if root.cause == Cause::TooDeep));

    let deepest = get(&container, &(MAX_DEPTH - 1).to_string());
    drop((container, deepest));
    assert_eq!(log.take().len(), 2 * MAX_DEPTH);
}

#[test]
fn a_cycle_of_100_000_parts_and_an_endlessly_recursive_closure_are_errors() {
    const LENGTH: usize = 100_000;
    let log = Log::default();
    let link =
        |index: usize| log.part(&index.to_string(), &[one(&((index + 1) % LENGTH).to_string())]);
    let cycle = Container::from_catalog((0..LENGTH).map(link).collect::<Vec<_>>()).unwrap();
    assert_eq!(cycle.graph().rejections().len(), LENGTH);

    let endless = PartDef::from_fn("endless", |imports| Ok(*imports.get::<u32>()?));
    let container =
        Container::from_catalog(vec![endless.export_as(|n| n).policy(Policy::NonShared).build()])
            .unwrap();
    assert!(
        matches!(container.get::<u32>(), Err(Error::Rejected(root)) if root.cause == Cause::TooDeep)
    );
}
