//! The methods and types that this release added to the games' and prices' contracts.

use std::collections::BTreeMap;
use tab_contracts::{
    ControllerSupport, DetailedScan, GameDetails, GameSource, Listing, ListingQuery, Paced, Price,
    PriceAnswer, PriceQuery, PriceSource, PriceSourceInfo, ScanRequest, ShopPrice, SourceScan,
    SourceTerms,
};
use tab_sdk::{Part, Result};

#[derive(Part)]
#[export(GameSource, title = "Store", needs = "programs")]
#[export(PriceSource, needs = "network")]
pub struct Store;

impl GameSource for Store {
    fn scan(&self, request: ScanRequest) -> Result<SourceScan> {
        Ok(self.scan_in_detail(request, None)?.scan)
    }

    fn scan_in_detail(&self, _: ScanRequest, known: Option<String>) -> Result<DetailedScan> {
        let mut scan: DetailedScan = SourceScan::default().into();
        scan.details = BTreeMap::from([(String::new(), details())]);
        scan.unchanged = known.is_some();
        scan.revision = known;
        Ok(scan)
    }
}

fn details() -> GameDetails {
    let mut details = GameDetails::default();
    details.collections = vec![String::new()];
    details.favourite = true;
    details.genres = vec![String::new()];
    details.developers = vec![String::new()];
    details.release_year = Some(2019i16);
    details.controller = match details.controller {
        ControllerSupport::Full | ControllerSupport::Partial => ControllerSupport::Full,
        _ => ControllerSupport::Unknown,
    };
    details.cover_url = Some(String::new());
    details.unavailable = false;
    details.note = Some(String::new());
    details.aliases = vec![String::new()];
    details.needs_original = false;
    details.playtime_counter = Some(String::new());
    details
}

impl PriceSource for Store {
    fn describe(&self) -> Result<PriceSourceInfo> {
        Ok(PriceSourceInfo::default())
    }

    fn prices(&self, _: &str, _: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>> {
        Ok(Paced::Ready(vec![PriceAnswer::default()]))
    }

    fn terms(&self) -> Result<SourceTerms> {
        let mut terms = SourceTerms { sends: String::new(), ..SourceTerms::default() };
        terms.is_opt_in = true;
        terms.is_on_request_only = true;
        terms.unlisted_days = 7u32;
        Ok(terms)
    }

    fn listings(&self, _: &str, games: &[ListingQuery]) -> Result<Paced<Vec<Listing>>> {
        let query = ListingQuery { game: PriceQuery::default(), ..games[0].clone() };
        let mut shop = ShopPrice { shop: String::new(), ..ShopPrice::default() };
        shop.price = Price::default();
        shop.link = Some(String::new());
        let mut listing = Listing { answer: PriceAnswer::NotSold, ..Listing::default() };
        listing.store_id = query.store_id.or(Some(String::new()));
        listing.title = Some(String::new());
        listing.link = Some(String::new());
        listing.lowest_ever = Some(Price::default());
        listing.lowest_at = Some(0i64);
        listing.shops = vec![shop];
        Ok(Paced::Ready(vec![listing]))
    }
}
