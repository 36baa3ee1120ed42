//! `cargo xtask windows`: builds for Windows on Linux, and runs the result under Wine.

pub mod package;
mod wine;

use crate::{
    Result,
    cross::{Compiler, WINDOWS},
    release::Release,
    run, system_packages,
};
use std::process::{Command, ExitCode};
use wine::Wine;

/// Benchmarks read `/proc`, and documentation's examples are tested on the system that builds.
const TESTED: [&str; 5] = ["--workspace", "--lib", "--bins", "--tests", "--examples"];

pub fn task(arguments: &[String]) -> Result<ExitCode> {
    if cfg!(windows) {
        return Err("on Windows itself, leave out the word `windows`".into());
    }
    let (task, rest) = crate::split_task(arguments);
    let needs = match task {
        "run" | "test" => system_packages::WINE,
        "dist" => system_packages::WINDOWS_DIST,
        "check" => system_packages::MINGW,
        _ => return Err(crate::USAGE.into()),
    };
    system_packages::require(needs)?;
    let compiler = Compiler::for_target(WINDOWS)?;
    match task {
        "run" => {
            let executable = build_release(&compiler)?.executable();
            return crate::run_for_status(
                Wine::persistent()?.command("wine").arg(executable).args(rest),
            );
        }
        "test" => test(&compiler, rest)?,
        "dist" => package::build(&build_release(&compiler)?)?,
        _ => check(&compiler)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn cargo(compiler: &Compiler, command: &str) -> Result<Command> {
    let mut cargo = compiler.cargo(&[command])?;
    // GNU's linker takes many times as long. Symbols would double what each test copies and hashes.
    let flags = "-Clink-arg=-fuse-ld=lld -Cstrip=symbols";
    cargo.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS", flags);
    Ok(cargo)
}

fn build_release(compiler: &Compiler) -> Result<Release> {
    Release::build(|command| cargo(compiler, command), compiler.output_folder("release")?, WINDOWS)
}

fn check(compiler: &Compiler) -> Result {
    // For this target, clippy wrongly reports thread locals that are `const` already.
    let lints = ["--", "-D", "warnings", "-A", "clippy::missing_const_for_thread_local"];
    run(cargo(compiler, "clippy")?.args(TESTED).arg("--keep-going").args(lints))
}

fn test(compiler: &Compiler, arguments: &[String]) -> Result {
    // The tests need the programs, and the examples as their plugins.
    run(cargo(compiler, "build")?.args(TESTED))?;
    let wine = Wine::temporary()?;
    let mut tests = cargo(compiler, "test")?;
    tests.args(["--workspace", "--tests"]).args(arguments);
    wine.run_tests(tests.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine"))
}
