//! Shipping a plugin to other machines: older distributions, other systems, and the GitHub workflow.

use super::*;
use std::{fs, process::Command};

#[test]
fn pack_reports_the_glibc_that_objdump_shows() {
    let home = TestHome::with(&[]);
    let library = home.write("home/libclerk.so", Libraries::rust("clerk"));
    let headers = Outcome::of(Command::new("objdump").args(["--private-headers", &library])).ok();
    // The flags 0x00 mark a requirement that is not weak.
    let required = headers.lines().filter(|line| line.contains(" 0x00 "));
    let minor = required.filter_map(|line| line.split_once("GLIBC_2.")?.1.parse::<u32>().ok());
    let expected = format!("it needs glibc 2.{} or later", minor.max().unwrap());
    assert_has(home.run(&["pack", &library]).stderr, &expected);
}

#[test]
fn a_library_for_a_newer_glibc_is_packed_but_refused_with_an_explanation() {
    let home = TestHome::with(&[]);
    let library = patched(Scripted::tab("future", json!([])).build(), "GLIBC_2.", "GLIBC_9.");
    let library = home.write("home/future.so", library);
    assert_has(home.run(&["pack", &library]).stderr, "it needs glibc 9.");
    let own = Outcome::of(Command::new("getconf").arg("GNU_LIBC_VERSION")).ok();
    for file in [&library, "future.tabshell"] {
        let error = home.error(&["plugins", "install", file]);
        assert_has(&error, "built for a newer Linux distribution: it needs glibc 9.");
        assert_has(&error, &own.trim().replace("glibc", "this system has"));
    }
}

#[test]
fn pack_names_the_tools_that_a_target_needs() {
    let home = TestHome::with(&[]);
    let project = Project::new(&home);
    let rustc = std::path::Path::new(env!("CARGO")).with_file_name("rustc");
    let pack = |target| {
        let mut command = home.command(&["pack", "--target", "linux", "--target", target]);
        project.within(&mut command).env("PATH", "").env("RUSTC", &rustc);
        Outcome::of(command.env_remove("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER")).stderr
    };
    assert_has(pack("windows"), "install gcc-mingw-w64-x86-64");
    // No toolchain comes with this target.
    assert_has(pack("i686-win7-windows-gnu"), "rustup target add i686-win7-windows-gnu");
    assert_has(pack("macos"), "GitHub workflow");
    assert_has(pack("amiga"), "does not know the target");
    assert!(!project.path("target").exists());
}

#[test]
fn the_workflows_last_step_makes_a_package_that_installs() {
    let home = TestHome::with(&[]);
    let project = Project::new(&home);
    let workflow = fs::read_to_string(project.path(".github/workflows/package.yml")).unwrap();
    let script = workflow.split_once("run: |\n").unwrap().1.split_once("- uses:").unwrap().0;
    let system = project.path(&format!("package/systems/linux-{}", std::env::consts::ARCH));
    home.write(system.join("plugin.so"), Libraries::rust("clerk"));
    home.write(project.path("assets/words/hello.txt"), "packed");
    Outcome::of(Command::new("bash").args(["-ec", script]).current_dir(project.path(""))).ok();
    home.ok(&["plugins", "install", project.path("my_notes.tabshell").to_str().unwrap()]);
    assert_eq!(home.ok(&["clerk", "asset"]), "packed");
}

#[test]
fn packing_only_for_another_system_says_why_there_is_no_manifest() {
    let home = TestHome::with(&[]);
    let library = home.write("home/notes.dylib", include_bytes!("../fixtures/c/universal.dylib"));
    let packed = home.run(&["pack", &library]);
    assert_has(&packed.stderr, "it has no build for this system");
    assert_has(packed.ok(), "Packed");
}
