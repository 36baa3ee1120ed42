//! Checks that each misuse of the macros is reported in the author's code, with a helpful message.
//!
//! Each `mistakes/NAME.rs` is compiled by `rustc` against the SDK that cargo has already built, so
//! no dependency is compiled again. Its errors must match `mistakes/NAME.errors`.

use serde_json::Value;
use std::{
    cmp::Reverse,
    env,
    fmt::Write as _,
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
};

const PACKAGE_DIR: &str = env!("CARGO_MANIFEST_DIR");

#[test]
#[cfg_attr(windows, ignore = "it runs rustc, which Wine lacks, and macros are the same everywhere")]
fn mistakes_are_explained() {
    let sdk = find_sdk_library();
    let mut checked_files = 0;
    for entry in fs::read_dir(Path::new(PACKAGE_DIR).join("tests/mistakes")).unwrap() {
        let source = entry.unwrap().path();
        if source.extension() != Some("rs".as_ref()) {
            continue;
        }
        let expected = fs::read_to_string(source.with_extension("errors")).unwrap();
        let actual = summarize_errors(&compile(&source, &sdk));
        assert!(actual == expected, "{source:?} gave:\n{actual}\nbut should give:\n{expected}");
        checked_files += 1;
    }
    assert!(checked_files > 0, "found no files of mistakes");
}

/// The folder that holds this test's executable and the libraries that it was built with.
fn deps_dir() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().into()
}

/// Returns the newest build of `tab-sdk` with which a correct plugin compiles.
///
/// A target folder may hold several builds. Cargo has just made sure that this test's own build is
/// up to date, so any newer build has the same sources, and stale builds are never reached. A newer
/// build may be unusable, for example if another compiler made it, so each is tried first. `rustc`
/// finds the matching build of each dependency by its hash.
fn find_sdk_library() -> PathBuf {
    let is_sdk = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libtab_sdk-") && name.ends_with(".rlib")
    };
    let files = fs::read_dir(deps_dir()).unwrap().map(|entry| entry.unwrap().path());
    let mut libraries: Vec<_> = files.filter(is_sdk).collect();
    libraries.sort_by_cached_key(|path| Reverse(path.metadata().unwrap().modified().unwrap()));

    let correct_plugin = Path::new(PACKAGE_DIR).join("examples/hello.rs");
    let mut failures = String::new();
    for library in libraries {
        let output = compile(&correct_plugin, &library);
        if output.status.success() {
            return library;
        }
        failures += &String::from_utf8_lossy(&output.stderr);
    }
    panic!("found no usable build of tab-sdk in {:?}\n{failures}", deps_dir());
}

/// Type-checks `source` against the library `sdk`, with diagnostics as JSON.
fn compile(source: &Path, sdk: &Path) -> Output {
    let deps = deps_dir();
    // With `--target`, libraries are in `TRIPLE/PROFILE/deps`, but macros are in `PROFILE/deps`.
    let profile = deps.parent().unwrap().file_name().unwrap();
    let macro_deps = deps.join("../../..").join(profile).join("deps");
    Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
        .arg(source)
        .args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--error-format=json"])
        .args(["--out-dir", env!("CARGO_TARGET_TMPDIR")])
        .arg(format!("--extern=tab_sdk={}", sdk.display()))
        .arg(format!("-Ldependency={}", deps.display()))
        .arg(format!("-Ldependency={}", macro_deps.display()))
        // `plugin!` reads these variables, which cargo would set.
        .envs(
            ["CRATE_NAME", "PKG_NAME", "PKG_VERSION", "PKG_AUTHORS", "PKG_DESCRIPTION"]
                .map(|name| (format!("CARGO_{name}"), "example")),
        )
        .output()
        .expect("cannot run rustc")
}

/// Lists each error as its line, the code that it points at, and its message, followed by its notes.
fn summarize_errors(output: &Output) -> String {
    let mut summary = String::new();
    for line in String::from_utf8_lossy(&output.stderr).lines() {
        let diagnostic: Value = serde_json::from_str(line).expect(line);
        let spans = diagnostic["spans"].as_array().unwrap();
        // The closing "aborting due to ..." error has no span.
        let Some(span) = spans.iter().find(|span| span["is_primary"] == true) else { continue };
        if diagnostic["level"] != "error" {
            continue;
        }
        let location = describe_span(span);
        writeln!(summary, "{location}: {}", diagnostic["message"].as_str().unwrap()).unwrap();
        for note in diagnostic["children"].as_array().unwrap() {
            writeln!(summary, "    {}", note["message"].as_str().unwrap()).unwrap();
        }
    }
    summary
}

/// Returns the line number and the code of a span. As in rustc's own output, a span inside a
/// macro's definition is replaced by the call of that macro.
fn describe_span(span: &Value) -> String {
    let is_in_test_file = span["file_name"].as_str().unwrap().contains("tests/mistakes");
    if !is_in_test_file && span["expansion"].is_object() {
        return describe_span(&span["expansion"]["span"]);
    }
    let line = &span["text"][0];
    let start = line["highlight_start"].as_u64().unwrap() as usize - 1;
    let end = line["highlight_end"].as_u64().unwrap() as usize - 1;
    let code = &line["text"].as_str().unwrap()[start..end];
    format!("line {}, at `{code}`", span["line_start"])
}
