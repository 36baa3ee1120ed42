use super::part::{Calling, part};
use crate::{
    composition::{ShellPart, find_tab},
    desk::{Desk, Request},
    ids::PluginId,
    work::Allowance,
};
use parking_lot::Mutex;
use std::{collections::HashMap, sync::Arc, time::Duration};
use tab_compose::ContainerHandle;
use tab_sdk::{Error, Result, services::Navigation};

/// More than a user can ask for. A plugin in a loop would keep its tab in front for ever.
const OPENINGS_IN_10_S: u32 = 50;

pub struct Navigator {
    container: ContainerHandle,
    desk: Arc<Desk>,
    /// Guards each plugin's count of openings.
    openings: Mutex<HashMap<PluginId, Allowance>>,
}

impl Navigator {
    pub fn new(container: ContainerHandle, desk: Arc<Desk>) -> Self {
        Self { container, desk, openings: Mutex::default() }
    }

    pub fn part(self) -> ShellPart {
        part::<_, dyn Navigation>("Navigation", Arc::new(self), |calling| calling)
    }

    fn find(&self, tab: &str) -> Result<String> {
        find_tab(&self.container.upgrade()?, tab)
    }
}

impl Navigation for Calling<Navigator> {
    fn open(&self, tab: &str, location: Option<String>) -> Result<()> {
        let fresh = || Allowance::new(OPENINGS_IN_10_S, Duration::from_secs(10));
        let plugin = self.caller.plugin.clone();
        if self.service.openings.lock().entry(plugin).or_insert_with(fresh).spend().is_some() {
            return Err(Error::new(format!("a plugin may open {OPENINGS_IN_10_S} tabs in 10 s")));
        }
        self.service.desk.request(Request::Open { tab: self.service.find(tab)?, location });
        Ok(())
    }

    fn set_badge(&self, tab: &str, text: Option<String>) -> Result<()> {
        self.service.desk.set_badge(&self.service.find(tab)?, text);
        Ok(())
    }
}
