//! A tab's latest frame, in the window's own textures and coordinates.

use super::accessibility::Nodes;
use crate::host::Painted;
use egui::{CursorIcon, OutputCommand, Pos2, Rect, Response, TextureHandle, Ui, epaint::Mesh};
use std::{collections::HashMap, sync::Arc};
use tab_protocol::frame::{self, Command, Ime};
use tab_sdk::__private::{cursor_from_wire, ime_from_wire, rect_from_wire};

/// Dropping it frees its textures.
#[derive(Default)]
pub struct Picture {
    textures: HashMap<u64, TextureHandle>,
    /// The frame on screen may still use these.
    to_free: Vec<u64>,
    meshes: Vec<(frame::Rect, Arc<Mesh>)>,
    origin: Pos2,
    cursor: CursorIcon,
    ime: Option<Ime>,
    nodes: Option<Nodes>,
}

impl Picture {
    pub fn nodes(&self) -> Option<&Nodes> {
        self.nodes.as_ref()
    }

    /// Returns the old meshes. The validator has seen to it that every texture named here exists.
    pub fn replace(&mut self, ui: &Ui, painted: Painted, view: egui::Id) -> Vec<Mesh> {
        let Painted { frame, images, meshes, origin } = painted;
        for id in std::mem::replace(&mut self.to_free, frame.free) {
            self.textures.remove(&id);
        }
        for (update, (image, options)) in frame.textures.iter().zip(images) {
            match (self.textures.get_mut(&update.id), update.at) {
                (Some(texture), Some(at)) => texture.set_partial(at, image, options),
                _ => {
                    drop(self.textures.insert(update.id, ui.load_texture("plugin", image, options)))
                }
            }
        }
        let placed = frame.meshes.iter().zip(meshes).filter_map(|(described, mut mesh)| {
            mesh.texture_id = self.textures.get(&described.texture)?.id();
            Some((described.clip, Arc::new(mesh)))
        });
        let old = std::mem::replace(&mut self.meshes, placed.collect());
        for command in frame.commands {
            match command {
                Command::Copy { text } => ui.copy_text(text),
                Command::CopyPrimary { text } => {
                    ui.send_cmd(OutputCommand::TextSelectionSettled(text))
                }
                Command::OpenUrl { url } => ui.open_url(egui::OpenUrl::new_tab(url)),
                Command::Unknown => {}
            }
        }
        self.origin = origin;
        self.cursor = frame.cursor.as_deref().map(cursor_from_wire).unwrap_or_default();
        self.ime = frame.ime;
        self.nodes = frame.accessibility.and_then(|tree| Nodes::new(tree, view, origin));
        old.into_iter().filter_map(|(_, mesh)| Arc::into_inner(mesh)).collect()
    }

    pub fn paint(&mut self, ui: &Ui, rect: Rect, response: &Response, has_pointer: bool) {
        let moved = rect.min - std::mem::replace(&mut self.origin, rect.min);
        let painter = ui.painter_at(rect);
        for (clip, mesh) in &mut self.meshes {
            if moved != egui::Vec2::ZERO {
                Arc::make_mut(mesh).translate(moved);
            }
            painter
                .with_clip_rect(rect_from_wire(*clip, rect.min))
                .add(egui::Shape::Mesh(mesh.clone()));
        }
        if has_pointer && self.cursor != CursorIcon::Default {
            ui.set_cursor_icon(self.cursor);
        }
        if let Some(ime) = self.ime.as_mut().filter(|_| response.has_focus()) {
            ui.output_mut(|output| output.ime = Some(ime_from_wire(ime, rect.min)));
            ime.interrupt = false;
        }
        self.nodes.iter().for_each(|nodes| nodes.graft(ui, response.id));
    }
}
