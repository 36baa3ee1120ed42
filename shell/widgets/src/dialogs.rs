//! The window's modal dialogs. They are queued, and shown one at a time.

use crate::{
    FrameContext,
    consent_dialog::ConsentDialog,
    dialog_buttons::{buttons, row_of_buttons},
    index_dialog::IndexDialog,
    permissions,
};
use egui::{RichText, Ui};
use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_host::{
    host::{Host, from_index::Request, install},
    snapshot::Impact,
    text,
    ui_queue::{DialogKind, PathPrompt},
};
use tab_sdk::{
    services::{Level, Notification},
    widgets,
};

enum Dialog {
    Consent(Box<ConsentDialog>),
    Index(Box<IndexDialog>),
    Access(String),
    Disable { plugin: String, impact: Vec<String> },
    Remove { plugin: String, impact: Vec<String>, purge: bool },
    Path { prompt: PathPrompt, text: String, is_new: bool },
    Link { tab: String, link: String },
}

/// The queue of dialogs. The first is on screen.
#[derive(Default)]
pub struct Dialogs(VecDeque<Dialog>);

impl Dialogs {
    pub fn is_open(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn confirm_install(&mut self, host: &Arc<Host>, file: PathBuf) {
        self.0.push_back(Dialog::Consent(Box::new(ConsentDialog::install(host, file))));
    }

    pub fn install_from_index(&mut self, host: &Arc<Host>, requests: Vec<Request>) {
        self.0.push_back(Dialog::Index(Box::new(IndexDialog::new(host, requests))));
    }

    pub fn confirm_rollback(&mut self, host: &Arc<Host>, plugin: String) {
        self.0.push_back(Dialog::Consent(Box::new(ConsentDialog::rollback(host, plugin))));
    }

    /// The question is shown in front of the Access dialog.
    pub fn confirm_reset(&mut self, host: &Arc<Host>, plugin: String) {
        self.0.push_front(Dialog::Consent(Box::new(ConsentDialog::reset(host, plugin))));
    }

    pub fn show_access(&mut self, plugin: String) {
        // A plugin can link to this dialog, and must not be able to queue many of them.
        if !self.0.iter().any(|dialog| matches!(dialog, Dialog::Access(_))) {
            self.0.push_back(Dialog::Access(plugin));
        }
    }

    pub fn confirm_disable(&mut self, host: &Host, plugin: String) {
        self.0.push_back(Dialog::Disable {
            impact: Impact::of(host.container(), &plugin).lines(),
            plugin,
        });
    }

    pub fn confirm_remove(&mut self, host: &Host, plugin: String) {
        self.0.push_back(Dialog::Remove {
            impact: Impact::of(host.container(), &plugin).lines(),
            plugin,
            purge: false,
        });
    }

    pub fn confirm_link(&mut self, tab: String, link: String) {
        self.0.push_back(Dialog::Link { tab, link });
    }

    pub fn ask_path(&mut self, prompt: PathPrompt) {
        let text =
            prompt.dialog.file_name.as_ref().map_or(String::new(), |name| format!("~/{name}"));
        // A prompt that the Access dialog asked for is shown in front of that dialog.
        let at = if matches!(self.0.front(), Some(Dialog::Access(_))) { 0 } else { self.0.len() };
        self.0.insert(at, Dialog::Path { prompt, text, is_new: true });
    }

    pub fn show(&mut self, context: &egui::Context, frame_context: &mut FrameContext<'_>) {
        self.0.retain_mut(Dialog::refresh);
        let Some(dialog) = self.0.front_mut() else { return };
        let shown =
            widgets::dialog(context, &dialog.title(), 440.0, |ui| dialog.show(ui, frame_context));
        if shown.inner || shown.should_close() {
            if let Some(dialog) = self.0.pop_front()
                && shown.inner
            {
                dialog.accept(context, frame_context.host);
            }
            context.request_repaint();
        }
    }
}

impl Dialog {
    /// Picks up the results of background work. Returns whether the dialog should stay.
    fn refresh(&mut self) -> bool {
        match self {
            Self::Path { prompt, .. } => (prompt.is_wanted)(),
            Self::Consent(dialog) => dialog.refresh(),
            Self::Index(dialog) => dialog.refresh(),
            _ => true,
        }
    }

    fn title(&self) -> String {
        match self {
            Self::Consent(dialog) => dialog.title(),
            Self::Index(dialog) => dialog.title(),
            Self::Access(plugin) => format!("What {plugin} may do"),
            Self::Disable { plugin, .. } => format!("Disable {plugin}?"),
            Self::Remove { plugin, .. } => format!("Remove {}?", text::plain(plugin)),
            Self::Path { prompt, .. } => text::plain(&text::clipped(&prompt.dialog.title, 200)),
            Self::Link { .. } => "Open this link?".into(),
        }
    }

    /// Returns whether the user agreed.
    fn show(&mut self, ui: &mut Ui, frame_context: &mut FrameContext<'_>) -> bool {
        match self {
            Self::Consent(dialog) => {
                dialog.show(ui, frame_context.host);
                false
            }
            Self::Index(dialog) => {
                dialog.show(ui);
                false
            }
            Self::Access(plugin) => {
                let plugin_table = frame_context.host.plugin_table();
                permissions::form(ui, &plugin_table, plugin, &mut frame_context.intents);
                row_of_buttons(ui, |ui| widgets::primary_button(ui, "", "Done").clicked())
            }
            Self::Disable { impact, .. } => {
                for line in impact {
                    ui.label(text::clipped(line, 600));
                }
                ui.weak("Its data is kept.");
                buttons(ui, |ui| widgets::primary_button(ui, "", "Disable plugin"))
            }
            Self::Remove { impact, purge, .. } => {
                for line in impact {
                    ui.label(text::clipped(line, 600));
                }
                ui.checkbox(purge, "Also delete its data and settings");
                buttons(ui, |ui| widgets::danger_button(ui, "", "Remove plugin"))
            }
            Self::Link { tab, link } => {
                ui.label(format!("{tab} wants to open this. A link can start a program, so open it only if you asked for it."));
                ui.label(RichText::new(text::plain(&text::clipped(link, 600))).monospace());
                buttons(ui, |ui| widgets::primary_button(ui, "", "Open link"))
            }
            Self::Path { prompt: PathPrompt { kind, .. }, text, is_new } => {
                ui.weak(no_dialog_hint(ui));
                let field = widgets::text_field(ui, "Path", text);
                let entered =
                    field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
                if entered || *is_new && !ui.is_sizing_pass() {
                    *is_new = false;
                    field.request_focus();
                }
                let path = expand(text);
                let path_error = path_error(&path, *kind);
                let replaces = *kind == DialogKind::Save && path.is_file();
                let warning =
                    path_error.or(replaces.then_some("That file exists, and will be replaced."));
                if let Some(warning) = warning
                    && !text.trim().is_empty()
                {
                    widgets::notice(ui, Level::Warning, warning);
                }
                let button = |ui: &mut Ui| {
                    widgets::primary_button(ui, "", if replaces { "Replace" } else { "Choose" })
                };
                let clicked =
                    buttons(ui, |ui| ui.add_enabled_ui(path_error.is_none(), button).inner);
                path_error.is_none() && (clicked || entered)
            }
        }
    }

    fn accept(self, context: &egui::Context, host: &Arc<Host>) {
        match self {
            Self::Consent(_) | Self::Index(_) | Self::Access(_) => {}
            Self::Disable { plugin, .. } => host
                .spawn_reporting_errors("The plugin was not disabled", move |host| {
                    host.set_enabled(&plugin, false)
                }),
            Self::Remove { plugin, purge, .. } => {
                host.spawn_reporting_errors("The plugin was not removed", move |host| {
                    let data =
                        if purge { install::PluginData::Purge } else { install::PluginData::Keep };
                    host.notifications().notify_in_window(Notification::new(
                        Level::Info,
                        install::remove(host, &plugin, data)?.remove(0),
                    ));
                    Ok(())
                })
            }
            // The plugin that asked may have gone.
            Self::Path { prompt, text, .. } => drop(prompt.answer.send(expand(&text))),
            Self::Link { link, .. } => context.open_url(egui::OpenUrl::new_tab(link)),
        }
    }
}

/// Understands `~` and the quotes that a file manager's "copy path" adds.
fn expand(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    let in_home =
        path.strip_prefix("~").ok().zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
    in_home.or_else(|| std::path::absolute(path).ok()).unwrap_or_default()
}

fn path_error(path: &Path, kind: DialogKind) -> Option<&'static str> {
    match kind {
        DialogKind::Open if !path.is_file() => Some("There is no file at that path."),
        DialogKind::Folder if !path.is_dir() => Some("There is no folder at that path."),
        DialogKind::Save if path.is_dir() => Some("That is a folder; add a file name."),
        DialogKind::Save if !path.parent().is_some_and(Path::is_dir) => {
            Some("That folder does not exist.")
        }
        _ => None,
    }
}

/// In another app's window, the cause is that app, and the user cannot change it.
fn no_dialog_hint(ui: &Ui) -> &'static str {
    if crate::file_input::is_shell_window(ui) {
        "This desktop has no file dialog (it needs xdg-desktop-portal or zenity), so type the path."
    } else {
        "Type the path."
    }
}
