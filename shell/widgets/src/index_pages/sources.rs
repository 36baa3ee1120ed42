//! The list of the user's indexes, and the form that adds one.

use super::{listing_ui::short, task::Task};
use egui::{Key, Label, RichText, ScrollArea, Sides, Ui};
use std::sync::Arc;
use tab_host::{
    host::Host,
    indexes::{IndexView, Source},
    text::sentence,
};
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};

/// The state of the form.
#[derive(Default)]
pub struct Sources {
    link: String,
    adding: Option<Task<()>>,
    error: Option<String>,
}

impl Sources {
    pub fn show(&mut self, ui: &mut Ui, host: &Arc<Host>, view: &IndexView) {
        ScrollArea::vertical().id_salt("sources").auto_shrink(false).show(ui, |ui| {
            for source in &view.sources {
                widgets::card(ui, |ui| card(ui, host, source));
            }
            self.form(ui, host);
        });
    }

    fn form(&mut self, ui: &mut Ui, host: &Arc<Host>) {
        if let Some(result) = self.adding.as_ref().and_then(Task::poll) {
            self.adding = None;
            match result {
                Ok(()) => self.link.clear(),
                Err(error) => self.error = Some(sentence(&error.to_string())),
            }
        }
        widgets::section(ui, "Add a source");
        ui.weak(
            "A source is a signed index of plugins. Paste the whole link from a publisher that you \
             trust. It ends in #SHA256: and a key's fingerprint.",
        );
        let field = widgets::text_field(ui, "Link of the index", &mut self.link);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if let Some(task) = &self.adding {
            task.show(ui);
            if ui.button("Cancel").clicked() {
                self.adding = None;
            }
        } else if widgets::primary_button(ui, "plus", "Add source").clicked() || is_entered {
            let link = self.link.clone();
            self.error = None;
            self.adding = Some(Task::start(host, move |host, progress| {
                host.indexes().add(&link.parse()?, progress).map(drop)
            }));
        }
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, &short(error));
        }
    }
}

fn card(ui: &mut Ui, host: &Arc<Host>, source: &Source) {
    let name = short(&source.name);
    let title = RichText::new(&name).font(theme::bold(13.0)).color(Colors::of(ui).text_strong);
    let remove = |ui: &mut Ui| {
        !source.is_built_in
            && ui.button("Remove").accessible_name(format!("Remove {name}")).clicked()
    };
    ui.spacing_mut().item_spacing.y = 4.0;
    let row = Sides::new().height(theme::ROW_HEIGHT).shrink_left().truncate();
    if row.show(ui, |ui| ui.label(title), remove).1 {
        let link = source.link.to_string();
        host.spawn_reporting_errors("The source was not removed", move |host| {
            host.indexes().remove(&link).map(drop)
        });
    }
    ui.label(sentence(&source.summary()));
    let link = RichText::new(short(&source.link.to_string())).small().weak();
    ui.add(Label::new(link).selectable(true).wrap());
}
