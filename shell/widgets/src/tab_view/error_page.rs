//! The page that replaces a tab that cannot be drawn. It says what happened, and offers remedies.

use crate::{FrameContext, Intent, OpenTab, index_pages::offers};
use egui::{Label, RichText, Ui};
use tab_host::{
    host::rollback,
    ids::{PLUGINS_PAGE, plugin_of},
    snapshot::{PartState, PluginState, Remedy},
    text::{clipped, plain_lines, sentence},
};
use tab_protocol::message::Fault;
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

/// The reason why a tab cannot be drawn.
pub enum TabError {
    /// The container has no usable part for the tab.
    Missing,
    /// The tab's instance could not be created, for this reason.
    NotCreated(String),
    /// Drawing failed. The strings are the last lines of the plugin's log.
    Fault(Fault, Vec<String>),
    /// The tab has stopped answering. The strings are the last lines of the plugin's log.
    Hung(Vec<String>),
}

#[derive(Clone, Copy, PartialEq)]
enum PageKind {
    /// The plugin or its tab has failed.
    Failed,
    /// The user has disabled the plugin.
    Disabled,
    /// The plugin is not loaded, or no longer has this tab.
    NotFound,
}

struct ErrorPage {
    kind: PageKind,
    title: String,
    text: String,
    log: Vec<String>,
    actions: Vec<(String, Intent)>,
}

impl TabError {
    pub fn show(self, ui: &mut Ui, frame_context: &mut FrameContext<'_>, tab: &OpenTab) {
        let Some(mut page) = self.into_page(frame_context, tab) else {
            return widgets::loading_state(ui, &format!("Looking for {}…", tab.title));
        };
        let plugin = plugin_of(&tab.key.part);
        if rollback::is_possible(frame_context.host, plugin) && page.kind != PageKind::Disabled {
            page.actions.push(("Roll back".into(), Intent::RollBack(plugin.into())));
        }
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| page.show(ui, &mut frame_context.intents));
    }

    /// Returns `None` if the cause is not known yet, as while plugins are still being probed.
    fn into_page(
        self,
        frame_context: &FrameContext<'_>,
        OpenTab { key, title, .. }: &OpenTab,
    ) -> Option<ErrorPage> {
        let plugin = plugin_of(&key.part).to_owned();
        let remedy_button = |label: &str, remedy| (label.to_owned(), Intent::ApplyRemedy(remedy));
        let failure = |what: &str, text: String, log| ErrorPage {
            kind: PageKind::Failed,
            title: format!("{title} {what}"),
            text: sentence(&text),
            log,
            actions: vec![
                remedy_button("Restart", Remedy::Restart { plugin: plugin.clone() }),
                remedy_button("Disable", Remedy::Disable { plugin: plugin.clone() }),
            ],
        };
        let unavailable = |kind, what: &str, text: String, action| ErrorPage {
            kind,
            title: format!("{title} {what}"),
            text,
            log: Vec::new(),
            actions: vec![action, ("Close tab".into(), Intent::Close(Some(key.clone())))],
        };
        let snapshot = frame_context.snapshot;
        let loaded = frame_context.host.plugin(&plugin);
        let last_lines = || {
            loaded
                .as_ref()
                .and_then(|plugin| plugin.helper())
                .map(|helper| helper.last_lines())
                .unwrap_or_default()
        };
        Some(match (self, snapshot.part(&key.part).map(|part| part.state)) {
            (Self::Fault(fault, log), _) => {
                failure("stopped with an error", format!("drawing it {fault}"), log)
            }
            (Self::Hung(log), _) => {
                let text =
                    "It has drawn nothing for 5 seconds. It comes back by itself if it recovers";
                failure("is not responding", text.into(), log)
            }
            (Self::NotCreated(reason), _) => failure("could not start", reason, last_lines()),
            (Self::Missing, Some(PartState::Crashed)) => {
                let crash = loaded.as_ref()?.crash()?;
                failure("crashed", format!("its plugin {}", crash.summary), crash.last_lines)
            }
            (Self::Missing, Some(PartState::Disabled)) => unavailable(
                PageKind::Disabled,
                "is disabled",
                "Its data is kept.".into(),
                remedy_button("Enable", Remedy::Enable { plugin: plugin.clone() }),
            ),
            (Self::Missing, Some(PartState::Rejected)) => {
                let problem = snapshot
                    .problems
                    .iter()
                    .find(|problem| problem.affected_parts.iter().any(|part| **part == key.part))?;
                let label = |remedy: &Remedy| match remedy {
                    Remedy::Restart { plugin: own } if *own == plugin => "Restart".into(),
                    Remedy::Disable { plugin: own } if *own == plugin => "Disable".into(),
                    remedy => remedy.label(),
                };
                let mut actions = offers::for_problem(frame_context.host, snapshot, problem);
                let remedies = problem.remedies.iter().take(3);
                actions
                    .extend(remedies.map(|remedy| remedy_button(&label(remedy), remedy.clone())));
                actions.push(("Inspect".into(), Intent::Inspect(Some(key.part.clone()))));
                ErrorPage {
                    actions,
                    text: format!("{}.", problem.text),
                    ..failure("could not start", String::new(), last_lines())
                }
            }
            (Self::Missing, _)
                if snapshot.plugins.iter().any(|plugin| plugin.state == PluginState::Checking) =>
            {
                return None;
            }
            (Self::Missing, _) => {
                let text = if loaded.is_some() {
                    format!("This version of the plugin {plugin} has no such tab.")
                } else if frame_context.host.is_safe_mode() {
                    format!(
                        "Safe mode loads only the bundled plugins, and {plugin} is not one of them."
                    )
                } else {
                    format!(
                        "The plugin {plugin} is not installed, or its file does not load. The tab comes back with it."
                    )
                };
                unavailable(
                    PageKind::NotFound,
                    "is missing",
                    text,
                    ("Open Plugins".into(), Intent::open(PLUGINS_PAGE)),
                )
            }
        })
    }
}

impl ErrorPage {
    fn show(self, ui: &mut Ui, intents: &mut Vec<Intent>) {
        let text = plain_lines(&clipped(&self.text, 2000));
        let buttons = |ui: &mut Ui| {
            for (index, (label, intent)) in self.actions.into_iter().enumerate() {
                let button = if index == 0 { widgets::primary_button } else { widgets::button };
                if button(ui, "", &label).clicked() {
                    intents.push(intent);
                }
            }
            if self.kind == PageKind::Failed
                && widgets::button(ui, "copy", "Copy details").clicked()
            {
                ui.copy_text(format!("{}\n{}\n\n{}", self.title, self.text, self.log.join("\n")));
            }
        };
        match self.kind {
            PageKind::Failed => widgets::error_state(ui, &self.title, &text, buttons),
            PageKind::Disabled => {
                widgets::empty_state(ui, "circle-pause", &self.title, &text, buttons)
            }
            PageKind::NotFound => widgets::empty_state(ui, "unplug", &self.title, &text, buttons),
        }
        if !self.log.is_empty() {
            show_log(ui, &self.log);
        }
    }
}

fn show_log(ui: &mut Ui, log: &[String]) {
    let margin = ((ui.available_width() - 680.0) / 2.0).max(theme::PADDING);
    let available = ui.available_rect_before_wrap().shrink2(egui::vec2(margin, 0.0));
    ui.scope_builder(
        egui::UiBuilder::new().max_rect(available).layout(egui::Layout::top_down(egui::Align::Min)),
        |ui| {
            widgets::section(ui, "Last log lines");
            widgets::card(ui, |ui| {
                let lines = log[log.len().saturating_sub(12)..].join("\n");
                ui.add(
                    Label::new(RichText::new(lines).monospace().color(Colors::of(ui).text_subdued))
                        .selectable(true)
                        .wrap(),
                );
            });
            ui.add_space(theme::PADDING);
        },
    );
}
