//! What is under the pointer, and what there is to say of it.

use super::{
    diagram::{Diagram, Link, MARK},
    ports::Port,
    scene::mark_places,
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
const GLOW: Duration = Duration::from_millis(900);
const MAX_LINES: usize = 8;

pub type Calls = [(CallKey, CallStats)];

pub enum Pointed {
    Card(usize),
    Part(usize),
    /// The mark for this part of the shell.
    Mark(usize),
    /// A port, with some or all of its links.
    Edge(usize, Vec<usize>),
}

impl Pointed {
    /// `reach` is how near a link the point must be.
    pub fn at(diagram: &Diagram, point: Pos2, reach: f32) -> Option<Self> {
        let under = diagram.cards.iter().position(|card| card.footprint().contains(point));
        if let Some(card) = under.map(|at| &diagram.cards[at]) {
            let is_named = |&port: &usize| {
                diagram.label_rect(&diagram.ports[port]).is_some_and(|rect| rect.contains(point))
            };
            if let Some(port) = card.ports.clone().find(is_named) {
                let links = (0..diagram.links.len()).filter(|&at| diagram.links[at].port == port);
                return Some(Self::Edge(port, links.collect()));
            }
            if let Some((part, _)) =
                mark_places(card).find(|mark| mark.1.distance(point) < MARK / 2.0)
            {
                return Some(Self::Mark(part));
            }
            if let Some(row) = (0..card.rows.len()).find(|&row| card.row_rect(row).contains(point))
            {
                return Some(Self::Part(card.rows[row].part));
            }
            if card.handle().contains(point) {
                return under.map(Self::Card);
            }
        }
        let near = diagram.links.iter().enumerate();
        let near = near.filter_map(|(at, link)| Some((at, link.path.distance_to(point, reach)?)));
        let (link, _) = near.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Self::Edge(diagram.links[link].port, vec![link]))
    }

    pub fn explain(&self, ui: &mut Ui, diagram: &Diagram, snapshot: &Snapshot, calls: &Calls) {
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
            Self::Mark(part) => vec![format!("Imports {}", snapshot.parts[*part].id)],
            Self::Edge(port, links) => {
                let (port, links) =
                    (&diagram.ports[*port], links.iter().map(|&at| &diagram.links[at]));
                edge_lines(snapshot, port, &links.collect::<Vec<_>>(), calls)
            }
        };
        let colors = Colors::of(ui);
        for (at, line) in lines.iter().enumerate() {
            let color = if at == 0 { colors.text_strong } else { colors.text };
            ui.label(RichText::new(plain(&clipped(line, 600))).color(color));
        }
    }
}

fn edge_lines(snapshot: &Snapshot, port: &Port, links: &[&Link], calls: &Calls) -> Vec<String> {
    let providers: Vec<_> =
        links.iter().flat_map(|link| &link.parts).map(|&part| &*snapshot.parts[part].id).collect();
    let mut lines = Vec::new();
    for (&(part, _), info) in port.imports.iter().zip(port.infos(snapshot)).take(MAX_LINES) {
        let importer = &snapshot.parts[part].id;
        lines.push(format!("{importer} imports {} ({})", info.definition, info.manner()));
        lines.extend(info.unfilled.iter().map(|cause| sentence(&cause.to_string())));
    }
    if port.imports.len() > MAX_LINES {
        lines.push(format!("and {} more", port.imports.len() - MAX_LINES));
    }
    if port.is_unfilled {
        return lines;
    }
    lines.push(format!("from {}", providers.join(", ")));
    let mut traffic: Vec<_> = calls
        .iter()
        .filter(|(key, _)| links.iter().any(|link| carries(snapshot, port, link, key)))
        .collect();
    traffic.sort_by_key(|(_, stats)| std::cmp::Reverse(stats.total));
    if traffic.is_empty() {
        let direct = "Calls within a plugin are not counted.";
        lines.push(if port.lane.is_some() { direct } else { "No calls yet." }.into());
    }
    for (key, stats) in traffic.into_iter().take(MAX_LINES) {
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

fn carries(snapshot: &Snapshot, port: &Port, link: &Link, key: &CallKey) -> bool {
    snapshot.parts[port.imports[0].0].plugin == *key.caller
        && link.parts.iter().any(|&part| *snapshot.parts[part].id == *key.provider)
        && port.infos(snapshot).any(|info| *info.definition.contract.id == *key.contract)
}

/// How brightly each link that a call has just passed is still lit.
pub fn glow(diagram: &Diagram, snapshot: &Snapshot, calls: &Calls) -> HashMap<usize, f32> {
    let mut by_card = HashMap::<usize, Vec<_>>::new();
    for (key, stats) in calls {
        let left = 1.0 - stats.latest.elapsed().div_duration_f32(GLOW);
        if left > 0.0
            && let Some((card, _)) =
                snapshot.position(&key.provider).and_then(|at| diagram.homes[at])
        {
            by_card.entry(card).or_default().push((key, left));
        }
    }
    let lit = |(at, link): (usize, &Link)| {
        let port = &diagram.ports[link.port];
        let passed =
            by_card.get(&link.card)?.iter().filter(|call| carries(snapshot, port, link, call.0));
        Some((at, passed.map(|call| call.1).reduce(f32::max)?))
    };
    diagram.links.iter().enumerate().filter_map(lit).collect()
}
