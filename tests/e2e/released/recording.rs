//! The files that a release wrote, and copying them into a test's home folder.

use super::compare::assert_contains;
use serde_json::Value;
use std::{
    fs,
    path::{Path, PathBuf},
};
use tabshell_tests::{Libraries, TestHome};

/// A release, by the commit that names its folder in `tests/released`.
#[derive(Clone, Copy)]
pub struct Release(&'static str);

pub const FIRST: Release = Release("4341395");
pub const SECOND: Release = Release("957a8b8");

impl Release {
    pub fn path(self, relative: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("released").join(self.0).join(relative)
    }

    pub fn text(self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    pub fn json(self, relative: &str) -> Value {
        read_json(self.path(relative))
    }

    /// The release's C plugin, compiled for this system.
    pub fn counter_plugin(self) -> Vec<u8> {
        Libraries::c(&format!("../../released/{}/c/counter.c", self.0), &[])
    }

    /// Asserts that `new` has all that the recorded file has. See [`assert_contains`].
    #[track_caller]
    pub fn assert_kept(self, new: &Value, recorded_file: &str, variable_keys: &[&str]) {
        let name = format!("{}/{recorded_file}", self.0);
        assert_contains(&name, new, &self.json(recorded_file), variable_keys);
    }

    /// Asserts that `providers.json` still names the recorded providers. A contract that is private
    /// to a plugin has its Rust type's path as its id, which may change, so those are left out.
    #[track_caller]
    pub fn assert_providers_kept(self, home: &TestHome) {
        let mut old = self.json("home/data/providers.json");
        let providers = old["data"].as_array_mut().unwrap();
        providers.retain(|provider| !provider["contract"]["id"].as_str().unwrap().contains("::"));
        assert_contains("providers.json", &read_json(home.data("providers.json")), &old, &[]);
    }
}

#[track_caller]
pub fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

pub fn copy_folder(home: &TestHome, from: &Path, to: &Path) {
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        let source = entry.path();
        let target = to.join(entry.file_name());
        if source.is_dir() {
            copy_folder(home, &source, &target);
        } else {
            home.write(target, fs::read(source).unwrap());
        }
    }
}
