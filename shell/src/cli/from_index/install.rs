//! Installs, updates and restores plugins from indexes, asking at the terminal where it must.

use crate::cli::{
    common::{print_lines, warn},
    consent::Prompt,
};
use std::{
    io::{self, IsTerminal as _},
    path::Path,
    sync::mpsc::{self, RecvTimeoutError},
    time::Duration,
};
use tab_host::{
    host::{
        Host, NextStep,
        from_index::{InstallPlan, Request, Step, plugin_set::PluginSet, updates},
    },
    indexes::Progress,
    text::{clipped, plain, size},
};
use tab_sdk::{Error, Result};

/// The user's answer to a question.
#[derive(PartialEq)]
enum Answer {
    Yes,
    No,
    /// There is no terminal to ask at.
    NotAsked,
}

impl Answer {
    fn require_yes(self) -> Result<()> {
        match self {
            Self::Yes => Ok(()),
            Self::No => Err(Error::new("nothing was installed")),
            Self::NotAsked => Err(Error::new(
                "nothing was installed, because there is no terminal to ask at; to agree, add --yes",
            )),
        }
    }
}

pub fn install(
    host: &Host,
    mut request: Request,
    source: Option<&str>,
    prompt: Prompt,
) -> Result<()> {
    let refreshed = with_progress(|progress| updates::refresh(host, progress))?;
    let view = host.indexes().view()?;
    if let Some(source) = source {
        let never_fetched = || Error::new(format!("{source} has never been fetched"));
        request.index = Some(view.find_source(source)?.id().ok_or_else(never_fetched)?);
    }
    refreshed.check_for(&view, &request)?;
    for failure in &refreshed.failures {
        warn(&format!("Using the last copy of {failure}"));
    }
    let id = request.id.clone();
    let plan = with_progress(|progress| InstallPlan::prepare(host, &[request], progress))?;
    if plan.steps.is_empty() {
        let version = host.plugin(&id).map(|plugin| plugin.manifest().version.clone());
        return print_lines(&[format!(
            "{id} {} is already installed.",
            version.unwrap_or_default()
        )]);
    }
    confirm_and_apply(host, plan, prompt)?.require_yes()
}

/// Each plugin is updated by itself, so that one failure does not hold back the others.
pub fn update(host: &Host, id: Option<&str>, prompt: Prompt) -> Result<()> {
    let refreshed = with_progress(|progress| updates::refresh(host, progress))?;
    for warning in &refreshed.warnings {
        warn(warning);
    }
    let mut errors = Vec::from_iter(refreshed.failures.iter().map(ToString::to_string));
    let view = host.indexes().view()?;
    let table = host.plugin_table();
    if let Some(id) = id {
        view.require_installed(&table, id)?;
    }
    let mut available = view.updates(&table);
    available.retain(|update| {
        id.is_none_or(|id| id == update.listing.plugin.id) && !refreshed.has_failed(update.listing)
    });
    if available.is_empty() && errors.is_empty() {
        return print_lines(&["There are no updates.".into()]);
    }
    for update in available {
        let name = format!("{} {}", update.listing.plugin.id, update.release.version);
        if update.installed.is_pinned() {
            print_lines(&[format!("Skipped {name}: the plugin is pinned.")])?;
            continue;
        }
        let request = Request::of(update.listing, update.release);
        let plan = with_progress(|progress| InstallPlan::prepare(host, &[request], progress));
        match plan.and_then(|plan| confirm_and_apply(host, plan, prompt)) {
            Ok(Answer::Yes) => {}
            Ok(Answer::No) => print_lines(&[format!("Skipped {name}.")])?,
            Ok(Answer::NotAsked) => print_lines(&[format!(
                "Skipped {name}: it needs your consent. Update it at a terminal, or add --yes."
            )])?,
            Err(error) => errors.push(error.to_string()),
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(Error::new(errors.join("\n"))) }
}

pub fn restore(host: &Host, file: &Path, prompt: Prompt) -> Result<()> {
    let set = PluginSet::read(file)?;
    let mut question = vec!["It adds and contacts these sources:".to_owned()];
    question.extend(set.new_sources(host)?.iter().map(|link| format!("  {link}")));
    if question.len() > 1 {
        ask(&question, "Trust them?", prompt)?.require_yes()?;
    }
    let (requests, notes) = with_progress(|progress| set.fetch_sources(host, progress))?;
    print_lines(&notes)?;
    let plan = with_progress(|progress| InstallPlan::prepare(host, &requests, progress))?;
    if plan.steps.is_empty() {
        print_lines(&["Its plugins are already installed.".into()])?;
    }
    confirm_and_apply(host, plan, prompt)?.require_yes()?;
    set.apply_choices(host)
}

/// Applies the plan unless it needs consent that is not given.
fn confirm_and_apply(host: &Host, mut plan: InstallPlan, prompt: Prompt) -> Result<Answer> {
    let question = if plan.steps.len() == 1 { "Install it?" } else { "Install them?" };
    let mut needs_consent = plan.needs_consent();
    loop {
        if needs_consent {
            let summary = Vec::from_iter(plan.steps.iter().map(Step::lines)).join(&String::new());
            let answer = ask(&summary, question, prompt)?;
            if answer != Answer::Yes {
                return Ok(answer);
            }
        }
        if plan.identify(host)? == NextStep::Install {
            print_lines(&plan.apply(host)?)?;
            return Ok(Answer::Yes);
        }
        needs_consent = true;
    }
}

fn ask(lines: &[String], question: &str, prompt: Prompt) -> Result<Answer> {
    if prompt == Prompt::AssumeYes {
        return print_lines(lines).map(|()| Answer::Yes);
    }
    for line in lines {
        warn(line);
    }
    if prompt == Prompt::NoTerminal {
        return Ok(Answer::NotAsked);
    }
    eprint!("{question} [y/N] ");
    let answer = io::stdin().lines().next().transpose()?.unwrap_or_default();
    let is_yes = ["y", "yes"].contains(&&*answer.trim().to_lowercase());
    Ok(if is_yes { Answer::Yes } else { Answer::No })
}

/// Runs `work`, and shows its progress on one line if standard error is a terminal.
fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    const WIDTH: usize = 72;
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return work(progress);
    }
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_millis(200))
                == Err(RecvTimeoutError::Timeout)
            {
                let mut line = plain(&clipped(&progress.step(), 45));
                if let Some((received, total)) = progress.bytes() {
                    line += &format!(": {} of {}", size(received), size(total));
                }
                eprint!("{line:WIDTH$}\r");
            }
            eprint!("{:WIDTH$}\r", "");
        });
        let _running = running;
        work(progress)
    })
}
