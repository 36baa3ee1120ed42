//! The `Logger` service: writes a plugin's messages to the log.

use super::part::{ServiceCall, part};
use crate::{composition::ShellPart, diagnostics::Diagnostics, text};
use std::sync::Arc;
use tab_core::{
    Result,
    services::{Level, Logger},
};

/// Logs each message under the id of its caller.
pub struct LoggerService(pub Arc<Diagnostics>);

impl LoggerService {
    pub fn part(self) -> ShellPart {
        part::<_, dyn Logger>("Logger", Arc::new(self), |service_call| service_call)
    }
}

impl Logger for ServiceCall<LoggerService> {
    fn log(&self, level: Level, message: &str) -> Result<()> {
        match &self.caller.helper {
            Some(helper) => helper.log(level, message),
            None => self.service.0.log(&self.caller.plugin, level, &text::plain(message)),
        }
        Ok(())
    }
}
