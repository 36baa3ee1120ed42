//! The geometry of a link: a sequence of straight and curved segments.

use egui::{Pos2, Rect, vec2};

/// The number of straight lines that approximate one curve.
const LINES_PER_CURVE: usize = 14;

/// The shape of the line between two waypoints.
#[derive(Clone, Copy)]
pub enum Segment {
    Straight,
    /// A curve that is horizontal at both ends.
    SCurve,
    /// A curve that goes out sideways by at most this distance, and comes back.
    UTurn(f32),
}

/// The line of one link.
pub struct Path {
    /// Each waypoint, with the shape of the segment that leads to it.
    waypoints: Vec<(Pos2, Segment)>,
    pub bounds: Rect,
}

impl Path {
    pub fn new(waypoints: Vec<(Pos2, Segment)>) -> Self {
        let mut bounds = Rect::NOTHING;
        for &(point, segment) in &waypoints {
            bounds.extend_with(point);
            if let Segment::UTurn(side) = segment {
                bounds.extend_with_x(point.x + side);
            }
        }
        Self { waypoints, bounds }
    }

    pub fn end(&self) -> Pos2 {
        self.waypoints.last().map_or(Pos2::ZERO, |(point, _)| *point)
    }

    /// A cheap approximation with straight lines between the waypoints. It covers only the stretch
    /// from where the path first enters `view` to where it last leaves it.
    pub fn coarse_points(&self, view: Rect) -> Vec<Pos2> {
        let is_visible =
            |pair: &[(Pos2, Segment)]| view.intersects(Rect::from_two_pos(pair[0].0, pair[1].0));
        let Some(first) = self.waypoints.windows(2).position(is_visible) else { return Vec::new() };
        let last = self.waypoints.windows(2).rposition(is_visible).unwrap_or(first);
        self.waypoints[first..last + 2].iter().map(|(point, _)| *point).collect()
    }

    /// The whole path as a polyline.
    pub fn points(&self) -> Vec<Pos2> {
        let mut points = Vec::from_iter(self.waypoints.first().map(|(start, _)| *start));
        for curve in self.curves() {
            let pieces =
                if curve[0] == curve[1] || curve[0].y == curve[3].y { 1 } else { LINES_PER_CURVE };
            points.extend(
                (1..=pieces).map(|piece| bezier_point(curve, piece as f32 / pieces as f32)),
            );
        }
        points
    }

    /// The distance from the path to `point`, if it is at most `max_distance`.
    pub fn distance_to(&self, point: Pos2, max_distance: f32) -> Option<f32> {
        if !self.bounds.expand(max_distance).contains(point) {
            return None;
        }
        let near = self
            .curves()
            .filter(|curve| Rect::from_points(curve).expand(max_distance).contains(point));
        let distances = near.flat_map(|curve| {
            (0..LINES_PER_CURVE).map(move |piece| {
                let a = bezier_point(curve, piece as f32 / LINES_PER_CURVE as f32);
                let b = bezier_point(curve, (piece + 1) as f32 / LINES_PER_CURVE as f32);
                let fraction = (point - a).dot(b - a) / (b - a).length_sq().max(1e-6);
                point.distance(a.lerp(b, fraction.clamp(0.0, 1.0)))
            })
        });
        distances.reduce(f32::min).filter(|distance| *distance <= max_distance)
    }

    /// The segments as cubic Bézier curves. Each curve stays within the bounds of its four control
    /// points.
    fn curves(&self) -> impl Iterator<Item = [Pos2; 4]> {
        self.waypoints.windows(2).map(|pair| {
            let (from, _) = pair[0];
            let (to, segment) = pair[1];
            let half = (to.x - from.x) / 2.0;
            let (out, back) = match segment {
                Segment::Straight => (0.0, 0.0),
                Segment::SCurve => (half, -half),
                Segment::UTurn(side) => (side, side),
            };
            [from, from + vec2(out, 0.0), to + vec2(back, 0.0), to]
        })
    }
}

fn bezier_point([a, b, c, d]: [Pos2; 4], fraction: f32) -> Pos2 {
    let ab = a.lerp(b, fraction);
    let bc = b.lerp(c, fraction);
    let cd = c.lerp(d, fraction);
    ab.lerp(bc, fraction).lerp(bc.lerp(cd, fraction), fraction)
}
