//! The `Terminal` service: gives standard input to the plugin whose command is running.

use super::part::{ServiceCall, part};
use crate::{composition::ShellPart, ids::PluginId, store::TempFolders};
use std::{
    fs::File,
    io::{self, Read as _},
    path::PathBuf,
    sync::{Arc, OnceLock},
};
use tab_core::{Error, Result, services::Terminal};

const MAX_INPUT: u64 = 1 << 30;

/// Saves standard input to a file when it is first requested.
pub struct TerminalService {
    temp_folders: Arc<TempFolders>,
    /// The plugin whose command is running.
    owner: OnceLock<PluginId>,
    input: OnceLock<Result<PathBuf>>,
}

impl TerminalService {
    pub fn new(temp_folders: Arc<TempFolders>) -> Arc<Self> {
        Arc::new(Self { temp_folders, owner: OnceLock::new(), input: OnceLock::new() })
    }

    pub fn part(self: Arc<Self>) -> ShellPart {
        part::<_, dyn Terminal>("Terminal", self, |service_call| service_call)
    }

    pub fn grant_to(&self, plugin: PluginId) {
        self.owner.get_or_init(|| plugin);
    }

    fn save_input(&self) -> Result<PathBuf> {
        let path = self.temp_folders.folder()?.keep().join("standard input");
        if io::copy(&mut io::stdin().take(MAX_INPUT + 1), &mut File::create(&path)?)? > MAX_INPUT {
            return Err(Error::new("standard input has more than 1 GiB; pass less"));
        }
        Ok(path)
    }
}

impl Terminal for ServiceCall<TerminalService> {
    fn input(&self) -> Result<PathBuf> {
        if self.service.owner.get() != Some(&self.caller.plugin) {
            return Err(Error::new("only the plugin whose command is running has standard input"));
        }
        let file = self.service.input.get_or_init(|| self.service.save_input()).clone()?;
        match &self.caller.broker {
            Some(broker) => Ok(broker.stage_read_only(&file)?),
            None => Ok(file),
        }
    }
}
