//! The contract for supplying a store's prices to the Wishlist tab, and its data types.

use serde::{Deserialize, Serialize};
use tab_sdk::{Result, contract};

/// Looks up the prices of games in a store. Wishlist imports every export of this contract.
///
/// No store may be contacted until the user has turned price checks on, so use the network only
/// inside [`prices`](Self::prices), [`listings`](Self::listings) and [`title`](Self::title). After
/// an error, Wishlist keeps the last prices and repeats the request later.
#[contract(id = "tabshell.price-source")]
pub trait PriceSource {
    /// The source's name, and the limits on its requests.
    fn describe(&self) -> Result<PriceSourceInfo>;

    /// Returns one answer for each game, in the same order.
    ///
    /// `country` is an ISO 3166 code such as `DE`.
    #[deadline(secs = 30)]
    fn prices(&self, country: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>>;

    /// Looks up a game's title from its Steam id.
    #[deadline(secs = 30)]
    fn title(&self, _country: &str, _steam_appid: u32) -> Result<Paced<Option<String>>> {
        Ok(Paced::Ready(None))
    }

    /// The conditions under which Wishlist may use this source.
    fn terms(&self) -> Result<SourceTerms> {
        Ok(SourceTerms::default())
    }

    /// Like [`prices`](Self::prices), with more details of each game. Wishlist calls this method.
    ///
    /// It may return listings for only the first few games, but must return at least one. Wishlist
    /// then asks again for the rest.
    #[deadline(secs = 60)]
    fn listings(&self, country: &str, games: &[ListingQuery]) -> Result<Paced<Vec<Listing>>> {
        let queries: Vec<_> = games.iter().map(|query| query.game.clone()).collect();
        Ok(match self.prices(country, &queries)? {
            Paced::Wait { milliseconds } => Paced::Wait { milliseconds },
            // If the counts differ, there is no way to tell which answer belongs to which game.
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

/// The conditions under which Wishlist may use a [`PriceSource`].
///
/// A *round* is one check of the prices on the wishlist. By default, a source is used in every
/// round once price checks are on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SourceTerms {
    /// Whether the source is left out of rounds until the user switches this particular source on.
    pub is_opt_in: bool,
    /// Whether the source is never used in a round, but only for a game that the user picks.
    pub is_on_request_only: bool,
    /// The number of days for which rounds skip a game after a [`PriceAnswer::NotSold`] answer.
    pub unlisted_days: u32,
    /// One sentence that says which data is sent to the store. The user sees it when deciding
    /// whether to use the source.
    pub sends: String,
}

/// A request for one game's [`Listing`]. In each call, the queries with a `store_id` come first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ListingQuery {
    /// The game to look up.
    pub game: PriceQuery,
    /// The `store_id` from the game's last listing.
    pub store_id: Option<String>,
    /// The years in which the game came out, first anywhere and then on Steam, as far as they are
    /// known. Use [`fits_release_years`] to choose among games of the same title.
    pub release_years: Vec<i16>,
}

/// Whether a game from `year` may be the one that came out in one of the `known` years, and is not
/// its remake or its original. Stores disagree by a few years, because of early access and ports.
///
/// ```
/// use tab_contracts::fits_release_years;
/// assert!(fits_release_years(&[2019], 2021) && fits_release_years(&[], 1998));
/// assert!(!fits_release_years(&[2019], 1998));
/// ```
pub fn fits_release_years(known: &[i16], year: i16) -> bool {
    known.is_empty() || known.iter().any(|known| known.abs_diff(year) <= 3)
}

/// A source's price and other details for one game.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Listing {
    /// The game's price.
    pub answer: PriceAnswer,
    /// The source's own id for the game. Wishlist stores it, so that the source has to search for
    /// the game only once.
    pub store_id: Option<String>,
    /// The game's title, if the query had none. It is ignored if the source may not use the network.
    pub title: Option<String>,
    /// The release year of a game that was found by its title. Wishlist takes no price from a game
    /// whose year does not [fit](fits_release_years).
    pub release_year: Option<i16>,
    /// The URL of the page where the game can be bought. If the source may not use the network, the
    /// user is asked before it opens.
    pub link: Option<String>,
    /// The lowest price that the game has ever had.
    pub lowest_ever: Option<Price>,
    /// The Unix time at which the game had that lowest price.
    pub lowest_at: Option<i64>,
    /// Each shop's price, if the source covers several shops. They are shown instead of `answer`.
    pub shops: Vec<ShopPrice>,
}

/// One shop's price in a [`Listing`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ShopPrice {
    /// The shop's name.
    pub shop: String,
    /// The game's price in this shop.
    pub price: Price,
    /// The URL of the game's page in this shop.
    pub link: Option<String>,
}

/// Describes a [`PriceSource`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PriceSourceInfo {
    /// The store's name. If another source has it already, Wishlist adds the id of this part.
    pub name: String,
    /// The most games that one call may ask about.
    pub batch_size: usize,
    /// Whether the source can look up only games that have a Steam id.
    pub needs_steam_appid: bool,
}

/// A request for one game's price.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PriceQuery {
    /// The game's title. It is empty when only the Steam id is known.
    pub title: String,
    /// The game's id in the Steam store.
    pub steam_appid: Option<u32>,
}

/// The response of a rate-limited source: an answer, or a time to wait before asking again.
///
/// A source returns [`Paced::Wait`] instead of sleeping.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Paced<T> {
    /// The answer.
    Ready(T),
    /// The store's rate limit does not allow the request yet.
    Wait {
        /// The time until the request is allowed.
        milliseconds: u64,
    },
}

/// Whether a store sells a game, and at which price.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum PriceAnswer {
    /// The game can be bought.
    ForSale(Price),
    /// The game is listed without a price, because it is free or not yet released.
    Unpriced,
    /// The game is delisted, or is not sold in the requested country.
    NotSold,
    /// The store gave no usable answer. Wishlist keeps the last known price.
    #[default]
    #[serde(other)]
    Unknown,
}

/// The price of a game.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Price {
    /// The price after any discount, as an exact decimal with a point, such as `19.99`.
    pub amount: String,
    /// An ISO 4217 code, such as `EUR`.
    pub currency: String,
    /// The discount, from 0 to 100.
    pub discount_percent: u8,
}
