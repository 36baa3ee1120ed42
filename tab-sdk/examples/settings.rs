//! A setting that is on disk as soon as it changes, and that the plugin's other parts can read.

use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab, title = "Units", icon = "ruler")]
struct Units {
    #[import]
    storage: Import<dyn Storage>,
    /// Each call to the shell takes a moment, so the value is read once.
    metric: Option<Result<bool>>,
}

impl Tab for Units {
    fn ui(&mut self, ui: &mut egui::Ui) {
        // `load` and `save` do the same as `get` and `set`, for any type that serde knows.
        let read = || Ok(self.storage.get("metric")?.is_some_and(|value| value == true));
        match self.metric.get_or_insert_with(read) {
            Ok(metric) => {
                if ui.checkbox(metric, "Use metric units").changed()
                    && let Err(error) = self.storage.set("metric", (*metric).into())
                {
                    self.metric = Some(Err(error));
                }
            }
            Err(error) => {
                widgets::notice(ui, Level::Error, &error.to_string());
            }
        }
    }
}

plugin!(id = "units", name = "Units", permissions = {}, Units);
