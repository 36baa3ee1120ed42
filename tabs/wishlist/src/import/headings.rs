//! The column headings that are recognised, in several languages. Each list is separated by spaces.

use tab_contracts::title_key;

use super::field::Field;
use crate::model::CurrencySign;

/// The heading keys for each field. If a table has two of them, the earlier key wins.
pub const KNOWN: [(Field, &str); 13] = [
    (
        Field::Title,
        "title gametitle gamename game games name titles titel titre titulo titolo spiel jeu juego \
         jogo gioco gra tytuł nazwa nazev hra nom nombre nome название игра タイトル ゲーム名 游戏 \
         游戏名 名称 제목 wishlist item",
    ),
    (Field::SteamAppId, "steamappid appid steamid steamapp appids"),
    (Field::GogId, "gogid"),
    (Field::Priority, "priority prio importance prioritat priorite prioridad"),
    (Field::Rank, "rank order position"),
    (
        Field::Target,
        "targetprice pricetarget target pricelimit maxprice maximumprice desiredprice wishprice \
         wantedprice alertprice pricealert buyat buybelow budget zielpreis wunschpreis preislimit \
         maximalpreis hochstpreis limit threshold max",
    ),
    (Field::Price, "price preis prix precio preco prezzo cena цена 価格 价格"),
    (Field::Currency, "currency targetcurrency currencycode ccy wahrung devise moneda"),
    (Field::Link, "link url storelink storeurl storepage steamlink steamurl website"),
    (Field::Notes, "notes note comments comment remarks memo notizen description"),
    (Field::Tags, "tags tag labels label categories category"),
    (
        Field::Added,
        "dateadded addeddate added addedon addedat dateaddedtocollection wishlisted created \
         createdat date datum",
    ),
    (Field::WishlistFlag, "inwishlist onwishlist iswishlist iswishlisted iswished"),
];

/// Headings of a [`Field::WishlistFlag`], if the values are flags.
pub const FLAGS: &str = "wishlist wishlisted wished wish wanted want";
/// Headings of a [`Field::WishlistFlag`], if some value is "wishlist".
pub const STATUSES: &str = "status list shelf ownership";
/// Headings that are not imported, but show that a `Name` column holds games.
pub const GAME_DETAILS: &str = "platform platforms system console store storefront genre genres \
    developer publisher releasedate released year rating edition currentprice discount shelves slug";
/// Headings that show that the rows are people.
pub const PERSONAL_DETAILS: &str = "email emailaddress phone phonenumber address firstname lastname \
    surname salary birthday dateofbirth";

const MONEY_WORDS: &str =
    "price cost amount pay spend buy preis prix precio preco prezzo cena цена";
const TARGET_WORDS: &str = "target max maximum limit desired wish wished want wanted my ideal goal \
    budget alert threshold willing would ll at below under when if notify buy pay ziel cible \
    souhaite objetivo deseado maximo alvo massimo docelowa желаемая целевая";

/// A column's heading, normalized for matching.
#[derive(Debug)]
pub struct Heading {
    pub text: String,
    /// The text without case, accents, spaces or a bracketed suffix.
    pub key: String,
    /// The currency that the heading names, as in `Target (EUR)`.
    pub currency: Option<CurrencySign>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let text = text.trim();
        let (name, unit) = match text.split_once(['(', '[']) {
            Some((name, unit)) => (name, unit.trim_end_matches([')', ']'])),
            None => text
                .rsplit_once([' ', '_'])
                .filter(|(_, unit)| CurrencySign::find(unit).is_some())
                .unwrap_or((text, "")),
        };
        Self {
            text: text.to_owned(),
            key: title_key(name.trim_end().trim_end_matches(" in")).replace(' ', ""),
            currency: CurrencySign::find(unit),
        }
    }

    pub fn is_one_of(&self, keys: &str) -> bool {
        keys.split(' ').any(|key| key == self.key)
    }

    /// Whether the heading describes a desired price, such as `My price` or `Would pay`.
    pub fn suggests_target(&self) -> bool {
        let words = words(&self.text);
        let words: Vec<_> = words.split(' ').collect();
        let among = |list: &str, word: &str| list.split(' ').any(|it| it == word);
        // `Price when added` and `Price at launch` are the store's prices.
        let is_past = words.iter().any(|it| among("added launch release export ever was", it));
        let wanting = words.iter().filter(|word| among(TARGET_WORDS, word));
        let has_money_besides =
            |wish: &&str| words.iter().any(|it| it != wish && among(MONEY_WORDS, it));
        !is_past && wanting.into_iter().any(|it| self.currency.is_some() || has_money_besides(it))
    }
}

/// Converts a heading to lower-case words separated by spaces, splitting camel case.
fn words(heading: &str) -> String {
    let mut spaced = String::new();
    for c in heading.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    title_key(&spaced)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_desired_price_is_distinguished_from_a_stores_price() {
        for text in ["My Price", "Would pay", "buyUnder", "Price (target)", "Prix cible", "Goal €"]
        {
            assert!(Heading::new(text).suggests_target(), "{text}");
        }
        for text in ["Price", "Max players", "Target platform", "Price when added", "Buy", "Sale €"]
        {
            assert!(!Heading::new(text).suggests_target(), "{text}");
        }
    }
}
