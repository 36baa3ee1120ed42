use super::part::{Calling, part};
use crate::{composition::ShellPart, journal::Journal, text};
use std::sync::Arc;
use tab_sdk::{
    Result,
    services::{Level, Logger},
};

pub struct Log(pub Arc<Journal>);

impl Log {
    pub fn part(self) -> ShellPart {
        part::<_, dyn Logger>("Logger", Arc::new(self), |calling| calling)
    }
}

impl Logger for Calling<Log> {
    fn log(&self, level: Level, message: &str) -> Result<()> {
        match &self.caller.helper {
            Some(helper) => helper.log(level, message),
            None => self.service.0.log(&self.caller.plugin, level, &text::plain(message)),
        }
        Ok(())
    }
}
