//! Converts meshes and textures to a frame's blob, and reads them back.

use crate::{geometry::rect_to_wire, logging::warn_unsupported, names::Names};
use bytemuck::cast_slice;
use egui::{
    ClippedPrimitive, ColorImage, ImageData, TextureFilter as Filter, TextureId,
    TextureWrapMode as Wrap, TexturesDelta,
    epaint::{ImageDelta, Mesh, Primitive, Vertex},
};
use std::{
    io::{self, Read},
    mem::offset_of,
    sync::Arc,
};
use tab_protocol::frame::{self, Frame, TextureUpdate, VERTEX_BYTES};

const WRAPS: Names<Wrap> = Names(&[
    (Wrap::ClampToEdge, "clamp"),
    (Wrap::Repeat, "repeat"),
    (Wrap::MirroredRepeat, "mirror"),
]);

fn managed_texture_id(id: TextureId) -> Option<u64> {
    match id {
        TextureId::Managed(id) => Some(id),
        TextureId::User(_) => None,
    }
}

// Vertices are sent without conversion, so egui's memory layout must match the wire format.
const _: () = assert!(cfg!(target_endian = "little") && size_of::<Vertex>() == VERTEX_BYTES);
const _: () = assert!(offset_of!(Vertex, uv) == 8 && offset_of!(Vertex, color) == 16);

/// The binary data of a frame: texture pixels, vertices and indices.
pub struct Blob {
    images: Vec<Arc<ColorImage>>,
    meshes: Vec<Mesh>,
}

impl Blob {
    /// The byte slices that make up the blob, in wire order.
    pub fn pieces(&self) -> Vec<&[u8]> {
        let meshes = self
            .meshes
            .iter()
            .flat_map(|mesh| [cast_slice(&mesh.vertices), cast_slice(&mesh.indices)]);
        self.images.iter().map(|image| image.as_raw()).chain(meshes).collect()
    }
}

/// Lists the textures and meshes in `frame`, and returns their contents.
pub fn paint_to_wire(
    frame: &mut Frame,
    textures: &mut TexturesDelta,
    primitives: Vec<ClippedPrimitive>,
) -> Blob {
    let mut images = Vec::new();
    for (id, deltas) in textures.set.drain() {
        let Some(id) = managed_texture_id(id) else { continue };
        for ImageDelta { image: ImageData::Color(image), options, pos } in deltas {
            frame.textures.push(TextureUpdate {
                id,
                size: [image.width(), image.height()],
                at: pos,
                nearest_magnify: options.magnification == Filter::Nearest,
                nearest_minify: options.minification == Filter::Nearest,
                mipmaps: options.mipmap_mode.is_some(),
                wrap: match options.wrap_mode {
                    Wrap::ClampToEdge => None,
                    mode => Some(WRAPS.name(mode)),
                },
            });
            images.push(image);
        }
    }
    frame.free.extend(textures.free.drain().filter_map(managed_texture_id));

    let mut meshes = Vec::with_capacity(primitives.len());
    for ClippedPrimitive { clip_rect, primitive } in primitives {
        if let Primitive::Mesh(mesh) = primitive
            && let Some(texture) = managed_texture_id(mesh.texture_id)
        {
            let vertices = mesh.vertices.len();
            let indices = mesh.indices.len();
            frame.meshes.push(frame::Mesh {
                texture,
                clip: rect_to_wire(clip_rect),
                vertices,
                indices,
            });
            meshes.push(mesh);
        } else {
            warn_unsupported("paint callbacks and user textures");
        }
    }
    Blob { images, meshes }
}

/// Reads `count` items into `list`, and calls `process_chunk` on each chunk while it is still in
/// the CPU cache. Memory is only written as bytes arrive, so a false count cannot waste any.
pub fn read_list<T: bytemuck::Pod>(
    stream: &mut impl Read,
    list: &mut Vec<T>,
    count: usize,
    chunk_length: usize,
    mut process_chunk: impl FnMut(&mut [T]) -> io::Result<()>,
) -> io::Result<()> {
    list.truncate(count);
    list.reserve_exact(count - list.len());
    for start in (0..count).step_by(chunk_length) {
        let end = count.min(start + chunk_length);
        list.resize(end.max(list.len()), T::zeroed());
        stream.read_exact(bytemuck::cast_slice_mut(&mut list[start..end]))?;
        process_chunk(&mut list[start..end])?;
    }
    Ok(())
}

/// Reads a texture's pixels into the buffer of `image`, and returns its options.
///
/// Only the shell calls this. It needs fields that are private in egui 0.38.
#[cfg(not(feature = "egui-0-38"))]
pub fn read_image(
    stream: &mut impl Read,
    update: &TextureUpdate,
    image: &mut ColorImage,
) -> io::Result<egui::TextureOptions> {
    let [width, height] = update.size;
    image.size = update.size;
    image.source_size = egui::vec2(width as f32, height as f32);
    // Pixels need no processing, so a chunk need not fit the cache. Fewer reads are quicker.
    const CHUNK_PIXELS: usize = 1 << 20;
    read_list(stream, &mut image.pixels, width * height, CHUNK_PIXELS, |_| Ok(()))?;
    let filter = |nearest| {
        if nearest { Filter::Nearest } else { Filter::Linear }
    };
    Ok(egui::TextureOptions {
        magnification: filter(update.nearest_magnify),
        minification: filter(update.nearest_minify),
        wrap_mode: update.wrap.as_deref().and_then(|name| WRAPS.value(name)).unwrap_or_default(),
        mipmap_mode: update.mipmaps.then_some(Filter::Linear),
    })
}
