//! The resources that are limited, and their amounts as text.

use crate::Limits;

const MIB: u64 = 1 << 20;
/// The units of a size, from the smallest. Each is 1,024 times the one before.
const UNITS: [&str; 4] = ["KiB", "MiB", "GiB", "TiB"];

/// Something of which a sandboxed process may use only so much.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    /// See [`Limits::memory`].
    Memory,
    /// See [`Limits::threads`].
    Threads,
    /// See [`Limits::temp_files`].
    TempFiles,
}

impl Resource {
    /// Every resource, in the order in which they are shown.
    pub const ALL: [Self; 3] = [Self::Memory, Self::Threads, Self::TempFiles];

    /// Its name, as a heading.
    pub fn label(self) -> &'static str {
        match self {
            Self::Memory => "Memory",
            Self::Threads => "Threads",
            Self::TempFiles => "Temporary files",
        }
    }

    /// Its limit among `limits`.
    pub fn amount_in(self, limits: Limits) -> u64 {
        match self {
            Self::Memory => limits.memory,
            Self::Threads => limits.threads,
            Self::TempFiles => limits.temp_files,
        }
    }

    /// The lowest limit that the user can set. Below it, a process could not even start.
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
