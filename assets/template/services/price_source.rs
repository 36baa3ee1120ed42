use tab_contracts::{
    Paced, Price, PriceAnswer, PriceQuery, PriceSource, PriceSourceInfo, SourceTerms, title_key,
};
use tab_sdk::prelude::*;

/// Gives the Wishlist tab a store's prices.
#[derive(Part)]
#[export(PriceSource)]
struct Store {}

impl PriceSource for Store {
    fn describe(&self) -> Result<PriceSourceInfo> {
        Ok(PriceSourceInfo { name: "{{title}}".into(), batch_size: 20, ..Default::default() })
    }

    fn terms(&self) -> Result<SourceTerms> {
        let sends = "Sends your games' titles to {{title}}".into();
        Ok(SourceTerms { sends, ..Default::default() })
    }

    /// If the store limits its rate, return `Paced::Wait` and do not sleep.
    fn prices(&self, _country: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>> {
        Ok(Paced::Ready(games.iter().map(look_up).collect()))
    }
}

/// Replace this with a request to your store.
fn look_up(game: &PriceQuery) -> PriceAnswer {
    if title_key(&game.title) != title_key("Example Game") {
        return PriceAnswer::NotSold;
    }
    let amount = "9.99".into();
    PriceAnswer::ForSale(Price { amount, currency: "EUR".into(), ..Default::default() })
}

// To contact a store, declare {"network": true}.
plugin!(name = "{{title}}", permissions = {}, Store);

#[cfg(test)]
mod tests {
    use super::*;
    use tab_sdk::testing::TestHost;

    #[test]
    fn each_game_gets_one_answer() {
        let store = TestHost::new().create::<Store>().unwrap();
        let query = |title: &str| PriceQuery { title: title.into(), ..Default::default() };
        let answers = store.prices("DE", &[query("example game"), query("Other")]).unwrap();
        let Paced::Ready(answers) = answers else { panic!("the store asked to wait") };
        assert!(matches!(answers[..], [PriceAnswer::ForSale(_), PriceAnswer::NotSold]));
    }
}
