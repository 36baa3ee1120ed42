//! When instances are created and dropped.

use crate::support::{Log, Node, get, lazy, one};
use tab_compose::{Batch, Container, Error, Lazy, Policy};

#[test]
fn shutdown_drops_dependants_first() {
    let log = Log::default();
    let parts = vec![log.part("b", &[one("c")]), log.part("c", &[]), log.part("a", &[lazy("b")])];
    let container = Container::from_catalog(parts).unwrap();
    get(&container, "b");
    get(&container, "a");
    log.take();
    drop(container);
    assert_eq!(log.take(), ["-a", "-b", "-c"]);
}

#[test]
fn parts_that_hold_each_other_through_a_lazy_import_are_dropped() {
    for policy in [Policy::Any, Policy::NonShared] {
        let log = Log::default();
        let parts = vec![log.part("a", &[lazy("b").policy(policy)]), log.part("b", &[one("a")])];
        let container = Container::from_catalog(parts).unwrap();
        get(&container, "a").lazies[0].get().unwrap();
        drop(container);
        assert_eq!(log.take(), ["+a", "+b", "-b", "-a"]);
    }
}

#[test]
fn a_lazy_import_keeps_neither_the_container_nor_a_removed_part_alive() {
    let log = Log::default();
    let container = Container::from_catalog(vec![log.part("a", &[]), log.part("b", &[])]).unwrap();
    let a: Lazy<Node> = container.query(lazy("a")).unwrap();
    let b: Lazy<Node> = container.query(lazy("b")).unwrap();
    container.apply(Batch::new().remove_part("a")).unwrap();
    assert!(matches!(a.get(), Err(Error::Gone(_))));
    drop(container);
    assert!(matches!(b.get(), Err(Error::Closed)));
}

#[test]
fn a_shared_part_is_created_once_however_many_threads_ask() {
    for _ in 0..50 {
        let log = Log::default();
        let container =
            Container::from_catalog(vec![log.part("a", &[one("b")]), log.part("b", &[])]).unwrap();
        let start = std::sync::Barrier::new(8);
        std::thread::scope(|scope| {
            for thread in 0..8 {
                let container = &container;
                let start = &start;
                let log = &log;
                scope.spawn(move || {
                    start.wait();
                    container
                        .apply(Batch::new().add_part(log.part(&format!("extra {thread}"), &[])))
                        .unwrap();
                    get(container, ["a", "b"][thread % 2]);
                });
            }
        });
        assert_eq!(log.take(), ["+b", "+a"]);
    }
}
