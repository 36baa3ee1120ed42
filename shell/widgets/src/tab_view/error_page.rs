//! What a tab shows in place of its page: what happened, and what to do about it.

use crate::{FrameContext, Intent, OpenTab};
use egui::{Label, RichText, Ui};
use tab_host::{
    ids::{PLUGINS_PAGE, plugin_of},
    snapshot::{PartState, PluginState, Remedy},
    text::{plain_lines, sentence},
};
use tab_protocol::message::Fault;
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

pub enum TabError {
    /// The container has no usable part for the tab.
    Absent,
    NotCreated(String),
    /// With the last lines of the log.
    Fault(Fault, Vec<String>),
    Hung(Vec<String>),
}

struct Explanation {
    /// `None` for a failure.
    icon: Option<&'static str>,
    title: String,
    text: String,
    log: Vec<String>,
    actions: Vec<(String, Intent)>,
}

impl TabError {
    pub fn show(self, ui: &mut Ui, pass: &mut FrameContext<'_>, tab: &OpenTab) {
        let Some(mut explanation) = self.explain(pass, tab) else {
            return widgets::loading_state(ui, &format!("Looking for {}…", tab.title));
        };
        let plugin = plugin_of(&tab.key.part);
        if tab_host::host::rollback::is_possible(pass.host, plugin)
            && explanation.icon != Some("circle-pause")
        {
            explanation.actions.push(("Roll back".into(), Intent::RollBack(plugin.into())));
        }
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| explanation.show(ui, pass));
    }

    fn explain(
        self,
        pass: &FrameContext<'_>,
        OpenTab { key, title, .. }: &OpenTab,
    ) -> Option<Explanation> {
        let plugin = plugin_of(&key.part).to_owned();
        let mend = |label: &str, remedy| (label.to_owned(), Intent::Mend(remedy));
        let failure = |what: &str, text: String, log| Explanation {
            icon: None,
            title: format!("{title} {what}"),
            text: sentence(&text),
            log,
            actions: vec![
                mend("Restart", Remedy::Restart { plugin: plugin.clone() }),
                mend("Disable", Remedy::Disable { plugin: plugin.clone() }),
            ],
        };
        let calm = |icon, what: &str, text: String, action| Explanation {
            icon: Some(icon),
            title: format!("{title} {what}"),
            text,
            log: Vec::new(),
            actions: vec![action, ("Close tab".into(), Intent::Close(Some(key.clone())))],
        };
        let (snapshot, running) = (pass.snapshot, pass.host.plugin(&plugin));
        let last_lines = || {
            running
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
            (Self::Absent, Some(PartState::Crashed)) => {
                let crash = running.as_ref()?.crash()?;
                failure("crashed", format!("its plugin {}", crash.summary), crash.last_lines)
            }
            (Self::Absent, Some(PartState::Disabled)) => calm(
                "circle-pause",
                "is disabled",
                "Its data is kept.".into(),
                mend("Enable", Remedy::Enable { plugin: plugin.clone() }),
            ),
            (Self::Absent, Some(PartState::Rejected)) => {
                let problem = snapshot
                    .problems
                    .iter()
                    .find(|problem| problem.took_down.iter().any(|part| **part == key.part))?;
                let label = |remedy: &Remedy| match remedy {
                    Remedy::Restart { plugin: own } if *own == plugin => "Restart".into(),
                    Remedy::Disable { plugin: own } if *own == plugin => "Disable".into(),
                    remedy => remedy.label(),
                };
                let mut actions: Vec<_> = problem
                    .remedies
                    .iter()
                    .take(3)
                    .map(|remedy| mend(&label(remedy), remedy.clone()))
                    .collect();
                actions.push(("Inspect".into(), Intent::Inspect(Some(key.part.clone()))));
                Explanation {
                    actions,
                    text: format!("{}.", problem.text),
                    ..failure("could not start", String::new(), last_lines())
                }
            }
            (Self::Absent, _)
                if snapshot.plugins.iter().any(|plugin| plugin.state == PluginState::Checking) =>
            {
                return None;
            }
            (Self::Absent, _) => {
                let text = if running.is_some() {
                    format!("This version of the plugin {plugin} has no such tab.")
                } else if pass.host.is_safe_mode() {
                    format!(
                        "Safe mode loads only the bundled plugins, and {plugin} is not one of them."
                    )
                } else {
                    format!(
                        "The plugin {plugin} is not installed, or its file does not load. The tab comes back with it."
                    )
                };
                calm(
                    "unplug",
                    "is missing",
                    text,
                    ("Open Plugins".into(), Intent::open(PLUGINS_PAGE)),
                )
            }
        })
    }
}

impl Explanation {
    fn show(self, ui: &mut Ui, pass: &mut FrameContext<'_>) {
        let text = plain_lines(&tab_host::text::clipped(&self.text, 2000));
        let buttons = |ui: &mut Ui| {
            for (at, (label, intent)) in self.actions.into_iter().enumerate() {
                let button = if at == 0 { widgets::primary_button } else { widgets::button };
                if button(ui, "", &label).clicked() {
                    pass.intents.push(intent);
                }
            }
            if self.icon.is_none() && widgets::button(ui, "copy", "Copy details").clicked() {
                ui.copy_text(format!("{}\n{}\n\n{}", self.title, self.text, self.log.join("\n")));
            }
        };
        match self.icon {
            Some(icon) => widgets::empty_state(ui, icon, &self.title, &text, buttons),
            None => widgets::error_state(ui, &self.title, &text, buttons),
        }
        if self.log.is_empty() {
            return;
        }
        let side = ((ui.available_width() - 680.0) / 2.0).max(theme::PADDING);
        let room = ui.available_rect_before_wrap().shrink2(egui::vec2(side, 0.0));
        ui.scope_builder(
            egui::UiBuilder::new().max_rect(room).layout(egui::Layout::top_down(egui::Align::Min)),
            |ui| {
                widgets::section(ui, "Last log lines");
                widgets::card(ui, |ui| {
                    let lines = self.log[self.log.len().saturating_sub(12)..].join("\n");
                    ui.add(
                        Label::new(
                            RichText::new(lines).monospace().color(Colors::of(ui).text_subdued),
                        )
                        .selectable(true)
                        .wrap(),
                    );
                });
                ui.add_space(theme::PADDING);
            },
        );
    }
}
