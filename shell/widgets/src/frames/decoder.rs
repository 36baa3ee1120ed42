//! Reads one tab's frames from the channel straight into the buffers that the window paints from.

use super::{PaintTarget, budget};
use egui::{ColorImage, Pos2, Rect, TextureOptions, epaint::Mesh};
use std::{
    io::{self, Read, Take},
    sync::Arc,
};
use tab_bridge::{read_image, read_mesh, rect_from_wire};
use tab_protocol::frame::{Frame, Validator};

/// One may be waiting for its upload, and one for the window, while the next is read.
const KEPT_IMAGES: usize = 3;

/// A frame whose blob has been checked and decoded, in the order of its lists.
pub struct DecodedFrame {
    pub frame: Frame,
    pub images: Vec<(Arc<ColorImage>, TextureOptions)>,
    pub meshes: Vec<Mesh>,
    /// Where the tab's corner was when the frame was asked for. The meshes have been moved there.
    pub origin: Pos2,
    /// Whether meshes were emptied, as they would have held up the window.
    pub is_thinned: bool,
    /// What it would cost the window with all its meshes.
    pub cost: f32,
}

/// What a frame was asked for.
#[derive(Clone, Copy)]
pub(super) struct Surface {
    pub canvas: PaintTarget,
    pub size: egui::Vec2,
    pub pixels_per_point: f32,
    pub max_texture_side: usize,
}

#[derive(Default)]
pub(super) struct Decoder {
    validator: Validator,
    /// A video's last pictures, whose memory serves again once the window has let go of them.
    images: Vec<Arc<ColorImage>>,
}

impl Decoder {
    /// `meshes` are buffers to use again. An error of the kind `InvalidData` is the plugin's breach.
    pub fn decode(
        &mut self,
        frame: Frame,
        blob: &mut Take<impl Read>,
        surface: Surface,
        mut meshes: Vec<Mesh>,
    ) -> io::Result<DecodedFrame> {
        let checked = self.validator.check(&frame, blob.limit(), surface.max_texture_side);
        checked.map_err(|breach| io::Error::new(io::ErrorKind::InvalidData, breach))?;
        let mut images = Vec::with_capacity(frame.textures.len());
        for update in &frame.textures {
            let is_free = |image: &Arc<ColorImage>| {
                image.size == update.size && Arc::strong_count(image) == 1
            };
            let free = self.images.iter().position(is_free);
            let mut image = free.map(|at| self.images.remove(at)).unwrap_or_default();
            let options = read_image(blob, update, Arc::make_mut(&mut image))?;
            if self.images.len() == KEPT_IMAGES {
                self.images.remove(0);
            }
            self.images.push(image.clone());
            images.push((image, options));
        }
        if frame.textures.is_empty() || frame.repaint_after_ms.is_none() {
            self.images.clear();
        }

        let (origin, mut costs) = (surface.canvas.origin, Vec::with_capacity(frame.meshes.len()));
        meshes.resize_with(frame.meshes.len(), Mesh::default);
        for (mesh, described) in meshes.iter_mut().zip(&frame.meshes) {
            read_mesh(blob, described, origin, mesh)?;
            let visible = rect_from_wire(described.clip, origin)
                .intersect(Rect::from_min_size(origin, surface.size));
            costs.push(budget::cost(mesh, visible, surface.pixels_per_point));
        }
        let excess = budget::excess(&costs, surface.canvas.budget());
        for &at in &excess {
            meshes[at] = Mesh::default();
        }
        Ok(DecodedFrame {
            frame,
            images,
            meshes,
            origin,
            is_thinned: !excess.is_empty(),
            cost: costs.iter().sum(),
        })
    }
}
