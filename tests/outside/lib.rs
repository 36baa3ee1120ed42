//! A plugin that the tests build outside the workspace. It draws text and calls Games.

use tab_contracts::GameLibrary;
use tab_sdk::prelude::*;

/// Tests edit this value, and then look for the new colour on the screen.
const RED: u8 = 1;

#[derive(Part)]
#[export(Tab, title = "Outsider", order = -1)]
struct Page {
    #[import]
    library: Import<dyn GameLibrary>,
    #[state]
    clicks: u8,
    titles: Background<Vec<String>>,
}

impl Tab for Page {
    fn ui(&mut self, ui: &mut egui::Ui) {
        // Tests in a real window look for this corner.
        let corner = egui::Rect::from_min_size(egui::pos2(600.0, 20.0), egui::vec2(60.0, 60.0));
        ui.painter().rect_filled(corner, 0, egui::Color32::from_rgb(RED, 200, self.clicks));

        self.clicks += u8::from(ui.button("Count").clicked());
        ui.label("abcdefghijklmnopqrstuvwxyz Привет 日本語");
        let library = self.library.clone();
        let fetch = move || Ok(library.games()?.into_iter().map(|game| game.title).collect());
        ui.label(format!("{:?}", self.titles.track(self.library.changed().count(), fetch)));
        // Counts distinct glyphs. With a font missing, several characters would share one.
        let glyphs = ui.fonts_mut(|fonts| {
            let line =
                fonts.layout_no_wrap("aпя日本".into(), egui::FontId::default(), egui::Color32::RED);
            let atlas_positions =
                line.rows[0].glyphs.iter().filter(|glyph| !glyph.uv_rect.is_nothing());
            atlas_positions
                .map(|glyph| glyph.uv_rect.min)
                .collect::<std::collections::HashSet<_>>()
                .len()
        });
        ui.label(format!("{glyphs} different glyphs"));
        // These only compile if the crates use the same egui version as the SDK.
        egui_plot::Plot::new("plot").height(40.0).width(200.0).show(ui, |_| ());
        egui_extras::TableBuilder::new(ui).column(egui_extras::Column::auto()).body(|_| ());
    }
}

plugin!(Page);
