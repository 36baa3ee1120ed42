//! Validates one tab's frames, and reads them directly into the buffers that the window paints
//! from.

use super::{
    budget::{self, PaintTarget},
    mesh_reader::read_mesh,
};
use egui::{ColorImage, Pos2, Rect, TextureOptions, epaint::Mesh};
use std::{
    io::{self, Read, Take},
    sync::Arc,
};
use tab_bridge::{read_image, rect_from_wire};
use tab_protocol::frame::{self, Frame, Validator};

/// One image may be waiting for its upload and one for the window, while a third is being read.
const IMAGE_POOL_SIZE: usize = 3;

/// A frame that has passed every check, with its images and meshes in egui's types.
pub struct DecodedFrame {
    pub frame: Frame,
    pub images: Vec<(Arc<ColorImage>, TextureOptions)>,
    pub meshes: Vec<Mesh>,
    /// The position of the tab's corner at the time of the request. The meshes are offset by it.
    pub origin: Pos2,
    /// Whether some meshes were emptied because painting them would have stalled the window.
    pub is_over_budget: bool,
    /// An upper bound for the cost of painting all of the meshes, including those that were emptied.
    pub cost: f32,
}

/// The parameters of a frame request that are needed to decode the response.
#[derive(Clone, Copy)]
pub(super) struct FrameGeometry {
    pub target: PaintTarget,
    pub size: egui::Vec2,
    pub pixels_per_point: f32,
    pub max_texture_side: usize,
}

#[derive(Default)]
pub(super) struct Decoder {
    validator: Validator,
    /// The most recent images. Their memory is reused once the window has released them, which
    /// saves an allocation per frame of a video.
    images: Vec<Arc<ColorImage>>,
}

impl Decoder {
    /// `meshes` are buffers to use again. An error of the kind `InvalidData` is the plugin's breach.
    pub fn decode(
        &mut self,
        frame: Frame,
        blob: &mut Take<impl Read>,
        geometry: FrameGeometry,
        mut meshes: Vec<Mesh>,
    ) -> io::Result<DecodedFrame> {
        let checked = self.validator.check(&frame, blob.limit(), geometry.max_texture_side);
        checked.map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
        let images = self.read_images(&frame, blob)?;

        let origin = geometry.target.origin;
        let visible = |header: &frame::Mesh| {
            rect_from_wire(header.clip, origin)
                .intersect(Rect::from_min_size(origin, geometry.size))
        };
        let mut costs = Vec::with_capacity(frame.meshes.len());
        meshes.resize_with(frame.meshes.len(), Mesh::default);
        for (mesh, header) in meshes.iter_mut().zip(&frame.meshes) {
            let counter = read_mesh(blob, header, origin, visible(header), mesh)?;
            costs.push(counter.total(geometry.pixels_per_point));
        }
        let budget = geometry.target.budget();
        // Those costs are upper bounds. Only the exact costs may cause a mesh to be left out.
        if costs.iter().sum::<f32>() > budget {
            for ((cost, mesh), header) in costs.iter_mut().zip(&meshes).zip(&frame.meshes) {
                *cost = budget::cost(mesh, visible(header), geometry.pixels_per_point);
            }
        }
        let meshes_over_budget = budget::meshes_over_budget(&costs, budget);
        for &index in &meshes_over_budget {
            meshes[index] = Mesh::default();
        }
        Ok(DecodedFrame {
            frame,
            images,
            meshes,
            origin,
            is_over_budget: !meshes_over_budget.is_empty(),
            cost: costs.iter().sum(),
        })
    }

    fn read_images(
        &mut self,
        frame: &Frame,
        blob: &mut Take<impl Read>,
    ) -> io::Result<Vec<(Arc<ColorImage>, TextureOptions)>> {
        let mut images = Vec::with_capacity(frame.textures.len());
        for update in &frame.textures {
            let is_free = |image: &Arc<ColorImage>| {
                image.size == update.size && Arc::strong_count(image) == 1
            };
            // The most recent image is the most likely to be in the CPU cache.
            let mut image = match self.images.iter().rposition(is_free) {
                Some(index) => self.images.remove(index),
                None => Arc::default(),
            };
            let options = read_image(blob, update, Arc::make_mut(&mut image))?;
            if self.images.len() == IMAGE_POOL_SIZE {
                self.images.remove(0);
            }
            self.images.push(image.clone());
            images.push((image, options));
        }
        if frame.textures.is_empty() || frame.repaint_after_ms.is_none() {
            self.images.clear();
        }
        Ok(images)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frames::{
        PaintLoad,
        mesh_reader::tests::{line, to_wire},
    };

    #[test]
    fn a_mesh_is_left_out_only_if_its_exact_cost_is_over_the_budget() {
        let mesh = line();
        let exact = budget::cost(&mesh, Rect::EVERYTHING, 1.0);
        for (budget, is_left_out) in [(1.01 * exact, false), (0.99 * exact, true)] {
            let cost = PaintTarget::WHOLE_WINDOW.budget() - budget;
            let others = PaintLoad { tabs: 1000, cost };
            let geometry = FrameGeometry {
                target: PaintTarget { others, ..PaintTarget::WHOLE_WINDOW },
                size: egui::vec2(1200.0, 720.0),
                pixels_per_point: 1.0,
                max_texture_side: 1,
            };
            let (header, blob) = to_wire(&mesh);
            let textures = vec![frame::TextureUpdate::default()];
            let frame = Frame { textures, meshes: vec![header], ..Frame::default() };
            let mut blob = blob.take(blob.len() as u64);
            let decoded = Decoder::default().decode(frame, &mut blob, geometry, Vec::new());
            assert_eq!(decoded.unwrap().meshes[0].is_empty(), is_left_out);
        }
    }
}
