//! The plugin's parts in a fake shell, with sources that read a scratch home.

use super::home::{Home, STEAM};
use crate::parts::{Actions, Cards, CommandLine, Hub};
use crate::platform::Machine;
use crate::sources::Reader;
use std::sync::Arc;
use tab_contracts::{GameSource, ScanRequest, SourceScan};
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
        Ok(Reader::Steam.scan(self.machine.machine.as_ref().unwrap(), &request, None).scan)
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
