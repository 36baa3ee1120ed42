use super::part::{Calling, part};
use crate::{
    composition::ShellPart, concurrency::RateLimiter, ids::PluginId, ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use std::{collections::HashMap, sync::Arc, time::Duration};
use tab_core::{
    Result,
    services::{Level, Notification, Notifications},
};

/// Further ones go to the plugin's log, so that they do not push all others out of the history.
const NOTICES_A_MINUTE: u32 = 60;

pub struct NotificationsService {
    notices: Arc<NotificationCenter>,
    /// Guards each plugin's count of notices.
    sent: Mutex<HashMap<PluginId, RateLimiter>>,
}

impl NotificationsService {
    pub fn new(notices: Arc<NotificationCenter>) -> Self {
        Self { notices, sent: Mutex::default() }
    }

    pub fn part(self) -> ShellPart {
        part::<_, dyn Notifications>("Notifications", Arc::new(self), |calling| calling)
    }
}

impl Notifications for Calling<NotificationsService> {
    fn notify(&self, mut notification: Notification) -> Result<()> {
        if let Some(broker) = &self.caller.broker {
            for text in [&mut notification.title, &mut notification.body] {
                *text = broker.in_real_terms(text);
            }
        }
        let fresh = || RateLimiter::new(NOTICES_A_MINUTE, Duration::from_secs(60));
        let plugin = self.caller.plugin.clone();
        let is_excess =
            self.service.sent.lock().entry(plugin).or_insert_with(fresh).spend().is_some();
        match self.caller.helper.as_ref().filter(|_| is_excess) {
            Some(helper) => {
                let title = notification.title;
                helper.log(
                    Level::Warning,
                    &format!("not shown, beyond {NOTICES_A_MINUTE} a minute: {title}"),
                );
            }
            None => self.service.notices.notify(&self.caller.name, notification),
        }
        Ok(())
    }
}
