use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use tab_sdk::{Event, Result, contract};

/// Puts cards on Home.
#[contract(id = "tabshell.home.cards")]
pub trait CardSource {
    /// The cards to show now.
    fn cards(&self) -> Result<Vec<Card>>;

    /// Raise it whenever [`Self::cards`] would answer differently.
    fn changed(&self) -> &Event<()>;
}

/// A card on Home. It is data, and Home draws it, so all cards look alike.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Card {
    /// The heading.
    pub title: String,
    /// A Lucide icon name, such as `gamepad-2`.
    pub icon: Option<String>,
    /// Cards are shown by ascending order.
    pub order: i32,
    /// Large figures, shown side by side.
    pub figures: Vec<CardFigure>,
    /// A small bar chart.
    pub bars: Vec<CardBar>,
    /// A list, shown last.
    pub rows: Vec<CardRow>,
    /// Shown when there are no figures, bars or rows. Say what to do next.
    pub empty_text: String,
    /// The card's button.
    pub action: Option<CardAction>,
}

/// A figure on a [`Card`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct CardFigure {
    /// What is counted.
    pub label: String,
    /// The figure, formatted.
    pub value: String,
}

/// A bar in the chart of a [`Card`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CardBar {
    /// What the bar stands for.
    pub label: String,
    /// Its length, relative to the other bars.
    pub value: f64,
    /// The value, formatted.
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
    /// A PNG or JPEG file to show as a thumbnail.
    pub image: Option<PathBuf>,
    /// Where a click goes.
    pub link: Option<Link>,
}

/// The button of a [`Card`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct CardAction {
    /// The button's text.
    pub label: String,
    /// Where it goes.
    pub link: Link,
}

/// A place in a tab.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Link {
    /// A tab's part id, or a plugin id for that plugin's first tab.
    pub tab: String,
    /// Handed to the tab's `navigate` method.
    pub location: Option<String>,
}
