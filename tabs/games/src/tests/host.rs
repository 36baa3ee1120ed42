//! The plugin's parts in a test host, with sources that read a temporary home folder.

use super::temp_home::{STEAM, TempHome};
use crate::parts::{Actions, Cards, CommandLine, Hub};
use crate::platform::Machine;
use crate::sources::SourceReader;
use parking_lot::Mutex;
use std::sync::Arc;
use tab_contracts::{DetailedScan, GameDetails, GameSource, ScanRequest, SourceGame, SourceScan};
use tab_sdk::compose::{Batch, ExportDef, PartDef};
use tab_sdk::prelude::*;
use tab_sdk::testing::TestHost;

#[derive(Part)]
#[export(GameSource, title = "Steam")]
struct TestSteam {
    #[import]
    machine: Import<TestMachine>,
}

#[derive(Part)]
#[export(Self)]
struct TestMachine {
    machine: Option<Machine>,
}

impl GameSource for TestSteam {
    fn scan(&self, request: ScanRequest) -> Result<SourceScan> {
        Ok(self.scan_in_detail(request, None)?.scan)
    }

    fn scan_in_detail(&self, request: ScanRequest, known: Option<String>) -> Result<DetailedScan> {
        Ok(SourceReader::Steam.scan(
            self.machine.machine.as_ref().unwrap(),
            &request,
            known.as_deref(),
        ))
    }
}

/// A host whose only source is a Steam with these games.
pub fn host_with(titles: &[&str]) -> (TempHome, TestHost) {
    let home = TempHome::new();
    for (appid, title) in (1..).zip(titles) {
        home.manifest(STEAM, appid, title);
    }
    let machine = Arc::new(TestMachine { machine: Some(home.machine.clone()) });
    let host = TestHost::new().with(machine).with_part::<TestSteam>().with_part::<Hub>();
    (home, host.with_part::<Cards>().with_part::<Actions>().with_part::<CommandLine>())
}

pub fn run(host: &TestHost, arguments: &[&str]) -> Result<CommandOutput> {
    host.get::<dyn Subcommand>()?.run(arguments.iter().map(|word| word.to_string()).collect())
}

/// Another plugin's source, whose games a test can change.
#[derive(Default)]
pub struct FakeSource(pub Mutex<Vec<(SourceGame, GameDetails)>>);

/// Whether a source's plugin is sandboxed.
#[derive(PartialEq)]
pub enum Trust {
    Trusted,

    Sandboxed,
}

impl FakeSource {
    /// Adds the source to `host` as the part "shop".
    pub fn add_to(
        host: &TestHost,
        trust: Trust,
        games: Vec<(SourceGame, GameDetails)>,
    ) -> Arc<Self> {
        let source = Arc::new(Self(Mutex::new(games)));
        let export =
            ExportDef::of(|source: Arc<Arc<Self>>| Arc::clone(&*source) as Arc<dyn GameSource>);
        let instance = source.clone();
        let part = PartDef::from_fn("shop", move |_| Ok(instance.clone()))
            .export(export.with("tabshell.confined", trust == Trust::Sandboxed))
            .build();
        host.container().apply(Batch::new().add_part(part)).unwrap();
        source
    }
}

impl GameSource for FakeSource {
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

/// The value of `field` for each game in `games list --all --json`.
pub fn listed(host: &TestHost, field: &str) -> serde_json::Value {
    let output = run(host, &["list", "--all", "--json"]).unwrap();
    let games: Vec<serde_json::Value> = serde_json::from_str(&output.stdout).unwrap();
    games.iter().map(|game| game[field].clone()).collect()
}
