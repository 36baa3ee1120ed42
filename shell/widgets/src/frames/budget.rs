//! Estimates the cost of painting a tab's frame, and limits it so that no tab can stall the window.
//!
//! Costs are in pixels filled. The weights are those of Mesa's software renderer, which can take
//! minutes to paint a frame that is within all of the protocol's limits.

use egui::{
    Pos2, Rect, Vec2,
    epaint::{Mesh, Vertex},
};

/// About half a second of software rendering on two cores, for all the window's tabs together.
const WINDOW_BUDGET: f32 = 100e6;
/// A graphics card is at least this much quicker.
const GPU_SPEEDUP: f32 = 25.0;
const MESH_COST: f32 = 1500.0;
const TRIANGLE_COST: f32 = 40.0;
/// The cost per pixel of a triangle's length. A thin triangle touches far more pixels than it
/// covers.
const LENGTH_COST: f32 = 2.5;

/// The number of triangles whose costs are computed together.
pub const BATCH_SIZE: usize = 64;

/// The painting load of a set of tabs.
#[derive(Clone, Copy, Default)]
pub struct PaintLoad {
    pub tabs: usize,
    /// The sum of the tabs' costs.
    pub cost: f32,
}

/// Where a frame will be painted, and the facts that determine its budget.
#[derive(Clone, Copy)]
pub struct PaintTarget {
    /// The tab's corner in the window.
    pub origin: Pos2,
    /// The load of the other tabs on screen.
    pub others: PaintLoad,
    pub has_graphics_card: bool,
}

impl PaintTarget {
    pub const WHOLE_WINDOW: Self = Self {
        origin: Pos2::ZERO,
        others: PaintLoad { tabs: 0, cost: 0.0 },
        has_graphics_card: false,
    };

    pub(super) fn budget(&self) -> f32 {
        let factor = if self.has_graphics_card { GPU_SPEEDUP } else { 1.0 };
        let total = WINDOW_BUDGET * factor;
        // A tab gets what the other tabs leave, but never less than an equal share.
        (total - self.others.cost).max(total / (self.others.tabs + 1) as f32)
    }
}

/// Estimates the cost of painting `mesh`. Its indices must already have been validated.
pub fn cost(mesh: &Mesh, clip: Rect, pixels_per_point: f32) -> f32 {
    let mut counter = CostCounter::new(clip);
    for batch in mesh.indices.as_chunks::<3>().0.chunks(BATCH_SIZE) {
        counter.add(batch, &mesh.vertices);
    }
    counter.total(pixels_per_point)
}

/// Unlike `f32::min`, this compiles to one instruction. It returns `b` if either value is NaN.
pub fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The counterpart of [`min`].
pub fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Adds up the cost of one mesh, a batch of triangles at a time.
pub struct CostCounter {
    clip: Rect,
    triangles: usize,
    areas: [f32; BATCH_SIZE],
    lengths: [f32; BATCH_SIZE],
}

impl CostCounter {
    pub fn new(clip: Rect) -> Self {
        Self { clip, triangles: 0, areas: [0.0; BATCH_SIZE], lengths: [0.0; BATCH_SIZE] }
    }

    /// Adds at most [`BATCH_SIZE`] triangles, whose indices must already have been validated.
    pub fn add(&mut self, batch: &[[u32; 3]], vertices: &[Vertex]) {
        self.triangles += batch.len();
        let clip = self.clip;
        let extent = |[a, b, c]: [f32; 3], from: f32, to: f32| {
            max(min(max(max(a, b), c), to) - max(min(min(a, b), c), from), 0.0)
        };
        // With one array per coordinate, the second loop compiles to vector instructions. An unused
        // slot holds a point, which costs nothing.
        let mut xs = [[0.0; BATCH_SIZE]; 3];
        let mut ys = [[0.0; BATCH_SIZE]; 3];
        for (slot, triangle) in batch.iter().enumerate() {
            for (corner, index) in triangle.iter().enumerate() {
                [xs[corner][slot], ys[corner][slot]] = vertices[*index as usize].pos.into();
            }
        }
        for slot in 0..BATCH_SIZE {
            let corners =
                |axis: &[[f32; BATCH_SIZE]; 3]| [axis[0][slot], axis[1][slot], axis[2][slot]];
            let [ax, bx, cx] = corners(&xs);
            let [ay, by, cy] = corners(&ys);
            let width = extent([ax, bx, cx], clip.min.x, clip.max.x);
            let height = extent([ay, by, cy], clip.min.y, clip.max.y);
            let whole = ((bx - ax) * (cy - ay) - (cx - ax) * (by - ay)).abs() / 2.0;
            self.areas[slot] += min(whole, width * height);
            self.lengths[slot] += if width * height > 0.0 { max(width, height) } else { 0.0 };
        }
    }

    /// Adds `count` triangles that all lie in a box of this size, each at the highest cost that
    /// such a triangle can have.
    pub fn add_within(&mut self, count: usize, size: Vec2) {
        let slot = self.triangles / BATCH_SIZE % BATCH_SIZE;
        self.triangles += count;
        self.areas[slot] += count as f32 * size.x * size.y / 2.0;
        self.lengths[slot] += count as f32 * size.max_elem();
    }

    pub fn total(&self, pixels_per_point: f32) -> f32 {
        let area: f32 = self.areas.iter().sum();
        let length: f32 = self.lengths.iter().sum();
        let painted = (area * pixels_per_point + LENGTH_COST * length) * pixels_per_point;
        MESH_COST + TRIANGLE_COST * self.triangles as f32 + painted
    }
}

/// Returns the indices of the most expensive meshes, which must be left out for the rest to fit.
pub fn meshes_over_budget(costs: &[f32], budget: f32) -> Vec<usize> {
    let mut total: f64 = costs.iter().copied().map(f64::from).sum();
    if total <= budget.into() {
        return Vec::new();
    }
    let mut cheapest_first = Vec::from_iter(0..costs.len());
    cheapest_first.sort_by(|a, b| costs[*a].total_cmp(&costs[*b]));
    total = 0.0;
    cheapest_first.retain(|index| {
        total += f64::from(costs[*index]);
        total > budget.into()
    });
    cheapest_first
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::{
        Color32, Stroke,
        epaint::{Tessellator, Vertex},
        pos2,
    };

    const PANE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1200.0, 720.0));

    fn repeated(corners: [Pos2; 3], times: usize) -> Mesh {
        let vertices = corners.map(|pos| Vertex { pos, ..Vertex::default() }).into();
        Mesh { vertices, indices: [0, 1, 2].repeat(times), ..Mesh::default() }
    }

    fn fits(mesh: &Mesh, cost_of_another: f32) -> bool {
        cost(mesh, PANE, 1.0)
            <= PaintTarget {
                others: PaintLoad { tabs: 1, cost: cost_of_another },
                ..PaintTarget::WHOLE_WINDOW
            }
            .budget()
    }

    #[test]
    fn a_plot_of_200_000_vertices_fits_beside_an_ordinary_page() {
        let point = |index: u32| {
            let x = index as f32 / 50_000.0;
            let noise = (index.wrapping_mul(2_654_435_761) >> 26) as f32;
            pos2(1200.0 * x, 330.0 + 280.0 * (40.0 * x).sin() + noise)
        };
        let line =
            egui::Shape::line((0..50_000).map(point).collect(), Stroke::new(2.0, Color32::RED));
        let mut mesh = Mesh::default();
        Tessellator::new(1.0, Default::default(), [1, 1], Vec::new())
            .tessellate_shape(line, &mut mesh);
        assert!(mesh.vertices.len() >= 200_000 && fits(&mesh, 5e6));
    }

    #[test]
    fn many_large_thin_tiny_or_infinite_triangles_do_not_fit() {
        let cases = [
            ([Pos2::ZERO, pos2(2000.0, 0.0), pos2(0.0, 2000.0)], 2000),
            ([Pos2::ZERO, pos2(1200.0, 720.0), pos2(1200.0, 720.01)], 200_000),
            ([Pos2::ZERO, pos2(1.0, 0.0), pos2(0.0, 1.0)], 8_000_000),
            ([Pos2::ZERO, pos2(f32::INFINITY, 0.0), pos2(0.0, f32::MAX)], 2000),
        ];
        for (corners, times) in cases {
            assert!(fits(&repeated(corners, 10), 0.0), "{corners:?}");
            assert!(!fits(&repeated(corners, times), 0.0), "{corners:?}");
        }
    }

    #[test]
    fn two_expensive_tabs_share_the_budget() {
        let layers = |times| repeated([Pos2::ZERO, pos2(4000.0, 0.0), pos2(0.0, 4000.0)], times);
        assert!(fits(&layers(80), 0.0) && !fits(&layers(80), 1e12) && fits(&layers(40), 1e12));
    }

    #[test]
    fn clipped_triangles_cost_no_pixels() {
        let far = [pos2(5000.0, 0.0), pos2(9000.0, 0.0), pos2(5000.0, 4000.0)];
        assert!(fits(&repeated(far, 100_000), 0.0));
    }

    #[test]
    fn only_the_most_expensive_meshes_are_left_out() {
        assert!(meshes_over_budget(&[1.0, 5.0, 4.0], 10.0).is_empty());
        assert_eq!(meshes_over_budget(&[1.0, 50.0, 4.0, 6.0, 2.0], 10.0), [3, 1]);
    }
}
