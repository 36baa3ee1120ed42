//! A plugin that brings one game into the library, as a third party's store would.

use tab_contracts::{GameSource, Launch, ScanRequest, SourceGame, SourceScan};
use tab_sdk::prelude::*;

#[derive(Part)]
#[export(GameSource, title = "Arcade")]
struct Arcade {}

impl GameSource for Arcade {
    fn scan(&self, _: ScanRequest) -> Result<SourceScan> {
        let game = SourceGame {
            id: "kite".into(),
            title: "Arcade Kite".into(),
            installed: true,
            launch: Some(Launch::Url { url: "arcade://play/kite".into() }),
            ..Default::default()
        };
        Ok(SourceScan { games: vec![game], ..Default::default() })
    }
}

plugin!(id = "arcade", Arcade);
