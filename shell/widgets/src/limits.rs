//! The form that changes a sandboxed plugin's resource limits.

use crate::Intent;
use egui::{ComboBox, Ui};
use tab_host::permissions::{LimitChange, Resource};
use tab_sandbox::Limits;
use tab_sdk::widgets;

/// Shows a list of amounts for each resource. The command line can set any other amount.
pub fn form(ui: &mut Ui, plugin: &str, limits: Limits, intents: &mut Vec<Intent>) {
    widgets::section(ui, "Limits");
    for resource in Resource::ALL {
        let current = resource.amount_in(limits);
        let change = widgets::property(ui, resource.label(), |ui| choose(ui, resource, current));
        intents.extend(change.map(|change| Intent::ChangeLimit { plugin: plugin.into(), change }));
    }
}

fn choose(ui: &mut Ui, resource: Resource, current: u64) -> Option<LimitChange> {
    let default = resource.amount_in(Limits::default());
    let describe = |amount| {
        format!("{}{}", resource.format(amount), if amount == default { " (default)" } else { "" })
    };
    let smallest: u64 = if resource == Resource::Threads { 128 } else { 512 << 20 };
    let mut amounts: Vec<_> =
        (0..7).map(|step| smallest << step).chain([default, current]).collect();
    amounts.sort_unstable();
    amounts.dedup();

    let mut chosen = current;
    let list = ComboBox::from_id_salt(resource.label()).width(160.0).height(f32::INFINITY);
    let shown = list.selected_text(describe(current)).show_ui(ui, |ui| {
        for amount in amounts {
            ui.selectable_value(&mut chosen, amount, describe(amount));
        }
    });
    shown.response.accessible_name(format!("{} limit", resource.label()));
    if chosen == current {
        None
    } else if chosen == default {
        Some(LimitChange::Reset(resource))
    } else {
        Some(LimitChange::Set(resource, chosen))
    }
}
