//! Meshes and textures.

use super::{Names, rect_to_wire};
use bytemuck::cast_slice;
use egui::{
    ClippedPrimitive, ColorImage, ImageData, Pos2, TextureFilter as Filter, TextureId,
    TextureOptions, TextureWrapMode as Wrap, TexturesDelta,
    epaint::{ImageDelta, Mesh, Primitive, Vertex},
};
use std::{mem::offset_of, sync::Arc};
use tab_protocol::frame::{self, Frame, MeshData, TextureUpdate, VERTEX_BYTES};

const WRAPS: Names<Wrap> = Names(&[
    (Wrap::ClampToEdge, "clamp"),
    (Wrap::Repeat, "repeat"),
    (Wrap::MirroredRepeat, "mirror"),
]);

fn managed(id: TextureId) -> Option<u64> {
    match id {
        TextureId::Managed(id) => Some(id),
        TextureId::User(_) => None,
    }
}

// egui's vertices are sent as they lie in memory, which these make sure is the wire's layout.
const _: () = assert!(cfg!(target_endian = "little") && size_of::<Vertex>() == VERTEX_BYTES);
const _: () = assert!(offset_of!(Vertex, uv) == 8 && offset_of!(Vertex, color) == 16);

pub struct Blob<'a> {
    images: Vec<Arc<ColorImage>>,
    meshes: Vec<&'a Mesh>,
}

impl Blob<'_> {
    pub fn pieces(&self) -> Vec<&[u8]> {
        let meshes = self
            .meshes
            .iter()
            .flat_map(|mesh| [cast_slice(&mesh.vertices), cast_slice(&mesh.indices)]);
        self.images.iter().map(|image| image.as_raw()).chain(meshes).collect()
    }
}

/// Lists the textures and meshes in `frame`, and returns their contents.
pub fn describe_paint<'a>(
    frame: &mut Frame,
    textures: &mut TexturesDelta,
    primitives: &'a [ClippedPrimitive],
) -> Blob<'a> {
    let mut images = Vec::new();
    for (id, deltas) in textures.set.drain() {
        let Some(id) = managed(id) else { continue };
        for ImageDelta { image: ImageData::Color(image), options, pos } in deltas {
            frame.textures.push(TextureUpdate {
                id,
                size: image.size,
                at: pos,
                nearest_magnify: options.magnification == Filter::Nearest,
                nearest_minify: options.minification == Filter::Nearest,
                mipmaps: options.mipmap_mode.is_some(),
                wrap: (options.wrap_mode != Wrap::ClampToEdge)
                    .then(|| WRAPS.name(options.wrap_mode)),
            });
            images.push(image);
        }
    }
    frame.free.extend(textures.free.drain().filter_map(managed));

    let mut meshes = Vec::with_capacity(primitives.len());
    for ClippedPrimitive { clip_rect, primitive } in primitives {
        if let Primitive::Mesh(mesh) = primitive
            && let Some(texture) = managed(mesh.texture_id)
        {
            let (vertices, indices) = (mesh.vertices.len(), mesh.indices.len());
            frame.meshes.push(frame::Mesh {
                texture,
                clip: rect_to_wire(*clip_rect),
                vertices,
                indices,
            });
            meshes.push(mesh);
        } else {
            super::logging::unsupported("paint callbacks and user textures");
        }
    }
    Blob { images, meshes }
}

/// Refills `mesh`, whose buffers are reused, for a tab whose corner is at `origin`.
pub fn mesh_from_wire(mesh: &mut Mesh, data: &MeshData<'_>, origin: Pos2) {
    mesh.vertices.clear();
    mesh.vertices.extend(data.vertices.iter().map(|bytes| {
        let vertex: Vertex = bytemuck::cast(*bytes);
        Vertex { pos: vertex.pos + origin.to_vec2(), ..vertex }
    }));
    mesh.indices.clear();
    mesh.indices.extend(data.indices.iter().map(|index| u32::from_le_bytes(*index)));
}

pub fn image_from_wire(update: &TextureUpdate, pixels: &[[u8; 4]]) -> (ColorImage, TextureOptions) {
    let filter = |nearest| {
        if nearest { Filter::Nearest } else { Filter::Linear }
    };
    let options = TextureOptions {
        magnification: filter(update.nearest_magnify),
        minification: filter(update.nearest_minify),
        wrap_mode: update.wrap.as_deref().and_then(|name| WRAPS.value(name)).unwrap_or_default(),
        mipmap_mode: update.mipmaps.then_some(Filter::Linear),
    };
    (ColorImage::from_rgba_premultiplied(update.size, pixels.as_flattened()), options)
}
