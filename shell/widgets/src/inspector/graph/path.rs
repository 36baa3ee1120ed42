//! The line that a link takes.

use egui::{Pos2, Rect, vec2};

/// To each curve.
const PIECES: usize = 14;

#[derive(Clone, Copy)]
pub enum Bend {
    Straight,
    /// Level at both ends.
    Across,
    /// Out to the side by this much at most, and back.
    Turn(f32),
}

pub struct Path {
    /// Each point, with how the line gets there from the one before.
    stops: Vec<(Pos2, Bend)>,
    pub bounds: Rect,
}

impl Path {
    pub fn new(stops: Vec<(Pos2, Bend)>) -> Self {
        let mut bounds = Rect::NOTHING;
        for &(point, bend) in &stops {
            bounds.extend_with(point);
            if let Bend::Turn(side) = bend {
                bounds.extend_with_x(point.x + side);
            }
        }
        Self { stops, bounds }
    }

    pub fn end(&self) -> Pos2 {
        self.stops.last().map_or(Pos2::ZERO, |(point, _)| *point)
    }

    /// Straight from stop to stop, and only from where it enters `view` to where it last leaves.
    pub fn sketch(&self, view: Rect) -> Vec<Pos2> {
        let is_seen =
            |pair: &[(Pos2, Bend)]| view.intersects(Rect::from_two_pos(pair[0].0, pair[1].0));
        let Some(first) = self.stops.windows(2).position(is_seen) else { return Vec::new() };
        let last = self.stops.windows(2).rposition(is_seen).unwrap_or(first);
        self.stops[first..last + 2].iter().map(|(point, _)| *point).collect()
    }

    pub fn points(&self) -> Vec<Pos2> {
        let mut points = Vec::from_iter(self.stops.first().map(|(start, _)| *start));
        for hop in self.hops() {
            let pieces = if hop[0] == hop[1] || hop[0].y == hop[3].y { 1 } else { PIECES };
            points.extend((1..=pieces).map(|piece| along(hop, piece as f32 / pieces as f32)));
        }
        points
    }

    /// How far away the point is, if that is within `reach`.
    pub fn distance_to(&self, point: Pos2, reach: f32) -> Option<f32> {
        if !self.bounds.expand(reach).contains(point) {
            return None;
        }
        let near = self.hops().filter(|hop| Rect::from_points(hop).expand(reach).contains(point));
        let distances = near.flat_map(|hop| {
            (0..PIECES).map(move |piece| {
                let [a, b] = [piece, piece + 1].map(|at| along(hop, at as f32 / PIECES as f32));
                let share = (point - a).dot(b - a) / (b - a).length_sq().max(1e-6);
                point.distance(a.lerp(b, share.clamp(0.0, 1.0)))
            })
        });
        distances.reduce(f32::min).filter(|distance| *distance <= reach)
    }

    /// As cubic Bézier curves, each of which stays within its four points.
    fn hops(&self) -> impl Iterator<Item = [Pos2; 4]> {
        self.stops.windows(2).map(|pair| {
            let ((from, _), (to, bend)) = (pair[0], pair[1]);
            let half = (to.x - from.x) / 2.0;
            let (out, back) = match bend {
                Bend::Straight => (0.0, 0.0),
                Bend::Across => (half, -half),
                Bend::Turn(side) => (side, side),
            };
            [from, from + vec2(out, 0.0), to + vec2(back, 0.0), to]
        })
    }
}

fn along([a, b, c, d]: [Pos2; 4], share: f32) -> Pos2 {
    let (ab, bc, cd) = (a.lerp(b, share), b.lerp(c, share), c.lerp(d, share));
    ab.lerp(bc, share).lerp(bc.lerp(cd, share), share)
}
