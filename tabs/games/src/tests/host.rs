//! The plugin's parts in a fake shell, with sources that read a scratch home.

use super::home::{Home, STEAM};
use crate::parts::{Actions, Cards, CommandLine, Hub};
use crate::platform::Machine;
use crate::sources::Reader;
use parking_lot::Mutex;
use std::sync::Arc;
use tab_contracts::{DetailedScan, GameDetails, GameSource, ScanRequest, SourceGame, SourceScan};
use tab_sdk::compose::{Batch, ExportDef, PartDef};
use tab_sdk::prelude::*;
use tab_sdk::testing::TestHost;

#[derive(Part)]
#[export(GameSource, title = "Steam")]
struct ScratchSteam {
    #[import]
    machine: Import<Scratch>,
}

#[derive(Part)]
#[export(Self)]
struct Scratch {
    machine: Option<Machine>,
}

impl GameSource for ScratchSteam {
    fn scan(&self, request: ScanRequest) -> Result<SourceScan> {
        Ok(self.scan_in_detail(request, None)?.scan)
    }

    fn scan_in_detail(&self, request: ScanRequest, known: Option<String>) -> Result<DetailedScan> {
        Ok(Reader::Steam.scan(self.machine.machine.as_ref().unwrap(), &request, known.as_deref()))
    }
}

/// A host whose only source is a Steam with these games.
pub fn host_with(titles: &[&str]) -> (Home, TestHost) {
    let home = Home::new();
    for (appid, title) in (1..).zip(titles) {
        home.manifest(STEAM, appid, title);
    }
    let scratch = Arc::new(Scratch { machine: Some(home.machine.clone()) });
    let host = TestHost::new().with(scratch).with_part::<ScratchSteam>().with_part::<Hub>();
    (home, host.with_part::<Cards>().with_part::<Actions>().with_part::<CommandLine>())
}

pub fn run(host: &TestHost, arguments: &[&str]) -> Result<CommandOutput> {
    host.get::<dyn Subcommand>()?.run(arguments.iter().map(|word| word.to_string()).collect())
}

/// Another plugin's source, whose games a test can change.
#[derive(Default)]
pub struct Shop(pub Mutex<Vec<(SourceGame, GameDetails)>>);

impl Shop {
    /// Joins `host` as the part "shop".
    pub fn open(
        host: &TestHost,
        confined: bool,
        games: Vec<(SourceGame, GameDetails)>,
    ) -> Arc<Self> {
        let shop = Arc::new(Self(Mutex::new(games)));
        let export =
            ExportDef::of(|shop: Arc<Arc<Self>>| Arc::clone(&*shop) as Arc<dyn GameSource>);
        let instance = shop.clone();
        let part = PartDef::from_fn("shop", move |_| Ok(instance.clone()))
            .export(export.with("tabshell.confined", confined))
            .build();
        host.container().apply(Batch::new().add_part(part)).unwrap();
        shop
    }
}

impl GameSource for Shop {
    fn scan(&self, request: ScanRequest) -> Result<SourceScan> {
        Ok(self.scan_in_detail(request, None)?.scan)
    }

    fn scan_in_detail(&self, _: ScanRequest, _: Option<String>) -> Result<DetailedScan> {
        let mut found = DetailedScan::default();
        for (game, details) in self.0.lock().clone() {
            found.details.insert(game.id.clone(), details);
            found.scan.games.push(game);
        }
        Ok(found)
    }
}
