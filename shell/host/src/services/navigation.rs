use super::part::{Calling, part};
use crate::{
    composition::{ShellPart, find_tab},
    concurrency::RateLimiter,
    ids::PluginId,
    ui_queue::{UiQueue, UiRequest},
};
use parking_lot::Mutex;
use std::{collections::HashMap, sync::Arc, time::Duration};
use tab_compose::ContainerHandle;
use tab_core::{Error, Result, services::Navigation};

/// More than a user can ask for. A plugin in a loop would keep its tab in front for ever.
const OPENINGS_IN_10_S: u32 = 50;

pub struct NavigationService {
    container: ContainerHandle,
    ui_queue: Arc<UiQueue>,
    /// Guards each plugin's count of openings.
    openings: Mutex<HashMap<PluginId, RateLimiter>>,
}

impl NavigationService {
    pub fn new(container: ContainerHandle, ui_queue: Arc<UiQueue>) -> Self {
        Self { container, ui_queue, openings: Mutex::default() }
    }

    pub fn part(self) -> ShellPart {
        part::<_, dyn Navigation>("Navigation", Arc::new(self), |calling| calling)
    }

    fn find(&self, tab: &str) -> Result<String> {
        find_tab(&self.container.upgrade()?, tab)
    }
}

impl Navigation for Calling<NavigationService> {
    fn open(&self, tab: &str, location: Option<String>) -> Result<()> {
        let fresh = || RateLimiter::new(OPENINGS_IN_10_S, Duration::from_secs(10));
        let plugin = self.caller.plugin.clone();
        if self.service.openings.lock().entry(plugin).or_insert_with(fresh).spend().is_some() {
            return Err(Error::new(format!("a plugin may open {OPENINGS_IN_10_S} tabs in 10 s")));
        }
        self.service.ui_queue.request(UiRequest::Open { tab: self.service.find(tab)?, location });
        Ok(())
    }

    fn set_badge(&self, tab: &str, text: Option<String>) -> Result<()> {
        self.service.ui_queue.set_badge(&self.service.find(tab)?, text);
        Ok(())
    }
}
