//! Compiles the C fixtures for Windows, where a test that runs under Wine has no compiler at hand.

use std::{env, fs, path::PathBuf};

/// Each source, the flags by which tests ask for it, and the file that is made.
const FIXTURES: &[(&str, &[&str], &str)] = &[
    ("counter.c", &[], "counter.dll"),
    ("../../released/4341395/c/counter.c", &[], "released.dll"),
    ("../../released/957a8b8/c/counter.c", &[], "released_957a8b8.dll"),
    ("puppet.c", &[], "puppet.dll"),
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
    let (sources, out) =
        (std::path::absolute("fixtures/c").unwrap(), PathBuf::from(env::var("OUT_DIR").unwrap()));
    let compiler = cc::Build::new().warnings(false).get_compiler();
    for (source, flags, file) in FIXTURES {
        let mut command = compiler.to_command();
        command.current_dir(&out).arg(sources.join(source)).args(*flags);
        let (is_library, needs_sibling) = (file.ends_with(".dll"), *source == "printer.c");
        if compiler.is_like_msvc() {
            command.args(is_library.then_some("/LD")).args([
                &format!("/Fe{file}"),
                "/link",
                "ws2_32.lib",
            ]);
            command.args(needs_sibling.then_some("sibling.lib"));
            // The released source marks nothing for export.
            command.args((*file == "released.dll").then_some("/EXPORT:tabshell_plugin_v1_counter"));
        } else {
            command.args(is_library.then_some("-shared")).args(["-o", file, "-lws2_32"]);
            command.args(needs_sibling.then_some("sibling.dll"));
        }
        assert!(command.status().unwrap().success(), "{file} does not compile");
    }
    fs::write(
        out.join("fixtures.rs"),
        format!(
            "&[{}]",
            FIXTURES
                .iter()
                .map(|(source, flags, file)| format!("({source:?}, &{flags:?}, {file:?}),"))
                .collect::<String>()
        ),
    )
    .unwrap();
}
