//! The `Navigation` service: lets a plugin open tabs and set their badges.

use super::part::{ServiceCall, part};
use crate::{
    composition::{ShellPart, find_tab},
    concurrency::RateLimiter,
    ids::{PluginId, plugin_of},
    ui_queue::{UiQueue, UiRequest},
};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    sync::Arc,
    time::{Duration, Instant},
};
use tab_compose::ContainerHandle;
use tab_core::{
    Error, Result,
    services::{Level, Navigation},
};

/// This is more than a user can ask for. Without a limit, a plugin in a loop could keep its tab in
/// front forever.
const MAX_OPENS_PER_10_SECONDS: u32 = 50;

/// Passes navigation requests to the window.
pub struct NavigationService {
    container: ContainerHandle,
    ui_queue: Arc<UiQueue>,
    /// A rate limiter for each plugin.
    openings: Mutex<HashMap<PluginId, RateLimiter>>,
}

impl NavigationService {
    pub fn new(container: ContainerHandle, ui_queue: Arc<UiQueue>) -> Self {
        Self { container, ui_queue, openings: Mutex::default() }
    }

    pub fn part(self) -> ShellPart {
        part::<_, dyn Navigation>("Navigation", Arc::new(self), |service_call| service_call)
    }

    fn find(&self, tab: &str) -> Result<String> {
        find_tab(&self.container.upgrade()?, tab)
    }
}

impl Navigation for ServiceCall<NavigationService> {
    fn open(&self, tab: &str, location: Option<String>) -> Result<()> {
        let new_limiter = || RateLimiter::new(MAX_OPENS_PER_10_SECONDS, Duration::from_secs(10));
        let plugin = self.caller.plugin.clone();
        if self
            .service
            .openings
            .lock()
            .entry(plugin)
            .or_insert_with(new_limiter)
            .acquire()
            .is_limited()
        {
            return Err(Error::new(format!(
                "a plugin may open {MAX_OPENS_PER_10_SECONDS} tabs in 10 s"
            )));
        }
        let tab = self.service.find(tab)?;
        let ui_queue = &self.service.ui_queue;
        let request = match &self.caller.helper {
            Some(helper)
                if !ui_queue.activation.is_held_by(&self.caller.plugin, Instant::now()) =>
            {
                let note = format!("{tab} opens in the background: the user did not ask for it");
                helper.log(Level::Info, &note);
                // A location can open a dialog in a tab that the user is typing in.
                let is_own_tab = plugin_of(&tab) == &*self.caller.plugin;
                UiRequest::OpenInBackground {
                    tab,
                    location: if is_own_tab { location } else { None },
                }
            }
            _ => UiRequest::Open { tab, location },
        };
        ui_queue.request(request);
        Ok(())
    }

    fn set_badge(&self, tab: &str, text: Option<String>) -> Result<()> {
        self.service.ui_queue.set_badge(&self.service.find(tab)?, text);
        Ok(())
    }
}
