//! Root causes in plain words, each with what it took down and what mends it.

use super::{PartInfo, PluginState, Problem, Remedy, Snapshot};
use crate::{ids::plugin_of, store::Provider, text};
use std::{collections::HashMap, sync::Arc};
use tab_compose::{Cause, Mismatch};

/// The disabled or crashed plugin that would have met the import.
fn switched_off_provider(cause: &Cause) -> Option<&str> {
    let Cause::Missing { near_misses, .. } = cause else { return None };
    let off = near_misses.iter().find(|miss| matches!(miss.mismatch, Mismatch::Unavailable(_)));
    off.map(|miss| plugin_of(&miss.part))
}

fn choices(cause: &Cause) -> Vec<Remedy> {
    let Cause::Ambiguous { import, candidates } = cause else { return Vec::new() };
    let provider = |part: &Arc<str>| Provider {
        contract: import.contract.clone(),
        name: import.name.clone(),
        part: part.to_string(),
    };
    candidates.iter().map(provider).map(Remedy::Choose).collect()
}

pub(super) fn find(snapshot: &Snapshot) -> Vec<Problem> {
    // Each rejected part is filed under a plugin that is off, or else under its root part.
    let mut fallen = HashMap::<&str, Vec<Arc<str>>>::new();
    for rejection in snapshot.parts.iter().filter_map(|part| part.rejection.as_ref()) {
        let root = snapshot.part(&rejection.root).and_then(|root| root.rejection.as_ref());
        let subject =
            root.and_then(|root| switched_off_provider(&root.cause)).unwrap_or(&rejection.root);
        fallen.entry(subject).or_default().push(rejection.part.clone());
    }

    let mut problems = Vec::new();
    for info in &snapshot.plugins {
        let (plugin, error) = (info.id.clone(), info.error.as_deref().unwrap_or_default());
        let (text, remedies) = match info.state {
            PluginState::Crashed => (
                format!("{plugin} crashed: {error}"),
                vec![Remedy::Restart { plugin: plugin.clone() }, Remedy::Disable { plugin }],
            ),
            PluginState::Disabled if fallen.contains_key(&*plugin) => (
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
        let mut took_down = fallen.remove(&*info.id).unwrap_or_default();
        if info.state == PluginState::Crashed {
            took_down.extend(
                snapshot
                    .parts
                    .iter()
                    .filter(|part| part.plugin == info.id)
                    .map(|part| part.id.clone()),
            );
        }
        problems.push(Problem { subject: info.id.clone(), text, took_down, remedies });
    }
    for part in &snapshot.parts {
        problems.extend(fallen.remove(&*part.id).and_then(|took_down| rejected(part, took_down)));
        // An optional import is left empty without a word, unless it is said here.
        for cause in part.imports.iter().filter_map(|import| import.unfilled.as_ref()) {
            if part.rejection.is_none()
                && part.state != super::PartState::Disabled
                && matches!(cause, Cause::Ambiguous { .. })
            {
                let text = format!("{} goes without an optional import: {cause}", part.id);
                problems.push(Problem {
                    subject: part.id.to_string(),
                    text,
                    took_down: Vec::new(),
                    remedies: choices(cause),
                });
            }
        }
    }
    for problem in &mut problems {
        problem.text = text::plain(&problem.text);
    }
    problems
}

fn rejected(part: &PartInfo, took_down: Vec<Arc<str>>) -> Option<Problem> {
    let (rejection, plugin) = (part.rejection.as_ref()?, part.plugin.clone());
    let (advice, remedies) = match &rejection.cause {
        Cause::Ambiguous { .. } => ("", choices(&rejection.cause)),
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
        took_down,
        remedies,
    })
}
