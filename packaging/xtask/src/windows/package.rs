//! The zip and the installer. Both hold the same folder, which works wherever it is.

use crate::{
    Result, notices, output, recreate_folder,
    release::{Release, VERSION},
    root, run, target,
};
use std::{fs, path::Path, process::Command};

pub fn build(release: &Release) -> Result {
    let dist = target()?.join("dist");
    let staging = target()?.join("dist-staging");
    let name = format!("tabshell-{VERSION}-windows-x86_64");
    let zip = dist.join(format!("{name}.zip"));
    let installer = dist.join(format!("{name}-setup.exe"));
    recreate_folder(&staging)?;
    copy_files(release, &staging.join(&name))?;

    fs::create_dir_all(&dist)?;
    // An archive that is there would be added to.
    let _ = fs::remove_file(&zip);
    let (archiver, flags) = if cfg!(windows) { ("tar", "-acf") } else { ("zip", "-qrX") };
    run(Command::new(archiver).arg(flags).arg(&zip).arg(&name).current_dir(&staging))?;
    println!("{}", zip.display());

    let deletions = staging.join("deletions.nsh");
    fs::write(&deletions, uninstall_script(&staging.join(&name), "$INSTDIR")?)?;
    let mut nsis = Command::new("makensis");
    nsis.args(["-V2", "-WX", &format!("-DVERSION={VERSION}")])
        .arg(format!("-DFILES={}", staging.join(&name).display()))
        .arg(format!("-DDELETIONS={}", deletions.display()))
        .arg(format!("-DOUTPUT={}", installer.display()))
        .arg(root().join("packaging").join("installer.nsi"));
    run(&mut nsis).map_err(|error| format!("{error}; the installer needs NSIS on the PATH"))?;
    println!("{}", installer.display());
    Ok(fs::remove_dir_all(staging)?)
}

/// NSIS commands that delete what is in the folder, once that has been installed as `installed`.
fn uninstall_script(folder: &Path, installed: &str) -> Result<String> {
    let mut script = String::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!(r"{installed}\{}", entry.file_name().display());
        script += &if entry.path().is_dir() {
            format!("{}RMDir \"{path}\"\n", uninstall_script(&entry.path(), &path)?)
        } else {
            format!("Delete \"{path}\"\n")
        };
    }
    Ok(script)
}

fn copy_files(release: &Release, folder: &Path) -> Result {
    fs::create_dir_all(folder.join("plugins"))?;
    let programs = [("tabshell.exe", "tabshell.exe"), ("tabshell-console.exe", "tabshell.com")];
    let programs =
        programs.map(|(built, shipped)| (release.folder.join(built), folder.join(shipped)));
    let tabs = release
        .library_names()
        .map(|name| (release.plugins_folder().join(&name), folder.join("plugins").join(name)));
    for (built, shipped) in programs.into_iter().chain(tabs) {
        fs::copy(built, &shipped)?;
        if !release.is_native() {
            check_no_mingw_libraries(&shipped)?;
        }
    }
    notices::copy_documents(release, folder)
}

/// MinGW's own libraries, unlike those of Windows, have names that start with `lib`.
fn check_no_mingw_libraries(file: &Path) -> Result {
    let headers = output(Command::new("x86_64-w64-mingw32-objdump").arg("-p").arg(file))?;
    let mut needed = headers.lines().filter_map(|line| line.trim().strip_prefix("DLL Name: "));
    match needed.find(|name| name.starts_with("lib")) {
        Some(name) => Err(format!("{} needs {name}, which Windows lacks", file.display()).into()),
        None => Ok(()),
    }
}
