//! Places the graph: a box for each plugin, importers to the left of their providers.
//!
//! A box keeps its place from one snapshot to the next, unless it grows into another.

use crate::snapshot::Snapshot;
use egui::{Pos2, Rect, Vec2, pos2, vec2};
use std::collections::HashMap;
use tab_protocol::manifest::SHELL_ID;

pub const HEADER: f32 = 26.0;
const NODE: Vec2 = vec2(164.0, 24.0);
pub const INSET: f32 = 6.0;
const ROW: f32 = NODE.y + 4.0;
const BOX_WIDTH: f32 = NODE.x + 2.0 * INSET;
const GAP: Vec2 = vec2(84.0, 16.0);
/// The shell imports the tabs and serves them too. As one box it would put a loop in every graph.
const SHELL_IMPORTS: &str = "shell: imports";

pub struct Group {
    pub name: String,
    pub rect: Rect,
    /// Positions in the snapshot.
    pub parts: Vec<usize>,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// The position among the importer's imports.
    pub import: usize,
}

#[derive(Default)]
pub struct Layout {
    pub groups: Vec<Group>,
    /// One for each part of the snapshot.
    pub nodes: Vec<Rect>,
    pub edges: Vec<Edge>,
    pub bounds: Option<Rect>,
}

impl Layout {
    pub fn new(snapshot: &Snapshot, earlier: &Self) -> Self {
        let (mut groups, mut by_name, mut group_of) =
            (Vec::<Group>::new(), HashMap::new(), Vec::new());
        let mut edges = Vec::new();
        for (from, part) in snapshot.parts.iter().enumerate() {
            let name = if part.plugin == SHELL_ID && part.exports.is_empty() {
                SHELL_IMPORTS
            } else {
                &part.plugin
            };
            let group = *by_name.entry(name).or_insert_with(|| {
                groups.push(Group { name: name.into(), rect: Rect::NOTHING, parts: Vec::new() });
                groups.len() - 1
            });
            groups[group].parts.push(from);
            group_of.push(group);
            for (import, info) in part.imports.iter().enumerate() {
                edges.extend(
                    info.bound_to
                        .iter()
                        .filter_map(|to| Some(Edge { from, to: snapshot.position(to)?, import })),
                );
            }
        }
        let mut providers = vec![Vec::new(); groups.len()];
        for edge in edges.iter() {
            providers[group_of[edge.from]].push(group_of[edge.to]);
        }
        let first = by_name.get(SHELL_IMPORTS).copied();
        let layers = layers(&providers, first, by_name.get(SHELL_ID).copied());
        place(&mut groups, &layers, earlier);

        let mut nodes = vec![Rect::NOTHING; snapshot.parts.len()];
        for group in &groups {
            for (row, &part) in group.parts.iter().enumerate() {
                nodes[part] = Rect::from_min_size(
                    group.rect.min + vec2(INSET, HEADER + row as f32 * ROW),
                    NODE,
                );
            }
        }
        let bounds = groups.iter().map(|group| group.rect).reduce(Rect::union);
        Self { groups, nodes, edges, bounds }
    }
}

/// Longest paths, over the edges that a depth-first walk finds to close no loop.
fn layers(providers: &[Vec<usize>], first: Option<usize>, last: Option<usize>) -> Vec<usize> {
    let (mut seen, mut finished) = (vec![false; providers.len()], Vec::new());
    for start in first.into_iter().chain(0..providers.len()) {
        let mut walk = Vec::from_iter(
            (!std::mem::replace(&mut seen[start], true)).then(|| (start, providers[start].iter())),
        );
        while let Some((group, rest)) = walk.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut seen[next], true)) {
                Some(&next) => walk.push((next, providers[next].iter())),
                None => {
                    finished.push(*group);
                    walk.pop();
                }
            }
        }
    }
    let mut layers: Vec<_> =
        (0..providers.len()).map(|group| usize::from(Some(group) != first)).collect();
    let mut done = vec![false; providers.len()];
    for &group in finished.iter().rev() {
        done[group] = true;
        for &provider in providers[group].iter().filter(|&&provider| !done[provider]) {
            layers[provider] = layers[provider].max(layers[group] + 1);
        }
    }
    if let Some(last) = last {
        layers[last] = 0;
        layers[last] = layers.iter().max().map_or(0, |deepest| deepest + 1);
    }
    layers
}

fn place(groups: &mut [Group], layers: &[usize], earlier: &Layout) {
    let size =
        |group: &Group| vec2(BOX_WIDTH, HEADER + group.parts.len() as f32 * ROW + INSET - 4.0);
    let corners: HashMap<_, Pos2> =
        earlier.groups.iter().map(|group| (&group.name, group.rect.min)).collect();
    // Columns wrap at a height that makes a large graph about as wide as a screen is.
    let area: f32 = groups.iter().map(|group| (size(group).y + GAP.y) * (BOX_WIDTH + GAP.x)).sum();
    let max_height = (area / 2.0).sqrt().max(600.0);
    let mut columns = HashMap::<i32, Vec<Rect>>::new();
    let column_of = |x: f32| (x / (BOX_WIDTH + GAP.x)).round() as i32;

    let mut order: Vec<_> = (0..groups.len()).collect();
    order.sort_by_key(|&at| layers[at]);
    for &at in &order {
        let Some(&corner) = corners.get(&groups[at].name) else { continue };
        let (rect, column) = (
            Rect::from_min_size(corner, size(&groups[at])),
            columns.entry(column_of(corner.x)).or_default(),
        );
        if !column.iter().any(|other| other.intersects(rect)) {
            column.push(rect);
            groups[at].rect = rect;
        }
    }
    let mut next_column = 0;
    for layer in order.chunk_by(|&a, &b| layers[a] == layers[b]) {
        let kept = layer.iter().filter(|&&at| groups[at].rect.is_positive());
        let mut column =
            kept.map(|&at| column_of(groups[at].rect.left())).min().unwrap_or(next_column);
        for &at in layer {
            while !groups[at].rect.is_positive() {
                let boxes = columns.entry(column).or_default();
                let top = boxes.iter().map(|other| other.bottom() + GAP.y).fold(0.0, f32::max);
                if top > 0.0 && top + size(&groups[at]).y > max_height {
                    column += 1;
                    continue;
                }
                groups[at].rect = Rect::from_min_size(
                    pos2(column as f32 * (BOX_WIDTH + GAP.x), top),
                    size(&groups[at]),
                );
                boxes.push(groups[at].rect);
            }
        }
        next_column = column + 1;
    }
}
