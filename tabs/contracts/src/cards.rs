//! The contract for adding cards to the Home tab, and the data of a card.

use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use tab_sdk::{Event, Result, contract};

/// Supplies cards to the Home tab.
#[contract(id = "tabshell.home.cards")]
pub trait CardSource {
    /// The cards to show now.
    fn cards(&self) -> Result<Vec<Card>>;

    /// Emit this event whenever the result of [`Self::cards`] changes.
    fn changed(&self) -> &Event<()>;
}

/// A card on the Home tab. A card is only data, which Home draws, so that all cards look alike.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Card {
    /// The heading.
    pub title: String,
    /// A Lucide icon name, such as `gamepad-2`.
    pub icon: Option<String>,
    /// Cards with a lower number are shown first.
    pub order: i32,
    /// Key numbers, shown in large type and side by side.
    pub figures: Vec<CardFigure>,
    /// A small bar chart.
    pub bars: Vec<CardBar>,
    /// A list, shown last.
    pub rows: Vec<CardRow>,
    /// The text to show when there are no figures, bars or rows. It should say what to do next.
    pub empty_text: String,
    /// The card's button.
    pub action: Option<CardAction>,
}

/// A labelled number on a [`Card`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct CardFigure {
    /// The name of the quantity.
    pub label: String,
    /// The number, formatted for display.
    pub value: String,
}

/// A bar in the chart of a [`Card`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CardBar {
    /// The bar's name.
    pub label: String,
    /// The value that sets the bar's length, relative to the other bars.
    pub value: f64,
    /// The value, formatted for display.
    pub text: String,
}

/// A row in the list of a [`Card`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct CardRow {
    /// The main text.
    pub title: String,
    /// Subdued text at the end of the row.
    pub detail: String,
    /// A PNG or JPEG file to show as a thumbnail. Naming it lets the caller read it, if the source
    /// itself may.
    pub image: Option<PathBuf>,
    /// The link that a click on the row opens.
    pub link: Option<Link>,
}

/// The button of a [`Card`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct CardAction {
    /// The button's text.
    pub label: String,
    /// The link that the button opens.
    pub link: Link,
}

/// A place in a tab.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Link {
    /// A tab's part id, or a plugin id for that plugin's first tab.
    pub tab: String,
    /// The value to pass to the tab's `navigate` method.
    pub location: Option<String>,
}
