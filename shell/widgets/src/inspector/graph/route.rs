//! Leads each link around the cards. It bends only in the channels between columns, and crosses a
//! column only level, in a gap between its cards. So it can meet no card and no name.

use super::{
    diagram::{CARD_WIDTH, Diagram, Link, PART_HEIGHT, STRIP},
    path::{Bend, Path},
    place::{CHANNEL, PITCH, spread},
};
use egui::{Rangef, pos2};
use std::collections::HashMap;

const CLEARANCE: f32 = 5.0;
/// How far apart links run where there is room.
const SPACING: f32 = 9.0;
/// The room for links above a column's first card, and below its last, beyond all other cards.
const MARGIN: f32 = 60.0;

/// A range of heights at which links are to be level: a gap in a column, or a provider's side.
struct Passage {
    range: Rangef,
    claims: Vec<Claim>,
}

/// A link's wish for a height in a passage.
struct Claim {
    link: usize,
    step: usize,
    y: f32,
    /// Orders equal wishes so that they cross least.
    tie: f32,
}

pub fn route(diagram: &mut Diagram) {
    let first_column = diagram.cards.iter().map(|card| card.column).min().unwrap_or(0);
    let (mut columns, mut doors) = (gaps(diagram, first_column), HashMap::new());
    let mut heights = vec![Vec::new(); diagram.links.len()];
    for (at, link) in diagram.links.iter().enumerate() {
        let port = &diagram.ports[link.port];
        if port.lane.is_some() {
            continue;
        }
        let mut claim = |passage: &mut Passage, y, tie| {
            passage.claims.push(Claim { link: at, step: heights[at].len(), y, tie });
            heights[at].push(y);
        };
        let (single_instance, mut y) =
            (single_instance(diagram, link), diagram.cards[port.card].rect.top() + port.y);
        for column in crossed(diagram, link) {
            let gaps = &mut columns[(column - first_column) as usize];
            let (gap, next) = nearest_gap(gaps, y, single_instance.center());
            claim(&mut gaps[gap], next, y + single_instance.center());
            y = next;
        }
        let unclaimed = Passage { range: single_instance, claims: Vec::new() };
        claim(doors.entry((link.card, link.row)).or_insert(unclaimed), single_instance.center(), y);
    }
    for Passage { range, mut claims } in columns.into_iter().flatten().chain(doors.into_values()) {
        claims.sort_by(|a, b| a.y.total_cmp(&b.y).then(a.tie.total_cmp(&b.tie)));
        let size = SPACING.min(range.span() / claims.len() as f32);
        let wishes: Vec<_> = claims.iter().map(|claim| (claim.y, size)).collect();
        for (claim, y) in claims.iter().zip(spread(&wishes, range)) {
            heights[claim.link][claim.step] = y;
        }
    }
    for (at, heights) in heights.iter().enumerate() {
        diagram.links[at].path = path(diagram, &diagram.links[at], heights);
    }
}

/// For each column, its gaps from top to bottom.
fn gaps(diagram: &Diagram, first_column: i32) -> Vec<Vec<Passage>> {
    let (mut columns, mut all) = (Vec::<Vec<Rangef>>::new(), egui::Rect::NOTHING);
    for card in &diagram.cards {
        let at = (card.column - first_column) as usize;
        columns.resize_with(columns.len().max(at + 1), Vec::new);
        columns[at].push(card.rect.y_range().expand(CLEARANCE));
        all = all.union(card.rect.expand(MARGIN));
    }
    let between = |mut cards: Vec<Rangef>| {
        cards.sort_by(|a, b| a.min.total_cmp(&b.min));
        let starts = [all.top()].into_iter().chain(cards.iter().map(|card| card.max));
        let ends = cards.iter().map(|card| card.min).chain([all.bottom()]);
        let gap = |(start, end)| Passage { range: Rangef::new(start, end), claims: Vec::new() };
        starts.zip(ends).map(gap).collect()
    };
    columns.into_iter().map(between).collect()
}

/// The gap, and the height in it, that is the least out of the way from `from` to `to`.
fn nearest_gap(gaps: &[Passage], from: f32, to: f32) -> (usize, f32) {
    let below = gaps.partition_point(|gap| gap.range.max < from);
    let around = below.saturating_sub(1)..(below + 1).min(gaps.len());
    let detour = |y: f32| 1.1 * (y - from).abs() + (to - y).abs();
    let choices = around.map(|index| (index, gaps[index].range.clamp(from)));
    choices.min_by(|a, b| detour(a.1).total_cmp(&detour(b.1))).unwrap_or((0, from))
}

/// The stretch of the provider's left side at which links may arrive.
fn single_instance(diagram: &Diagram, link: &Link) -> Rangef {
    let card = &diagram.cards[link.card];
    match link.row {
        Some(row) => card.row_rect(row).y_range().shrink(2.0),
        None => card.rect.y_range().shrink(6.0),
    }
}

/// A link to a provider that is not to the right goes back past both cards, to arrive from the left.
fn crossed(diagram: &Diagram, link: &Link) -> Vec<i32> {
    let from = diagram.cards[diagram.ports[link.port].card].column;
    let to = diagram.cards[link.card].column;
    if to > from { (from + 1..to).collect() } else { (to..=from).rev().collect() }
}

/// `heights` has one for each column that is crossed, and then one for the arrival.
fn path(diagram: &Diagram, link: &Link, heights: &[f32]) -> Path {
    let port = &diagram.ports[link.port];
    let (from, to) = (&diagram.cards[port.card], &diagram.cards[link.card]);
    let start = from.rect.top() + port.y;
    let Some(&arrival) = heights.last() else {
        let row = link.row.map_or(to.rect, |row| to.row_rect(row));
        let (lane, end) =
            (to.rect.left() + port.lane.unwrap_or(0.0), row.top() + PART_HEIGHT / 2.0);
        let corners = [(row.left(), start), (lane, start), (lane, end), (row.left(), end)];
        return Path::new(corners.map(|(x, y)| (pos2(x, y), Bend::Straight)).into());
    };
    let is_forward = to.column > from.column;
    let turn = |side: f32| if is_forward { Bend::Across } else { Bend::Turn(side * CHANNEL / 2.0) };
    let mut points = vec![
        (pos2(from.rect.right(), start), Bend::Straight),
        (pos2(from.rect.right() + STRIP, start), Bend::Straight),
    ];
    for (step, (column, &y)) in crossed(diagram, link).into_iter().zip(heights).enumerate() {
        let (left, right) = (column as f32 * PITCH, column as f32 * PITCH + CARD_WIDTH + STRIP);
        let (near, far) = if is_forward { (left, right) } else { (right, left) };
        let bend = if step == 0 { turn(1.0) } else { Bend::Across };
        points.extend([(pos2(near, y), bend), (pos2(far, y), Bend::Straight)]);
    }
    // The last stretch is level, for the arrowhead.
    let tip = pos2(to.rect.left(), arrival);
    points.extend([(tip - egui::vec2(8.0, 0.0), turn(-1.0)), (tip, Bend::Straight)]);
    Path::new(points)
}
