//! The line that a link takes.

use egui::{Pos2, Rect, vec2};

#[derive(Clone, Copy)]
pub enum Bend {
    Straight,
    /// Level at both ends.
    Across,
    /// Out to the side by this much at most, and back.
    Turn(f32),
}

/// Each point, with how the line gets there from the one before.
#[derive(Default)]
pub struct Path(pub Vec<(Pos2, Bend)>);

impl Path {
    pub fn end(&self) -> Pos2 {
        self.0.last().map_or(Pos2::ZERO, |(point, _)| *point)
    }

    pub fn bounds(&self) -> Rect {
        self.hops().map(|hop| Rect::from_points(&hop)).fold(Rect::NOTHING, Rect::union)
    }

    /// With this many pieces to each curve.
    pub fn points(&self, pieces: usize) -> Vec<Pos2> {
        let mut points = Vec::from_iter(self.0.first().map(|(start, _)| *start));
        for hop in self.hops() {
            let pieces = if hop[0] == hop[1] || hop[0].y == hop[3].y { 1 } else { pieces };
            points.extend((1..=pieces).map(|piece| along(hop, piece as f32 / pieces as f32)));
        }
        points
    }

    /// How far away the point is, if that is within `reach`.
    pub fn distance_to(&self, point: Pos2, reach: f32) -> Option<f32> {
        const PIECES: usize = 12;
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
        self.0.windows(2).map(|pair| {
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
