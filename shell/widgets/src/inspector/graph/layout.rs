//! Arranges the cards in columns, with importers to the left of their providers.
//!
//! Existing crates for layered layout start from scratch each time. This layout is incremental: a
//! card keeps its position, and a new card goes where there is space.

use super::diagram::{CARD_WIDTH, Card, Diagram, PORT_LABEL_WIDTH};
use egui::{Rangef, Rect, pos2};
use std::collections::{BTreeMap, HashMap};

/// The space between one column's labels and the next column's cards. Only links run there.
pub const COLUMN_GAP: f32 = 72.0;
/// The distance from the left edge of one column to that of the next.
pub const COLUMN_PITCH: f32 = CARD_WIDTH + PORT_LABEL_WIDTH + COLUMN_GAP;
/// The gap between cards, which is large enough for a card to gain a port without moving the card
/// below.
const CARD_GAP: f32 = 46.0;
const MIN_CARD_GAP: f32 = 16.0;

/// The remembered column and top of each card, by name. A card that is pushed down returns to its
/// remembered position when it can.
#[derive(Default)]
pub struct GraphLayout(HashMap<String, (i32, f32)>);

/// How [`GraphLayout::arrange`] positioned the cards.
#[derive(PartialEq)]
pub enum Arrangement {
    /// Most of the cards were new, so all were laid out from scratch.
    New,
    /// The known cards kept their positions.
    Incremental,
}

/// For each card, the other cards that it imports from, and the cards that import from it.
struct Neighbours {
    providers: Vec<Vec<usize>>,
    importers: Vec<Vec<usize>>,
}

impl GraphLayout {
    /// Sets the position of every card.
    pub fn arrange(&mut self, diagram: &mut Diagram) -> Arrangement {
        let neighbours = Neighbours::of(diagram);
        let cards = &mut diagram.cards[..];
        let (mut placed, new): (Vec<_>, Vec<_>) =
            (0..cards.len()).partition(|&index| self.0.contains_key(&cards[index].name));
        let is_new_layout = new.len() > placed.len();
        if is_new_layout {
            self.0.clear();
            arrange_from_scratch(cards, &neighbours);
        } else {
            placed.sort_by(|&a, &b| self.0[&cards[a].name].1.total_cmp(&self.0[&cards[b].name].1));
            let mut column_bottoms = HashMap::new();
            for &index in &placed {
                let (column, top) = self.0[&cards[index].name];
                let column_bottom = column_bottoms.entry(column).or_insert(top);
                set_position(&mut cards[index], column, top.max(*column_bottom));
                *column_bottom = cards[index].rect.bottom() + MIN_CARD_GAP;
            }
            for index in new {
                insert(cards, index, &placed, &neighbours);
                placed.push(index);
            }
        }
        let position = |card: &Card| self.0.get(&card.name).copied();
        let positions = cards.iter().map(|card| {
            (card.name.clone(), position(card).unwrap_or((card.column, card.rect.top())))
        });
        self.0 = positions.collect();
        if is_new_layout { Arrangement::New } else { Arrangement::Incremental }
    }
}

impl Neighbours {
    fn of(diagram: &Diagram) -> Self {
        let mut pairs: Vec<_> =
            diagram.links.iter().map(|link| (diagram.ports[link.port].card, link.card)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let none = vec![Vec::new(); diagram.cards.len()];
        let mut neighbours = Self { providers: none.clone(), importers: none };
        for (from, to) in pairs.into_iter().filter(|(from, to)| from != to) {
            neighbours.providers[from].push(to);
            neighbours.importers[to].push(from);
        }
        neighbours
    }

    fn all(&self, card: usize) -> impl Iterator<Item = usize> {
        self.providers[card].iter().chain(&self.importers[card]).copied()
    }
}

fn set_position(card: &mut Card, column: i32, top: f32) {
    card.column = column;
    card.rect =
        Rect::from_min_size(pos2(column as f32 * COLUMN_PITCH, top.round()), card.rect.size());
}

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    if count > 0.0 { Some(sum / count) } else { None }
}

/// Positions one new card in a free space near its importers and providers.
fn insert(cards: &mut [Card], new: usize, placed: &[usize], neighbours: &Neighbours) {
    let known = |list: &[usize]| -> Vec<_> {
        list.iter().filter(|index| placed.contains(index)).map(|&index| &cards[index]).collect()
    };
    let importers = known(&neighbours.importers[new]);
    let providers = known(&neighbours.providers[new]);
    let after = importers.iter().map(|card| card.column + 1).max();
    let before = providers.iter().map(|card| card.column - 1).min();
    let column = after.or(before).unwrap_or(0);
    let height = cards[new].rect.height();
    let center = mean(importers.iter().chain(&providers).map(|card| card.rect.center().y));
    let preferred = center.unwrap_or(0.0) - height / 2.0;
    let others = placed.iter().map(|&index| &cards[index]).filter(|card| card.column == column);
    let blocked: Vec<_> = others
        .map(|card| Rangef::new(card.rect.top() - CARD_GAP - height, card.rect.bottom() + CARD_GAP))
        .collect();
    let tops = blocked.iter().flat_map(|range| [range.min, range.max]).chain([preferred]);
    let free = tops.filter(|top| !blocked.iter().any(|range| range.min < *top && *top < range.max));
    let top = free.min_by(|a, b| (a - preferred).abs().total_cmp(&(b - preferred).abs()));
    set_position(&mut cards[new], column, top.unwrap_or(preferred));
}

fn arrange_from_scratch(cards: &mut [Card], neighbours: &Neighbours) {
    const SWEEPS: usize = 6;
    // A tall layer wraps into further columns, at a height that gives a large graph roughly the
    // shape of a screen.
    let slot_height = |card: &Card| card.rect.height() + CARD_GAP;
    let max_column_height =
        (cards.iter().map(slot_height).sum::<f32>() * COLUMN_PITCH).sqrt().max(400.0);
    let mut by_layer = BTreeMap::<_, Vec<usize>>::new();
    for (index, layer) in layers(neighbours).into_iter().enumerate() {
        by_layer.entry(layer).or_default().push(index);
    }
    let mut columns = Vec::<Vec<usize>>::new();
    for layer in by_layer.into_values() {
        let mut top = f32::INFINITY;
        for index in layer {
            if top + slot_height(&cards[index]) > max_column_height {
                columns.push(Vec::new());
                top = 0.0;
            }
            let column = columns.len() - 1;
            columns[column].push(index);
            set_position(&mut cards[index], column as i32, top);
            top += slot_height(&cards[index]);
        }
    }
    // Move each card towards its neighbours, which shortens links and removes crossings.
    for column in (0..SWEEPS).flat_map(|_| columns.iter().chain(columns.iter().rev())) {
        let preferred = |&index: &usize| {
            let center = mean(neighbours.all(index).map(|other| cards[other].rect.center().y));
            (center.unwrap_or(cards[index].rect.center().y), index)
        };
        let mut preferences: Vec<_> = column.iter().map(preferred).collect();
        preferences.sort_by(|a, b| a.0.total_cmp(&b.0));
        let sized = preferences.iter().map(|&(center, index)| (center, slot_height(&cards[index])));
        let centers = spread(&sized.collect::<Vec<_>>(), Rangef::new(0.0, max_column_height));
        for ((_, index), center) in preferences.into_iter().zip(centers) {
            let card = &mut cards[index];
            set_position(card, card.column, center - card.rect.height() / 2.0);
        }
    }
}

/// Orders the cards so that few links point backwards, with the greedy heuristic of Eades, Lin and
/// Smyth.
fn order(Neighbours { providers, importers }: &Neighbours) -> Vec<usize> {
    let counts =
        |lists: &[Vec<usize>]| Vec::from_iter(lists.iter().map(|list| list.len() as isize));
    let mut out_degree = counts(providers);
    let mut in_degree = counts(importers);
    let mut front = Vec::new();
    let mut back = Vec::new();
    let mut remaining = Vec::from_iter(0..out_degree.len());
    while let Some(next) = (0..remaining.len()).max_by_key(|&index| {
        let card = remaining[index];
        (
            in_degree[card] == 0,
            out_degree[card] == 0,
            out_degree[card] - in_degree[card],
            std::cmp::Reverse(card),
        )
    }) {
        let card = remaining.swap_remove(next);
        if in_degree[card] > 0 && out_degree[card] == 0 {
            back.push(card)
        } else {
            front.push(card)
        }
        for &provider in &providers[card] {
            in_degree[provider] -= 1;
        }
        for &importer in &importers[card] {
            out_degree[importer] -= 1;
        }
    }
    front.extend(back.into_iter().rev());
    front
}

/// Assigns each card a layer: the length of the longest path to it over the links that point
/// forwards.
fn layers(neighbours: &Neighbours) -> Vec<usize> {
    let Neighbours { providers, importers } = neighbours;
    let order = order(neighbours);
    let mut layers = vec![0; providers.len()];
    let mut done = vec![false; providers.len()];
    for &card in &order {
        done[card] = true;
        for &provider in providers[card].iter().filter(|&&provider| !done[provider]) {
            layers[provider] = layers[provider].max(layers[card] + 1);
        }
    }
    // Move a card next to its providers if that shortens more links than it lengthens.
    for card in
        order.into_iter().rev().filter(|&index| importers[index].len() < providers[index].len())
    {
        let later = providers[card]
            .iter()
            .map(|&index| layers[index])
            .filter(|layer| *layer > layers[card]);
        if let Some(nearest) = later.min() {
            layers[card] = nearest - 1;
        }
    }
    layers
}

/// Takes each item's preferred centre and its size. Returns the nearest centres that keep the items
/// in order and free of overlaps. Items that do not fit in `within` overflow its end.
pub fn spread(items: &[(f32, f32)], within: Rangef) -> Vec<f32> {
    // A run is a group of adjacent items that move together. It holds the sum of their preferred
    // shifts, and their count.
    let mut runs = Vec::<(f32, usize)>::new();
    let mut packed = Vec::new();
    let mut total = 0.0;
    for (preferred, size) in items {
        packed.push(total + size / 2.0);
        let mut run = (preferred - total - size / 2.0, 1);
        while let Some((sum, count)) =
            runs.pop_if(|(sum, count)| *sum / *count as f32 > run.0 / run.1 as f32)
        {
            run = (run.0 + sum, run.1 + count);
        }
        runs.push(run);
        total += size;
    }
    let shifts = runs.into_iter().flat_map(|(sum, count)| {
        std::iter::repeat_n((sum / count as f32).min(within.max - total).max(within.min), count)
    });
    shifts.zip(packed).map(|(shift, center)| shift + center).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_move_no_further_than_they_must() {
        let items = [(0.0, 10.0), (50.0, 10.0), (50.0, 10.0), (99.0, 10.0)];
        assert_eq!(spread(&items, Rangef::EVERYTHING), [0.0, 45.0, 55.0, 99.0]);
        assert_eq!(spread(&items, Rangef::new(0.0, 100.0)), [5.0, 45.0, 55.0, 95.0]);
    }

    #[test]
    fn a_cycle_is_broken_at_one_link() {
        let providers = vec![vec![1], vec![2], vec![1, 3], vec![]];
        let importers = vec![vec![], vec![0, 2], vec![1], vec![2]];
        assert_eq!(layers(&Neighbours { providers, importers }), [0, 1, 2, 3]);
    }
}
