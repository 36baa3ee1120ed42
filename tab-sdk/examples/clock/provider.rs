//! A plugin with no tab, which provides a contract that the shell does not know.

mod contract;

use contract::Clock;
use std::{sync::Mutex, time::Instant};
use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Clock)]
struct LapClock {
    /// Calls come from many threads, so mutable state is behind a lock.
    #[state]
    laps: Mutex<Vec<f32>>,
    started: Mutex<Option<Instant>>,
    lapped: Event<f32>,
}

impl Clock for LapClock {
    fn lap(&self) -> Result<()> {
        let started = self.started.lock()?.replace(Instant::now());
        let seconds = started.map_or(0.0, |started| started.elapsed().as_secs_f32());
        self.laps.lock()?.push(seconds);
        self.lapped.emit(seconds);
        Ok(())
    }

    fn laps(&self) -> Result<Vec<f32>> {
        Ok(self.laps.lock()?.clone())
    }

    fn lapped(&self) -> &Event<f32> {
        &self.lapped
    }
}

plugin!(id = "clock", name = "Clock", LapClock);
