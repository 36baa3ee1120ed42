//! Copies a mesh, moves it into place, checks it and bounds its cost, all in one pass. Each chunk is
//! processed in the window's own buffer, while it is still in the CPU cache.
//!
//! Computing each triangle's cost takes longer than all the rest. But most triangles of a large mesh
//! are tiny, and use neighbouring vertices. So this notes the bounding box of each block of
//! vertices, and charges a batch of triangles for the box around the few blocks that it uses. Only
//! the other batches are counted triangle by triangle.

use super::budget::{BATCH_SIZE, CostCounter, max, min};
use egui::{
    Pos2, Rect, Vec2,
    epaint::{Mesh, Vertex},
    pos2,
};
use std::io::{self, Read};
use tab_bridge::read_list;
use tab_protocol::frame::{self, check_indices};

/// A smaller mesh is usually text and widgets, whose triangles are too large for the boxes to help.
const MIN_VERTICES_FOR_BOXES: usize = 16_384;
/// The number of vertices that share a bounding box.
const BLOCK_SIZE: usize = 32;
/// The most blocks that a batch may use, and still be charged for their box.
const MAX_BLOCKS: usize = 4;
/// How far a batch's indices may lie before its first one.
const LOOK_BEHIND: u32 = 8;
/// The longest side of such a box, in points. A larger box would overstate the cost too much.
const MAX_BOX_SIDE: f32 = 24.0;
/// A chunk is about 240 KiB of whole blocks or whole batches.
const CHUNK_VERTICES: usize = 384 * BLOCK_SIZE;
const CHUNK_INDICES: usize = 320 * 3 * BATCH_SIZE;

/// Reads a mesh into the buffers of `mesh`, and moves it by `origin`, the tab's top left corner.
/// The counter that it returns has at least the cost that `budget::cost` gives.
pub fn read_mesh(
    blob: &mut impl Read,
    header: &frame::Mesh,
    origin: Pos2,
    clip: Rect,
    mesh: &mut Mesh,
) -> io::Result<CostCounter> {
    let Mesh { vertices, indices, .. } = mesh;
    let mut boxes = Vec::new();
    let offset = origin.to_vec2();
    read_list(blob, vertices, header.vertices, CHUNK_VERTICES, |chunk| {
        if header.vertices >= MIN_VERTICES_FOR_BOXES {
            boxes.extend(chunk.chunks_mut(BLOCK_SIZE).map(|block| move_block(block, offset)));
        } else {
            for vertex in chunk {
                vertex.pos += offset;
            }
        }
        Ok(())
    })?;
    let mut counter = CostCounter::new(clip);
    read_list(blob, indices, header.indices, CHUNK_INDICES, |chunk| {
        check_indices(chunk, vertices.len())
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
        for batch in chunk.as_chunks::<3>().0.chunks(BATCH_SIZE) {
            match small_box_around(batch.as_flattened(), &boxes) {
                Some(size) => counter.add_within(batch.len(), size),
                None => counter.add(batch, vertices),
            }
        }
        Ok(())
    })?;
    Ok(counter)
}

/// Moves the vertices, and returns their bounding box. It is infinite if a position is not finite.
fn move_block(block: &mut [Vertex], offset: Vec2) -> Rect {
    let mut bounds = Rect::NOTHING;
    // `min` and `max` can lose a NaN, but a sum keeps it.
    let mut sum = Vec2::ZERO;
    for Vertex { pos, .. } in block {
        *pos += offset;
        bounds = union(bounds, Rect { min: *pos, max: *pos });
        sum += pos.to_vec2();
    }
    if sum.is_finite() { bounds } else { Rect::EVERYTHING }
}

/// A quicker `Rect::union`.
fn union(a: Rect, b: Rect) -> Rect {
    Rect {
        min: pos2(min(a.min.x, b.min.x), min(a.min.y, b.min.y)),
        max: pos2(max(a.max.x, b.max.x), max(a.max.y, b.max.y)),
    }
}

/// The size of a box around the vertices of these checked indices, if a small one is quickly found.
fn small_box_around(indices: &[u32], boxes: &[Rect]) -> Option<Vec2> {
    let first_block = indices.first()?.saturating_sub(LOOK_BEHIND) as usize / BLOCK_SIZE;
    let boxes = boxes.get(first_block..)?;
    let first_index = (first_block * BLOCK_SIZE) as u32;
    // No offset is greater than the bitwise OR of them all, which is quicker to compute than their
    // maximum. An index before `first_index` wraps around, and makes it huge.
    let max_offset = indices.iter().fold(0, |bits, index| bits | index.wrapping_sub(first_index));
    let blocks = max_offset as usize / BLOCK_SIZE + 1;
    if blocks > MAX_BLOCKS {
        return None;
    }
    let size = boxes.iter().take(blocks).copied().reduce(union)?.size();
    if size.max_elem() <= MAX_BOX_SIDE { Some(size) } else { None }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::frames::budget;
    use egui::{Color32, Shape, epaint::Tessellator};

    const PANE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1200.0, 720.0));
    const ORIGIN: Pos2 = pos2(3.0, 32.0);

    /// A smooth line of 32,000 vertices, which takes several chunks.
    pub fn line() -> Mesh {
        let point =
            |at: u16| pos2(f32::from(at) / 8.0, 300.0 + 99.0 * (f32::from(at) / 400.0).sin());
        let line = Shape::line((0..8000).map(point).collect(), (2.0, Color32::RED));
        let mut mesh = Mesh::default();
        Tessellator::new(1.0, Default::default(), [1, 1], Vec::new())
            .tessellate_shape(line, &mut mesh);
        mesh
    }

    pub fn to_wire(mesh: &Mesh) -> (frame::Mesh, Vec<u8>) {
        let mut frame = frame::Frame::default();
        let primitive = egui::epaint::Primitive::Mesh(mesh.clone());
        let primitives = vec![egui::ClippedPrimitive { clip_rect: PANE, primitive }];
        let blob = tab_bridge::paint_to_wire(&mut frame, &mut Default::default(), primitives);
        (frame.meshes.remove(0), blob.pieces().concat())
    }

    /// Returns the mesh that was read, and its cost divided by the exact cost.
    fn read(sent: &Mesh) -> io::Result<(Mesh, f32)> {
        let (header, blob) = to_wire(sent);
        let mut mesh = line();
        let counter = read_mesh(&mut &blob[..], &header, ORIGIN, PANE, &mut mesh)?;
        let ratio = counter.total(2.0) / budget::cost(&mesh, PANE, 2.0);
        Ok((mesh, ratio))
    }

    #[test]
    fn a_mesh_arrives_whole_and_moved_and_its_cost_is_an_upper_bound() {
        let mut sent = line();
        let (mesh, ratio) = read(&sent).unwrap();
        sent.translate(ORIGIN.to_vec2());
        assert!(mesh == sent);
        assert!(ratio > 1.0 && ratio < 10.0, "{ratio}");
        assert!(read(&Mesh::default()).unwrap().0.is_empty());
    }

    #[test]
    fn a_small_mesh_is_moved_and_gets_its_exact_cost() {
        let mut sent = Mesh::default();
        sent.add_colored_rect(Rect::from_min_max(Pos2::ZERO, pos2(2.0, 2.0)), Color32::RED);
        let (mesh, ratio) = read(&sent).unwrap();
        sent.translate(ORIGIN.to_vec2());
        assert_eq!((mesh, ratio), (sent, 1.0));
    }

    #[test]
    fn an_index_beyond_the_vertices_is_refused_wherever_it_is() {
        let line = line();
        for at in [0, CHUNK_INDICES - 1, CHUNK_INDICES, line.indices.len() - 1] {
            for index in [line.vertices.len() as u32, u32::MAX] {
                let mut sent = line.clone();
                sent.indices[at] = index;
                assert_eq!(read(&sent).unwrap_err().kind(), io::ErrorKind::InvalidData);
            }
        }
    }

    #[test]
    fn no_large_triangle_hides_among_tiny_ones() {
        let dot = Vertex { pos: pos2(500.0, 300.0), ..Vertex::default() };
        let far = [pos2(0.0, 0.0), pos2(f32::NAN, f32::NAN), pos2(f32::INFINITY, f32::MAX)];
        for pos in far {
            for index in (0..10).flat_map(|block| [0, 31].map(|at| block * BLOCK_SIZE + at)) {
                let mut sent =
                    Mesh { vertices: vec![dot; MIN_VERTICES_FOR_BOXES], ..Mesh::default() };
                sent.vertices[index].pos = pos;
                sent.vertices[101].pos.x += 1.0;
                sent.indices = [100, 100, 100].repeat(BATCH_SIZE - 1);
                sent.indices.extend([100, 101, index as u32]);
                let (_, ratio) = read(&sent).unwrap();
                assert!(ratio >= 1.0, "{pos} at {index} gives {ratio}");
            }
        }
    }
}
