//! The commands that ask at a terminal before they install a plugin or widen its access.

use std::{io::IsTerminal as _, path::Path, sync::mpsc, time::Duration};
use tab_host::host::{
    Consent, Host, InstallCandidate, NextStep, consent_to_reset, install,
    rollback::{ExtraAccess, Rollback},
};
use tab_sdk::{Error, Result};

/// A program that types the answer may expect only one question, and must not hang at a second.
const SECOND_QUESTION_TIMEOUT: Duration = Duration::from_secs(60);

/// Whether the user can be asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prompt {
    Ask,
    /// The user gave `--yes`.
    AssumeYes,
    NoTerminal,
}

impl Prompt {
    pub fn new(yes: bool) -> Self {
        if yes {
            Self::AssumeYes
        } else if std::io::stdin().is_terminal() {
            Self::Ask
        } else {
            Self::NoTerminal
        }
    }
}

pub fn install(host: &Host, file: &Path, prompt: Prompt, confine: bool) -> Result<Vec<String>> {
    if confine && !tab_sandbox::IS_SUPPORTED {
        return Err(Error::new("this system cannot confine a plugin; leave out --confine"));
    }
    let mut candidate = InstallCandidate::of(host, file)?;
    candidate.set_confined(host, confine);
    if prompt != Prompt::Ask {
        let _ = candidate.identify(host)?;
        let summary = candidate.consent(host).lines();
        return Ok([install::install(host, &candidate)?.lines(), summary].concat());
    }
    confirm_install(host, &mut candidate, None)?;
    if candidate.identify(host)? == NextStep::AskAgain {
        eprintln!("\nIt has now said more about itself.");
        confirm_install(host, &mut candidate, Some(SECOND_QUESTION_TIMEOUT))?;
    }
    Ok(install::install(host, &candidate)?.lines())
}

fn confirm_install(
    host: &Host,
    candidate: &mut InstallCandidate,
    timeout: Option<Duration>,
) -> Result<()> {
    let offers_sandbox = candidate.can_confine() && candidate.access.permissions().is_none();
    let question = if offers_sandbox {
        "Answer c to install it confined instead; it may then not work.\nInstall it? [y/c/N]"
    } else {
        "Install it? [y/N]"
    };
    match &*ask(&candidate.consent(host), question, timeout)? {
        "y" | "yes" => {}
        "c" | "confined" if offers_sandbox => candidate.set_confined(host, true),
        _ => return Err(Error::new("it was not installed")),
    }
    Ok(())
}

pub fn roll_back(host: &Host, id: &str, prompt: Prompt) -> Result<Vec<String>> {
    let rollback = Rollback::prepare(host, id)?;
    let extra_access = match (prompt, rollback.consent(host)) {
        (Prompt::AssumeYes, _) => ExtraAccess::Allow,
        (Prompt::Ask, Some(consent)) => {
            confirm(&consent, "That build gets more access. Roll back?", "it was not rolled back")?;
            ExtraAccess::Allow
        }
        _ => ExtraAccess::Withhold,
    };
    rollback.apply(host, extra_access)
}

/// Without a terminal, the command itself is the user's yes.
pub fn confirm_reset(host: &Host, id: &str, prompt: Prompt) -> Result<()> {
    if prompt == Prompt::Ask
        && let Some(consent) = consent_to_reset(host, id)?
    {
        confirm(&consent, "A reset gives it more access. Reset?", "its access was not changed")?;
    }
    Ok(())
}

fn confirm(consent: &Consent, question: &str, refusal: &str) -> Result<()> {
    match &*ask(consent, &format!("{question} [y/N]"), None)? {
        "y" | "yes" => Ok(()),
        _ => Err(Error::new(refusal)),
    }
}

/// Prints the description and the question, and returns the answer in lower case.
fn ask(consent: &Consent, question: &str, timeout: Option<Duration>) -> Result<String> {
    eprint!("{}\n{question} ", consent.lines().join("\n"));
    let (sender, line) = mpsc::channel();
    std::thread::spawn(move || sender.send(std::io::stdin().lines().next()));
    let Ok(line) = line.recv_timeout(timeout.unwrap_or(Duration::MAX)) else {
        eprintln!();
        return Err(Error::new("there was no answer, so it was not installed"));
    };
    Ok(line.transpose()?.unwrap_or_default().trim().to_lowercase())
}
