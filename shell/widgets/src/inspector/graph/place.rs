//! Puts the cards in columns, importers to the left of their providers.
//!
//! The layered-layout crates start from nothing each time. Here a card keeps its place, and a new
//! one goes where there is room.

use super::diagram::{CARD_WIDTH, Card, Diagram, STRIP};
use egui::{Rangef, Rect, pos2};
use std::collections::{BTreeMap, HashMap};

/// Between one column's names and the next column's cards. Only links run there.
pub const CHANNEL: f32 = 72.0;
pub const PITCH: f32 = CARD_WIDTH + STRIP + CHANNEL;
/// A card can gain a port before it pushes the one below.
const GAP: f32 = 46.0;
const LEAST_GAP: f32 = 16.0;

/// Each card's column and top, by name. A card that is pushed down returns there when it can.
#[derive(Default)]
pub struct Places(HashMap<String, (i32, f32)>);

/// For each card, the others that it imports from, and those that import from it.
struct Neighbours {
    providers: Vec<Vec<usize>>,
    importers: Vec<Vec<usize>>,
}

impl Places {
    /// Returns whether it started afresh, as it does when most of the cards are new.
    pub fn arrange(&mut self, diagram: &mut Diagram) -> bool {
        let (neighbours, cards) = (Neighbours::of(diagram), &mut diagram.cards[..]);
        let (mut placed, new): (Vec<_>, Vec<_>) =
            (0..cards.len()).partition(|&at| self.0.contains_key(&cards[at].name));
        let is_afresh = new.len() > placed.len();
        if is_afresh {
            self.0.clear();
            arrange_afresh(cards, &neighbours);
        } else {
            placed.sort_by(|&a, &b| self.0[&cards[a].name].1.total_cmp(&self.0[&cards[b].name].1));
            let mut floors = HashMap::new();
            for &at in &placed {
                let (column, top) = self.0[&cards[at].name];
                let floor = floors.entry(column).or_insert(top);
                put(&mut cards[at], column, top.max(*floor));
                *floor = cards[at].rect.bottom() + LEAST_GAP;
            }
            for at in new {
                insert(cards, at, &placed, &neighbours);
                placed.push(at);
            }
        }
        let place = |card: &Card| self.0.get(&card.name).copied();
        let places = cards
            .iter()
            .map(|card| (card.name.clone(), place(card).unwrap_or((card.column, card.rect.top()))));
        self.0 = places.collect();
        is_afresh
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

fn put(card: &mut Card, column: i32, top: f32) {
    card.column = column;
    card.rect = Rect::from_min_size(pos2(column as f32 * PITCH, top.round()), card.rect.size());
}

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Finds room for one more card, near those that it has to do with.
fn insert(cards: &mut [Card], new: usize, placed: &[usize], neighbours: &Neighbours) {
    let known = |list: &[usize]| -> Vec<_> {
        list.iter().filter(|at| placed.contains(at)).map(|&at| &cards[at]).collect()
    };
    let (importers, providers) =
        (known(&neighbours.importers[new]), known(&neighbours.providers[new]));
    let after = importers.iter().map(|card| card.column + 1).max();
    let before = providers.iter().map(|card| card.column - 1).min();
    let column = after.or(before).unwrap_or(0);
    let height = cards[new].rect.height();
    let middle = mean(importers.iter().chain(&providers).map(|card| card.rect.center().y));
    let wish = middle.unwrap_or(0.0) - height / 2.0;
    let others = placed.iter().map(|&at| &cards[at]).filter(|card| card.column == column);
    let barred: Vec<_> = others
        .map(|card| Rangef::new(card.rect.top() - GAP - height, card.rect.bottom() + GAP))
        .collect();
    let tops = barred.iter().flat_map(|range| [range.min, range.max]).chain([wish]);
    let free = tops.filter(|top| !barred.iter().any(|range| range.min < *top && *top < range.max));
    let top = free.min_by(|a, b| (a - wish).abs().total_cmp(&(b - wish).abs()));
    put(&mut cards[new], column, top.unwrap_or(wish));
}

fn arrange_afresh(cards: &mut [Card], neighbours: &Neighbours) {
    const SWEEPS: usize = 6;
    // A tall layer wraps, at a height that gives a large graph about the shape of a screen.
    let room = |card: &Card| card.rect.height() + GAP;
    let tallest = (cards.iter().map(room).sum::<f32>() * PITCH).sqrt().max(400.0);
    let mut by_layer = BTreeMap::<_, Vec<usize>>::new();
    for (at, layer) in layers(neighbours).into_iter().enumerate() {
        by_layer.entry(layer).or_default().push(at);
    }
    let mut columns = Vec::<Vec<usize>>::new();
    for layer in by_layer.into_values() {
        let mut top = f32::INFINITY;
        for at in layer {
            if top + room(&cards[at]) > tallest {
                columns.push(Vec::new());
                top = 0.0;
            }
            let column = columns.len() - 1;
            columns[column].push(at);
            put(&mut cards[at], column as i32, top);
            top += room(&cards[at]);
        }
    }
    // Each card moves towards its neighbours, which shortens links and undoes crossings.
    for column in (0..SWEEPS).flat_map(|_| columns.iter().chain(columns.iter().rev())) {
        let wish = |&at: &usize| {
            let middle = mean(neighbours.all(at).map(|other| cards[other].rect.center().y));
            (middle.unwrap_or(cards[at].rect.center().y), at)
        };
        let mut wishes: Vec<_> = column.iter().map(wish).collect();
        wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let sized = wishes.iter().map(|&(middle, at)| (middle, room(&cards[at])));
        let middles = spread(&sized.collect::<Vec<_>>(), Rangef::new(0.0, tallest));
        for ((_, at), middle) in wishes.into_iter().zip(middles) {
            let card = &mut cards[at];
            put(card, card.column, middle - card.rect.height() / 2.0);
        }
    }
}

/// An order in which few links point backwards, by the greedy rule of Eades, Lin and Smyth.
fn order(Neighbours { providers, importers }: &Neighbours) -> Vec<usize> {
    let counts =
        |lists: &[Vec<usize>]| Vec::from_iter(lists.iter().map(|list| list.len() as isize));
    let (mut out, mut into) = (counts(providers), counts(importers));
    let (mut front, mut back, mut left) = (Vec::new(), Vec::new(), Vec::from_iter(0..out.len()));
    while let Some(next) = (0..left.len()).max_by_key(|&at| {
        let card = left[at];
        (into[card] == 0, out[card] == 0, out[card] - into[card], std::cmp::Reverse(card))
    }) {
        let card = left.swap_remove(next);
        if into[card] > 0 && out[card] == 0 {
            back.push(card)
        } else {
            front.push(card)
        }
        for &provider in &providers[card] {
            into[provider] -= 1;
        }
        for &importer in &importers[card] {
            out[importer] -= 1;
        }
    }
    front.extend(back.into_iter().rev());
    front
}

/// Longest paths, over the links that point forwards.
fn layers(neighbours: &Neighbours) -> Vec<usize> {
    let (Neighbours { providers, importers }, order) = (neighbours, order(neighbours));
    let (mut layers, mut done) = (vec![0; providers.len()], vec![false; providers.len()]);
    for &card in &order {
        done[card] = true;
        for &provider in providers[card].iter().filter(|&&provider| !done[provider]) {
            layers[provider] = layers[provider].max(layers[card] + 1);
        }
    }
    // A card moves up to its providers where that shortens more links than it lengthens.
    for card in order.into_iter().rev().filter(|&at| importers[at].len() < providers[at].len()) {
        let later = providers[card].iter().map(|&at| layers[at]).filter(|at| *at > layers[card]);
        layers[card] = later.min().map_or(layers[card], |nearest| nearest - 1);
    }
    layers
}

/// Takes each item's wished-for middle and its size, and returns the nearest middles that keep the
/// items apart and in order. What does not fit `within` runs over its end.
pub fn spread(items: &[(f32, f32)], within: Rangef) -> Vec<f32> {
    // Runs of items that touch, each with the sum of the shifts that they wish for, and their count.
    let (mut runs, mut packed, mut total) = (Vec::<(f32, usize)>::new(), Vec::new(), 0.0);
    for (wish, size) in items {
        packed.push(total + size / 2.0);
        let mut run = (wish - total - size / 2.0, 1);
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
    shifts.zip(packed).map(|(shift, middle)| shift + middle).collect()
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
    fn a_loop_is_cut_once() {
        let providers = vec![vec![1], vec![2], vec![1, 3], vec![]];
        let importers = vec![vec![], vec![0, 2], vec![1], vec![2]];
        assert_eq!(layers(&Neighbours { providers, importers }), [0, 1, 2, 3]);
    }
}
