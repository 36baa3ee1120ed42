//! The `Notifications` service: shows a plugin's notifications to the user.

use super::part::{ServiceCall, part};
use crate::{
    composition::ShellPart, concurrency::RateLimiter, ids::PluginId, ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use std::{collections::HashMap, sync::Arc, time::Duration};
use tab_core::{
    Result,
    services::{Level, Notification, Notifications},
};

/// Notifications over this limit go to the plugin's log, so that they do not flood the history.
const MAX_NOTIFICATIONS_PER_MINUTE: u32 = 60;

/// Passes notifications to the notification center.
pub struct NotificationsService {
    notices: Arc<NotificationCenter>,
    /// A rate limiter for each plugin.
    sent: Mutex<HashMap<PluginId, RateLimiter>>,
}

impl NotificationsService {
    pub fn new(notices: Arc<NotificationCenter>) -> Self {
        Self { notices, sent: Mutex::default() }
    }

    pub fn part(self) -> ShellPart {
        part::<_, dyn Notifications>("Notifications", Arc::new(self), |service_call| service_call)
    }
}

impl Notifications for ServiceCall<NotificationsService> {
    fn notify(&self, mut notification: Notification) -> Result<()> {
        if let Some(broker) = &self.caller.broker {
            for text in [&mut notification.title, &mut notification.body] {
                *text = broker.restore_original_paths(text);
            }
        }
        let new_limiter =
            || RateLimiter::new(MAX_NOTIFICATIONS_PER_MINUTE, Duration::from_secs(60));
        let plugin = self.caller.plugin.clone();
        let is_excess = self
            .service
            .sent
            .lock()
            .entry(plugin)
            .or_insert_with(new_limiter)
            .acquire()
            .is_limited();
        match &self.caller.helper {
            Some(helper) if is_excess => {
                let title = notification.title;
                helper.log(
                    Level::Warning,
                    &format!("not shown, beyond {MAX_NOTIFICATIONS_PER_MINUTE} a minute: {title}"),
                );
            }
            _ => self.service.notices.notify(&self.caller.name, notification),
        }
        Ok(())
    }
}
