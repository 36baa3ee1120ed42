//! The dialog that asks before a plugin is installed, or a rollback or a reset widens its access.

use crate::dialog_buttons::buttons;
use egui::{Label, RichText, Ui};
use std::{
    path::PathBuf,
    sync::{Arc, mpsc},
};
use tab_host::{
    composition::find_tab,
    host::{
        Consent, Host, InstallCandidate, NextStep, change_access, consent_to_reset, install,
        rollback::{ExtraAccess, Rollback},
    },
    permissions::PermissionChange,
    text::plain,
};
use tab_sdk::{
    Result,
    services::{Level, Notification},
    widgets,
};

const NOT_INSTALLED: &str = "The plugin was not installed";
const NOT_ROLLED_BACK: &str = "The rollback failed";
const NOT_RESET: &str = "Its access was not changed";

/// What the user is asked to agree to.
enum Request {
    Install(Box<InstallCandidate>),
    Rollback(Box<Rollback>),
    Reset(String),
}

/// A request, with what the user is told about it.
struct Question {
    request: Request,
    consent: Consent,
}

enum State {
    /// Waits for background work on the file or plugin that `subject` names.
    Checking {
        subject: String,
        question: mpsc::Receiver<Option<Box<Question>>>,
    },
    Asking(Box<Question>),
    Done,
}

/// One request, from its first check until the user has answered.
pub struct ConsentDialog(State);

impl ConsentDialog {
    pub fn install(host: &Arc<Host>, file: PathBuf) -> Self {
        Self::check(host, file.to_string_lossy().into(), NOT_INSTALLED, move |host| {
            let candidate = InstallCandidate::of(host, &file)?;
            let consent = candidate.consent(host);
            Ok((Request::Install(Box::new(candidate)), Some(consent)))
        })
    }

    pub fn rollback(host: &Arc<Host>, plugin: String) -> Self {
        Self::check(host, plugin.clone(), NOT_ROLLED_BACK, move |host| {
            let rollback = Rollback::prepare(host, &plugin)?;
            let consent = rollback.consent(host);
            Ok((Request::Rollback(Box::new(rollback)), consent))
        })
    }

    pub fn reset(host: &Arc<Host>, plugin: String) -> Self {
        Self::check(host, plugin.clone(), NOT_RESET, move |host| {
            let consent = consent_to_reset(host, &plugin)?;
            Ok((Request::Reset(plugin), consent))
        })
    }

    /// Picks up the result of background work. Returns whether the dialog should stay.
    pub fn refresh(&mut self) -> bool {
        if let State::Checking { question, .. } = &self.0 {
            match question.try_recv() {
                Ok(Some(question)) => self.0 = State::Asking(question),
                Ok(None) | Err(mpsc::TryRecvError::Disconnected) => self.0 = State::Done,
                Err(mpsc::TryRecvError::Empty) => {}
            }
        }
        !matches!(self.0, State::Done)
    }

    pub fn title(&self) -> String {
        let State::Asking(question) = &self.0 else { return "Checking the plugin".into() };
        let consent = &question.consent;
        match question.request {
            Request::Install(_) => format!("Install {}?", consent.title()),
            Request::Rollback(_) => format!("Roll back to {}?", consent.title()),
            Request::Reset(_) => format!("Give {} more access?", consent.name),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, host: &Arc<Host>) {
        match &mut self.0 {
            State::Checking { subject, .. } => {
                ui.label(RichText::new(plain(subject)).monospace());
                buttons(ui, |ui| ui.spinner().accessible_name("Checking"));
            }
            State::Asking(question) => {
                if ask(ui, host, question) {
                    self.accept(host);
                    ui.request_repaint();
                }
            }
            State::Done => {}
        }
    }

    fn accept(&mut self, host: &Arc<Host>) {
        let State::Asking(question) = std::mem::replace(&mut self.0, State::Done) else { return };
        match question.request {
            Request::Install(mut candidate) => {
                let subject = candidate.library.path.to_string_lossy().into();
                *self = Self::check(host, subject, NOT_INSTALLED, move |host| {
                    let consent = match candidate.identify(host)? {
                        NextStep::AskAgain => Some(candidate.consent(host)),
                        NextStep::Install => None,
                    };
                    Ok((Request::Install(candidate), consent))
                });
            }
            request => host.spawn_reporting_errors(request.failure_title(), move |host| {
                request.carry_out(host, ExtraAccess::Allow)
            }),
        }
    }

    /// Runs `check` in the background. If that finds nothing to ask, the request is carried out.
    fn check(
        host: &Arc<Host>,
        subject: String,
        failure_title: &str,
        check: impl FnOnce(&Host) -> Result<(Request, Option<Consent>)> + Send + 'static,
    ) -> Self {
        let (sender, question) = mpsc::channel();
        host.spawn_reporting_errors(failure_title, move |host| {
            let (question, approved) = match check(host)? {
                (request, Some(consent)) => (Some(Box::new(Question { request, consent })), None),
                (request, None) => (None, Some(request)),
            };
            let is_cancelled = sender.send(question).is_err();
            host.waker().wake();
            match approved {
                Some(request) if !is_cancelled => request.carry_out(host, ExtraAccess::Withhold),
                _ => Ok(()),
            }
        });
        Self(State::Checking { subject, question })
    }
}

impl Request {
    fn failure_title(&self) -> &'static str {
        match self {
            Self::Install(_) => NOT_INSTALLED,
            Self::Rollback(_) => NOT_ROLLED_BACK,
            Self::Reset(_) => NOT_RESET,
        }
    }

    fn carry_out(self, host: &Host, extra_access: ExtraAccess) -> Result<()> {
        let notice = match self {
            Self::Install(candidate) => {
                let installed = install::install(host, &candidate)?;
                let level = if installed.caveats.is_empty() { Level::Info } else { Level::Warning };
                let title = format!("{} is installed", installed.build.manifest.name);
                let mut notice = Notification::new(level, title);
                notice.tab = find_tab(host.container(), &installed.build.id).ok();
                notice.body(installed.lines().join("\n"))
            }
            Self::Rollback(rollback) => {
                Notification::new(Level::Info, rollback.apply(host, extra_access)?.join(" "))
            }
            Self::Reset(plugin) => {
                return change_access(host, &plugin, PermissionChange::Reset).map(drop);
            }
        };
        host.notifications().notify_in_window(notice);
        Ok(())
    }
}

/// Shows the question, and returns whether the user agreed.
fn ask(ui: &mut Ui, host: &Host, Question { request, consent }: &mut Question) -> bool {
    crate::consent::show(ui, consent);
    let label = match request {
        Request::Install(candidate) => {
            if candidate.can_confine() {
                let mut is_confined = candidate.access.permissions().is_some();
                let text = "Confine it to a sandbox (it may then not work)";
                if ui.checkbox(&mut is_confined, text).changed() {
                    candidate.set_confined(host, is_confined);
                    *consent = candidate.consent(host);
                }
            }
            let file = plain(&candidate.library.path.to_string_lossy());
            ui.add(Label::new(RichText::new(file).small().weak()).truncate());
            "Install"
        }
        Request::Rollback(_) => "Allow and roll back",
        Request::Reset(_) => "Allow and reset",
    };
    buttons(ui, |ui| widgets::primary_button(ui, "", label))
}
