//! Installs, updates and restores plugins from indexes, asking at the terminal where it must.

use crate::cli::common::{print_lines, warn};
use std::{
    io::{self, IsTerminal as _},
    path::Path,
    sync::mpsc::{self, RecvTimeoutError},
    time::Duration,
};
use tab_host::{
    host::{
        Host,
        from_index::{InstallPlan, Request, plugin_set::PluginSet, updates},
    },
    indexes::Progress,
    text::{clipped, plain, size},
};
use tab_sdk::{Error, Result};

/// What became of a plan.
enum Outcome {
    Applied,
    /// The user said no.
    Declined,
    /// It needs consent, and there is no terminal to ask at.
    NotAsked,
}

impl Outcome {
    fn require_applied(self) -> Result<()> {
        match self {
            Self::Applied => Ok(()),
            Self::Declined => Err(Error::new("nothing was installed")),
            Self::NotAsked => Err(Error::new(
                "nothing was installed, because there is no terminal to ask at; to agree, add --yes",
            )),
        }
    }
}

pub fn install(host: &Host, mut request: Request, source: Option<&str>, yes: bool) -> Result<()> {
    let refreshed = with_progress(|progress| updates::refresh(host, progress))?;
    let view = host.indexes().view()?;
    if let Some(source) = source {
        let never_fetched = || Error::new(format!("{source} has never been fetched"));
        request.index = Some(view.find_source(source)?.id().ok_or_else(never_fetched)?);
    }
    let mut suppliers = Vec::from_iter(view.catalog.with_id(&request.id).map(|it| it.index.id));
    suppliers.retain(|id| request.index.is_none_or(|wanted| wanted == *id));
    for failure in &refreshed.failures {
        let may_supply =
            suppliers.is_empty() || failure.source.id().is_some_and(|id| suppliers.contains(&id));
        if may_supply && !failure.error.is_offline() {
            return Err(Error::new(failure.to_string()));
        }
        warn(&format!("Using the last copy of {failure}"));
    }
    let id = request.id.clone();
    let plan = with_progress(|progress| InstallPlan::prepare(host, &[request], progress))?;
    if plan.steps.is_empty() {
        let version = host.plugin(&id).map(|plugin| plugin.manifest().version.clone());
        return print_lines(&[format!("{id} {} is already installed.", version.unwrap_or_default())]);
    }
    confirm_and_apply(host, &plan, yes)?.require_applied()
}

/// Each plugin is updated by itself, so that one failure does not hold back the others.
pub fn update(host: &Host, id: Option<&str>, yes: bool) -> Result<()> {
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
        match plan.and_then(|plan| confirm_and_apply(host, &plan, yes)) {
            Ok(Outcome::Applied) => {}
            Ok(Outcome::Declined) => print_lines(&[format!("Skipped {name}.")])?,
            Ok(Outcome::NotAsked) => print_lines(&[format!(
                "Skipped {name}: it needs your consent. Update it at a terminal, or add --yes."
            )])?,
            Err(error) => errors.push(error.to_string()),
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(Error::new(errors.join("\n"))) }
}

pub fn restore(host: &Host, file: &Path, yes: bool) -> Result<()> {
    let set = PluginSet::read(file)?;
    let mut question = vec!["It adds and contacts these sources:".to_owned()];
    question.extend(set.new_sources(host)?.iter().map(|link| format!("  {link}")));
    if question.len() > 1 && !yes {
        ask(&question, "Trust them?")?.require_applied()?;
    }
    let (requests, notes) = with_progress(|progress| set.fetch_sources(host, progress))?;
    print_lines(&notes)?;
    let plan = with_progress(|progress| InstallPlan::prepare(host, &requests, progress))?;
    if plan.steps.is_empty() {
        print_lines(&["Its plugins are already installed.".into()])?;
    }
    confirm_and_apply(host, &plan, yes)?.require_applied()?;
    set.apply_choices(host)
}

fn confirm_and_apply(host: &Host, plan: &InstallPlan, yes: bool) -> Result<Outcome> {
    let summary = Vec::from_iter(plan.steps.iter().flat_map(|step| step.lines()));
    if plan.needs_consent() && yes {
        print_lines(&summary)?;
    } else if plan.needs_consent() {
        let question = if plan.steps.len() == 1 { "Install it?" } else { "Install them?" };
        match ask(&summary, question)? {
            Outcome::Applied => {}
            refusal => return Ok(refusal),
        }
    }
    print_lines(&plan.apply(host)?)?;
    Ok(Outcome::Applied)
}

fn ask(lines: &[String], question: &str) -> Result<Outcome> {
    for line in lines {
        warn(line);
    }
    if !io::stdin().is_terminal() {
        return Ok(Outcome::NotAsked);
    }
    eprint!("{question} [y/N] ");
    let answer = io::stdin().lines().next().transpose()?.unwrap_or_default();
    let is_yes = ["y", "yes"].contains(&&*answer.trim().to_lowercase());
    Ok(if is_yes { Outcome::Applied } else { Outcome::Declined })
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
            while finished.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout)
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
