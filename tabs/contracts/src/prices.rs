use serde::{Deserialize, Serialize};
use tab_sdk::{Result, contract};

/// A store that can say what games cost. Wishlist imports every one that is exported.
///
/// Nothing is asked until the user has turned price checks on, so use the network only inside
/// [`prices`](Self::prices), [`listings`](Self::listings) and [`title`](Self::title). After an
/// error, the last prices stay and the question is asked again later.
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

    /// When the source may be asked.
    fn terms(&self) -> Result<SourceTerms> {
        Ok(SourceTerms::default())
    }

    /// Like [`prices`](Self::prices), with more said about each game. This is what Wishlist calls.
    ///
    /// It may answer only the first few games, but at least one. The rest are asked again.
    #[deadline(secs = 60)]
    fn listings(&self, country: &str, games: &[ListingQuery]) -> Result<Paced<Vec<Listing>>> {
        let queries: Vec<_> = games.iter().map(|query| query.game.clone()).collect();
        Ok(match self.prices(country, &queries)? {
            Paced::Wait { milliseconds } => Paced::Wait { milliseconds },
            // With one missing, no answer can be trusted to belong to its game.
            Paced::Ready(answers) if answers.len() != games.len() => {
                Paced::Ready(vec![Listing::default(); games.len()])
            }
            Paced::Ready(answers) => {
                let listing = |answer| Listing { answer, ..Listing::default() };
                Paced::Ready(answers.into_iter().map(listing).collect())
            }
        })
    }
}

/// When a [`PriceSource`] may be asked. By default: in every round, once price checks are on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SourceTerms {
    /// Whether it stays out of rounds until the user switches it on by name.
    pub is_opt_in: bool,
    /// Whether it is never in a round, and is asked only about a game that the user picks.
    pub is_on_request_only: bool,
    /// For how many days a game that is [`PriceAnswer::NotSold`] is left out of rounds.
    pub unlisted_days: u32,
    /// One sentence on what the store is sent, shown where the user decides.
    pub sends: String,
}

/// A game whose [`Listing`] is wanted. Those with a `store_id` come first in a call.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ListingQuery {
    /// Which game it is.
    pub game: PriceQuery,
    /// The `store_id` of its last listing.
    pub store_id: Option<String>,
}

/// All that a source says about one game.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Listing {
    /// Its price.
    pub answer: PriceAnswer,
    /// The source's own id for it. Wishlist keeps that, so the game is searched for only once.
    pub store_id: Option<String>,
    /// Its title, if the query had none.
    pub title: Option<String>,
    /// The web address at which to buy it.
    pub link: Option<String>,
    /// The lowest price that it has ever had.
    pub lowest_ever: Option<Price>,
    /// When that was, in Unix time.
    pub lowest_at: Option<i64>,
    /// For a source that knows several shops, their prices. They are shown in place of `answer`.
    pub shops: Vec<ShopPrice>,
}

/// One shop's price in a [`Listing`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ShopPrice {
    /// The shop's name.
    pub shop: String,
    /// What it asks.
    pub price: Price,
    /// The web address at which to buy there.
    pub link: Option<String>,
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
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum PriceAnswer {
    /// It can be bought.
    ForSale(Price),
    /// It is listed without a price: free, or not released.
    Unpriced,
    /// It is delisted, or not sold in that country.
    NotSold,
    /// The store gave no usable answer. The last known price stays.
    #[default]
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
