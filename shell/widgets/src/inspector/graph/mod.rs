//! The graph: plugins, and the contracts between them.

mod camera;
mod diagram;
mod path;
mod place;
mod pointer;
mod ports;
mod route;
mod scene;
mod screen;
mod svg;

use super::{Search, save::save_as};
use crate::FrameContext;
use camera::Camera;
use diagram::{Card, Detail, Diagram, card_name};
use egui::{Rect, Role, Sense, Ui, WidgetInfo, emath::TSTransform, vec2};
use place::Places;
use pointer::{Calls, Pointed};
use scene::{Emphasis, READABLE, Scene};
use screen::{LEGEND_HEIGHT, Screen};
use std::time::Duration;
use tab_host::snapshot::{PluginState, Snapshot};
use tab_protocol::manifest::SHELL_ID;
use tab_sdk::{theme::Colors, widgets};

const CONTROLS_WIDTH: f32 = 36.0;

#[derive(Default)]
pub struct GraphView {
    /// Whether `diagram` is of this snapshot and this detail.
    pub is_current: bool,
    /// Asks to bring the selection and its neighbours into view.
    pub show_selection: bool,
    detail: Detail,
    diagram: Diagram,
    places: Places,
    /// Until every file has been checked once, plugins arrive in any order, and keep no place.
    has_settled: bool,
    camera: Camera,
    /// The search that the camera last followed.
    searched: String,
}

impl GraphView {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        pass: &FrameContext<'_>,
        search: &Search,
        calls: &Calls,
        selection: &mut Option<String>,
    ) {
        let (snapshot, whole) = (pass.snapshot, ui.available_rect_before_wrap());
        let view = Rect::from_min_max(whole.min, whole.max - vec2(CONTROLS_WIDTH, LEGEND_HEIGHT));
        let selected = selection.as_deref().and_then(|id| snapshot.position(id));
        let mut emphasis = self.prepare(view, snapshot, search, selected);
        if self.diagram.cards.is_empty() {
            let text = "Each plugin appears here, with an edge for every contract that it imports.";
            return widgets::empty_state(ui, "workflow", "No plugins", text, |_| ());
        }

        let response = ui.interact(view, ui.make_persistent_id("graph"), Sense::click_and_drag());
        let name = "Graph of plugins; the Parts view lists the same";
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
        self.camera.steer(ui, &response);
        let camera = self.camera.to_screen(view);
        let is_pointing = response.contains_pointer() && !response.dragged();
        let pointed = ui.pointer_hover_pos().filter(|_| is_pointing).and_then(|point| {
            Pointed::at(&self.diagram, camera.inverse() * point, 5.0 / camera.scaling)
        });
        match &pointed {
            Some(Pointed::Edge(port, links)) => emphasis = self.following(*port, links, selected),
            Some(_) => ui.set_cursor_icon(egui::CursorIcon::PointingHand),
            None => {}
        }
        if let Some(pointed) = &pointed {
            let anchor = egui::PopupAnchor::Pointer;
            egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), response.id, anchor)
                .gap(16.0)
                .show(|ui| pointed.explain(ui, &self.diagram, snapshot, calls));
        }

        emphasis.glow = pointer::glow(&self.diagram, snapshot, calls);
        if !emphasis.glow.is_empty() {
            ui.request_repaint_after(Duration::from_millis(33));
        }
        let colors = Colors::of(ui);
        let scene = Scene { diagram: &self.diagram, snapshot, colors, emphasis };
        scene.draw(&mut Screen { painter: ui.painter_at(view), camera });
        screen::legend(ui.painter_at(whole.with_min_y(view.bottom())), &colors);

        let mut toggled = self.handles(ui, view, camera);
        if response.clicked() {
            match pointed {
                Some(Pointed::Card(card)) => toggled = Some(card),
                Some(Pointed::Part(part) | Pointed::Mark(part)) => {
                    *selection = Some(snapshot.parts[part].id.to_string());
                    self.show_selection = response.double_clicked();
                }
                Some(Pointed::Edge(port, _)) => {
                    let (importer, _) = self.diagram.ports[port].imports[0];
                    *selection = Some(snapshot.parts[importer].id.to_string());
                }
                None => *selection = None,
            }
            ui.request_repaint();
        }
        if let Some(name) = toggled.map(|card| &self.diagram.cards[card].name) {
            if !self.detail.open.remove(name) {
                self.detail.open.insert(name.clone());
            }
            self.is_current = false;
        }
        self.controls(ui, pass, view);
        if !self.is_current {
            ui.request_repaint();
        }
    }

    /// Brings the diagram and the camera up to date, and returns what stands out.
    fn prepare(
        &mut self,
        view: Rect,
        snapshot: &Snapshot,
        search: &Search,
        selected: Option<usize>,
    ) -> Emphasis {
        let revealed = selected.filter(|_| self.show_selection);
        if let Some(part) = revealed {
            self.detail.shows_shell |= snapshot.parts[part].plugin == SHELL_ID;
            self.detail.open.insert(card_name(snapshot, part).into());
        }
        if !std::mem::replace(&mut self.is_current, true) || revealed.is_some() {
            if !self.has_settled {
                self.places = Places::default();
                self.has_settled =
                    snapshot.plugins.iter().all(|plugin| plugin.state != PluginState::Checking);
            }
            self.diagram = Diagram::new(snapshot, &self.detail);
            let is_afresh = self.places.arrange(&mut self.diagram);
            route::route(&mut self.diagram);
            if is_afresh {
                self.camera.fit(self.diagram.bounds());
            } else if selected.is_none() && search.0.is_empty() {
                self.camera.keep_in_view(view, self.diagram.bounds());
            }
        }
        let emphasis = match selected.filter(|&part| self.diagram.homes[part].is_some()) {
            _ if !search.0.is_empty() => {
                let parts = snapshot.parts.iter().map(|part| search.finds_part(part));
                Emphasis { parts: Some(parts.collect()), selected, ..Emphasis::default() }
            }
            Some(part) => self.around(part),
            None => Emphasis::default(),
        };
        if std::mem::take(&mut self.show_selection) || self.searched != search.0 {
            self.searched.clone_from(&search.0);
            let parts = emphasis.parts.as_deref();
            let is_in_front =
                |card: &&Card| parts.is_some_and(|on| card.parts.iter().any(|&at| on[at]));
            let subject = self.diagram.cards.iter().filter(is_in_front).map(Card::footprint);
            self.camera.fit(subject.reduce(Rect::union).or_else(|| self.diagram.bounds()));
        }
        emphasis
    }

    /// A part, its links, and the parts at their other ends.
    fn around(&self, part: usize) -> Emphasis {
        let Diagram { ports, links, homes, .. } = &self.diagram;
        let (mut parts, mut own) = (vec![false; homes.len()], Vec::new());
        parts[part] = true;
        for (at, link) in links.iter().enumerate() {
            let importers = ports[link.port].imports.iter().map(|(importer, _)| importer);
            let ends = importers.chain(&link.parts);
            if ends.clone().any(|&end| end == part) {
                own.push(at);
                for &end in ends {
                    parts[end] = true;
                }
            }
        }
        Emphasis {
            parts: Some(parts),
            links: Some(own),
            selected: Some(part),
            ..Emphasis::default()
        }
    }

    /// Some links of one port, and the parts at their ends.
    fn following(&self, port: usize, links: &[usize], selected: Option<usize>) -> Emphasis {
        let mut parts = vec![false; self.diagram.homes.len()];
        let importers = self.diagram.ports[port].imports.iter().map(|(importer, _)| importer);
        for &end in importers.chain(links.iter().flat_map(|&at| &self.diagram.links[at].parts)) {
            parts[end] = true;
        }
        Emphasis { parts: Some(parts), links: Some(links.into()), selected, ..Emphasis::default() }
    }

    /// Gives the cards and ports in sight to the keyboard and to screen readers. Returns the card
    /// that was opened or closed.
    fn handles(&self, ui: &Ui, view: Rect, camera: TSTransform) -> Option<usize> {
        let in_sight = |rect: Rect| {
            Some((camera * rect).intersect(view))
                .filter(|rect| rect.is_positive() && camera.scaling >= READABLE)
        };
        let mut toggled = None;
        for (at, card) in self.diagram.cards.iter().enumerate() {
            let id = ui.make_persistent_id(("card", &card.name));
            if let Some(rect) = in_sight(card.handle()) {
                let handle = ui.interact(rect, id, Sense::click());
                let name = || format!("Parts of {}", card.name);
                handle.widget_info(|| {
                    WidgetInfo::selected(Role::Button, true, card.is_open(), name())
                });
                if handle.has_focus() {
                    let ring = (1.5, Colors::of(ui).accent);
                    ui.painter().rect_stroke(rect, 6, ring, egui::StrokeKind::Inside);
                }
                toggled = toggled.or(handle.clicked().then_some(at));
            }
            for (nth, port) in self.diagram.ports[card.ports.clone()].iter().enumerate() {
                if let Some(rect) = self.diagram.label_rect(port).and_then(in_sight) {
                    let name = || format!("{} imports {}: {}", card.name, port.name, port.note);
                    let label = ui.interact(rect, id.with(nth), Sense::hover());
                    label.widget_info(|| WidgetInfo::labeled(Role::Label, true, name()));
                }
            }
        }
        toggled
    }

    fn controls(&mut self, ui: &mut Ui, pass: &FrameContext<'_>, view: Rect) {
        let corner = view.right_top() + vec2(4.0, 8.0);
        let column = Rect::from_min_size(corner, vec2(CONTROLS_WIDTH, view.height()));
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(column));
        ui.spacing_mut().item_spacing.y = 2.0;
        for (icon, name, factor) in
            [("zoom-in", "Zoom the graph in", 1.25), ("zoom-out", "Zoom the graph out", 0.8)]
        {
            if widgets::icon_button(ui, icon, name).clicked() {
                self.camera.zoom(view, factor, view.size() / 2.0);
            }
        }
        if widgets::icon_button(ui, "scan", "Fit the graph").clicked() {
            self.camera.fit(self.diagram.bounds());
        }
        let mut is_afresh =
            widgets::icon_button(ui, "wand-sparkles", "Lay the graph out afresh").clicked();
        let mut are_open = self.diagram.cards.iter().all(Card::is_open);
        if widgets::icon_toggle(ui, &mut are_open, "list-tree", "Show every plugin's parts")
            .changed()
        {
            let names = self.diagram.cards.iter().map(|card| card.name.clone());
            self.detail.open = names.filter(|_| are_open).collect();
            is_afresh = true;
        }
        let shows_shell = &mut self.detail.shows_shell;
        is_afresh |=
            widgets::icon_toggle(ui, shows_shell, "app-window", "Show the shell").changed();
        if is_afresh {
            (self.places, self.is_current) = (Places::default(), false);
        }
        if widgets::icon_button(ui, "image-down", "Save the graph as SVG").clicked() {
            let (snapshot, colors, emphasis) = (pass.snapshot, Colors::of(ui), Emphasis::default());
            let svg = svg::write(
                &Scene { diagram: &self.diagram, snapshot, colors, emphasis },
                ui.painter(),
            );
            save_as(pass.host, "Save the graph", "tabshell-graph", "svg", move || svg);
        }
    }
}
