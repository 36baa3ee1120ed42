//! Calls any method of any service, as `tabshell call` does.

use crate::{FrameContext, inspector::drop_down};
use egui::{Label, RichText, TextEdit, Ui};
use std::sync::mpsc::{self, Receiver};
use tab_host::{
    single_instance::CallRequest,
    snapshot::{ExportInfo, PartInfo, Snapshot},
    text::{clipped, plain, plain_lines, sentence},
};
use tab_protocol::manifest::tab_contract;
use tab_sdk::{Result, services::Level, theme, widgets};

const MAX_SERVICES: usize = 200;
const MAX_METHODS: usize = 40;
const SHOWN_BYTES: usize = 16 << 10;

#[derive(Default)]
pub struct Form {
    request: CallRequest,
    running: Option<Receiver<Result<String>>>,
    answer: Option<Result<String>>,
}

/// A tab is no service, and a Rust type cannot be called from outside its plugin.
fn services(snapshot: &Snapshot) -> impl Iterator<Item = (&PartInfo, &ExportInfo)> {
    let tab = tab_contract();
    let exports =
        snapshot.parts.iter().flat_map(|part| part.exports.iter().map(move |e| (part, e)));
    exports.filter(move |(_, export)| {
        export.definition.contract != tab && !export.definition.contract.id.contains("::")
    })
}

fn title(contract: &str, part: &str) -> String {
    plain(&format!("{} in {part}", clipped(contract, 100)))
}

impl Form {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        pass: &FrameContext<'_>,
        finds: impl Fn([&str; 2]) -> bool,
    ) {
        if let Some(answer) = self.running.as_ref().and_then(|running| running.try_recv().ok()) {
            (self.running, self.answer) = (None, Some(answer));
        }
        egui::ScrollArea::vertical().id_salt("call form").auto_shrink(false).show(ui, |ui| {
            egui::Frame::NONE.inner_margin(theme::PADDING).show(ui, |ui| {
                ui.set_max_width(ui.available_width().min(720.0));
                widgets::property(ui, "Service", |ui| {
                    self.choose_service(ui, pass.snapshot, finds)
                });
                self.fields(ui, pass.snapshot);
                widgets::property(ui, "", |ui| self.button(ui, pass));
                match &self.answer {
                    Some(Ok(json)) => widgets::property(ui, "Result", |ui| {
                        let json = RichText::new(plain_lines(&clipped(json, SHOWN_BYTES)));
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

    fn choose_service(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        finds: impl Fn([&str; 2]) -> bool,
    ) {
        let CallRequest { contract, part, .. } = &self.request;
        let chosen = part.as_ref().map_or("Choose a service".into(), |part| title(contract, part));
        drop_down(ui, "Service to call", &chosen, |ui| {
            let mut found: Vec<_> = services(snapshot)
                .filter(|(part, export)| finds([&part.id, &export.definition.contract.id]))
                .collect();
            found.sort_by_key(|(_, export)| &export.definition.contract);
            found.dedup_by_key(|(part, export)| (&part.id, &export.definition.contract));
            for (part, export) in found.iter().take(MAX_SERVICES) {
                let contract = export.definition.contract.to_string();
                let title = title(&contract, &part.id);
                if ui.selectable_label(title == chosen, title).clicked() {
                    let method = export.methods.first().cloned().unwrap_or_default();
                    let (part, arguments) = (Some(part.id.to_string()), "{}".into());
                    self.request = CallRequest { contract, method, arguments, part };
                    self.answer = None;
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
        let export =
            exports.into_iter().flatten().find(|e| e.definition.contract.to_string() == *contract);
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

    fn button(&mut self, ui: &mut Ui, pass: &FrameContext<'_>) {
        let is_ready = self.request.part.is_some() && !self.request.method.is_empty();
        let button = ui.add_enabled_ui(is_ready && self.running.is_none(), |ui| {
            widgets::primary_button(ui, "play", "Call it")
        });
        if button.inner.clicked() {
            let ((sender, running), request) = (mpsc::channel(), self.request.clone());
            (self.running, self.answer) = (Some(running), None);
            pass.host.in_background(move |host| {
                // The window may have closed.
                let _ = sender.send(host.call(&request));
                host.waker().now();
            });
        }
        if self.running.is_some() {
            ui.weak("Waiting for the answer…");
        }
    }
}
