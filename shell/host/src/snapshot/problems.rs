//! Finds the root causes of failures, each with the parts that it affects and its remedies.

use super::{PartInfo, PluginState, Problem, Remedy, Snapshot};
use crate::{
    composition::{CommandClash, PluginTable},
    ids::{PluginId, plugin_of},
    store::Provider,
    text,
};
use std::{collections::HashMap, sync::Arc};
use tab_compose::{Cause, Mismatch};

/// The disabled or crashed plugin that would have met the import.
fn switched_off_provider(cause: &Cause) -> Option<&str> {
    let Cause::Missing { near_misses, .. } = cause else { return None };
    let inactive =
        near_misses.iter().find(|miss| matches!(miss.mismatch, Mismatch::Unavailable(_)));
    inactive.map(|miss| plugin_of(&miss.part))
}

fn provider_remedies(cause: &Cause) -> Vec<Remedy> {
    let Cause::Ambiguous { import, candidates } = cause else { return Vec::new() };
    let provider = |part: &Arc<str>| Provider {
        contract: import.contract.clone(),
        name: import.name.clone(),
        part: part.to_string(),
    };
    candidates.iter().map(provider).map(Remedy::Choose).collect()
}

pub(super) fn find(snapshot: &Snapshot) -> Vec<Problem> {
    // Group the rejected parts by cause: a disabled or crashed plugin, or else the root rejected
    // part.
    let mut rejected_by_cause = HashMap::<&str, Vec<Arc<str>>>::new();
    for rejection in snapshot.parts.iter().filter_map(|part| part.rejection.as_ref()) {
        let root = snapshot.part(&rejection.root).and_then(|root| root.rejection.as_ref());
        let subject =
            root.and_then(|root| switched_off_provider(&root.cause)).unwrap_or(&rejection.root);
        rejected_by_cause.entry(subject).or_default().push(rejection.part.clone());
    }

    let mut problems = Vec::new();
    for info in &snapshot.plugins {
        let plugin = info.id.clone();
        let error = info.error.as_deref().unwrap_or_default();
        let (text, remedies) = match info.state {
            PluginState::Crashed => (
                format!("{plugin} crashed: {error}"),
                vec![Remedy::Restart { plugin: plugin.clone() }, Remedy::Disable { plugin }],
            ),
            PluginState::Disabled if rejected_by_cause.contains_key(&*plugin) => (
                format!("{plugin} is disabled, and other parts need it"),
                vec![Remedy::Enable { plugin }],
            ),
            PluginState::Broken => {
                (format!("{} does not load: {error}", info.path), vec![Remedy::Recheck])
            }
            _ if info.tab_failed => {
                (format!("{plugin}: {error}"), vec![Remedy::Restart { plugin }])
            }
            _ if info.error.is_some() => (format!("{plugin}: {error}"), vec![Remedy::Recheck]),
            _ => continue,
        };
        let mut affected_parts = rejected_by_cause.remove(&*info.id).unwrap_or_default();
        if info.state == PluginState::Crashed {
            affected_parts.extend(
                snapshot
                    .parts
                    .iter()
                    .filter(|part| part.plugin == info.id)
                    .map(|part| part.id.clone()),
            );
        }
        problems.push(Problem { subject: info.id.clone(), text, affected_parts, remedies });
    }
    for part in &snapshot.parts {
        problems.extend(
            rejected_by_cause
                .remove(&*part.id)
                .and_then(|affected_parts| rejected(part, affected_parts)),
        );
        // An ambiguous optional import is silently left empty, so report it here.
        for cause in part.imports.iter().filter_map(|import| import.unfilled.as_ref()) {
            if part.rejection.is_none()
                && part.state != super::PartState::Disabled
                && matches!(cause, Cause::Ambiguous { .. })
            {
                let text = format!("{} goes without an optional import: {cause}", part.id);
                problems.push(Problem {
                    subject: part.id.to_string(),
                    text,
                    affected_parts: Vec::new(),
                    remedies: provider_remedies(cause),
                });
            }
        }
    }
    for problem in &mut problems {
        problem.text = text::plain(&problem.text);
    }
    problems
}

fn rejected(part: &PartInfo, affected_parts: Vec<Arc<str>>) -> Option<Problem> {
    let rejection = part.rejection.as_ref()?;
    let plugin = part.plugin.clone();
    let (advice, remedies) = match &rejection.cause {
        Cause::Ambiguous { .. } => ("", provider_remedies(&rejection.cause)),
        Cause::Failed { .. } => {
            ("", vec![Remedy::Restart { plugin: plugin.clone() }, Remedy::Disable { plugin }])
        }
        Cause::Missing { .. } => {
            ("; install a plugin that provides it", vec![Remedy::Disable { plugin }])
        }
        _ => ("", vec![Remedy::Disable { plugin }]),
    };
    Some(Problem {
        subject: part.id.to_string(),
        text: format!("{rejection}{advice}"),
        affected_parts,
        remedies,
    })
}

/// One problem for each word that two plugins want, unless the one that lost it is disabled.
pub(super) fn command_clashes(plugin_table: &PluginTable) -> Vec<Problem> {
    let describe = |CommandClash { word, owner, loser }: &CommandClash| {
        let command = format!("`{} {word}`", plugin_table.app.name);
        let (subject, text) = if *loser == PluginId::shell() {
            (owner, format!("{owner} has the command {command}, which hides a built-in one"))
        } else if *owner == PluginId::shell() {
            (loser, format!("{loser} does not get the command {command}, which is built in"))
        } else {
            (
                loser,
                format!("{loser} does not get the command {command}, because {owner} had it first"),
            )
        };
        Problem {
            subject: subject.to_string(),
            text: text::plain(&text),
            affected_parts: Vec::new(),
            remedies: vec![Remedy::Disable { plugin: subject.to_string() }],
        }
    };
    let problems = plugin_table.commands.clashes.iter().map(describe);
    problems.filter(|problem| !plugin_table.settings.disabled.contains(&problem.subject)).collect()
}
