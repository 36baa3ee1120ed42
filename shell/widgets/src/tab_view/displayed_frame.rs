//! A tab's latest frame, in the window's own textures and coordinates.

use super::{accessibility::Nodes, render_cache::RenderCache, textures::Textures};
use crate::frames::DecodedFrame;
use egui::{CursorIcon, Pos2, Rect, Response, Ui, epaint::Mesh};
use std::sync::Arc;
use tab_bridge::{cursor_from_wire, ime_from_wire, rect_from_wire};
use tab_protocol::frame::{self, Ime};

#[derive(Default)]
pub struct DisplayedFrame {
    textures: Textures,
    /// The next frame, until its textures are in place.
    next: Option<DecodedFrame>,
    meshes: Vec<(frame::Rect, Arc<Mesh>)>,
    still: RenderCache,
    origin: Pos2,
    cursor: CursorIcon,
    ime: Option<Ime>,
    nodes: Option<Nodes>,
    pub is_thinned: bool,
    pub cost: f32,
}

impl DisplayedFrame {
    pub fn nodes(&self) -> Option<&Nodes> {
        self.nodes.as_ref()
    }

    /// Whether it is too soon for another frame.
    pub fn is_busy(&self) -> bool {
        self.next.is_some()
    }

    pub fn accept(&mut self, mut painted: DecodedFrame) {
        use std::mem::take;
        let DecodedFrame { frame, images, .. } = &mut painted;
        self.textures.enqueue(take(&mut frame.textures), take(images), take(&mut frame.free));
        self.next = Some(painted);
    }

    /// Shows the accepted frame once its textures are in place, and then returns the old meshes.
    pub fn advance(&mut self, ui: &Ui, view: egui::Id) -> Option<Vec<Mesh>> {
        let next = self.next.take_if(|_| self.textures.upload(ui));
        let DecodedFrame { frame, meshes, origin, is_thinned, cost, .. } = next?;
        self.ime = frame.ime;
        self.cursor = frame.cursor.as_deref().map(cursor_from_wire).unwrap_or_default();
        self.nodes = frame.accessibility.and_then(|tree| Nodes::new(tree, view, origin));
        if frame.same_meshes {
            return None;
        }
        let meshes = frame.meshes.iter().zip(meshes).filter(|(_, mesh)| !mesh.indices.is_empty());
        let placed = meshes.filter_map(|(described, mut mesh)| {
            mesh.texture_id = self.textures.id(described.texture)?;
            Some((described.clip, Arc::new(mesh)))
        });
        let old = std::mem::replace(&mut self.meshes, placed.collect());
        (self.origin, self.is_thinned, self.cost) = (origin, is_thinned, cost);
        self.still = RenderCache::default();
        Some(old.into_iter().filter_map(|(_, mesh)| Arc::into_inner(mesh)).collect())
    }

    pub fn paint(
        &mut self,
        ui: &Ui,
        rect: Rect,
        response: &Response,
        has_pointer: bool,
        graphics: crate::Graphics,
    ) {
        let moved = rect.min - std::mem::replace(&mut self.origin, rect.min);
        let painter = ui.painter_at(rect);
        for (_, mesh) in self.meshes.iter_mut().filter(|_| moved != egui::Vec2::ZERO) {
            Arc::make_mut(mesh).translate(moved);
        }
        self.still.show(ui, &painter, graphics, self.cost, || {
            for (clip, mesh) in &self.meshes {
                painter
                    .with_clip_rect(rect_from_wire(*clip, rect.min))
                    .add(egui::Shape::Mesh(mesh.clone()));
            }
        });
        if has_pointer && self.cursor != CursorIcon::Default {
            ui.set_cursor_icon(self.cursor);
        }
        if let Some(ime) = self.ime.as_mut().filter(|_| response.has_focus()) {
            ui.output_mut(|output| output.ime = Some(ime_from_wire(ime, rect.min)));
            ime.interrupt = false;
        }
        if let Some(nodes) = &self.nodes {
            nodes.graft(ui, response.id);
        }
    }
}
