use serde::{Deserialize, Serialize};
use tab_sdk::{Result, contract};

/// A store that can say what games cost. Wishlist imports every one that is exported.
///
/// Nothing is asked until the user has turned price checks on, so use the network only inside
/// [`prices`](Self::prices) and [`title`](Self::title). After an error, the last prices stay and
/// the question is asked again later.
#[contract(id = "tabshell.price-source")]
pub trait PriceSource {
    /// What the source is called and how to ask it.
    fn describe(&self) -> Result<PriceSourceInfo>;

    /// One answer for each game, in the same order. `country` is an ISO 3166 code such as `DE`.
    #[deadline(secs = 30)]
    fn prices(&self, country: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>>;

    /// The title of a game of which only the Steam id is known.
    #[deadline(secs = 30)]
    fn title(&self, _country: &str, _steam_appid: u32) -> Result<Paced<Option<String>>> {
        Ok(Paced::Ready(None))
    }
}

/// Describes a [`PriceSource`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PriceSourceInfo {
    /// The store's name. Prices and their history are kept under it.
    pub name: String,
    /// The most games that one call may ask about.
    pub batch_size: usize,
    /// Whether games without a Steam id are not worth asking about.
    pub needs_steam_appid: bool,
}

/// A game whose price is wanted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PriceQuery {
    /// Empty when only the Steam id is known.
    pub title: String,
    /// Its id in the Steam store.
    pub steam_appid: Option<u32>,
}

/// An answer, or a request to ask again later. A source returns this instead of sleeping.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Paced<T> {
    /// The answer.
    Ready(T),
    /// The store's rate limit does not allow the question yet.
    Wait {
        /// How long until it does.
        milliseconds: u64,
    },
}

/// What a store says about one game.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum PriceAnswer {
    /// It can be bought.
    ForSale(Price),
    /// It is listed without a price: free, or not released.
    Unpriced,
    /// It is delisted, or not sold in that country.
    NotSold,
    /// The store gave no usable answer. The last known price stays.
    #[serde(other)]
    Unknown,
}

/// What a game costs now.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Price {
    /// An exact decimal with a point, such as `19.99`, after any discount.
    pub amount: String,
    /// An ISO 4217 code, such as `EUR`.
    pub currency: String,
    /// From 0 to 100.
    pub discount_percent: u8,
}
