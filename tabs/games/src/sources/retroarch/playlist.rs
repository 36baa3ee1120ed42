//! Parses RetroArch's playlists. A playlist is JSON or has six lines for each item, and may be
//! compressed.

use crate::sources::json::{field, items, text};
use std::io::Read as _;
use std::path::Path;

const COMPRESSED: &[u8] = b"#RZIPv\x01#";
const MAX_UNPACKED_BYTES: u64 = 256 << 20;

/// One game in a playlist.
pub struct Item {
    /// A file, or `archive#member`.
    pub path: String,
    pub label: Option<String>,
    pub core: Option<String>,
    pub core_name: Option<String>,
    /// The name of the playlist whose thumbnails the game uses, without `.lpl`.
    pub system: Option<String>,
}

impl Item {
    fn new([path, label, core, core_name, system]: [Option<&str>; 5]) -> Option<Self> {
        let given = |text: Option<&str>| {
            text.filter(|text| !matches!(text.trim(), "" | "DETECT")).map(String::from)
        };
        Some(Self {
            path: given(path)?,
            label: given(label),
            core: given(core),
            core_name: given(core_name),
            system: given(
                system
                    .and_then(|names| names.split('|').next())
                    .map(|name| name.trim_end_matches(".lpl")),
            ),
        })
    }

    /// The file on disk, and the name of the game's own file without its extension.
    pub fn file_and_stem(&self) -> (&str, String) {
        let lower = self.path.to_ascii_lowercase();
        let ends = [".zip#", ".7z#", ".apk#", ".zst#"]
            .into_iter()
            .filter_map(|mark| Some(lower.find(mark)? + mark.len()));
        let (file, game) = match ends.min() {
            Some(end) => (&self.path[..end - 1], &self.path[end..]),
            None => (&*self.path, &*self.path),
        };
        (file, Path::new(game).file_stem().unwrap_or_default().to_string_lossy().into())
    }
}

pub fn parse(mut bytes: Vec<u8>) -> Result<Vec<Item>, String> {
    if bytes.starts_with(b"#RZIPv") {
        bytes = unpack(&bytes)
            .ok_or("it cannot be unpacked; turn off playlist compression in RetroArch")?;
    }
    let content = encoding_rs::UTF_8.decode(&bytes).0;
    if !content.trim_start().starts_with('{') && !content.contains("\"items\"") {
        let lines: Vec<_> = content.lines().collect();
        let whole = lines.chunks(6).filter(|item| item.len() >= 4);
        let found: Vec<_> = whole
            .filter_map(|item| Item::new([0, 1, 2, 3, 5].map(|line| item.get(line).copied())))
            .collect();
        let is_playlist =
            !content.contains('\0') && (!found.is_empty() || content.trim().is_empty());
        return if is_playlist { Ok(found) } else { Err("it is no playlist".into()) };
    }
    let playlist = serde_json::from_str(&content).map_err(|error| error.to_string())?;
    let default = |key| text(&playlist, key).filter(|core| *core != "DETECT").map(String::from);
    let found = items(field(&playlist, "items")).filter_map(|item| {
        let mut item = Item::new(
            ["path", "label", "core_path", "core_name", "db_name"].map(|key| text(item, key)),
        )?;
        if item.core.is_none() {
            item.core = default("default_core_path");
            item.core_name = default("default_core_name");
        }
        Some(item)
    });
    Ok(found.collect())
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
