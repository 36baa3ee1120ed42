//! The dialog that downloads plugins from an index, and asks once about all of them.

use crate::{
    consent,
    dialog_buttons::{buttons, row_of_buttons},
    index_pages::Task,
};
use egui::{Label, RichText, Ui};
use std::sync::Arc;
use tab_host::{
    composition::find_tab,
    host::{
        Host, NextStep,
        from_index::{InstallPlan, Request, updates},
    },
    text::{clipped, counted, plain_lines, sentence},
};
use tab_sdk::{
    services::{Level, Notification},
    widgets,
};

enum State {
    Downloading(Task<InstallPlan>),
    Asking(InstallPlan),
    /// The user has agreed, and the packages are being loaded for the first time.
    Identifying(Task<(InstallPlan, NextStep)>),
    Failed(String),
    Done,
}

/// One installation, from its first download until the user has answered. Dropping it cancels it.
pub struct IndexDialog {
    host: Arc<Host>,
    state: State,
}

impl IndexDialog {
    pub fn new(host: &Arc<Host>, requests: Vec<Request>) -> Self {
        let task = Task::start(host, move |host, progress| {
            // A version may have been withdrawn since the list was fetched.
            let refreshed = updates::refresh(host, progress)?;
            let view = host.indexes().view()?;
            requests.iter().try_for_each(|request| refreshed.check_for(&view, request))?;
            InstallPlan::prepare(host, &requests, progress)
        });
        Self { host: host.clone(), state: State::Downloading(task) }
    }

    /// Picks up the result of background work. Returns whether the dialog should stay.
    pub fn refresh(&mut self) -> bool {
        let next = match &self.state {
            State::Downloading(task) => task.poll().map(|plan| {
                plan.map(|plan| {
                    if plan.needs_consent() { State::Asking(plan) } else { self.identify(plan) }
                })
            }),
            State::Identifying(task) => task.poll().map(|result| {
                result.map(|(plan, next)| match next {
                    NextStep::AskAgain => State::Asking(plan),
                    NextStep::Install => self.install(plan),
                })
            }),
            _ => None,
        };
        if let Some(next) = next {
            self.state = next.unwrap_or_else(|error| State::Failed(sentence(&error.to_string())));
        }
        !matches!(self.state, State::Done)
    }

    pub fn title(&self) -> String {
        match &self.state {
            State::Asking(plan) => match &plan.steps[..] {
                [step] if step.is_update => format!("Update to {}?", step.consent.title()),
                [step] => format!("Install {}?", step.consent.title()),
                steps => format!("Install {}?", counted(steps.len(), "plugin")),
            },
            State::Failed(_) => "Nothing was installed".into(),
            _ => "Getting the plugin".into(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let close_button = |ui: &mut Ui, text| {
            if row_of_buttons(ui, |ui| ui.button(text).clicked()) {
                ui.close();
            }
        };
        match &mut self.state {
            State::Downloading(task) => {
                task.show(ui);
                close_button(ui, "Cancel");
            }
            State::Identifying(task) => {
                task.show(ui);
                close_button(ui, "Cancel");
            }
            State::Failed(error) => {
                widgets::notice(ui, Level::Error, &plain_lines(&clipped(error, 2000)));
                close_button(ui, "Close");
            }
            State::Asking(plan) => {
                if ask(ui, &self.host, plan)
                    && let State::Asking(plan) = std::mem::replace(&mut self.state, State::Done)
                {
                    self.state = self.identify(plan);
                }
            }
            State::Done => {}
        }
    }

    fn identify(&self, mut plan: InstallPlan) -> State {
        State::Identifying(Task::start(&self.host, move |host, _| {
            let next = plan.identify(host)?;
            Ok((plan, next))
        }))
    }

    fn install(&self, plan: InstallPlan) -> State {
        self.host.spawn_reporting_errors("Nothing was installed", move |host| {
            let lines = plan.apply(host)?;
            let Some(last) = plan.steps.last().map(|step| &step.consent) else { return Ok(()) };
            let mut notice =
                Notification::new(Level::Info, format!("{} is installed", last.title()));
            notice.tab = last.id.as_ref().and_then(|id| find_tab(host.container(), id).ok());
            host.notifications().notify_in_window(notice.body(lines.join("\n")));
            Ok(())
        });
        State::Done
    }
}

/// Shows every plugin of the plan, the requested ones first. Returns whether the user agreed.
fn ask(ui: &mut Ui, host: &Host, plan: &mut InstallPlan) -> bool {
    let has_several = plan.steps.len() > 1;
    for (position, step) in plan.steps.iter_mut().rev().enumerate() {
        if position > 0 {
            ui.separator();
        }
        if has_several {
            widgets::heading(ui, &step.consent.title());
        }
        ui.push_id(position, |ui| consent::show(ui, &step.consent));
        let mut is_confined = step.consent.access.permissions().is_some();
        let text = "Confine it to a sandbox (it may then not work)";
        if step.can_confine() && ui.checkbox(&mut is_confined, text).changed() {
            step.set_confined(host, is_confined);
        }
        ui.add(Label::new(RichText::new(step.facts.join("\n")).small().weak()).wrap());
    }
    buttons(ui, |ui| {
        widgets::primary_button(ui, "", if has_several { "Install all" } else { "Install" })
    })
}
