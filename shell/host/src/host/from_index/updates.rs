//! Refreshes the indexes, acts on withdrawn versions, and runs the checks that the user has allowed.

use super::{InstallPlan, Request};
use crate::{
    host::{Host, NextStep},
    ids::PLUGINS_PAGE,
    indexes::{IndexView, InstalledPlugin, Progress, RefreshFailure, Source, UpdatePolicy},
    text::{counted, sentence},
};
use std::{sync::Arc, time::Duration};
use tab_core::{
    Error, Result,
    services::{Level, Notification},
};
use tab_index::Listing;

const CHECK_INTERVAL: Duration = Duration::from_hours(24);

/// The result of fetching every index.
pub struct Refreshed {
    pub failures: Vec<RefreshFailure>,
    /// Sentences about expired indexes, and about installed versions that were withdrawn.
    pub warnings: Vec<String>,
}

impl Refreshed {
    /// Whether the listing's index could not be refreshed.
    pub fn has_failed(&self, listing: Listing) -> bool {
        self.failures.iter().any(|failure| failure.source.id() == Some(listing.index.id))
    }

    /// Fails if an index that may supply the request was refused. One that cannot be reached
    /// is still used.
    pub fn check_for(&self, view: &IndexView, request: &Request) -> Result<()> {
        let mut suppliers = Vec::from_iter(view.catalog.with_id(&request.id).map(|it| it.index.id));
        suppliers.retain(|id| request.index.is_none_or(|wanted| wanted == *id));
        for failure in self.failures.iter().filter(|failure| !failure.error.is_offline()) {
            if suppliers.is_empty() || failure.source.id().is_some_and(|id| suppliers.contains(&id))
            {
                return Err(Error::new(failure.to_string()));
            }
        }
        Ok(())
    }
}

/// Fetches every index, and disables the installed versions that were withdrawn as harmful.
pub fn refresh(host: &Host, progress: &Progress) -> Result<Refreshed> {
    let failures = host.indexes.refresh(progress)?;
    let view = host.indexes.view()?;
    let mut warnings = Vec::from_iter(view.sources.iter().filter_map(Source::expiry_warning));
    for installed in view.all_installed(&host.plugin_table()) {
        warnings.extend(installed.withdrawal_warning());
        disable_if_harmful(host, &installed)?;
    }
    Ok(Refreshed { failures, warnings })
}

fn disable_if_harmful(host: &Host, installed: &InstalledPlugin) -> Result<()> {
    let withdrawal = installed.release().and_then(|release| release.withdrawn.as_ref());
    if !withdrawal.is_some_and(|it| it.harmful) || installed.record.was_disabled {
        return Ok(());
    }
    let id = &installed.build.id;
    host.set_enabled(id, false)?;
    host.indexes.record_disabled(id, installed.record.digest)?;
    let notice = Notification::new(Level::Warning, format!("{id} was disabled"));
    host.notices.warn_once(notice.body(installed.withdrawal_warning().unwrap_or_default()));
    Ok(())
}

pub fn set_pinned(host: &Host, id: &str, pinned: bool) -> Result<()> {
    host.indexes.view()?.require_installed(&host.plugin_table(), id)?;
    host.indexes.change(|stored| {
        if let Some(binding) = stored.installed.get_mut(id) {
            binding.pinned = pinned;
        }
    })
}

pub fn set_policy(host: &Arc<Host>, policy: UpdatePolicy) -> Result<()> {
    host.indexes.change(|stored| stored.updates = policy)?;
    start_checks(host);
    Ok(())
}

/// Checks for updates in the background, now and then daily, for as long as the user allows that.
/// It does nothing without a window.
pub fn start_checks(host: &Arc<Host>) {
    if !host.options.windowed || host.options.is_guest || host.options.safe_mode {
        return;
    }
    host.spawn_reporting_errors("The check for updates failed", |host| {
        let policy = host.indexes.update_policy()?;
        if policy == UpdatePolicy::Off {
            return Ok(());
        }
        let weak_host = Arc::downgrade(host);
        host.indexes.schedule_check(CHECK_INTERVAL, move || {
            if let Some(host) = weak_host.upgrade() {
                start_checks(&host);
            }
        });
        host.rescan_and_probe();
        check(host, policy)
    });
}

fn check(host: &Host, policy: UpdatePolicy) -> Result<()> {
    let notify = |level, title: String, lines: Vec<String>| {
        if !lines.is_empty() {
            let mut notice = Notification::new(level, title).body(lines.join("\n"));
            notice.tab = Some(PLUGINS_PAGE.into());
            host.notices.notify_in_window(notice);
        }
    };
    let refreshed = refresh(host, &Progress::default())?;
    // Being offline is too common to report.
    let refusals = refreshed.failures.iter().filter(|failure| !failure.error.is_offline());
    let mut warnings = Vec::from_iter(refusals.map(ToString::to_string));
    warnings.extend(refreshed.warnings.iter().cloned());

    let mut waiting = Vec::new();
    let mut installed = Vec::new();
    for update in host.indexes.view()?.updates(&host.plugin_table()) {
        if update.installed.is_pinned() || refreshed.has_failed(update.listing) {
            continue;
        }
        let name = format!("{} {}", update.listing.plugin.id, update.release.version);
        // A version that was rolled back must not return by itself.
        if policy != UpdatePolicy::Install || update.was_tried() {
            waiting.push(name);
            continue;
        }
        let request = Request::of(update.listing, update.release);
        match install_unless_consent_is_needed(host, request) {
            Ok(true) => installed.push(name),
            Ok(false) => waiting.push(name),
            Err(error) => warnings.push(sentence(&error.to_string())),
        }
    }
    notify(Level::Warning, "Your plugins need attention".into(), warnings);
    notify(Level::Info, format!("Updated {}", counted(installed.len(), "plugin")), installed);
    notify(Level::Info, format!("{} available", counted(waiting.len(), "update")), waiting);
    Ok(())
}

/// Returns whether it was installed.
fn install_unless_consent_is_needed(host: &Host, request: Request) -> Result<bool> {
    let mut plan = InstallPlan::prepare(host, &[request], &Progress::default())?;
    if plan.needs_consent() || plan.identify(host)? == NextStep::AskAgain {
        return Ok(false);
    }
    plan.apply(host).map(|_| true)
}
