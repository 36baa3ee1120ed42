//! A plugin project from `tabshell new`, outside the workspace, with its own lock file and profile.

use crate::{
    environment::{NO_PROXY_VARIABLES, PROXY_VARIABLES},
    libraries::Libraries,
    process::Outcome,
    test_home::TestHome,
};
use std::{fs, path::PathBuf, process::Command};

/// A new project in a temporary folder.
pub struct Project {
    folder: tempfile::TempDir,
    name: String,
}

impl Project {
    /// A tab named `my-notes`.
    pub fn new(home: &TestHome) -> Self {
        Self::with_flags(home, "my-notes", &[])
    }

    pub fn with_flags(home: &TestHome, name: &str, flags: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        Outcome::of(home.command(&["new", name]).args(flags).current_dir(&folder)).ok();
        Self { folder, name: name.into() }
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(&self.name).join(relative)
    }

    /// Stands in for the folder in the developer's Cargo home that projects share. It is kept
    /// between runs, so that egui is compiled once.
    fn build_folder() -> PathBuf {
        Libraries::profile_folder().with_file_name("outside").join("build")
    }

    pub fn library(&self) -> String {
        let file = format!("target/debug/lib{}.so", self.name.replace('-', "_"));
        self.path(&file).to_str().unwrap().into()
    }

    /// Gives cargo the developer's toolchain and proxies, even if `command` is isolated in a test's
    /// home.
    pub fn with_toolchain(command: &mut Command) -> &mut Command {
        for (variable, folder) in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")] {
            command.env(
                variable,
                std::env::var_os(variable)
                    .map_or(std::env::home_dir().unwrap().join(folder), PathBuf::from),
            );
        }
        for variable in PROXY_VARIABLES.into_iter().chain(NO_PROXY_VARIABLES) {
            match std::env::var_os(variable) {
                Some(value) => command.env(variable, value),
                None => command.env_remove(variable),
            };
        }
        command
    }

    /// Makes `command` run in the project, with the developer's toolchain.
    pub fn within<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        Self::with_toolchain(command)
            .env_remove("RUST_BACKTRACE")
            .current_dir(self.path(""))
            .env("CARGO_TARGET_DIR", self.path("target"))
            .env("CARGO_BUILD_BUILD_DIR", Self::build_folder())
    }

    pub fn cargo(&self, command: &str) -> String {
        Outcome::of(self.within(Command::new(env!("CARGO")).args(command.split(' ')))).ok()
    }

    pub fn edit(&self, file: &str, from: &str, to: &str) {
        let text = fs::read_to_string(self.path(file)).unwrap();
        assert!(text.contains(from), "{from:?} is not in {file}");
        fs::write(self.path(file), text.replace(from, to)).unwrap();
    }

    /// Replaces the template's tab with `outside/lib.rs`.
    pub fn become_the_outsider(&self) {
        self.edit("Cargo.toml", "# tab-contracts", "tab-contracts");
        self.cargo("add egui_plot egui_extras");
        fs::write(self.path("src/lib.rs"), include_str!("../outside/lib.rs")).unwrap();
    }
}
