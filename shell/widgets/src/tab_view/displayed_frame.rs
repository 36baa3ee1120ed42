//! Holds and paints a tab's latest frame, converted to the window's textures and coordinates.

use super::{accessibility::AccessibilityTree, render_cache::RenderCache, textures::Textures};
use crate::{Graphics, frames::DecodedFrame};
use egui::{CursorIcon, Pos2, Rect, Response, Ui, epaint::Mesh};
use std::sync::Arc;
use tab_bridge::{cursor_from_wire, ime_from_wire, rect_from_wire};
use tab_protocol::frame::{self, Ime};

/// The frame of a tab that is on screen.
#[derive(Default)]
pub struct DisplayedFrame {
    textures: Textures,
    /// The next frame, while its textures are being uploaded.
    next: Option<DecodedFrame>,
    meshes: Vec<(frame::Rect, Arc<Mesh>)>,
    render_cache: RenderCache,
    origin: Pos2,
    cursor: CursorIcon,
    ime: Option<Ime>,
    nodes: Option<AccessibilityTree>,
    pub is_over_budget: bool,
    pub cost: f32,
}

impl DisplayedFrame {
    pub fn nodes(&self) -> Option<&AccessibilityTree> {
        self.nodes.as_ref()
    }

    pub fn vertex_count(&self) -> usize {
        self.meshes.iter().map(|(_, mesh)| mesh.vertices.len()).sum()
    }

    /// Whether a frame is still being uploaded, so that another cannot be accepted yet.
    pub fn is_busy(&self) -> bool {
        self.next.is_some()
    }

    pub fn accept(&mut self, mut decoded: DecodedFrame) {
        use std::mem::take;
        let DecodedFrame { frame, images, .. } = &mut decoded;
        self.textures.enqueue(take(&mut frame.textures), take(images), take(&mut frame.free));
        self.next = Some(decoded);
    }

    /// Continues uploading the accepted frame's textures. Once they are complete, switches to that
    /// frame and returns the old meshes for reuse.
    pub fn advance(&mut self, ui: &Ui, view: egui::Id) -> Option<Vec<Mesh>> {
        if self.next.is_none() || !self.textures.upload(ui) {
            return None;
        }
        let next = self.next.take()?;
        let is_over_budget = next.is_over_budget;
        let DecodedFrame { frame, meshes, origin, cost, .. } = next;
        self.ime = frame.ime;
        self.cursor = frame.cursor.as_deref().map(cursor_from_wire).unwrap_or_default();
        self.nodes =
            frame.accessibility.and_then(|tree| AccessibilityTree::new(tree, view, origin));
        if frame.same_meshes {
            return None;
        }
        let meshes = frame.meshes.iter().zip(meshes).filter(|(_, mesh)| !mesh.indices.is_empty());
        let placed = meshes.filter_map(|(header, mut mesh)| {
            mesh.texture_id = self.textures.id(header.texture)?;
            Some((header.clip, Arc::new(mesh)))
        });
        let old = std::mem::replace(&mut self.meshes, placed.collect());
        self.origin = origin;
        self.is_over_budget = is_over_budget;
        self.cost = cost;
        self.render_cache = RenderCache::default();
        Some(old.into_iter().filter_map(|(_, mesh)| Arc::into_inner(mesh)).collect())
    }

    /// Shows the cursor icon that the tab has asked for.
    pub fn set_cursor(&self, ui: &Ui) {
        if self.cursor != CursorIcon::Default {
            ui.set_cursor_icon(self.cursor);
        }
    }

    pub fn paint(&mut self, ui: &Ui, rect: Rect, response: &Response, graphics: Graphics) {
        let offset = rect.min - std::mem::replace(&mut self.origin, rect.min);
        let painter = ui.painter_at(rect);
        if offset != egui::Vec2::ZERO {
            for (_, mesh) in &mut self.meshes {
                Arc::make_mut(mesh).translate(offset);
            }
        }
        self.render_cache.show(ui, &painter, graphics, self.cost, || {
            for (clip, mesh) in &self.meshes {
                painter
                    .with_clip_rect(rect_from_wire(*clip, rect.min))
                    .add(egui::Shape::Mesh(mesh.clone()));
            }
        });
        if response.has_focus()
            && let Some(ime) = &mut self.ime
        {
            ui.output_mut(|output| output.ime = Some(ime_from_wire(ime, rect.min)));
            ime.interrupt = false;
        }
        if let Some(nodes) = &self.nodes {
            nodes.attach(ui, response.id);
        }
    }
}
