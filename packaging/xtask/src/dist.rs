//! The packages for Linux and macOS. Both hold the same tree, which works under any prefix.

use crate::{
    Result, notices, output, recreate_folder,
    release::{Release, VERSION},
    root, run, system_packages, target,
};
use std::{
    env::consts::{ARCH, OS},
    fs,
    path::Path,
    process::Command,
};

const COPIED: [(&str, &str); 5] = [
    ("packaging/tabshell.desktop", "share/applications/tabshell.desktop"),
    (
        "packaging/app.tabshell.Tabshell.metainfo.xml",
        "share/metainfo/app.tabshell.Tabshell.metainfo.xml",
    ),
    ("assets/icon.svg", "share/icons/hicolor/scalable/apps/tabshell.svg"),
    ("assets/icon.png", "share/icons/hicolor/128x128/apps/tabshell.png"),
    ("packaging/copyright", "share/doc/tabshell/copyright"),
];

const GENERATED: [(&[&str], &str); 4] = [
    (&["man"], "share/man/man1/tabshell.1"),
    (&["completions", "bash"], "share/bash-completion/completions/tabshell"),
    (&["completions", "zsh"], "share/zsh/vendor-completions/_tabshell"),
    (&["completions", "fish"], "share/fish/vendor_completions.d/tabshell.fish"),
];

pub fn build(release: &Release) -> Result {
    let dist = target()?.join("dist");
    let staging = target()?.join("dist-staging");
    fs::create_dir_all(&dist)?;
    recreate_folder(&staging)?;
    let name = format!("tabshell-{VERSION}-{ARCH}-{OS}");
    copy_files(release, &staging.join(&name))?;
    let mut tar = Command::new("tar");
    if cfg!(target_os = "linux") {
        // The archive must not carry the builder's umask or user.
        run(Command::new("chmod").args(["-R", "u=rwX,go=rX"]).arg(&staging))?;
        tar.args(["--owner=0", "--group=0"]);
    }
    run(tar
        .arg("-czf")
        .arg(dist.join(format!("{name}.tar.gz")))
        .arg("-C")
        .args([staging.as_os_str(), name.as_ref()]))?;
    if system_packages::is_debian() {
        deb(release, &staging, &name, &dist)?;
    } else {
        eprintln!("A .deb can only be built on Debian or Ubuntu.");
    }
    fs::remove_dir_all(staging)?;
    for package in fs::read_dir(dist)?.flatten() {
        println!("{}", package.path().display());
    }
    Ok(())
}

fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result {
    fs::create_dir_all(path.parent().ok_or("no folder")?)?;
    Ok(fs::write(path, contents)?)
}

fn copy_files(release: &Release, prefix: &Path) -> Result {
    let executable = &release.executable();
    fs::create_dir_all(prefix.join("bin"))?;
    fs::copy(executable, prefix.join("bin/tabshell"))?;
    for name in release.library_names() {
        write(
            &prefix.join("lib/tabshell/plugins").join(&name),
            fs::read(release.plugins_folder().join(&name))?,
        )?;
    }
    for (from, to) in COPIED {
        write(&prefix.join(to), fs::read(root().join(from))?)?;
    }
    for (arguments, to) in GENERATED {
        write(&prefix.join(to), output(Command::new(executable).args(arguments))?)?;
    }
    notices::copy_documents(release, &prefix.join("share/doc/tabshell"))
}

fn deb(release: &Release, staging: &Path, tree: &str, dist: &Path) -> Result {
    let package = staging.join("deb");
    fs::create_dir_all(&package)?;
    fs::rename(staging.join(tree), package.join("usr"))?;
    run(Command::new("gzip").arg("-9n").arg(package.join("usr/share/man/man1/tabshell.1")))?;

    // dpkg-shlibdeps insists on a source package's control file, though it needs nothing from it.
    write(&staging.join("debian/control"), "")?;
    let libraries =
        release.library_names().map(|name| package.join("usr/lib/tabshell/plugins").join(name));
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
        .replace("{depends}", &[&[linked], system_packages::RUNTIME_LIBRARIES].concat().join(", "));
    write(&package.join("DEBIAN/control"), control)?;
    let apparmor = root().join("packaging/apparmor");
    write(
        &package.join("usr/share/tabshell/apparmor-profile"),
        fs::read(apparmor.join("profile"))?,
    )?;
    for script in ["postinst", "prerm"] {
        let destination = package.join("DEBIAN").join(script);
        fs::copy(apparmor.join(script), &destination)?;
        run(Command::new("chmod").arg("+x").arg(destination))?;
    }
    run(Command::new("chmod").args(["-R", "u=rwX,go=rX"]).arg(&package))?;
    output(Command::new("dpkg-deb").args(["--root-owner-group", "--build"]).args([&package, dist]))
        .map(drop)
}
