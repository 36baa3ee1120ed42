//! Lets the user pan, zoom and select in the graph.

use super::{
    Search,
    graph_layout::{HEADER, Layout},
    graph_scene::Scene,
};
use crate::{
    journal::{CallKey, CallStats},
    snapshot::Snapshot,
};
use egui::{Rect, Sense, Ui, emath::TSTransform, vec2};
use std::time::Duration;
use tab_sdk::{theme::Colors, widgets};

#[derive(Default)]
pub struct GraphView {
    pub is_stale: bool,
    /// Asks to bring the selection and its neighbours into view.
    pub show_selection: bool,
    layout: Layout,
    /// `None` while the view follows what there is to show, until the user pans or zooms.
    camera: Option<TSTransform>,
    neighbours_only: bool,
}

impl GraphView {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        search: &Search,
        calls: &[(CallKey, CallStats)],
        selection: &mut Option<String>,
    ) {
        if std::mem::take(&mut self.is_stale) || self.layout.nodes.len() != snapshot.parts.len() {
            self.layout = Layout::new(snapshot, &self.layout);
        }
        if std::mem::take(&mut self.show_selection) {
            (self.neighbours_only, self.camera) = (true, None);
        }
        let rect = ui.available_rect_before_wrap();
        let response = ui.interact(rect, ui.make_persistent_id("graph"), Sense::click_and_drag());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(
                egui::Role::Canvas,
                true,
                "Graph of parts; the Parts view lists the same",
            )
        });

        let selected = selection.as_deref().and_then(|id| snapshot.position(id));
        let hides_the_rest = self.neighbours_only && selected.is_some();
        let emphasised = self.emphasised(snapshot, search, selected);
        let subject = self
            .layout
            .nodes
            .iter()
            .zip(&emphasised)
            .filter(|(_, is_on)| **is_on)
            .map(|(node, _)| node.expand(HEADER));
        let subject =
            subject.reduce(Rect::union).filter(|_| hides_the_rest || !search.0.is_empty());
        let camera = self.steer(ui, &response, subject.or(self.layout.bounds).unwrap_or(rect));

        let pointed = response.hover_pos().map(|pos| camera.inverse() * pos);
        let is_pointed = |(at, node): &(usize, &Rect)| {
            pointed.is_some_and(|pos| node.contains(pos)) && (emphasised[*at] || !hides_the_rest)
        };
        let pointed = self
            .layout
            .nodes
            .iter()
            .enumerate()
            .find(is_pointed)
            .map(|(at, _)| &snapshot.parts[at]);
        if response.clicked() {
            *selection = pointed.map(|part| part.id.to_string());
            self.show_selection = response.double_clicked() && pointed.is_some();
            ui.request_repaint();
        }
        if let Some(part) = pointed {
            response
                .on_hover_cursor(egui::CursorIcon::PointingHand)
                .on_hover_text_at_pointer(format!("{}: {}", part.id, part.state.label()));
        }

        let (painter, colors) = (ui.painter_at(rect), Colors::of(ui));
        let scene = Scene {
            painter,
            camera,
            colors,
            snapshot,
            layout: &self.layout,
            selected,
            emphasised,
            hides_the_rest,
        };
        if scene.edges(calls) {
            ui.request_repaint_after(Duration::from_millis(33));
        }
        scene.groups();
        scene.nodes();
        scene.legend(rect);
        self.controls(ui, rect, camera, selected.is_some());
    }

    /// What the search finds, or else the selection and its neighbours, or else everything.
    fn emphasised(
        &self,
        snapshot: &Snapshot,
        search: &Search,
        selected: Option<usize>,
    ) -> Vec<bool> {
        let Some(selected) = selected.filter(|_| search.0.is_empty() || self.neighbours_only)
        else {
            return snapshot.parts.iter().map(|part| search.finds_part(part)).collect();
        };
        let mut emphasised = vec![false; snapshot.parts.len()];
        emphasised[selected] = true;
        for edge in
            self.layout.edges.iter().filter(|edge| edge.from == selected || edge.to == selected)
        {
            (emphasised[edge.from], emphasised[edge.to]) = (true, true);
        }
        emphasised
    }

    /// From the graph to the screen. The stored camera is relative to the view's corner.
    fn steer(&mut self, ui: &Ui, response: &egui::Response, subject: Rect) -> TSTransform {
        let view = response.rect;
        let room = Rect::from_min_max(view.min + vec2(16.0, 12.0), view.max - vec2(44.0, 34.0));
        let scaling = (room.size() / subject.size()).min_elem().clamp(0.02, 1.0);
        let fitted = TSTransform::new(
            room.center() - view.min - subject.center().to_vec2() * scaling,
            scaling,
        );
        let mut camera = self.camera.unwrap_or(fitted);
        camera.translation += response.drag_delta();
        if let Some(pointer) = response.hover_pos() {
            let factor =
                ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
            zoom(&mut camera, factor, pointer - view.min);
        }
        if camera != self.camera.unwrap_or(fitted) {
            self.camera = Some(camera);
        }
        TSTransform::from_translation(view.min.to_vec2()) * camera
    }

    fn controls(&mut self, ui: &mut Ui, view: Rect, to_screen: TSTransform, has_selection: bool) {
        let mut camera = TSTransform::from_translation(-view.min.to_vec2()) * to_screen;
        let corner = Rect::from_min_size(view.right_top() + vec2(-32.0, 8.0), vec2(24.0, 140.0));
        let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(corner));
        ui.spacing_mut().item_spacing.y = 2.0;
        for (icon, name, factor) in
            [("zoom-in", "Zoom the graph in", 1.25), ("zoom-out", "Zoom the graph out", 0.8)]
        {
            if widgets::icon_button(&mut ui, icon, name).clicked() {
                zoom(&mut camera, factor, view.size() / 2.0);
                self.camera = Some(camera);
            }
        }
        let fit = widgets::icon_button(&mut ui, "scan", "Fit the graph").clicked();
        let arrange =
            widgets::icon_button(&mut ui, "wand-sparkles", "Lay the graph out afresh").clicked();
        let focus = ui.add_enabled_ui(has_selection, |ui| {
            widgets::icon_toggle(
                ui,
                &mut self.neighbours_only,
                "focus",
                "Show only the selection's neighbours",
            )
        });
        if arrange {
            self.layout = Layout::default();
        }
        self.camera.take_if(|_| fit || arrange || focus.inner.changed());
    }
}

fn zoom(camera: &mut TSTransform, factor: f32, around: egui::Vec2) {
    let factor = (camera.scaling * factor).clamp(0.02, 2.0) / camera.scaling;
    if factor != 1.0 {
        *camera = TSTransform::new(
            around + (camera.translation - around) * factor,
            camera.scaling * factor,
        );
    }
}
