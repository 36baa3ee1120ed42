//! Reads app details from `appcache/appinfo.vdf`. The file is huge, so it is read one app at a
//! time.

use super::binary_vdf::{Cursor, Field};
use crate::sources::scanner::Scanner;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::File;
use std::io::{BufReader, Read, Seek as _, SeekFrom};
use std::path::Path;
use tab_contracts::ControllerSupport;

/// The size limit for one app's entry, and for the table of keys. The largest real ones have a few
/// megabytes.
const MAX_PART_BYTES: u64 = 32 << 20;
const MAX_KEYS: u32 = 1 << 20;

/// The type of a Steam app.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AppKind {
    Game,
    /// A demo, beta or mod. It is listed while it is installed, but having played it does not show
    /// ownership.
    Trial,
    /// Steam's Tools and Software types, which include some playable titles.
    Tool,
    /// Add-ons, music, videos and Steam's own parts.
    Other,
}

/// The details of one Steam app.
#[derive(Clone, Default)]
pub struct AppInfo {
    pub kind: Option<AppKind>,
    pub name: Option<String>,
    pub genres: Vec<String>,
    pub developers: Vec<String>,
    pub release_year: Option<i16>,
    pub controller: ControllerSupport,
    /// The upright cover's file, within the app's folder of public images.
    pub capsule: Option<String>,
}

/// Reads the details of the `wanted` apps. Apps that the file lacks are left out.
pub fn read(root: &Path, wanted: &HashSet<u32>, scanner: &mut Scanner) -> HashMap<u32, AppInfo> {
    let path = root.join("appcache/appinfo.vdf");
    let mut apps = HashMap::new();
    if let Some(file) = scanner.open(&path)
        && parse(BufReader::new(file), wanted, &mut apps).is_none()
    {
        scanner.warn(&path, "it is damaged or in an unknown format, so some details are missing. Start Steam to renew it");
    }
    apps
}

fn parse(
    mut file: BufReader<File>,
    wanted: &HashSet<u32>,
    apps: &mut HashMap<u32, AppInfo>,
) -> Option<()> {
    let magic = u32::from_le_bytes(array(&mut file)?);
    let _universe = array::<4>(&mut file)?;
    let mut table = Vec::new();
    let mut end = file.get_ref().metadata().ok()?.len();
    let (entry_header, keys) = match magic {
        0x0756_4427 => (40, None),
        0x0756_4428 => (60, None),
        0x0756_4429 => {
            end = u64::from_le_bytes(array(&mut file)?);
            file.seek(SeekFrom::Start(end)).ok()?;
            file.by_ref().take(MAX_PART_BYTES).read_to_end(&mut table).ok()?;
            file.seek(SeekFrom::Start(16)).ok()?;
            let mut table = Cursor(&table);
            let count = table.u32().filter(|&count| count <= MAX_KEYS)?;
            (60, Some((0..count).map(|_| table.text()).collect::<Option<Vec<_>>>()?))
        }
        _ => return None,
    };
    let mut intact = Some(());
    let mut entry = Vec::new();
    let mut left = end.checked_sub(file.stream_position().ok()?)?;
    // The entries end at a zero app id, or at the end of their section.
    while left > 0
        && let appid @ 1.. = u32::from_le_bytes(array(&mut file)?)
    {
        let size = u32::from_le_bytes(array(&mut file)?);
        left = left.checked_sub(8 + u64::from(size))?;
        if !wanted.contains(&appid) || u64::from(size) > MAX_PART_BYTES {
            file.seek_relative(size.into()).ok()?;
            continue;
        }
        entry.resize(size as usize, 0);
        file.read_exact(&mut entry).ok()?;
        let mut fields = AppInfoBuilder::default();
        let walked = Cursor(entry.get(entry_header..)?)
            .walk(keys.as_deref(), |path, field| fields.add_field(path, &field));
        apps.insert(appid, fields.finish());
        intact = intact.and(walked);
    }
    intact
}

fn array<const N: usize>(file: &mut impl Read) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).ok().map(|()| bytes)
}

/// Collects an app's fields, which may arrive in any order.
#[derive(Default)]
struct AppInfoBuilder {
    info: AppInfo,
    /// The associated companies, by their key in the file.
    companies: BTreeMap<String, Company>,
    /// The developer of an old entry, which lists no companies.
    sole_developer: Option<String>,
    original_year: Option<i16>,
}

#[derive(Default)]
struct Company {
    name: String,
    is_developer: bool,
}

impl AppInfoBuilder {
    fn add_field(&mut self, path: &[&[u8]], field: &Field<'_>) {
        let [_, block, rest @ ..] = path else { return };
        if !block.eq_ignore_ascii_case(b"common") && !block.eq_ignore_ascii_case(b"extended") {
            return;
        }
        let is = |names: &[&str]| {
            names.len() == rest.len()
                && names
                    .iter()
                    .zip(rest)
                    .all(|(name, key)| *name == "*" || key.eq_ignore_ascii_case(name.as_bytes()))
        };
        let info = &mut self.info;
        if block.eq_ignore_ascii_case(b"extended") {
            if is(&["developer"]) {
                self.sole_developer = field.text();
            }
        } else if is(&["type"]) {
            info.kind = field.text().map(|name| kind(&name));
        } else if is(&["name"]) {
            info.name = field.text();
        } else if is(&["genres", "*"]) {
            info.genres.extend(field.number().and_then(genre).map(String::from));
        } else if is(&["steam_release_date"]) {
            info.release_year = field.number().and_then(year);
        } else if is(&["original_release_date"]) {
            self.original_year = field.number().and_then(year);
        } else if is(&["controller_support"]) {
            info.controller = match field.text().unwrap_or_default().to_lowercase().as_str() {
                "full" => ControllerSupport::Full,
                "partial" => ControllerSupport::Partial,
                _ => ControllerSupport::Unknown,
            };
        } else if is(&["library_assets_full", "library_capsule", "image", "*"]) {
            if info.capsule.is_none() || rest[3].eq_ignore_ascii_case(b"english") {
                info.capsule = field.text();
            }
        } else if is(&["associations", "*", "type"]) {
            self.company(rest[1]).is_developer =
                field.text().is_some_and(|role| role.eq_ignore_ascii_case("developer"));
        } else if is(&["associations", "*", "name"]) {
            self.company(rest[1]).name = field.text().unwrap_or_default();
        }
    }

    fn company(&mut self, number: &[u8]) -> &mut Company {
        self.companies.entry(String::from_utf8_lossy(number).into()).or_default()
    }

    fn finish(self) -> AppInfo {
        let developers = self.companies.into_values().filter(|company| company.is_developer);
        let mut developers: Vec<_> = developers.map(|company| company.name).collect();
        if developers.is_empty() {
            developers.extend(self.sole_developer);
        }
        AppInfo {
            developers,
            release_year: self.original_year.or(self.info.release_year),
            ..self.info
        }
    }
}

fn kind(name: &str) -> AppKind {
    match name.to_lowercase().as_str() {
        "game" => AppKind::Game,
        "demo" | "mod" | "beta" => AppKind::Trial,
        "tool" | "application" => AppKind::Tool,
        _ => AppKind::Other,
    }
}

fn year(unix_seconds: i64) -> Option<i16> {
    if unix_seconds <= 0 {
        return None;
    }
    let time = jiff::Timestamp::from_second(unix_seconds).ok()?;
    Some(jiff::tz::TimeZone::UTC.to_datetime(time).year())
}

fn genre(id: i64) -> Option<&'static str> {
    Some(match id {
        1 => "Action",
        2 => "Strategy",
        3 => "RPG",
        4 => "Casual",
        9 => "Racing",
        18 => "Sports",
        23 => "Indie",
        25 => "Adventure",
        28 => "Simulation",
        29 => "Massively Multiplayer",
        37 => "Free to Play",
        70 => "Early Access",
        _ => return None,
    })
}
