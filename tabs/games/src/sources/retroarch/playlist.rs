//! Parses RetroArch's playlists. A playlist is JSON or has six lines for each item, and may be
//! compressed.

use super::settings;
use crate::sources::json::{field, items, text};
use crate::sources::roms::{base_name, split_archive};
use std::io::Read as _;
use std::path::{MAIN_SEPARATOR_STR, Path};

const COMPRESSED: &[u8] = b"#RZIPv\x01#";
const MAX_UNPACKED_BYTES: u64 = 256 << 20;

/// The games of one file, with the settings that apply to all of them.
#[derive(Default)]
pub struct Playlist {
    pub items: Vec<Item>,
    pub default_core: Option<CoreChoice>,
    /// The folder that held the games on the machine that wrote the playlist.
    base: Option<String>,
}

/// One game in a playlist.
pub struct Item {
    /// A file, or `archive#member`.
    pub path: String,
    pub label: Option<String>,
    pub core: Option<CoreChoice>,
    /// The name of the playlist whose thumbnails the game uses, without `.lpl`.
    pub system: Option<String>,
    /// For a game that loads several files, the name of the core's subsystem and those files.
    pub subsystem: Option<(String, Vec<String>)>,
}

/// The core that a playlist assigns.
#[derive(Clone)]
pub struct CoreChoice {
    pub path: String,
    pub name: Option<String>,
}

fn given(text: Option<&str>) -> Option<String> {
    text.filter(|text| !matches!(text.trim(), "" | "DETECT")).map(String::from)
}

impl CoreChoice {
    fn new(path: Option<&str>, name: Option<&str>) -> Option<Self> {
        Some(Self { path: given(path)?, name: given(name) })
    }
}

impl Item {
    fn new([path, label, core, core_name, system]: [Option<&str>; 5]) -> Option<Self> {
        // The built-in cores show pictures and play music and videos.
        if core == Some("builtin") {
            return None;
        }
        let system = system.and_then(|names| names.split('|').next());
        Some(Self {
            path: given(path)?,
            label: given(label),
            core: CoreChoice::new(core, core_name),
            system: given(system.map(|name| name.trim_end_matches(".lpl"))),
            subsystem: None,
        })
    }

    /// The name of the game's own file, without its extension.
    pub fn stem(&self) -> String {
        let name =
            base_name(split_archive(&self.path).1.unwrap_or(self.path.trim_end_matches('/')));
        Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into()
    }
}

impl Playlist {
    /// Swaps the playlist's base folder in `path` for this machine's `base`. `None` if the path is
    /// not inside it.
    pub fn rebase(&self, path: &str, base: &Path) -> Option<String> {
        let rest = path.strip_prefix(self.base.as_deref()?.trim_end_matches(['/', '\\']))?;
        let rest = rest.strip_prefix(['/', '\\'])?.replace(['/', '\\'], MAIN_SEPARATOR_STR);
        Some(base.join(rest).to_string_lossy().into())
    }
}

pub fn parse(mut bytes: Vec<u8>) -> Result<Playlist, String> {
    if bytes.starts_with(b"#RZIPv") {
        bytes = unpack(&bytes)
            .ok_or("it cannot be unpacked; turn off playlist compression in RetroArch")?;
    }
    let content = encoding_rs::UTF_8.decode(&bytes).0;
    if !content.trim_start().starts_with('{') && !content.contains("\"items\"") {
        return parse_lines(&content).ok_or("it is no playlist".into());
    }
    let playlist = serde_json::from_str(&content).map_err(|error| error.to_string())?;
    let found = items(field(&playlist, "items")).filter_map(|item| {
        let fields = ["path", "label", "core_path", "core_name", "db_name"];
        let subsystem = text(item, "subsystem_ident").map(|name| {
            let files =
                items(field(item, "subsystem_roms")).filter_map(|file| given(file.as_str()));
            (name.into(), files.collect())
        });
        Some(Item { subsystem, ..Item::new(fields.map(|key| text(item, key)))? })
    });
    let setting = |key| text(&playlist, key);
    Ok(Playlist {
        items: found.collect(),
        default_core: CoreChoice::new(setting("default_core_path"), setting("default_core_name")),
        base: setting("base_content_directory").map(String::from),
    })
}

/// Parses the old format, in which the playlist's settings follow the last item.
fn parse_lines(content: &str) -> Option<Playlist> {
    let lines: Vec<_> = content.lines().collect();
    let end = lines.iter().position(|line| line.starts_with("default_core_path"));
    let (lines, setting_lines) = lines.split_at(end.unwrap_or(lines.len()));
    let whole = lines.chunks(6).filter(|item| item.len() >= 4);
    let is_playlist =
        whole.clone().next().is_some() || lines.iter().all(|line| line.trim().is_empty());
    if content.contains('\0') || !is_playlist {
        return None;
    }
    let items =
        whole.filter_map(|item| Item::new([0, 1, 2, 3, 5].map(|line| item.get(line).copied())));
    let text = setting_lines.join("\n");
    let setting = |key| settings::value(&text, key);
    Some(Playlist {
        items: items.collect(),
        default_core: CoreChoice::new(setting("default_core_path"), setting("default_core_name")),
        base: None,
    })
}

/// Decompresses RZIP: a 20-byte header, then zlib streams that are each preceded by their length.
fn unpack(bytes: &[u8]) -> Option<Vec<u8>> {
    if !bytes.starts_with(COMPRESSED) {
        return None;
    }
    let (header, mut rest) = bytes.split_at_checked(20)?;
    let total = Some(u64::from_le_bytes(*header.last_chunk()?))
        .filter(|&total| total <= MAX_UNPACKED_BYTES)?;
    let mut unpacked = Vec::new();
    while (unpacked.len() as u64) < total {
        let length = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
        let chunk = flate2::read::ZlibDecoder::new(rest.split_off(..length as usize)?);
        chunk.take(total - unpacked.len() as u64).read_to_end(&mut unpacked).ok()?;
    }
    Some(unpacked)
}
