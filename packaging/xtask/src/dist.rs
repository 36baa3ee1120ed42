//! Builds the packages. Both hold the same tree, which works under any prefix.

use crate::{
    Result, TABS, build_release, library_name, notices, output, root, run, system, target,
};
use std::{
    env::consts::{ARCH, EXE_SUFFIX, OS},
    fs,
    path::Path,
    process::Command,
};

const VERSION: &str = env!("CARGO_PKG_VERSION");

const COPIED: [(&str, &str); 6] = [
    ("packaging/tabshell.desktop", "share/applications/tabshell.desktop"),
    (
        "packaging/app.tabshell.Tabshell.metainfo.xml",
        "share/metainfo/app.tabshell.Tabshell.metainfo.xml",
    ),
    ("assets/icon.svg", "share/icons/hicolor/scalable/apps/tabshell.svg"),
    ("assets/icon.png", "share/icons/hicolor/128x128/apps/tabshell.png"),
    ("README.md", "share/doc/tabshell/README.md"),
    ("packaging/copyright", "share/doc/tabshell/copyright"),
];

const GENERATED: [(&[&str], &str); 4] = [
    (&["man"], "share/man/man1/tabshell.1"),
    (&["completions", "bash"], "share/bash-completion/completions/tabshell"),
    (&["completions", "zsh"], "share/zsh/vendor-completions/_tabshell"),
    (&["completions", "fish"], "share/fish/vendor_completions.d/tabshell.fish"),
];

pub fn build() -> Result {
    system::require(system::DIST)?;
    let (executable, dist, staging) =
        (build_release()?, target()?.join("dist"), target()?.join("dist-staging"));
    for folder in [&dist, &staging] {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        fs::create_dir_all(folder)?;
    }
    let name = format!("tabshell-{VERSION}-{ARCH}-{OS}");
    lay_out(&executable, &staging.join(&name))?;
    let mut tar = Command::new("tar");
    if cfg!(target_os = "linux") {
        // The builder's umask and user are nothing to whoever unpacks it.
        run(Command::new("chmod").args(["-R", "u=rwX,go=rX"]).arg(&staging))?;
        tar.args(["--owner=0", "--group=0"]);
    }
    run(tar
        .arg("-czf")
        .arg(dist.join(format!("{name}.tar.gz")))
        .arg("-C")
        .args([staging.as_os_str(), name.as_ref()]))?;
    if system::is_debian() {
        deb(&staging, &name, &dist)?;
    } else {
        eprintln!("A .deb can only be built on Debian or Ubuntu.");
    }
    fs::remove_dir_all(staging)?;
    fs::read_dir(dist)?.flatten().for_each(|package| println!("{}", package.path().display()));
    Ok(())
}

fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result {
    fs::create_dir_all(path.parent().ok_or("no folder")?)?;
    Ok(fs::write(path, contents)?)
}

fn lay_out(executable: &Path, prefix: &Path) -> Result {
    fs::create_dir_all(prefix.join("bin"))?;
    fs::copy(executable, prefix.join(format!("bin/tabshell{EXE_SUFFIX}")))?;
    for name in TABS.map(library_name) {
        write(
            &prefix.join("lib/tabshell/plugins").join(&name),
            fs::read(executable.with_file_name(&name))?,
        )?;
    }
    for (from, to) in COPIED {
        write(&prefix.join(to), fs::read(root().join(from))?)?;
    }
    for (arguments, to) in GENERATED {
        write(&prefix.join(to), output(Command::new(executable).args(arguments))?)?;
    }
    let documentation = prefix.join("share/doc/tabshell");
    for page in fs::read_dir(root().join("docs"))? {
        let page = page?;
        write(&documentation.join("docs").join(page.file_name()), fs::read(page.path())?)?;
    }
    for licence in
        ["LICENSE-MIT", "LICENSE-APACHE", "assets/font-notices.txt"].map(|file| root().join(file))
    {
        write(&documentation.join(licence.file_name().ok_or("no name")?), fs::read(&licence)?)?;
    }
    write(&documentation.join("crate-notices.txt"), notices::of_crates()?)
}

fn deb(staging: &Path, tree: &str, dist: &Path) -> Result {
    let package = staging.join("deb");
    fs::create_dir_all(&package)?;
    fs::rename(staging.join(tree), package.join("usr"))?;
    run(Command::new("gzip").arg("-9n").arg(package.join("usr/share/man/man1/tabshell.1")))?;

    // dpkg-shlibdeps insists on a source package's control file, though it needs nothing from it.
    write(&staging.join("debian/control"), "")?;
    let libraries =
        TABS.map(|tab| package.join("usr/lib/tabshell/plugins").join(library_name(tab)));
    let linked = output(
        Command::new("dpkg-shlibdeps")
            .current_dir(staging)
            .arg("-O")
            .arg(package.join("usr/bin/tabshell"))
            .args(libraries),
    )?;
    let linked =
        linked.trim().strip_prefix("shlibs:Depends=").ok_or("dpkg-shlibdeps found no libraries")?;
    let size = output(Command::new("du").args(["-sk", "--apparent-size"]).arg(&package))?;
    let control = fs::read_to_string(root().join("packaging/control"))?
        .replace("{version}", VERSION)
        .replace("{architecture}", output(Command::new("dpkg").arg("--print-architecture"))?.trim())
        .replace("{size}", size.split_whitespace().next().unwrap_or("0"))
        .replace("{depends}", &[&[linked], system::LOADED].concat().join(", "));
    write(&package.join("DEBIAN/control"), control)?;
    run(Command::new("chmod").args(["-R", "u=rwX,go=rX"]).arg(&package))?;
    output(Command::new("dpkg-deb").args(["--root-owner-group", "--build"]).args([&package, dist]))
        .map(drop)
}
