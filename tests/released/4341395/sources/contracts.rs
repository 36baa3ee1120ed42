use tab_contracts::*;
use tab_sdk::prelude::*;

#[derive(Part)]
#[export(CardSource)]
#[export(GameLibrary)]
#[export(GameSource, title = "Store")]
#[export(PriceSource)]
pub struct Everything {
    changed: Event<()>,
}

impl CardSource for Everything {
    fn cards(&self) -> Result<Vec<Card>> {
        let mut card = Card { title: title_key("A"), icon: None, order: 1, ..Card::default() };
        let CardFigure { label, value: text, .. } = CardFigure::default();
        let CardBar { label: _, value, text: _, .. } = CardBar::default();
        let Link { tab, location, .. } = CardAction::default().link;
        let CardRow { title, detail, image, link, .. } = CardRow::default();
        let _: (String, String, f64, String, Option<String>) = (label, text, value, tab, location);
        let _: (String, Option<std::path::PathBuf>, Option<Link>) = (title + &detail, image, link);
        (card.figures, card.bars, card.rows) = (Vec::new(), Vec::new(), Vec::new());
        (card.empty_text, card.action) = (CardAction::default().label, None);
        Ok(vec![card])
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}

impl GameLibrary for Everything {
    fn games(&self) -> Result<Vec<Game>> {
        let mut game = Game { id: "1".into(), title: "A".into(), ..Game::default() };
        (game.installed, game.hidden, game.playtime_minutes) = (true, false, 1u64);
        (game.sources, game.steam_appid) = (vec![String::new()], Some(620u32));
        Ok(vec![game])
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}

impl GameSource for Everything {
    fn scan(&self, request: ScanRequest) -> Result<SourceScan> {
        let path = request.extra_folders.first().cloned();
        let mut game = SourceGame { id: "1".into(), title: "A".into(), ..SourceGame::default() };
        [game.label, game.identity, game.copy_of] = [None, None, Some(String::new())];
        [game.cover, game.folder, game.origin] = [None, None, path.clone()];
        (game.installed, game.hidden) = (true, false);
        (game.playtime_minutes, game.last_played) = (Some(1u64), Some(1i64));
        game.install = game.launch.take().map(|launch| match launch {
            Launch::Url { url } => Launch::Launcher { command: vec![url] },
            Launch::Launcher { command } => Launch::Program { command, folder: path },
            Launch::Program { command, folder: _ } => Launch::Url { url: command.concat() },
        });
        let ScanWarning { path, message, .. } = ScanWarning::default();
        let mut scan = SourceScan { games: vec![game], ..SourceScan::default() };
        (scan.searched, scan.read) = (vec![path.clone()], vec![path]);
        (scan.warnings, scan.not_games) = (Vec::new(), vec![message]);
        Ok(scan)
    }
}

impl PriceSource for Everything {
    fn describe(&self) -> Result<PriceSourceInfo> {
        let mut info = PriceSourceInfo { name: "Store".into(), ..PriceSourceInfo::default() };
        (info.batch_size, info.needs_steam_appid) = (1usize, true);
        Ok(info)
    }

    fn prices(&self, country: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>> {
        let PriceQuery { title, steam_appid, .. } = games[0].clone();
        let mut price = Price { amount: title, ..Price::default() };
        (price.currency, price.discount_percent) = (country.into(), 0u8);
        let answer = match PriceAnswer::ForSale(price) {
            PriceAnswer::ForSale(_) | PriceAnswer::Unpriced => PriceAnswer::NotSold,
            PriceAnswer::NotSold | PriceAnswer::Unknown => PriceAnswer::Unknown,
        };
        Ok(match self.title(country, steam_appid.unwrap_or(0))? {
            Paced::Ready(_) => Paced::Ready(vec![answer]),
            Paced::Wait { milliseconds } => Paced::Wait { milliseconds },
        })
    }
}
