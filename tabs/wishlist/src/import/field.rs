//! The fields that a column can hold, and the user's mapping of columns to fields.

use clap::ValueEnum;

/// The meaning of a column in an imported file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Field {
    Title,
    #[value(name = "steam-appid", aliases = ["appid", "steam_appid"])]
    SteamAppId,
    GogId,
    Priority,
    /// A place in the user's order.
    #[value(name = "order")]
    Rank,
    #[value(aliases = ["target-price", "target_price"])]
    Target,
    Currency,
    Link,
    Notes,
    Tags,
    Added,
    /// A price that may be the store's. It becomes the target only for a game that has none.
    Price,
    /// Says whether a row is a wish at all.
    #[value(name = "wishlist-flag")]
    WishlistFlag,
    /// Names the row's section, such as "Wishlist" or "Played".
    Status,
    /// Says whether the user owns the game or has played it.
    OwnedFlag,
}

impl Field {
    /// How many fields a row keeps as text: those before [`Self::Price`].
    pub const STORED: usize = Self::Price as usize;

    pub fn label(self) -> &'static str {
        match self {
            Self::Title => "Title",
            Self::SteamAppId => "Steam app id",
            Self::GogId => "GOG id",
            Self::Priority => "Priority",
            Self::Rank => "Order",
            Self::Target => "Target price",
            Self::Currency => "Currency",
            Self::Link => "Link",
            Self::Notes => "Notes",
            Self::Tags => "Tags",
            Self::Added => "Date added",
            Self::Price => "Target, if none is set",
            Self::WishlistFlag => "Wishlist flag",
            Self::Status => "Status",
            Self::OwnedFlag => "Owned or played flag",
        }
    }

    /// Whether a table cannot have both fields.
    pub fn excludes(self, other: Self) -> bool {
        let is_amount = |field| matches!(field, Self::Target | Self::Price);
        (self == other && self != Self::OwnedFlag) || (is_amount(self) && is_amount(other))
    }
}

/// The user's choice of field for a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnMapping {
    /// The column's heading, or its number starting at 1.
    pub column: String,
    /// `None` skips the column.
    pub field: Option<Field>,
}

impl ColumnMapping {
    /// The index of the assigned column among `headings`.
    pub fn find<'a>(&self, headings: impl IntoIterator<Item = &'a str>) -> Option<usize> {
        let wanted = self.column.to_lowercase();
        let headings: Vec<_> = headings.into_iter().collect();
        let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1);
        headings
            .iter()
            .position(|heading| heading.to_lowercase() == wanted)
            .or_else(|| by_number().filter(|index| *index < headings.len()))
    }
}

impl std::str::FromStr for ColumnMapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let usage = || {
            let values = Field::value_variants().iter().filter_map(Field::to_possible_value);
            let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
            format!("Write COLUMN=FIELD, where FIELD is {} or skip.", names.join(", "))
        };
        let (column, field) = text.rsplit_once('=').ok_or_else(usage)?;
        let field = match field.trim() {
            "skip" | "ignore" | "none" => None,
            name => Some(Field::from_str(name, true).map_err(|_| usage())?),
        };
        Ok(Self { column: column.trim().to_owned(), field })
    }
}
