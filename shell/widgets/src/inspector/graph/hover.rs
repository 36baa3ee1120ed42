//! Finds the item under the pointer, and writes its tooltip. It also works out which links have
//! carried a call recently, and should glow.

use super::{
    diagram::{Diagram, Link, SERVICE_ICON_SIZE},
    ports::Port,
    renderer::service_icon_positions,
};
use egui::{Pos2, RichText, Ui};
use std::{collections::HashMap, time::Duration};
use tab_host::{
    diagnostics::{CallKey, CallStats},
    snapshot::Snapshot,
    text::{clipped, counted, duration, plain, sentence},
};
use tab_sdk::theme::Colors;

/// How long a link stays lit after a call.
const GLOW_DURATION: Duration = Duration::from_millis(900);
const MAX_LINES: usize = 8;

/// The statistics for each combination of caller, provider and method.
pub type CallTotals = [(CallKey, CallStats)];

/// An item of the diagram that the pointer can be over.
pub enum HitTarget {
    Card(usize),
    Part(usize),
    /// The icon for this part of the shell.
    ShellService(usize),
    /// A port, with some or all of its links.
    Edge(usize, Vec<usize>),
}

impl HitTarget {
    /// Returns the item at `point`. A link counts if it is within `max_distance`.
    pub fn find(diagram: &Diagram, point: Pos2, max_distance: f32) -> Option<Self> {
        let card_index =
            diagram.cards.iter().position(|card| card.rect_with_labels().contains(point));
        if let Some(card) = card_index.map(|index| &diagram.cards[index]) {
            let is_on_label = |&port: &usize| {
                diagram.label_rect(&diagram.ports[port]).is_some_and(|rect| rect.contains(point))
            };
            if let Some(port) = card.ports.clone().find(is_on_label) {
                let links =
                    (0..diagram.links.len()).filter(|&index| diagram.links[index].port == port);
                return Some(Self::Edge(port, links.collect()));
            }
            if let Some((part, _)) = service_icon_positions(card)
                .find(|(_, center)| center.distance(point) < SERVICE_ICON_SIZE / 2.0)
            {
                return Some(Self::ShellService(part));
            }
            if let Some(row) = (0..card.rows.len()).find(|&row| card.row_rect(row).contains(point))
            {
                return Some(Self::Part(card.rows[row].part));
            }
            if card.toggle_rect().contains(point) {
                return card_index.map(Self::Card);
            }
        }
        let near = diagram.links.iter().enumerate();
        let near = near
            .filter_map(|(index, link)| Some((index, link.path.distance_to(point, max_distance)?)));
        let (link, _) = near.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Self::Edge(diagram.links[link].port, vec![link]))
    }

    pub fn show_tooltip(
        &self,
        ui: &mut Ui,
        diagram: &Diagram,
        snapshot: &Snapshot,
        calls: &CallTotals,
    ) {
        ui.set_max_width(420.0);
        ui.spacing_mut().item_spacing.y = 3.0;
        let lines = match self {
            Self::Card(card) => {
                let card = &diagram.cards[*card];
                let next = if card.is_open() { "hide" } else { "see" };
                let parts = counted(card.parts.len(), "part");
                vec![card.name.clone(), format!("Click to {next} its {parts}.")]
            }
            Self::Part(part) => {
                let part = &snapshot.parts[*part];
                let state = part.reason.as_deref().unwrap_or(part.state.label());
                vec![part.id.to_string(), sentence(state)]
            }
            Self::ShellService(part) => vec![format!("Imports {}", snapshot.parts[*part].id)],
            Self::Edge(port, links) => {
                let port = &diagram.ports[*port];
                let links = links.iter().map(|&index| &diagram.links[index]);
                edge_lines(snapshot, port, &links.collect::<Vec<_>>(), calls)
            }
        };
        let colors = Colors::of(ui);
        for (index, line) in lines.iter().enumerate() {
            let color = if index == 0 { colors.text_strong } else { colors.text };
            ui.label(RichText::new(plain(&clipped(line, 600))).color(color));
        }
    }
}

fn edge_lines(
    snapshot: &Snapshot,
    port: &Port,
    links: &[&Link],
    calls: &CallTotals,
) -> Vec<String> {
    let providers: Vec<_> =
        links.iter().flat_map(|link| &link.parts).map(|&part| &*snapshot.parts[part].id).collect();
    let mut lines = Vec::new();
    for (&(part, _), info) in port.imports.iter().zip(port.infos(snapshot)).take(MAX_LINES) {
        let importer = &snapshot.parts[part].id;
        lines.push(format!("{importer} imports {} ({})", info.definition, info.kind_label()));
        lines.extend(info.unfilled.iter().map(|cause| sentence(&cause.to_string())));
    }
    if port.imports.len() > MAX_LINES {
        lines.push(format!("and {} more", port.imports.len() - MAX_LINES));
    }
    if port.is_unfilled {
        return lines;
    }
    lines.push(format!("from {}", providers.join(", ")));
    let mut link_calls: Vec<_> = calls
        .iter()
        .filter(|(key, _)| links.iter().any(|link| link_carries_call(snapshot, port, link, key)))
        .collect();
    link_calls.sort_by_key(|(_, stats)| std::cmp::Reverse(stats.total));
    if link_calls.is_empty() {
        let direct = "Calls within a plugin are not counted.";
        lines.push(if port.lane.is_some() { direct } else { "No calls yet." }.into());
    }
    for (key, stats) in link_calls.into_iter().take(MAX_LINES) {
        lines.push(format!(
            "{} in {}: {}, {}, mean {}, slowest {}",
            key.method,
            key.provider,
            counted(stats.count as usize, "call"),
            counted(stats.errors as usize, "error"),
            duration(stats.mean()),
            duration(stats.slowest)
        ));
    }
    lines
}

fn link_carries_call(snapshot: &Snapshot, port: &Port, link: &Link, key: &CallKey) -> bool {
    snapshot.parts[port.imports[0].0].plugin == *key.caller
        && link.parts.iter().any(|&part| *snapshot.parts[part].id == *key.provider)
        && port.infos(snapshot).any(|info| *info.definition.contract.id == *key.contract)
}

/// Returns the brightness, from 0 to 1, of each link that has carried a call recently.
pub fn glow(diagram: &Diagram, snapshot: &Snapshot, calls: &CallTotals) -> HashMap<usize, f32> {
    let mut by_card = HashMap::<usize, Vec<_>>::new();
    for (key, stats) in calls {
        let brightness = 1.0 - stats.latest.elapsed().div_duration_f32(GLOW_DURATION);
        if brightness > 0.0
            && let Some((card, _)) =
                snapshot.position(&key.provider).and_then(|index| diagram.part_locations[index])
        {
            by_card.entry(card).or_default().push((key, brightness));
        }
    }
    let lit = |(index, link): (usize, &Link)| {
        let port = &diagram.ports[link.port];
        let carried = by_card
            .get(&link.card)?
            .iter()
            .filter(|call| link_carries_call(snapshot, port, link, call.0));
        Some((index, carried.map(|call| call.1).reduce(f32::max)?))
    };
    diagram.links.iter().enumerate().filter_map(lit).collect()
}
