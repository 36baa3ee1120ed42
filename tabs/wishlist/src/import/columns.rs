//! What a table's headings, or a JSON object's keys, mean.

use crate::model::{Currency, money};

/// What a column can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Title,
    SteamAppId,
    Priority,
    /// A place in the user's order.
    Rank,
    Target,
    Currency,
    Link,
    Notes,
    Tags,
    Added,
}

impl Field {
    pub const COUNT: usize = HEADINGS.len();
}

/// The headings of each field, as [`squeezed`] gives them. Where a table has two, the earlier wins.
const HEADINGS: [(Field, &str); 10] = [
    (
        Field::Title,
        "title gametitle gamename game games name titles titel titre titulo titolo spiel jeu juego \
         название タイトル wishlist item",
    ),
    (Field::SteamAppId, "steamappid appid steamid steamapp"),
    (Field::Priority, "priority prio importance prioritat priorite prioridad"),
    (Field::Rank, "rank order position"),
    (
        Field::Target,
        "targetprice pricetarget target pricelimit maxprice maximumprice desiredprice wishprice \
         wantedprice alertprice pricealert buyat buybelow budget zielpreis price preis prix precio",
    ),
    (Field::Currency, "currency targetcurrency currencycode ccy wahrung devise moneda"),
    (Field::Link, "link url storelink storeurl storepage steamlink steamurl website"),
    (Field::Notes, "notes note comments comment remarks memo notizen description"),
    (Field::Tags, "tags tag labels label categories category"),
    (
        Field::Added,
        "dateadded addeddate added addedon addedat dateaddedtocollection wishlisted created \
         createdat date datum",
    ),
];

/// Headings that are not imported, but show that a `Name` is a game's.
const ABOUT_GAMES: &str = "platform platforms system console store storefront genre genres \
    developer publisher releasedate released year rating edition currentprice discount shelves slug";
/// Headings that show that the rows are people.
const ABOUT_PEOPLE: &str = "email emailaddress phone phonenumber address firstname lastname \
    surname salary birthday dateofbirth";

/// The meaning of a header row.
#[derive(Debug)]
pub struct Columns {
    /// For each column, the field that is read from it.
    pub fields: Vec<Option<Field>>,
    pub currency: Option<Currency>,
    keys: Vec<String>,
}

impl Columns {
    pub fn of(headings: &[&str]) -> Self {
        let (keys, currencies): (Vec<_>, Vec<_>) = headings.iter().map(|it| squeezed(it)).unzip();
        let mut fields = vec![None; keys.len()];
        let mut currency = None;
        for (field, known) in HEADINGS {
            let column_of = |name| keys.iter().position(|key| key == name);
            if let Some(column) = known.split(' ').find_map(column_of) {
                fields[column] = Some(field);
                if field == Field::Target {
                    currency = currencies[column];
                }
            }
        }
        Self { fields, currency, keys }
    }

    pub fn has(&self, field: Field) -> bool {
        self.fields.contains(&Some(field))
    }

    /// The column with this squeezed heading.
    pub fn position(&self, key: &str) -> Option<usize> {
        self.keys.iter().position(|it| it == key)
    }

    pub fn known(&self) -> usize {
        self.fields.iter().flatten().count()
    }

    /// Whether a row under these headings can say which game it is.
    pub fn name_a_game(&self) -> bool {
        let steam_link = self.has_any("steamlink steamurl");
        self.has(Field::Title) || self.has(Field::SteamAppId) || steam_link
    }

    /// Whether more than a title is recognised.
    pub fn describe_a_game(&self) -> bool {
        self.known() > 1 || self.has(Field::SteamAppId) || self.has_any(ABOUT_GAMES)
    }

    /// Refuses tables that have titles or names, but are not wishlists.
    pub fn check_is_wishlist(&self) -> Result<(), String> {
        let has_all = |keys: [&str; 2]| keys.iter().all(|key| self.position(key).is_some());
        let library = if has_all(["playtime", "isinstalled"]) {
            Some("Playnite")
        } else {
            has_all(["backlog", "mainstory"]).then_some("HowLongToBeat")
        };
        if let Some(program) = library {
            return Err(format!(
                "it is a {program} library, not a wishlist. To wish for these games all the same, \
                 keep only the column of titles."
            ));
        }
        let others = self.keys.iter().filter(|key| !key.is_empty()).count() > 1;
        let vague = !self.has_any("title gametitle gamename game games");
        if self.has_any(ABOUT_PEOPLE) || (vague && others && !self.describe_a_game()) {
            return Err(
                "its columns do not look like a wishlist's. If it is one, keep a column \
                 headed Title, and any of Priority, Target Price, Currency, Link, Notes, Tags and Added."
                    .to_owned(),
            );
        }
        Ok(())
    }

    fn has_any(&self, keys: &str) -> bool {
        keys.split(' ').any(|key| self.position(key).is_some())
    }
}

/// A heading without case, accents, spaces or a remark in brackets, and the currency that it names.
fn squeezed(heading: &str) -> (String, Option<Currency>) {
    let heading = heading.trim();
    let (name, unit) = match heading.split_once(['(', '[']) {
        Some((name, unit)) => (name, unit.trim_end_matches([')', ']'])),
        None => heading
            .rsplit_once([' ', '_'])
            .filter(|(_, unit)| money::parse_currency(unit).is_ok())
            .unwrap_or((heading, "")),
    };
    let name = name.trim_end().trim_end_matches(" in");
    let key = tab_contracts::title_key(name).replace(' ', "");
    (key, money::parse_currency(unit).ok())
}
