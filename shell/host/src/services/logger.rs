use super::part::{Calling, part};
use crate::{composition::ShellPart, diagnostics::Diagnostics, text};
use std::sync::Arc;
use tab_core::{
    Result,
    services::{Level, Logger},
};

pub struct LoggerService(pub Arc<Diagnostics>);

impl LoggerService {
    pub fn part(self) -> ShellPart {
        part::<_, dyn Logger>("Logger", Arc::new(self), |calling| calling)
    }
}

impl Logger for Calling<LoggerService> {
    fn log(&self, level: Level, message: &str) -> Result<()> {
        match &self.caller.helper {
            Some(helper) => helper.log(level, message),
            None => self.service.0.log(&self.caller.plugin, level, &text::plain(message)),
        }
        Ok(())
    }
}
