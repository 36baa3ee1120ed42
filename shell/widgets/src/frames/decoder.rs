//! Validates one tab's frames, and reads them directly into the buffers that the window paints
//! from.

use super::budget::{self, PaintTarget};
use egui::{ColorImage, Pos2, Rect, TextureOptions, epaint::Mesh};
use std::{
    io::{self, Read, Take},
    sync::Arc,
};
use tab_bridge::{read_image, read_mesh, rect_from_wire};
use tab_protocol::frame::{Frame, Validator};

/// One image may be waiting for its upload and one for the window, while a third is being read.
const IMAGE_POOL_SIZE: usize = 3;

/// Reuses the buffers in `meshes`. An `InvalidData` error means that the plugin has violated the
/// protocol.
pub struct DecodedFrame {
    pub frame: Frame,
    pub images: Vec<(Arc<ColorImage>, TextureOptions)>,
    pub meshes: Vec<Mesh>,
    /// The position of the tab's corner at the time of the request. The meshes are offset by it.
    pub origin: Pos2,
    /// Whether some meshes were emptied because painting them would have stalled the window.
    pub is_over_budget: bool,
    /// The cost of painting all of the meshes, including those that were emptied.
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
        let mut costs = Vec::with_capacity(frame.meshes.len());
        meshes.resize_with(frame.meshes.len(), Mesh::default);
        for (mesh, header) in meshes.iter_mut().zip(&frame.meshes) {
            read_mesh(blob, header, origin, mesh)?;
            let visible = rect_from_wire(header.clip, origin)
                .intersect(Rect::from_min_size(origin, geometry.size));
            costs.push(budget::cost(mesh, visible, geometry.pixels_per_point));
        }
        let meshes_over_budget = budget::meshes_over_budget(&costs, geometry.target.budget());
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
            let mut image = match self.images.iter().position(is_free) {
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
