//! The frame that a plugin sends in response to `draw`, and the shell's validation of it.

use crate::{
    serde_helpers::{bounded, is_default},
    shared_types::Direction,
};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use std::collections::HashMap;

/// Left, top, right, bottom.
pub type Rect = [f32; 4];

/// The size of a vertex: `x`, `y`, `u` and `v` as little-endian `f32`, then a premultiplied sRGBA
/// colour.
pub const VERTEX_BYTES: usize = 20;
pub const MAX_VERTICES: usize = 4_000_000;
pub const MAX_INDICES: usize = 6 * MAX_VERTICES;
pub const MAX_MESHES: usize = 100_000;
pub const MAX_TEXTURES: usize = 16_384;
pub const MAX_UPDATES: usize = 4 * MAX_TEXTURES;
pub const MAX_COMMANDS: usize = 10_000;
pub const MAX_TEXTURE_BYTES: usize = 1 << 30;
pub const MAX_NODES: usize = 100_000;
/// The most pixels in an [`Image`]. That many still fit in a message as Base64.
pub const MAX_IMAGE_PIXELS: usize = 16 << 20;
pub const MAX_MEMORY_BYTES: usize = 1 << 20;
const MAX_PROPERTIES: usize = 256;

/// The output of a tab for one frame. Its pixels and vertices follow the JSON, in the blob.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Frame {
    pub instance: u64,
    /// The blob holds these textures' pixels, then each mesh's vertices and indices.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[serde(deserialize_with = "bounded::<_, _, MAX_UPDATES>")]
    pub textures: Vec<TextureUpdate>,
    #[serde(deserialize_with = "bounded::<_, _, MAX_MESHES>")]
    pub meshes: Vec<Mesh>,
    /// Whether the previous frame's meshes stay on screen. If so, this frame has no `textures`,
    /// `meshes` or `free`.
    #[serde(skip_serializing_if = "is_default")]
    pub same_meshes: bool,
    /// Whether the shell may send another `draw` before the tab has answered the previous one.
    #[serde(skip_serializing_if = "is_default")]
    pub queues_draws: bool,
    /// Replaces the blob: the address and length of each of its pieces in the plugin's memory, from
    /// where the shell copies them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[serde(deserialize_with = "bounded::<_, _, { MAX_UPDATES + 2 * MAX_MESHES }>")]
    pub lent: Vec<[u64; 2]>,
    /// Textures to free once this frame is no longer shown.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[serde(deserialize_with = "bounded::<_, _, MAX_UPDATES>")]
    pub free: Vec<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repaint_after_ms: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cursor: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ime: Option<Ime>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[serde(deserialize_with = "bounded::<_, _, MAX_COMMANDS>")]
    pub commands: Vec<Command>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub focus_left: Option<Direction>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accessibility: Option<Tree>,
    /// Opaque text that the shell stores and passes to the tab's next instance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub memory: Option<String>,
}

/// Whether a tab is animating: it asks for the next frame at once, and not because of input.
///
/// egui asks for one more frame after any input, even if nothing moves, so a frame that had input
/// events does not count.
pub fn is_animating(repaint_after_ms: Option<u64>, input_had_events: bool) -> bool {
    repaint_after_ms == Some(0) && !input_had_events
}

/// An image for the clipboard, or a screenshot. Unlike a texture, it is sent within the JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Image {
    pub size: [usize; 2],
    /// Premultiplied sRGBA, row by row, in Base64.
    pub pixels: String,
}

/// Creates, replaces or patches a texture. The pixels are in the blob.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TextureUpdate {
    pub id: u64,
    pub size: [usize; 2],
    /// The position of a patch. Without it, the update is the whole texture.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<[usize; 2]>,
    #[serde(skip_serializing_if = "is_default")]
    pub nearest_magnify: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub nearest_minify: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub mipmaps: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wrap: Option<String>,
}

/// A mesh's texture, its clip rectangle, and how many vertices and indices it has in the blob.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Mesh {
    pub texture: u64,
    pub clip: Rect,
    pub vertices: usize,
    pub indices: usize,
}

/// The text field that is being edited, for the input method editor (IME).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Ime {
    pub rect: Rect,
    pub cursor: Rect,
    #[serde(skip_serializing_if = "is_default")]
    pub password: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub interrupt: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub terminal: bool,
}

/// An action that a tab asks the shell to perform.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Command {
    Copy {
        text: String,
    },
    CopyPrimary {
        text: String,
    },
    OpenUrl {
        url: String,
    },
    CopyImage {
        image: Image,
    },
    RequestPaste,
    Screenshot,
    Title {
        text: String,
    },
    Attention {
        level: String,
    },
    Close,
    #[serde(other)]
    Unknown,
}

/// A tab's accessibility tree.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tree {
    pub root: u64,
    pub focus: u64,
    #[serde(deserialize_with = "bounded::<_, _, MAX_NODES>")]
    pub nodes: Vec<Node>,
}

/// One node of an accessibility [`Tree`].
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Node {
    pub id: u64,
    pub role: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bounds: Option<Rect>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub children: Vec<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub labelled_by: Vec<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub actions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placeholder: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub disabled: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub toggled: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selected: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expanded: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selection: Option<TextSelection>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[serde(deserialize_with = "bounded::<_, _, MAX_PROPERTIES>")]
    pub flags: Vec<String>,
    /// The remaining AccessKit properties, as pairs of name and value.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[serde(deserialize_with = "bounded::<_, _, MAX_PROPERTIES>")]
    pub properties: Vec<(String, Box<RawValue>)>,
}

/// A range of selected text. Each end is a text run's node id and a character index in that run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TextSelection {
    pub anchor: (u64, usize),
    pub focus: (u64, usize),
}

/// Tracks one tab's textures, and rejects any frame that is invalid or over a limit.
#[derive(Default)]
pub struct Validator {
    sizes: HashMap<u64, [usize; 2]>,
    bytes: usize,
}

impl Validator {
    /// Checks everything except the blob's contents. The caller must then run [`check_indices`] on
    /// them.
    pub fn check(
        &mut self,
        frame: &Frame,
        blob_length: u64,
        max_side: usize,
    ) -> Result<(), String> {
        if frame.same_meshes && frame.textures.len() + frame.meshes.len() + frame.free.len() > 0 {
            return Err("it says `same_meshes`, and has textures or meshes too".into());
        }
        let total = |count: fn(&Mesh) -> usize| {
            frame.meshes.iter().map(count).fold(0, usize::saturating_add)
        };
        check_limit("vertices", total(|mesh| mesh.vertices), MAX_VERTICES)?;
        check_limit("indices", total(|mesh| mesh.indices), MAX_INDICES)?;

        let mut described = 0u64;
        for update in &frame.textures {
            self.apply_update(update, max_side)?;
            described += bytes_of(update.size) as u64;
        }
        for mesh in &frame.meshes {
            described += (mesh.vertices * VERTEX_BYTES + mesh.indices * 4) as u64;
            if !mesh.indices.is_multiple_of(3) {
                return Err(format!("a mesh's {} indices make no whole triangles", mesh.indices));
            }
            if !mesh.clip.iter().all(|edge| edge.is_finite()) {
                return Err("a mesh's clip rectangle is not finite".into());
            }
            if !self.sizes.contains_key(&mesh.texture) {
                return Err(format!("a mesh uses texture {}, which does not exist", mesh.texture));
            }
        }
        match blob_length.checked_sub(described) {
            None => return Err("the blob is shorter than the frame describes".into()),
            Some(0) => {}
            Some(more) => {
                return Err(format!("the blob has {more} bytes more than the frame describes"));
            }
        }
        for id in &frame.free {
            self.bytes -= self.sizes.remove(id).map_or(0, bytes_of);
        }
        Ok(())
    }

    fn apply_update(&mut self, update: &TextureUpdate, max_side: usize) -> Result<(), String> {
        let id = update.id;
        let [width, height] = update.size;
        check_limit("pixels on a texture's side", width.max(height), max_side)?;
        match update.at {
            None => {
                self.bytes += bytes_of(update.size);
                self.bytes -= self.sizes.insert(id, update.size).map_or(0, bytes_of);
                check_limit("textures", self.sizes.len(), MAX_TEXTURES)?;
                check_limit("bytes of textures", self.bytes, MAX_TEXTURE_BYTES)
            }
            Some([x, y]) => match self.sizes.get(&id) {
                Some(&[w, h]) if x.saturating_add(width) <= w && y.saturating_add(height) <= h => {
                    Ok(())
                }
                _ => Err(format!("a patch at {x},{y} lies outside texture {id}")),
            },
        }
    }
}

fn bytes_of([width, height]: [usize; 2]) -> usize {
    width * height * 4
}

fn check_limit(what: &str, count: usize, limit: usize) -> Result<(), String> {
    if count > limit {
        Err(format!("it has {count} {what}, and the limit is {limit}"))
    } else {
        Ok(())
    }
}

/// Checks that every index refers to a vertex. `vertices` is the vertex count of a mesh that has
/// passed [`Validator::check`].
#[inline]
pub fn check_indices(indices: &[u32], vertices: usize) -> Result<(), String> {
    // With no early exit, this compiles to vector instructions.
    if indices
        .iter()
        .fold(false, |any_out_of_range, index| any_out_of_range | (*index >= vertices as u32))
    {
        let index = indices.iter().max().copied().unwrap_or_default();
        return Err(format!("a mesh of {vertices} vertices has the index {index}"));
    }
    Ok(())
}
