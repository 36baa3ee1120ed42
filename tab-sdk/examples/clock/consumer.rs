//! A tab that uses another plugin's service, and follows its event without polling.

mod contract;

use contract::Clock;
use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab, title = "Stopwatch", icon = "timer", order = 60)]
struct Stopwatch {
    #[import]
    clock: Import<dyn Clock>,
    #[import]
    log: Import<dyn Logger>,
    laps: Background<Vec<f32>>,
}

impl Tab for Stopwatch {
    fn ui(&mut self, ui: &mut egui::Ui) {
        if widgets::primary_button(ui, "flag", "Lap").clicked()
            && let Err(error) = self.clock.lap()
        {
            self.log.error(error);
        }
        let clock = self.clock.clone();
        match self.laps.track(self.clock.lapped().count(), move || clock.laps()) {
            None => ui.spinner(),
            Some(Ok(laps)) => ui.label(format!("{} laps: {laps:.1?}", laps.len())),
            Some(Err(error)) => widgets::notice(ui, Level::Error, &error.to_string()),
        };
    }
}

plugin!(id = "stopwatch", name = "Stopwatch", Stopwatch);
