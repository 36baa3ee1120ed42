//! The user's changes to plugins' resource limits, which are stored in `limits.json`.

use crate::ids::PluginId;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tab_sandbox::Limits;

const MIB: u64 = 1 << 20;
/// The units of a size, from the smallest. Each is 1,024 times the one before.
const UNITS: [&str; 4] = ["KiB", "MiB", "GiB", "TiB"];

/// Something of which a sandboxed plugin may use only so much.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    Memory,
    Threads,
    TempFiles,
}

impl Resource {
    pub const ALL: [Self; 3] = [Self::Memory, Self::Threads, Self::TempFiles];

    pub fn label(self) -> &'static str {
        match self {
            Self::Memory => "Memory",
            Self::Threads => "Threads",
            Self::TempFiles => "Temporary files",
        }
    }

    pub fn amount_in(self, limits: Limits) -> u64 {
        match self {
            Self::Memory => limits.memory,
            Self::Threads => limits.threads,
            Self::TempFiles => limits.temp_files,
        }
    }

    /// The lowest limit that the user can set. Below it, a plugin could not even start.
    pub fn minimum(self) -> u64 {
        match self {
            Self::Memory => 64 * MIB,
            Self::Threads => 8,
            Self::TempFiles => MIB,
        }
    }

    /// An amount as the user reads it, such as "1.5 GiB".
    pub fn format(self, amount: u64) -> String {
        if self == Self::Threads {
            return amount.to_string();
        }
        let power = (amount.max(1).ilog2() as usize / 10).clamp(1, UNITS.len());
        let number = amount as f64 / (1u64 << (10 * power)) as f64;
        format!("{} {}", (number * 10.0).round() / 10.0, UNITS[power - 1])
    }

    /// Parses an amount as the user types it. `8G`, `8GB` and `8 GiB` are the same size.
    pub fn parse(self, text: &str) -> Result<u64, String> {
        let amount = match self {
            Self::Threads => text.parse().map_err(|_| "give a whole number, such as 2048")?,
            _ => parse_size(text).ok_or("give a number and a unit, such as 512M or 8G")?,
        };
        if amount < self.minimum() {
            return Err(format!("the lowest limit is {}", self.format(self.minimum())));
        }
        Ok(amount)
    }
}

fn parse_size(text: &str) -> Option<u64> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic())?);
    let is_spelling_of = |known: &&str| {
        let letter = &known[..1];
        [*known, letter, &format!("{letter}B")].iter().any(|name| name.eq_ignore_ascii_case(unit))
    };
    let power = UNITS.iter().position(is_spelling_of)? + 1;
    let bytes = number.trim().parse::<f64>().ok()? * (1u64 << (10 * power)) as f64;
    if (0.0..u64::MAX as f64).contains(&bytes) { Some(bytes as u64) } else { None }
}

/// One change that the user makes to a plugin's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LimitChange {
    Set(Resource, u64),
    /// Returns this limit to its default.
    Reset(Resource),
}

/// The limits that the user has set for one plugin. The others follow the defaults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct LimitOverrides {
    memory: Option<u64>,
    threads: Option<u64>,
    temp_files: Option<u64>,
}

impl LimitOverrides {
    fn of(&mut self, resource: Resource) -> &mut Option<u64> {
        match resource {
            Resource::Memory => &mut self.memory,
            Resource::Threads => &mut self.threads,
            Resource::TempFiles => &mut self.temp_files,
        }
    }
}

/// The contents of `limits.json`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LimitStore(BTreeMap<PluginId, LimitOverrides>);

impl LimitStore {
    /// The limits of a plugin. One whose id is not known yet has the defaults.
    pub fn of(&self, id: Option<&PluginId>) -> Limits {
        let mut overrides = id.and_then(|id| self.0.get(id)).copied().unwrap_or_default();
        let defaults = Limits::default();
        // The file may have been edited by hand.
        let mut amount = |resource: Resource| match *overrides.of(resource) {
            Some(amount) => amount.max(resource.minimum()),
            None => resource.amount_in(defaults),
        };
        Limits {
            memory: amount(Resource::Memory),
            threads: amount(Resource::Threads),
            temp_files: amount(Resource::TempFiles),
        }
    }

    pub fn apply(&mut self, id: &PluginId, change: LimitChange) {
        let overrides = self.0.entry(id.clone()).or_default();
        match change {
            LimitChange::Set(resource, amount) => *overrides.of(resource) = Some(amount),
            LimitChange::Reset(resource) => *overrides.of(resource) = None,
        }
        self.0.retain(|_, overrides| *overrides != LimitOverrides::default());
    }

    pub fn remove(&mut self, id: &PluginId) {
        self.0.remove(id);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_their_usual_spellings_and_printed_in_binary_units() {
        for (typed, printed) in [
            ("8G", "8 GiB"),
            ("8 gib", "8 GiB"),
            ("1.5GB", "1.5 GiB"),
            ("512m", "512 MiB"),
            ("2048T", "2048 TiB"),
        ] {
            let amount = Resource::Memory.parse(typed).unwrap();
            assert_eq!(Resource::Memory.format(amount), printed);
        }
        for typed in ["", "8", "G", "-1G", "8X", "1e9G", "NaNG", "99999999999T", "1M", "8 Gé"] {
            assert!(Resource::Memory.parse(typed).is_err(), "{typed}");
        }
    }
}
