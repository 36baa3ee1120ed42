//! Identities of ROMs, and rules for finding the ROM among a command's arguments.

use crate::platform::real_path;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const PREFIX: &str = "retroarch:";

/// The extensions of programs, libraries, settings and host names, which an argument may name too.
const NOT_ROMS: [&str; 29] = [
    "app", "appimage", "bash", "bat", "cfg", "cmd", "com", "conf", "desktop", "dll", "dylib",
    "exe", "ini", "jar", "json", "lnk", "log", "msi", "net", "org", "ps1", "py", "sh", "so",
    "toml", "txt", "x64", "x86", "xml",
];
/// RetroArch's options that take the next word as their value.
const RETROARCH_OPTIONS: [&str; 17] = [
    "-L",
    "-c",
    "-s",
    "-S",
    "-r",
    "--libretro",
    "--config",
    "--appendconfig",
    "--save",
    "--savestate",
    "--record",
    "--subsystem",
    "--set-shader",
    "--log-file",
    "--ips",
    "--bps",
    "--ups",
];

/// The identity of the ROM at `path`, as it is spelled.
pub fn identity(path: &str) -> String {
    format!("{PREFIX}{path}")
}

pub fn is_identity(identity: &str) -> bool {
    identity.starts_with(PREFIX)
}

/// Makes identities that are equal for all spellings of a ROM's path. It remembers the folders that
/// it has resolved.
#[derive(Default)]
pub struct CanonicalIdentities(HashMap<PathBuf, PathBuf>);

impl CanonicalIdentities {
    pub fn of(&mut self, path: &str) -> String {
        let (file, _) = split_archive(path);
        let mut canonical = path.to_owned();
        if let (Some(folder), Some(name)) = (Path::new(file).parent(), Path::new(file).file_name())
            && folder.is_absolute()
        {
            let resolve = || real_path(folder).unwrap_or_else(|_| folder.into());
            let real = self.0.entry(folder.into()).or_insert_with(resolve);
            canonical = format!("{}{}", real.join(name).display(), &path[file.len()..]);
        }
        if has_drive(&canonical) {
            canonical = canonical.to_lowercase().replace('/', r"\");
        }
        identity(&canonical)
    }
}

/// Splits `archive#member` into the file on disk and the member.
pub fn split_archive(path: &str) -> (&str, Option<&str>) {
    let is_archive = |file: &str| matches!(&*extension(file), "zip" | "7z" | "apk" | "zst");
    match path.match_indices('#').find(|(end, _)| is_archive(&path[..*end])) {
        Some((end, _)) => (&path[..end], Some(&path[end + 1..])),
        None => (path, None),
    }
}

/// The last component of a Unix or Windows path.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A path's extension in lower case, or an empty string.
pub fn extension(path: &str) -> String {
    base_name(path).rsplit_once('.').map_or("", |(_, extension)| extension).to_ascii_lowercase()
}

/// The content that `words` tell RetroArch to run, however it is packaged or wrapped.
pub fn retroarch_content(words: &[String]) -> Option<&str> {
    let is_core = |word: &String| base_name(word).contains("_libretro");
    let is_retroarch = |word: &String| {
        let name = base_name(word).to_ascii_lowercase();
        name.starts_with("retroarch") || word.starts_with("org.libretro.RetroArch")
    };
    if !words.iter().any(|word| is_core(word) || is_retroarch(word)) {
        return None;
    }
    let options =
        words.iter().position(|word| word.starts_with("-L") || word.starts_with("--libretro"));
    let start = words.iter().position(is_retroarch).into_iter().chain(options).min()?;
    let is_content = |pair: &&[String]| {
        !RETROARCH_OPTIONS.contains(&&*pair[0])
            && !pair[1].starts_with('-')
            && !is_retroarch(&pair[1])
            && (is_absolute(&pair[1]) || is_rom_name(&pair[1]))
    };
    Some(&words[start..].windows(2).rfind(is_content)?[1])
}

/// The ROM among the arguments that a launcher passes on to one of its apps.
pub fn in_app_arguments(arguments: &[String]) -> Option<&str> {
    let mut previous = "";
    let mut found = None;
    for word in arguments {
        // A word after `+` belongs to a console command, and one after `-` may be a folder for saves.
        let is_folder =
            is_absolute(word) && !previous.starts_with('-') && extension(word).is_empty();
        // Arcade emulators take a bare name as their first argument.
        let is_name = previous.is_empty() && word.starts_with(char::is_alphanumeric);
        if !previous.starts_with('+') && (is_folder || is_name || is_rom_name(option_value(word))) {
            found = Some(option_value(word));
        }
        previous = word;
    }
    found
}

/// The ROM of any other command, which is its only absolute path to a data file.
pub fn in_command(words: &[String]) -> Option<&str> {
    let arguments = words.iter().skip(1).map(|word| option_value(word));
    let mut files = arguments.filter(|word| is_absolute(word) && is_rom_name(word));
    let first = files.next()?;
    files.next().is_none().then_some(first)
}

/// Whether a file is named like a ROM. There are too many kinds of ROM to list them.
pub fn is_rom_name(path: &str) -> bool {
    let extension = extension(path);
    !path.starts_with(['-', '+'])
        && extension.len() <= 8
        && extension.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && extension.bytes().any(|byte| byte.is_ascii_alphabetic())
        && !NOT_ROMS.contains(&&*extension)
}

/// The value of `--option=value`, or else the whole word.
fn option_value(word: &str) -> &str {
    match word.split_once('=') {
        Some((option, value)) if option.starts_with('-') => value,
        _ => word,
    }
}

fn is_absolute(path: &str) -> bool {
    path.starts_with('/') || path.starts_with(r"\\") || has_drive(path)
}

pub fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}
