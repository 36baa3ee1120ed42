use super::*;
use serde_json::{Value, json};
use std::fs;

struct Bench {
    folder: tempfile::TempDir,
    states: StateStore,
    plugin: PluginId,
}

impl Bench {
    fn with(stored: Value) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let notices = Arc::new(NotificationCenter::new(
            crate::ui_queue::NoticeOutput::Window,
            Arc::default(),
        ));
        let writer = DebouncedWriter::start(notices.clone(), || true);
        let states = StateStore::new(Paths::under(folder.path(), "".into()), notices, writer);
        let bench = Self { folder, states, plugin: PluginId::new("p").unwrap() };
        fs::create_dir_all(bench.path("")).unwrap();
        fs::write(bench.path("p.json"), json!({"format": 1, "data": stored}).to_string()).unwrap();
        bench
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

    fn keep(&self, instance: InstanceId, a: i32, unfit: &[&str]) {
        let values = StateValues::from_iter([("a".into(), a.into())]);
        let unfit = unfit.iter().map(|field| field.to_string()).collect();
        self.states.keep(&self.plugin, instance, values, unfit);
        self.states.writer.flush();
    }

    /// Runs `during` while a file stands in the folder's place.
    fn without_the_folder<T>(&self, during: impl FnOnce() -> T) -> T {
        let [folder, away] = ["data/state", "away"].map(|name| self.folder.path().join(name));
        fs::rename(&folder, &away).unwrap();
        fs::write(&folder, "").unwrap();
        let result = during();
        fs::remove_file(&folder).unwrap();
        fs::rename(&away, &folder).unwrap();
        result
    }

    fn unfit_files(&self) -> usize {
        let names = fs::read_dir(self.path("")).unwrap().map(|entry| entry.unwrap().file_name());
        names.filter(|name| name.to_string_lossy().contains("unfit")).count()
    }
}

#[test]
fn a_failed_write_is_reported_until_a_later_one_works() {
    let bench = Bench::with(json!({"Other": {"b": 1}}));
    let instance = bench.claim();
    bench.without_the_folder(|| {
        bench.keep(instance, 2, &[]);
        bench.states.release(&bench.plugin, InstanceId::next());
        assert_eq!(bench.states.writer.unsaved().len(), 1);
    });
    bench.states.writer.flush();
    assert_eq!(bench.stored("p.json"), json!({"Other": {"b": 1}, "Tab": {"a": 2}}));
    assert!(bench.states.writer.unsaved().is_empty());
}

#[test]
fn state_that_could_not_be_read_is_not_written_over() {
    let bench = Bench::with(json!({"Tab": {"a": 7}}));
    let instance = bench.without_the_folder(|| bench.claim());
    bench.keep(instance, 0, &[]);
    assert_eq!(bench.stored("p.unfit-1.json"), json!({"Tab": {"a": 7}}));
}

#[test]
fn only_the_newest_instance_writes() {
    let bench = Bench::with(json!({}));
    let (old, new) = (bench.claim(), bench.claim());
    bench.keep(new, 2, &[]);
    bench.keep(old, 1, &[]);
    assert_eq!(bench.stored("p.json"), json!({"Tab": {"a": 2}}));
}

#[test]
fn state_that_never_fits_makes_few_files_and_the_first_stays() {
    let bench = Bench::with(json!({"Tab": {"a": 1}}));
    for _ in 0..3 {
        let instance = bench.claim();
        for a in [5, 6, 1] {
            bench.keep(instance, a, &["a"]);
        }
    }
    assert_eq!(bench.unfit_files(), 1);
    for a in 10..30 {
        bench.keep(bench.claim(), a, &["a"]);
    }
    assert_eq!(bench.unfit_files(), UNFIT_FILES as usize);
    assert_eq!(bench.stored("p.unfit-1.json"), json!({"Tab": {"a": 1}}));
}
