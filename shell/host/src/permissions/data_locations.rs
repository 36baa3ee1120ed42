//! Recognizes the kinds of places that hold only data. Writing anywhere else counts as unsafe.

use std::{
    ffi::OsStr,
    path::{Component, Path, PathBuf},
};

/// Visible folders in the home folder in which programs or their launchers are installed.
const PROGRAM_FOLDERS: [&str; 15] = [
    "AppData",
    "AppImages",
    "Applications",
    "Desktop",
    "Library",
    "R",
    "anaconda3",
    "bin",
    "go",
    "micromamba",
    "miniconda3",
    "miniforge3",
    "node_modules",
    "perl5",
    "snap",
];
/// Hidden folders in the home folder in which each program keeps its data in a subfolder.
pub(super) const CACHE_FOLDERS: [&str; 2] = [".cache", ".local/state"];
/// Subfolders of those that hold code, even if no program of that name is on `PATH`. A name also
/// covers the names that continue it after a hyphen, such as `p10k-ann`.
const CODE_CACHES: [&str; 25] = [
    "JetBrains",
    "bazel",
    "deno",
    "electron",
    "fish",
    "fontconfig",
    "gitstatus",
    "go-build",
    "home-manager",
    "mesa_shader_cache",
    "ms-playwright",
    "nix",
    "node",
    "nvim",
    "oh-my-zsh",
    "p10k",
    "paru",
    "pip",
    "pipx",
    "pre-commit",
    "pypoetry",
    "uv",
    "yarn",
    "yay",
    "zsh",
];
/// The top-level folders that belong to the operating system, or that hold other users' homes.
const SYSTEM_ROOTS: [&str; 32] = [
    "Applications",
    "Library",
    "Program Files",
    "ProgramData",
    "System",
    "Users",
    "Windows",
    "app",
    "bin",
    "boot",
    "dev",
    "efi",
    "etc",
    "gnu",
    "home",
    "lib",
    "lib32",
    "lib64",
    "libx32",
    "nix",
    "opt",
    "ostree",
    "private",
    "proc",
    "root",
    "run",
    "sbin",
    "snap",
    "sys",
    "sysroot",
    "usr",
    "var",
];
/// Folders that hold drives, served files and temporary files.
const DATA_ROOTS: [&str; 8] =
    ["/Volumes", "/media", "/mnt", "/run/media", "/srv", "/tmp", "/var/mnt", "/var/tmp"];

/// Whether the path `rest`, which is relative to `home`, holds only data.
pub(super) fn is_data_in_home(home: &Path, rest: &Path, search_path: &[PathBuf]) -> bool {
    for cache in CACHE_FOLDERS {
        if let Ok(inside) = rest.strip_prefix(cache) {
            let name = inside.iter().next();
            return name.is_some_and(|name| is_data_cache(&home.join(cache), name, search_path));
        }
    }
    // Hidden files are other programs' settings, and those can nearly always name a command.
    rest.iter().next().is_some_and(|name| {
        !name.as_encoded_bytes().starts_with(b".") && !is_one_of(name, &PROGRAM_FOLDERS)
    })
}

/// Whether a path outside the home folder holds only data.
pub(super) fn is_data_outside_home(path: &Path) -> bool {
    if DATA_ROOTS.iter().any(|root| path.starts_with(root))
        || path.starts_with(std::env::temp_dir())
    {
        return true;
    }
    // Any other top-level folder was made by the machine's owner, as `/data` often is.
    let top_level = path.ancestors().filter(|folder| folder.parent().is_some()).last();
    top_level.is_some_and(|folder| match folder.components().next_back() {
        Some(Component::Normal(name)) => !is_one_of(name, &SYSTEM_ROOTS) && folder.is_dir(),
        _ => false,
    })
}

/// Whether `name` in the folder `cache` is a subfolder that no known program loads code from. Shells
/// run some of the files that are directly in these folders.
fn is_data_cache(cache: &Path, name: &OsStr, search_path: &[PathBuf]) -> bool {
    let path = cache.join(name);
    // A missing path is created as a file if its name has an extension.
    let is_folder = path.metadata().map_or(path.extension().is_none(), |found| found.is_dir());
    let text = name.to_string_lossy();
    let holds_code = CODE_CACHES.iter().any(|known| {
        text.strip_prefix(known).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    });
    let belongs_to_program = search_path.iter().any(|folder| folder.join(name).is_file());
    is_folder && !holds_code && !belongs_to_program
}

fn is_one_of(name: &OsStr, names: &[&str]) -> bool {
    names.iter().any(|known| name == *known)
}
