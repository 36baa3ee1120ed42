//! Finds the core that RetroArch would run a game with.

use super::settings::{self, Settings};
use crate::sources::roms::{base_name, extension, split_archive};
use crate::sources::scanner::{Scanner, file_name};
use std::io::Read as _;
use std::path::{Path, PathBuf};

/// Extensions that many systems use, so that they do not show whether a core can run a game.
const SHARED_EXTENSIONS: [&str; 10] =
    ["7z", "bin", "ccd", "chd", "cue", "img", "iso", "m3u", "rom", "zip"];

/// An installed core, with what its info file says.
pub struct Core {
    id: String,
    /// The path to give to RetroArch.
    pub path: PathBuf,
    /// The short name, after which RetroArch names the core's folder of logs.
    pub name: Option<String>,
    pub display_name: String,
    extensions: Vec<String>,
    systems: Vec<String>,
}

/// The installed cores, sorted by name as RetroArch offers them.
pub struct Cores(Vec<Core>);

impl Cores {
    pub fn read(settings: &Settings<'_>, scanner: &mut Scanner) -> Self {
        let own = &settings.root.path;
        let shared = match settings.root.flatpak {
            Some(_) => vec!["/app/share".into()],
            None => settings.machine.shared_data.clone(),
        };
        // A package's defaults apply until RetroArch has saved its settings.
        let triple = format!("lib/{}-linux-gnu", std::env::consts::ARCH);
        let packaged = shared.iter().flat_map(|share| {
            ["lib", "lib64", &triple].map(|lib| share.with_file_name(lib).join("libretro"))
        });
        let mut folders = settings
            .path("libretro_directory")
            .into_iter()
            .chain([own.join("cores")])
            .chain(packaged);
        let Some(folder) = folders.find(|folder| scanner.exists(&on_host(settings, folder))) else {
            return Self(Vec::new());
        };
        let info_folders: Vec<_> = (settings.path("libretro_info_path").into_iter())
            .chain([folder.clone(), own.join("info")])
            .chain(shared.iter().map(|share| share.join("libretro/info")))
            .map(|folder| on_host(settings, &folder))
            .collect();
        let mut cores = Vec::new();
        for file in scanner.list(&on_host(settings, &folder)).unwrap_or_default() {
            let name = file_name(&file);
            if matches!(&*extension(&name), "so" | "dll" | "dylib") {
                let mut files =
                    info_folders.iter().map(|info| info.join(format!("{}.info", core_id(&name))));
                let info = files.find_map(|file| scanner.read_text(&file)).unwrap_or_default();
                cores.push(Core::new(folder.join(&*name), &info));
            }
        }
        cores.sort_by_cached_key(|core| core.display_name.to_lowercase());
        Self(cores)
    }

    /// The installed core that a playlist means by `path`. Only its file name counts.
    pub fn find(&self, path: &str) -> Option<&Core> {
        let id = core_id(base_name(path));
        self.0.iter().find(|core| core.id == id)
    }

    /// The cores that can run `content`, a game of `system`. RetroArch offers those that take the
    /// file's extension, and the ones made for the system are preferred among them.
    pub fn offered_for(&self, content: &str, system: Option<&str>) -> Vec<&Core> {
        let is_made_for_it = |core: &&Core| core.systems.iter().any(|name| Some(&**name) == system);
        let mut kind = extension(split_archive(content).1.unwrap_or(content));
        if matches!(&*kind, "zip" | "7z") {
            let made_for_it: Vec<_> = self.0.iter().filter(is_made_for_it).collect();
            if !made_for_it.is_empty() || self.0.is_empty() {
                return made_for_it;
            }
            let inner = first_in_zip(content.as_ref()).map(|name| extension(&name));
            kind = inner
                .filter(|inner| !is_shared(inner) && self.taking(inner).next().is_some())
                .unwrap_or(kind);
        }
        let mut offered: Vec<_> = self.taking(&kind).collect();
        if offered.iter().any(is_made_for_it) {
            offered.retain(is_made_for_it);
        } else if is_shared(&kind) && system.is_some_and(|name| name.contains(" - ")) {
            // The playlist is named after a system, so a core for other systems would fail.
            offered.retain(|core| core.systems.is_empty());
        }
        offered
    }

    fn taking(&self, extension: &str) -> impl Iterator<Item = &Core> + use<'_> {
        let extension = extension.to_owned();
        self.0.iter().filter(move |core| core.extensions.contains(&extension))
    }
}

impl Core {
    fn new(path: PathBuf, info: &str) -> Self {
        let id = core_id(&file_name(&path)).to_owned();
        let list = |key| settings::value(info, key).into_iter().flat_map(|list| list.split('|'));
        Self {
            name: settings::value(info, "corename").map(String::from),
            display_name: settings::value(info, "display_name").unwrap_or(&id).into(),
            extensions: list("supported_extensions").map(str::to_ascii_lowercase).collect(),
            systems: list("database").map(String::from).collect(),
            id,
            path,
        }
    }
}

fn is_shared(extension: &str) -> bool {
    SHARED_EXTENSIONS.contains(&extension)
}

/// A core's file name without its extension, and without a platform's suffix such as `_android`.
fn core_id(file: &str) -> &str {
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    match stem.rsplit_once('_') {
        Some((id, suffix)) if suffix != "libretro" => id,
        _ => stem,
    }
}

/// Where a folder is outside RetroArch's Flatpak.
fn on_host(settings: &Settings<'_>, folder: &Path) -> PathBuf {
    let deployment = || settings.machine.flatpak_deployment(settings.root.flatpak?);
    let packaged = folder
        .strip_prefix("/app")
        .ok()
        .and_then(|rest| Some(deployment()?.join("files").join(rest)));
    let mounted = || {
        settings.machine.host_paths(settings.root, folder).into_iter().find(|path| path.exists())
    };
    packaged.or_else(mounted).unwrap_or(folder.into())
}

/// The name of the first file in a ZIP archive, which follows a 30-byte header.
fn first_in_zip(path: &Path) -> Option<String> {
    // Opening a pipe would wait for ever.
    if !path.is_file() {
        return None;
    }
    let mut start = Vec::new();
    std::fs::File::open(path).ok()?.take(1024).read_to_end(&mut start).ok()?;
    let (header, rest) = start.split_at_checked(30)?;
    let name = rest.get(..u16::from_le_bytes([header[26], header[27]]).into())?;
    header.starts_with(b"PK\x03\x04").then(|| String::from_utf8_lossy(name).into())
}
