//! The five priority levels of a wish.

use serde::{Deserialize, Serialize};

/// How much a game is wanted. The most wanted sorts first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Priority {
    Highest = 1,
    High,
    #[default]
    Normal,
    Low,
    Lowest,
}

impl Priority {
    pub const ALL: [Self; 5] = [Self::Highest, Self::High, Self::Normal, Self::Low, Self::Lowest];

    pub fn label(self) -> &'static str {
        match self {
            Self::Highest => "Highest",
            Self::High => "High",
            Self::Normal => "Normal",
            Self::Low => "Low",
            Self::Lowest => "Lowest",
        }
    }

    /// 1 is the highest and 5 the lowest.
    pub fn from_level(level: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|known| *known as u32 == level)
    }
}

impl std::str::FromStr for Priority {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let word = tab_contracts::title_key(text);
        let priority = match word.strip_suffix(" priority").unwrap_or(&word) {
            "highest" | "very high" | "top" | "must have" | "urgent" | "critical" => {
                Some(Self::Highest)
            }
            "high" | "h" => Some(Self::High),
            "normal" | "medium" | "med" | "mid" | "m" => Some(Self::Normal),
            "low" | "l" => Some(Self::Low),
            "lowest" | "very low" | "someday" | "maybe" => Some(Self::Lowest),
            _ => text.parse().ok().and_then(Self::from_level),
        };
        priority.ok_or_else(|| {
            format!(
                "{} is not a priority. Write highest, high, normal, low or lowest, or 1 to 5.",
                crate::text::quoted(text)
            )
        })
    }
}
