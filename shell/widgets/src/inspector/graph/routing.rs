//! Routes each link around the cards. A link bends only between columns, and crosses a column only
//! horizontally, in a gap between its cards. It therefore never overlaps a card or a label.

use super::{
    diagram::{CARD_WIDTH, Diagram, Link, PART_HEIGHT, PORT_LABEL_WIDTH},
    layout::{COLUMN_GAP, COLUMN_PITCH, spread},
    path::{Path, Segment},
};
use egui::{Rangef, pos2};
use std::collections::HashMap;

const CLEARANCE: f32 = 5.0;
/// The distance between parallel links, where there is enough space.
const SPACING: f32 = 9.0;
/// The space for links above the highest card and below the lowest.
const MARGIN: f32 = 60.0;

/// A range of heights through which links run horizontally. It is either a gap in a column or the
/// left side of a provider.
struct Passage {
    range: Rangef,
    crossings: Vec<Crossing>,
}

/// One link's passage through a [`Passage`], with its preferred height.
struct Crossing {
    link: usize,
    /// The index of this crossing among those of the link.
    step: usize,
    y: f32,
    /// Orders links with the same preferred height so that they cross each other least.
    tie_breaker: f32,
}

/// Sets the path of every link. The cards must have been positioned.
pub fn route_links(diagram: &mut Diagram) {
    let first_column = diagram.cards.iter().map(|card| card.column).min().unwrap_or(0);
    let mut columns = gaps(diagram, first_column);
    let mut arrivals = HashMap::new();
    let mut heights = vec![Vec::new(); diagram.links.len()];
    for (index, link) in diagram.links.iter().enumerate() {
        let port = &diagram.ports[link.port];
        if port.lane.is_some() {
            continue;
        }
        let mut add_crossing = |passage: &mut Passage, y, tie_breaker| {
            passage.crossings.push(Crossing {
                link: index,
                step: heights[index].len(),
                y,
                tie_breaker,
            });
            heights[index].push(y);
        };
        let arrival = arrival_range(diagram, link);
        let mut y = diagram.cards[port.card].rect.top() + port.y;
        for column in crossed_columns(diagram, link) {
            let gaps = &mut columns[(column - first_column) as usize];
            let (gap, next) = nearest_gap(gaps, y, arrival.center());
            add_crossing(&mut gaps[gap], next, y + arrival.center());
            y = next;
        }
        let unused = Passage { range: arrival, crossings: Vec::new() };
        add_crossing(arrivals.entry((link.card, link.row)).or_insert(unused), arrival.center(), y);
    }
    for Passage { range, mut crossings } in
        columns.into_iter().flatten().chain(arrivals.into_values())
    {
        crossings.sort_by(|a, b| a.y.total_cmp(&b.y).then(a.tie_breaker.total_cmp(&b.tie_breaker)));
        let size = SPACING.min(range.span() / crossings.len() as f32);
        let preferences: Vec<_> = crossings.iter().map(|crossing| (crossing.y, size)).collect();
        for (crossing, y) in crossings.iter().zip(spread(&preferences, range)) {
            heights[crossing.link][crossing.step] = y;
        }
    }
    for (index, heights) in heights.iter().enumerate() {
        diagram.links[index].path = path(diagram, &diagram.links[index], heights);
    }
}

/// For each column, its gaps from top to bottom.
fn gaps(diagram: &Diagram, first_column: i32) -> Vec<Vec<Passage>> {
    let mut columns = Vec::<Vec<Rangef>>::new();
    let mut all = egui::Rect::NOTHING;
    for card in &diagram.cards {
        let index = (card.column - first_column) as usize;
        columns.resize_with(columns.len().max(index + 1), Vec::new);
        columns[index].push(card.rect.y_range().expand(CLEARANCE));
        all = all.union(card.rect.expand(MARGIN));
    }
    let between = |mut cards: Vec<Rangef>| {
        cards.sort_by(|a, b| a.min.total_cmp(&b.min));
        let starts = [all.top()].into_iter().chain(cards.iter().map(|card| card.max));
        let ends = cards.iter().map(|card| card.min).chain([all.bottom()]);
        let gap = |(start, end)| Passage { range: Rangef::new(start, end), crossings: Vec::new() };
        starts.zip(ends).map(gap).collect()
    };
    columns.into_iter().map(between).collect()
}

/// Returns the gap, and the height in it, that makes the smallest detour on the way from `from` to
/// `to`.
fn nearest_gap(gaps: &[Passage], from: f32, to: f32) -> (usize, f32) {
    let below = gaps.partition_point(|gap| gap.range.max < from);
    let around = below.saturating_sub(1)..(below + 1).min(gaps.len());
    let detour = |y: f32| 1.1 * (y - from).abs() + (to - y).abs();
    let choices = around.map(|index| (index, gaps[index].range.clamp(from)));
    choices.min_by(|a, b| detour(a.1).total_cmp(&detour(b.1))).unwrap_or((0, from))
}

/// The range of heights at which links may arrive at the provider's left side.
fn arrival_range(diagram: &Diagram, link: &Link) -> Rangef {
    let card = &diagram.cards[link.card];
    match link.row {
        Some(row) => card.row_rect(row).y_range().shrink(2.0),
        None => card.rect.y_range().shrink(6.0),
    }
}

/// The columns that a link crosses, in order. If the provider is not to the right, the link goes
/// back past both cards so that it arrives from the left.
fn crossed_columns(diagram: &Diagram, link: &Link) -> Vec<i32> {
    let from = diagram.cards[diagram.ports[link.port].card].column;
    let to = diagram.cards[link.card].column;
    if to > from { (from + 1..to).collect() } else { (to..=from).rev().collect() }
}

/// Builds a link's path. `heights` has an entry for each crossed column, and then one for the
/// arrival. It is empty for a link within one card.
fn path(diagram: &Diagram, link: &Link, heights: &[f32]) -> Path {
    let port = &diagram.ports[link.port];
    let from = &diagram.cards[port.card];
    let to = &diagram.cards[link.card];
    let start = from.rect.top() + port.y;
    let Some(&arrival) = heights.last() else {
        let row = link.row.map_or(to.rect, |row| to.row_rect(row));
        let lane = to.rect.left() + port.lane.unwrap_or(0.0);
        let end = row.top() + PART_HEIGHT / 2.0;
        let corners = [(row.left(), start), (lane, start), (lane, end), (row.left(), end)];
        return Path::new(corners.map(|(x, y)| (pos2(x, y), Segment::Straight)).into());
    };
    let is_forward = to.column > from.column;
    let turn = |side: f32| {
        if is_forward { Segment::SCurve } else { Segment::UTurn(side * COLUMN_GAP / 2.0) }
    };
    let mut points = vec![
        (pos2(from.rect.right(), start), Segment::Straight),
        (pos2(from.rect.right() + PORT_LABEL_WIDTH, start), Segment::Straight),
    ];
    for (step, (column, &y)) in crossed_columns(diagram, link).into_iter().zip(heights).enumerate()
    {
        let left = column as f32 * COLUMN_PITCH;
        let right = column as f32 * COLUMN_PITCH + CARD_WIDTH + PORT_LABEL_WIDTH;
        let (near, far) = if is_forward { (left, right) } else { (right, left) };
        let segment = if step == 0 { turn(1.0) } else { Segment::SCurve };
        points.extend([(pos2(near, y), segment), (pos2(far, y), Segment::Straight)]);
    }
    // The last segment is horizontal, so that the arrowhead lines up with it.
    let tip = pos2(to.rect.left(), arrival);
    points.extend([(tip - egui::vec2(8.0, 0.0), turn(-1.0)), (tip, Segment::Straight)]);
    Path::new(points)
}
