//! A compiler for another system: the toolchain's own, or else one made from Debian's packages.

use crate::{Result, cargo, cargo_at, output, run, system_packages, target};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const MACOS: &str = "aarch64-apple-darwin";

/// Debian's newer Rust, which has the standard library's source. It is unpacked and not installed,
/// so that the system's Rust stays as it is.
const PACKAGES: [&str; 5] =
    ["rustc-web", "cargo-web", "rust-web-clippy", "libstd-rust-web-dev", "rust-web-src"];
/// Its name ends in the compiler's version.
const RUNTIME_PACKAGE: &str = "libstd-rust-web-1.";

/// A Rust compiler for one target system.
pub struct Compiler {
    triple: &'static str,
    /// The `usr` of Debian's Rust, if the toolchain lacks the target.
    unpacked: Option<PathBuf>,
}

impl Compiler {
    pub fn for_target(triple: &'static str) -> Result<Self> {
        let libraries =
            output(Command::new("rustc").args(["--print=target-libdir", "--target", triple]))?;
        if Path::new(libraries.trim()).exists() {
            return Ok(Self { triple, unpacked: None });
        }
        if !system_packages::is_debian() {
            return Err(format!("this needs `rustup target add {triple}`").into());
        }
        let folder = target()?.join("debian-rust");
        let unpack_it = || {
            if !folder.exists() {
                unpack(&folder)?;
            }
            require_libraries(&folder)
        };
        unpack_it().map_err(|error| format!("{error}; or run `rustup target add {triple}`"))?;
        let compiler = Self { triple, unpacked: Some(folder.join("usr")) };
        if triple == WINDOWS {
            compiler.make_startup_objects()?;
        }
        Ok(compiler)
    }

    /// Where a profile's files are written.
    pub fn output_folder(&self, profile: &str) -> Result<PathBuf> {
        Ok(build_folder()?.join(self.triple).join(profile))
    }

    /// `arguments` start with cargo's command.
    pub fn cargo(&self, arguments: &[&str]) -> Result<Command> {
        let mut command = match &self.unpacked {
            None => cargo(arguments),
            Some(usr) => {
                let mut command = cargo_at(usr.join("bin/cargo"), arguments);
                use_toolchain(usr, &mut command)?;
                // Optimise the standard library as a real toolchain does, or tests are slow.
                let optimised = ["core", "alloc", "std"]
                    .map(|name| format!("--config=profile.dev.package.{name}.opt-level=2"));
                command.arg("-Zbuild-std").args(optimised);
                command
            }
        };
        command
            .args(["--locked", "--target", self.triple])
            .env("CARGO_TARGET_DIR", build_folder()?);
        Ok(command)
    }

    /// The linker wants two objects that cargo does not build along with the standard library.
    fn make_startup_objects(&self) -> Result {
        let Some(usr) = &self.unpacked else { return Ok(()) };
        let rustlib = usr.join("lib/rustlib");
        let names = ["rsbegin", "rsend"];
        let folder = rustlib.join(self.triple).join("lib");
        fs::create_dir_all(&folder)?;
        for name in names.iter().filter(|name| !folder.join(format!("{name}.o")).exists()) {
            let mut rustc = Command::new(usr.join("bin/rustc"));
            use_toolchain(usr, &mut rustc)?;
            run(rustc
                .args(["--emit=obj", "--target", self.triple, "--out-dir"])
                .arg(&folder)
                .arg(rustlib.join(format!("src/rust/library/rtstartup/{name}.rs"))))?;
        }
        Ok(())
    }
}

/// A separate target folder, or the two compilers would keep rebuilding each other's build scripts.
fn build_folder() -> Result<PathBuf> {
    Ok(target()?.join("cross"))
}

fn use_toolchain(usr: &Path, command: &mut Command) -> Result {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let path = [usr.join("bin")].into_iter().chain(std::env::split_paths(&path));
    command
        .env("PATH", std::env::join_paths(path)?)
        .env("CARGO", usr.join("bin/cargo"))
        .env("RUSTC", usr.join("bin/rustc"))
        .env("LD_LIBRARY_PATH", usr.join("lib/x86_64-linux-gnu"))
        .env("RUSTC_BOOTSTRAP", "1");
    Ok(())
}

/// Unpacks into a staging folder first, so that an interrupted run leaves no partial toolchain.
fn unpack(folder: &Path) -> Result {
    let staging = folder.with_extension("partial");
    crate::recreate_folder(&staging)?;
    let runtime = output(Command::new("apt-cache").args(["depends", "libstd-rust-web-dev"]))?;
    let runtime = runtime.split_whitespace().find(|word| word.starts_with(RUNTIME_PACKAGE));
    let runtime = runtime.ok_or("apt does not know Debian 12's rustc-web; run `apt-get update`")?;
    run(Command::new("apt-get").arg("download").args(PACKAGES).arg(runtime).current_dir(&staging))?;
    let mut needs = String::new();
    for package in fs::read_dir(&staging)?.collect::<std::io::Result<Vec<_>>>()? {
        needs += &output(Command::new("dpkg-deb").arg("-f").arg(package.path()).arg("Depends"))?;
        run(Command::new("dpkg-deb").arg("-x").args([&package.path(), &staging]))?;
        fs::remove_file(package.path())?;
    }
    fs::write(staging.join("needs"), needs)?;
    Ok(fs::rename(staging, folder)?)
}

/// Installs the shared libraries that the unpacked packages depend on.
fn require_libraries(folder: &Path) -> Result {
    let needs = fs::read_to_string(folder.join("needs"))?;
    let names = needs.split([',', '\n']).filter_map(|need| need.split_whitespace().next());
    let is_library =
        |name: &&str| name.starts_with("lib") && !name.contains("rust") && !name.ends_with("-dev");
    system_packages::require(&[&Vec::from_iter(names.filter(is_library))])
}
