//! The "Make a call" form, which calls any method of any service, as `tabshell call` does.

use crate::{
    FrameContext,
    inspector::{drop_down::drop_down, search::Search},
};
use egui::{Label, RichText, TextEdit, Ui};
use std::sync::{
    Arc,
    mpsc::{self, Receiver},
};
use tab_host::{
    host::Host,
    single_instance::CallRequest,
    snapshot::{ExportInfo, PartInfo, Snapshot},
    text::{clipped, plain, plain_lines, sentence},
};
use tab_protocol::manifest::tab_contract;
use tab_sdk::{Result, services::Level, theme, widgets};

const MAX_SERVICES: usize = 200;
const MAX_METHODS: usize = 40;
const MAX_RESULT_BYTES: usize = 16 << 10;

/// The form's fields, and the state of its last call.
#[derive(Default)]
pub struct CallForm {
    request: CallRequest,
    pending: Option<Receiver<Result<String>>>,
    response: Option<Result<String>>,
}

/// The exports that can be called. Tabs are left out, and so are contracts that are Rust types,
/// which cannot be called from outside their plugin.
fn services(snapshot: &Snapshot) -> impl Iterator<Item = (&PartInfo, &ExportInfo)> {
    let tab = tab_contract();
    let exports = snapshot
        .parts
        .iter()
        .flat_map(|part| part.exports.iter().map(move |export| (part, export)));
    exports.filter(move |(_, export)| {
        export.definition.contract != tab && !export.definition.contract.id.contains("::")
    })
}

fn title(contract: &str, part: &str) -> String {
    plain(&format!("{} in {part}", clipped(contract, 100)))
}

impl CallForm {
    pub fn show(&mut self, ui: &mut Ui, frame_context: &FrameContext<'_>, search: &Search) {
        if let Some(response) = self.pending.as_ref().and_then(|pending| pending.try_recv().ok()) {
            self.pending = None;
            self.response = Some(response);
        }
        egui::ScrollArea::vertical().id_salt("call form").auto_shrink(false).show(ui, |ui| {
            egui::Frame::NONE.inner_margin(theme::PADDING).show(ui, |ui| {
                ui.set_max_width(ui.available_width().min(720.0));
                widgets::property(ui, "Service", |ui| {
                    self.choose_service(ui, frame_context.snapshot, search)
                });
                self.fields(ui, frame_context.snapshot);
                widgets::property(ui, "", |ui| self.call_button(ui, frame_context.host));
                match &self.response {
                    Some(Ok(json)) => widgets::property(ui, "Result", |ui| {
                        let json = RichText::new(plain_lines(&clipped(json, MAX_RESULT_BYTES)));
                        ui.add(Label::new(json.monospace()).selectable(true));
                    }),
                    Some(Err(error)) => {
                        let text = plain(&sentence(&clipped(&error.to_string(), 2000)));
                        widgets::notice(ui, Level::Error, &text);
                    }
                    None => {}
                }
            });
        });
    }

    fn choose_service(&mut self, ui: &mut Ui, snapshot: &Snapshot, search: &Search) {
        let CallRequest { contract, part, .. } = &self.request;
        let chosen = part.as_ref().map_or("Choose a service".into(), |part| title(contract, part));
        drop_down(ui, "Service to call", &chosen, |ui| {
            let mut found: Vec<_> = services(snapshot)
                .filter(|(part, export)| {
                    search.matches([&*part.id, &export.definition.contract.id])
                })
                .collect();
            found.sort_by_key(|(_, export)| &export.definition.contract);
            found.dedup_by_key(|(part, export)| (&part.id, &export.definition.contract));
            for (part, export) in found.iter().take(MAX_SERVICES) {
                let contract = export.definition.contract.to_string();
                let title = title(&contract, &part.id);
                if ui.selectable_label(title == chosen, title).clicked() {
                    let method = export.methods.first().cloned().unwrap_or_default();
                    let part = Some(part.id.to_string());
                    let arguments = "{}".into();
                    self.request = CallRequest { contract, method, arguments, part };
                    self.response = None;
                }
            }
            if found.is_empty() || found.len() > MAX_SERVICES {
                ui.weak("Change the filter to see other services.");
            }
        });
    }

    fn fields(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        let CallRequest { contract, method, arguments, part } = &mut self.request;
        let exports = part.as_ref().and_then(|part| snapshot.part(part)).map(|part| &part.exports);
        let export = exports
            .into_iter()
            .flatten()
            .find(|export| export.definition.contract.to_string() == *contract);
        widgets::property(ui, "Method", |ui| widgets::text_field(ui, "Method's name", method));
        if let Some(export) = export.filter(|export| export.methods.len() > 1) {
            widgets::property(ui, "", |ui| {
                ui.spacing_mut().item_spacing = egui::vec2(2.0, 2.0);
                for known in export.methods.iter().take(MAX_METHODS) {
                    if ui.selectable_label(known == method, plain(&clipped(known, 60))).clicked() {
                        method.clone_from(known);
                    }
                }
            });
        }
        widgets::property(ui, "Arguments", |ui| {
            let field = TextEdit::multiline(arguments).font(egui::TextStyle::Monospace);
            let field = field
                .hint_text(r#"{"name": "value"}"#)
                .desired_rows(2)
                .margin(egui::vec2(8.0, 4.0));
            ui.add(field.desired_width(f32::INFINITY)).accessible_name("Arguments as JSON");
        });
    }

    fn call_button(&mut self, ui: &mut Ui, host: &Arc<Host>) {
        let is_ready = self.request.part.is_some() && !self.request.method.is_empty();
        let button = ui.add_enabled_ui(is_ready && self.pending.is_none(), |ui| {
            widgets::primary_button(ui, "play", "Call it")
        });
        if button.inner.clicked() {
            let (sender, pending) = mpsc::channel();
            let request = self.request.clone();
            self.pending = Some(pending);
            self.response = None;
            host.in_background(move |host| {
                // The window may have closed.
                let _ = sender.send(host.call(&request));
                host.waker().wake();
            });
        }
        if self.pending.is_some() {
            ui.weak("Waiting for the answer…");
        }
    }
}
