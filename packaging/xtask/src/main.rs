//! `cargo xtask`: runs, tests, measures and packages Tabshell.

mod cross;
mod dist;
mod notices;
mod release;
mod screenshots;
mod system_packages;
mod windows;

use release::Release;
use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::{Command, ExitCode},
};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "\
usage: cargo xtask COMMAND

  run [-- ARGS]    build the app and its three tabs, and start it
  run --release    the same, fully optimised, with the tabs as separate libraries
  test [ARGS]      run the tests; ARGS go to `cargo test`
  test-slow        run the tests that compile a project outside the workspace
  bench [NAME]     run the benchmarks: resolve, scaling, host, games, wishlist
  dist             write this system's packages to target/dist
  screenshots      retake the pictures in docs/
  fuzz [SECONDS]   fuzz each parser for so long; needs `cargo install cargo-fuzz`
  setup            only install the system packages that `test` needs

  windows run|test|dist   the same for Windows, built here and run under Wine
  windows check           only type-check for Windows
  macos check             the same for macOS";

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (task, rest) = split_task(&arguments);
    let outcome = match task {
        "run" => return run_app(rest).unwrap_or_else(fail),
        "test" => test(rest),
        "test-slow" => test_slow(),
        "bench" => bench(rest.first()),
        "dist" => build_packages(),
        "windows" => return windows::task(rest).unwrap_or_else(fail),
        "macos" if rest == ["check"] => check_macos(),
        "screenshots" => screenshots::take(),
        "fuzz" => fuzz(rest.first()),
        "setup" => system_packages::require(system_packages::TEST),
        _ => Err(USAGE.into()),
    };
    outcome.map_or_else(fail, |()| ExitCode::SUCCESS)
}

/// Splits off the first word, and any `--` after it.
fn split_task(arguments: &[String]) -> (&str, &[String]) {
    let (task, rest) = arguments.split_first().map_or(("", &[][..]), |(task, rest)| (task, rest));
    (task, rest.strip_prefix(&["--".to_owned()]).unwrap_or(rest))
}

fn fail(error: Box<dyn std::error::Error>) -> ExitCode {
    eprintln!("{error}");
    ExitCode::FAILURE
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("the crate is two folders deep")
}

/// This program lies in `target/debug`, wherever cargo was told to put that.
fn target() -> Result<PathBuf> {
    Ok(std::env::current_exe()?.ancestors().nth(2).ok_or("no target folder")?.into())
}

fn cargo(arguments: &[&str]) -> Command {
    cargo_at(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()), arguments)
}

fn cargo_at(program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
    let mut cargo = Command::new(program);
    cargo.args(arguments).current_dir(root());
    // These variables describe the xtask. Passing them on would rerun build scripts that watch them.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            cargo.env_remove(name);
        }
    }
    cargo
}

fn run(command: &mut Command) -> Result {
    output(command.stdout(std::process::Stdio::inherit())).map(drop)
}

fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command
        .stderr(std::process::Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run {name}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{name} failed ({})", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn recreate_folder(folder: &Path) -> Result {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(fs::create_dir_all(folder)?)
}

fn run_for_status(command: &mut Command) -> Result<ExitCode> {
    Ok(ExitCode::from(command.status()?.code().map_or(1, |code| code as u8)))
}

fn run_app(arguments: &[String]) -> Result<ExitCode> {
    system_packages::require(system_packages::RUN)?;
    let (executable, arguments) = match split_task(arguments) {
        ("--release", rest) => (Release::native()?.executable(), rest),
        _ => (build_for_development()?, arguments),
    };
    run_for_status(Command::new(executable).args(arguments))
}

/// Builds the app in the dev profile, with the tabs linked in, and returns the executable.
fn build_for_development() -> Result<PathBuf> {
    // Asking for one small test makes cargo turn on the same features as `cargo test` does. The
    // tests then reuse every crate of this build.
    run(&mut cargo(&["build", "--locked", "--workspace", "--bin=tabshell", "--test=golden"]))?;
    Ok(target()?.join(format!("debug/tabshell{}", std::env::consts::EXE_SUFFIX)))
}

fn test(arguments: &[String]) -> Result {
    system_packages::require(system_packages::TEST)?;
    // A test there looks at the two programs, which `cargo test` does not build.
    if cfg!(windows) {
        run(&mut cargo(&["build", "--workspace", "--locked", "--bins", "--tests"]))?;
    }
    run(cargo(&["test", "--workspace", "--locked"]).args(arguments))
}

fn test_slow() -> Result {
    system_packages::require(system_packages::TEST)?;
    // These tests run examples, which `--tests` does not build.
    run(&mut cargo(&["build", "--workspace", "--locked", "--examples"]))?;
    test(&["--tests", "--", "--ignored"].map(String::from))
}

fn build_packages() -> Result {
    system_packages::require(system_packages::DIST)?;
    let release = Release::native()?;
    if cfg!(windows) { windows::package::build(&release) } else { dist::build(&release) }
}

fn check_macos() -> Result {
    let mut clippy =
        cross::Compiler::for_target(cross::MACOS)?.cargo(&["clippy", "--workspace"])?;
    // Nothing is linked, so the crates' C, which needs Apple's compiler, is passed over.
    clippy.env("CC_aarch64_apple_darwin", "true").env("AR_aarch64_apple_darwin", "true");
    run(clippy.args(["--", "-D", "warnings"]))
}

fn bench(only: Option<&String>) -> Result {
    system_packages::require(system_packages::TEST)?;
    if only.is_none_or(|name| name == "host") {
        release::build_tabs(release::native_cargo)?;
    }
    // One selection of packages throughout, so that every dependency is compiled once.
    run(&mut cargo(&["build", "--release", "--locked", "--workspace", "--examples"]))?;
    run(&mut cargo(&[
        "bench",
        "--locked",
        "--workspace",
        "--bench",
        only.map_or("*", String::as_str),
    ]))
}

fn fuzz(seconds: Option<&String>) -> Result {
    let read = |path: &str| fs::read(root().join(path));
    let messages = read("tab-sdk/protocol/tests/golden.jsonl")?;
    let messages = messages.split(|byte| *byte == b'\n').map(Vec::from).collect();
    let manifests =
        vec![read("tests/fuzz/seeds/manifest.json")?, read("tests/fuzz/seeds/declaration.json")?];
    let packages = vec![read("tests/released/957a8b8/packages/kiosk.tabshell")?];
    let indexes = vec![
        read("tests/fuzz/seeds/index.json")?,
        read("tests/fuzz/seeds/index.json.sig")?,
        read("tests/fuzz/seeds/keys.json")?,
    ];
    let limit = format!("-max_total_time={}", seconds.map_or("60", String::as_str));
    for (name, seeds) in
        [("decoder", messages), ("manifest", manifests), ("package", packages), ("index", indexes)]
    {
        let corpus = target()?.join("fuzz/corpus").join(name);
        fs::create_dir_all(&corpus)?;
        for (at, seed) in seeds.iter().enumerate() {
            fs::write(corpus.join(format!("seed-{at}")), seed)?;
        }
        // The parsers have no unsafe code, so they need no sanitizer, and so no nightly compiler.
        let mut fuzz = cargo(&[
            "fuzz",
            "run",
            "--fuzz-dir",
            "tests/fuzz",
            "--sanitizer",
            "none",
            "--target-dir",
        ]);
        run(fuzz.arg(target()?.join("fuzz")).arg(name).arg(corpus).args(["--", &limit]))?;
    }
    Ok(())
}
