//! Compiles the C fixtures when the target is Windows, because tests under Wine have no C compiler.
//! On Unix the tests compile them as needed.

use std::{env, fs, path::PathBuf};

/// Each fixture's source file, compiler flags and output file. Tests look one up by the first two.
const FIXTURES: &[(&str, &[&str], &str)] = &[
    ("counter.c", &[], "counter.dll"),
    ("../../released/4341395/c/counter.c", &[], "released.dll"),
    ("../../released/957a8b8/c/counter.c", &[], "released_957a8b8.dll"),
    ("fake_plugin.c", &[], "fake_plugin.dll"),
    ("scripted.c", &[], "scripted.dll"),
    ("scripted.c", &["-DENTRY=sibling"], "sibling.dll"),
    ("scripted.c", &["-DON_LOAD=pause()"], "hang.dll"),
    ("scripted.c", &["-DON_LOAD=*(volatile int *)0 = 1"], "crash.dll"),
    ("printer.c", &[], "printer.dll"),
    ("game.c", &[], "game.exe"),
];

fn main() {
    println!("cargo::rerun-if-changed=fixtures/c");
    println!("cargo::rustc-check-cfg=cfg(wine)");
    if env::var("CARGO_CFG_TARGET_OS").unwrap() != "windows" {
        return;
    }
    if !cfg!(windows) {
        println!("cargo::rustc-cfg=wine");
    }
    let sources = std::path::absolute("fixtures/c").unwrap();
    let out = PathBuf::from(env::var("OUT_DIR").unwrap());
    let compiler = cc::Build::new().warnings(false).get_compiler();
    for (source, flags, file) in FIXTURES {
        let mut command = compiler.to_command();
        command.current_dir(&out).arg(sources.join(source)).args(*flags);
        let is_library = file.ends_with(".dll");
        let needs_sibling = *source == "printer.c";
        if compiler.is_like_msvc() {
            if is_library {
                command.arg("/LD");
            }
            command.args([&format!("/Fe{file}"), "/link", "ws2_32.lib"]);
            if needs_sibling {
                command.arg("sibling.lib");
            }
            // That release's source does not mark its entry point for export.
            if *file == "released.dll" {
                command.arg("/EXPORT:tabshell_plugin_v1_counter");
            }
        } else {
            if is_library {
                command.arg("-shared");
            }
            command.args(["-o", file, "-lws2_32"]);
            if needs_sibling {
                command.arg("sibling.dll");
            }
        }
        assert!(command.status().unwrap().success(), "{file} does not compile");
    }
    let rows: String = FIXTURES
        .iter()
        .map(|(source, flags, file)| format!("({source:?}, &{flags:?}, {file:?}),"))
        .collect();
    fs::write(out.join("fixtures.rs"), format!("&[{rows}]")).unwrap();
}
