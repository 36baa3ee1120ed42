//! Meshes and textures.

use super::{Names, rect_to_wire};
use egui::{
    ClippedPrimitive, Color32, ColorImage, ImageData, Pos2, TextureFilter as Filter, TextureId,
    TextureOptions, TextureWrapMode as Wrap, TexturesDelta,
    epaint::{ImageDelta, Mesh, Primitive, Vertex},
    pos2,
};
use std::sync::Once;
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

/// Lists the textures and meshes in `frame`, and returns what writes their blob.
pub fn describe_paint<'a>(
    frame: &mut Frame,
    textures: &mut TexturesDelta,
    primitives: &'a [ClippedPrimitive],
) -> impl FnOnce(&mut Vec<u8>) + use<'a> {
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
            static SAID: Once = Once::new();
            SAID.call_once(|| {
                eprintln!("a tab has no GPU: paint callbacks and user textures are skipped")
            });
        }
    }
    move |blob| {
        images.iter().for_each(|image| blob.extend_from_slice(image.as_raw()));
        for mesh in meshes {
            append(blob, &mesh.vertices, vertex_to_wire);
            append(blob, &mesh.indices, |index| index.to_le_bytes());
        }
    }
}

fn append<T, const N: usize>(blob: &mut Vec<u8>, items: &[T], bytes: impl Fn(&T) -> [u8; N]) {
    let start = blob.len();
    blob.resize(start + items.len() * N, 0);
    for (slot, item) in blob[start..].as_chunks_mut().0.iter_mut().zip(items) {
        *slot = bytes(item);
    }
}

#[inline]
fn vertex_to_wire(Vertex { pos, uv, color }: &Vertex) -> [u8; VERTEX_BYTES] {
    let [x, y, u, v] = [pos.x, pos.y, uv.x, uv.y].map(f32::to_le_bytes);
    let mut bytes = [0; VERTEX_BYTES];
    bytes.copy_from_slice([x, y, u, v, color.to_array()].as_flattened());
    bytes
}

/// Refills `mesh`, whose buffers are reused, for a tab whose corner is at `origin`.
pub fn mesh_from_wire(mesh: &mut Mesh, data: &MeshData<'_>, origin: Pos2) {
    mesh.vertices.clear();
    mesh.vertices.extend(data.vertices.iter().map(|bytes| {
        let words = bytes.as_chunks::<4>().0;
        let (number, [r, g, b, a]) = (|at: usize| f32::from_le_bytes(words[at]), words[4]);
        Vertex {
            pos: pos2(number(0) + origin.x, number(1) + origin.y),
            uv: pos2(number(2), number(3)),
            color: Color32::from_rgba_premultiplied(r, g, b, a),
        }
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
