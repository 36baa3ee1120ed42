//! Batches, refreshes and child containers, and which instances survive a change.

use crate::support::{Log, Node, export, get, many, one};
use std::sync::Arc;
use tab_compose::{Batch, Container, ContractId, DirectoryCatalog, Error, PartDef};

#[test]
fn replacing_a_part_rebuilds_exactly_its_dependants() {
    let log = Log::default();
    let parts = vec![
        log.part("base", &[]),
        log.part("middle", &[one("base"), one("other")]),
        log.part("top", &[one("middle")]),
        log.part("other", &[]),
        log.part("list", &[many("base")]),
    ];
    let container = Container::from_catalog(parts).unwrap();
    let list = get(&container, "list");
    get(&container, "top");
    log.take();

    let change =
        container.apply(Batch::new().remove_part("base").add_part(log.part("base", &[]))).unwrap();
    assert_eq!(change.rebuilt, ["middle", "top", "base"].map(Arc::from));
    assert_eq!(log.take(), ["-top", "-middle", "+base", "-base"]);
    assert!(Arc::ptr_eq(&list, &get(&container, "list")));
    assert!(Arc::ptr_eq(&list.lists[0].iter().next().unwrap(), &get(&container, "base")));
    get(&container, "top");
    assert_eq!(log.take(), ["+middle", "+top"]);
}

#[test]
fn a_closure_is_rebuilt_when_an_undeclared_import_changes() {
    let double = PartDef::from_fn("double", |imports| Ok(u64::from(*imports.get::<u32>()?) * 2));
    let parts = vec![PartDef::value("n", Arc::new(2u32)), double.export_as(|n| n).build()];
    let container = Container::from_catalog(parts).unwrap();
    assert_eq!(*container.get::<u64>().unwrap(), 4);

    container.apply(Batch::new().remove_part("n")).unwrap();
    assert!(container.get::<u64>().is_err());
    container.apply(Batch::new().add_part(PartDef::value("m", Arc::new(5u32)))).unwrap();
    assert_eq!(*container.get::<u64>().unwrap(), 10);
}

#[test]
fn a_preference_keeps_an_instance_when_a_second_provider_arrives() {
    let log = Log::default();
    let logger = |id| log.builder(id, &[]).export(export("log")).build();
    let container =
        Container::from_catalog(vec![logger("first"), log.part("app", &[one("log")])]).unwrap();
    let app = get(&container, "app");
    let second = Batch::new().add_part(logger("second"));
    assert_eq!(container.preview(&second).unwrap().lost, [Arc::from("app")]);

    container.apply(second.prefer(ContractId::of::<Node>(), Some("log"), "first")).unwrap();
    assert!(Arc::ptr_eq(&app, &get(&container, "app")));
}

#[test]
fn a_child_follows_its_parent_and_shares_its_instances() {
    let log = Log::default();
    let parent = Container::from_catalog(vec![log.part("db", &[])]).unwrap();
    let child = parent.child();
    child.apply(Batch::new().add_part(log.part("page", &[one("db")]))).unwrap();
    assert!(Arc::ptr_eq(&get(&child, "page").values[0], &get(&parent, "db")));
    assert!(parent.get_named::<Node>("page").is_err());

    parent.apply(Batch::new().remove_part("db")).unwrap();
    assert_eq!(child.graph().rejections().len(), 1);
    assert_eq!(log.take(), ["+db", "+page", "-page", "-db"]);
}

#[test]
fn a_veto_cannot_change_the_container() {
    let container = Container::new();
    let handle = container.handle();
    container.on_changing(move |_| {
        handle.upgrade().unwrap().refresh().map(drop).map_err(|error| error.to_string())
    });
    assert!(matches!(container.refresh(), Err(Error::Refused(_))));
}

#[test]
fn a_directory_reloads_only_changed_files_and_survives_a_bad_one() {
    let folder = tempfile::tempdir().unwrap();
    let log = Log::default();
    let write = |name: &str, text: &[u8]| std::fs::write(folder.path().join(name), text).unwrap();
    write("a.part", b"a");
    write("B.PART", b"b");
    write("bad.part", b"\xff");
    write("notes.txt", b"c");
    let load =
        move |path: &std::path::Path| Ok(vec![log.part(&std::fs::read_to_string(path)?, &[])]);
    let catalog = Arc::new(DirectoryCatalog::new(folder.path(), "*.part", load));
    let container = Container::from_catalog(catalog.clone()).unwrap();
    assert_eq!(container.graph().parts().len(), 2);
    assert_eq!(catalog.failures()[0].0, folder.path().join("bad.part"));

    let a = get(&container, "a");
    write("B.PART", b"bee");
    let change = container.refresh().unwrap();
    assert_eq!((change.added, change.removed), (vec!["bee".into()], vec!["b".into()]));
    assert!(Arc::ptr_eq(&a, &get(&container, "a")));
}

#[test]
fn the_fast_path_of_a_derived_part_follows_changes() {
    #[derive(tab_compose::Part)]
    #[part(non_shared)]
    #[export(Self)]
    struct Inner(#[import] Arc<u32>);

    #[derive(tab_compose::Part)]
    #[part(non_shared)]
    #[export(Self)]
    struct Outer(#[import] Arc<Inner>);

    let container =
        Container::from_catalog(tab_compose::TypeCatalog::new().with::<Inner>().with::<Outer>())
            .unwrap();
    for number in [1, 2] {
        let value = Arc::new(number);
        container.apply(Batch::new().add_part(PartDef::value::<u32>("n", value.clone()))).unwrap();
        // The first call caches a fast path, and the later calls use it.
        let outers = [(); 3].map(|()| container.get::<Outer>().unwrap());
        assert!(
            outers.iter().all(|outer| *outer.0.0 == number && Arc::strong_count(&outer.0) == 1)
        );
        drop(outers);
        container.apply(Batch::new().remove_part("n")).unwrap();
        assert_eq!(Arc::strong_count(&value), 1);
        assert!(container.get::<Outer>().is_err());
    }
}
