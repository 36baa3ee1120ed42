//! A plugin's access widens only when the user agrees, and the user is told what that means.

mod dialogs;
mod identity;
mod installing;
mod limits;
mod rollback;
mod sensitive_paths;

use super::*;
use std::{fs, process::Command};

/// A build of the plugin `notes`. Each call to `test.notes` tries to write the file `Work/written`
/// in the home folder, and returns whether that worked. `permissions` is `None` for full access.
fn notes(home: &TestHome, version: &str, permissions: Option<&str>) -> Vec<u8> {
    let mut plugin = Scripted::service("notes", "test.notes", &[]);
    plugin.manifest["name"] = "Sticky Notes".into();
    plugin.manifest["version"] = version.into();
    fs::create_dir_all(home.path("home/Work")).unwrap();
    let file = home.path("home/Work/written");
    build(plugin, permissions, &format!(r#"-DON_CALL=(fopen({file:?}, "w") ? "true" : "false")"#))
}

fn build(plugin: Scripted, permissions: Option<&str>, flag: &str) -> Vec<u8> {
    let declaration = permissions.map_or("-UDECLARATION".into(), |json| {
        format!("-DDECLARATION=const char tabshell_permissions_v1_scripted[] = {json:?}")
    });
    plugin.build_with(&[&declaration, flag])
}

/// Installs without a terminal, which counts as a yes.
fn install(home: &TestHome, library: Vec<u8>) -> String {
    home.ok(&["plugins", "install", &home.write("download.so", library)])
}

/// Runs the app at a terminal, where `answers` are typed. All of its output is in `stdout`.
fn at_terminal(home: &TestHome, arguments: &[&str], answers: &str) -> Outcome {
    let line = format!("'{}' '{}'", home.executable().display(), arguments.join("' '"));
    shell_at_terminal(home, &line, answers)
}

fn shell_at_terminal(home: &TestHome, line: &str, answers: &str) -> Outcome {
    let mut script = Command::new("script");
    script.args(["--quiet", "--return", "--command", line, "/dev/null"]);
    let answers = fs::File::open(home.write("answers", answers)).unwrap();
    Outcome::of(home.isolate(&mut script).stdin(answers))
}

fn listed(home: &TestHome) -> serde_json::Value {
    home.listed("notes").remove(0)
}

fn can_write(home: &TestHome) -> bool {
    home.json(&["call", "test.notes", "write"]) == true
}
