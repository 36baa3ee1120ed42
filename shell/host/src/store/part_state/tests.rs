//! Tests of [`StateStore`] with real files.

use super::*;
use serde_json::{Value, json};
use std::fs;

/// A store in a temporary folder, with one plugin `p`.
struct Fixture {
    folder: tempfile::TempDir,
    states: StateStore,
    plugin: PluginId,
}

impl Fixture {
    /// Starts with `stored` in the state file.
    fn with(stored: Value) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let notices = Arc::new(NotificationCenter::new(
            "Test",
            crate::ui_queue::NoticeOutput::Window,
            Arc::default(),
        ));
        let writer = DebouncedWriter::start(notices.clone(), || true);
        let states = StateStore::new(Paths::under(folder.path(), "".into()), notices, writer);
        let fixture = Self { folder, states, plugin: PluginId::new("p").unwrap() };
        fs::create_dir_all(fixture.path("")).unwrap();
        fs::write(fixture.path("p.json"), json!({"format": 1, "data": stored}).to_string())
            .unwrap();
        fixture
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.folder.path().join("data/state").join(name)
    }

    fn stored(&self, name: &str) -> Value {
        let file: Value = serde_json::from_slice(&fs::read(self.path(name)).unwrap()).unwrap();
        file["data"].clone()
    }

    fn claim(&self) -> InstanceId {
        let instance = InstanceId::next();
        self.states.claim(&self.plugin, "Tab", instance);
        instance
    }

    /// Sets the field `a`, and saves at once.
    fn update(&self, instance: InstanceId, a: i32, incompatible: &[&str]) {
        let values = StateValues::from_iter([("a".into(), a.into())]);
        let incompatible = incompatible.iter().map(|field| field.to_string()).collect();
        self.states.update(&self.plugin, instance, values, incompatible);
        self.states.writer.flush();
    }

    /// Runs `during` while the state folder is replaced by a file, so that reads and writes fail.
    fn with_broken_folder<T>(&self, during: impl FnOnce() -> T) -> T {
        let folder = self.folder.path().join("data/state");
        let away = self.folder.path().join("away");
        fs::rename(&folder, &away).unwrap();
        fs::write(&folder, "").unwrap();
        let result = during();
        fs::remove_file(&folder).unwrap();
        fs::rename(&away, &folder).unwrap();
        result
    }

    fn count_backup_files(&self) -> usize {
        let names = fs::read_dir(self.path("")).unwrap().map(|entry| entry.unwrap().file_name());
        names.filter(|name| name.to_string_lossy().contains("unfit")).count()
    }
}

#[test]
fn a_failed_write_is_reported_until_a_later_one_works() {
    let fixture = Fixture::with(json!({"Other": {"b": 1}}));
    let instance = fixture.claim();
    fixture.with_broken_folder(|| {
        fixture.update(instance, 2, &[]);
        fixture.states.release(&fixture.plugin, InstanceId::next());
        assert_eq!(fixture.states.writer.unsaved().len(), 1);
    });
    fixture.states.writer.flush();
    assert_eq!(fixture.stored("p.json"), json!({"Other": {"b": 1}, "Tab": {"a": 2}}));
    assert!(fixture.states.writer.unsaved().is_empty());
}

#[test]
fn state_that_could_not_be_read_is_backed_up() {
    let fixture = Fixture::with(json!({"Tab": {"a": 7}}));
    let instance = fixture.with_broken_folder(|| fixture.claim());
    fixture.update(instance, 0, &[]);
    assert_eq!(fixture.stored("p.unfit-1.json"), json!({"Tab": {"a": 7}}));
}

#[test]
fn only_the_newest_instance_writes() {
    let fixture = Fixture::with(json!({}));
    let old = fixture.claim();
    let new = fixture.claim();
    fixture.update(new, 2, &[]);
    fixture.update(old, 1, &[]);
    assert_eq!(fixture.stored("p.json"), json!({"Tab": {"a": 2}}));
}

#[test]
fn backups_are_limited_in_number_and_the_oldest_is_kept() {
    let fixture = Fixture::with(json!({"Tab": {"a": 1}}));
    for _ in 0..3 {
        let instance = fixture.claim();
        for a in [5, 6, 1] {
            fixture.update(instance, a, &["a"]);
        }
    }
    assert_eq!(fixture.count_backup_files(), 1);
    for a in 10..30 {
        fixture.update(fixture.claim(), a, &["a"]);
    }
    assert_eq!(fixture.count_backup_files(), MAX_BACKUP_FILES as usize);
    assert_eq!(fixture.stored("p.unfit-1.json"), json!({"Tab": {"a": 1}}));
}
