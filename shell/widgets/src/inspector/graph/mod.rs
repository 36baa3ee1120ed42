//! The Graph view, which draws the plugins and the contracts between them.
//!
//! `diagram` turns the snapshot into cards, `ports` and links. `layout` positions the cards, and
//! `routing` gives each link a `path`. `builder` runs those steps, off the window's thread if the
//! graph is large. `renderer` draws the result on a canvas, which is either the window
//! (`painter_canvas`) or a file (`svg`). `viewport` pans and zooms, and `hover` finds and describes
//! the item under the pointer.

mod builder;
mod diagram;
mod hover;
mod layout;
mod painter_canvas;
mod path;
mod ports;
mod renderer;
mod routing;
mod svg;
mod viewport;

use super::{save::save_as, search::Search};
use crate::{FrameContext, job};
use builder::DiagramBuilder;
use diagram::{Card, Diagram, card_name};
use egui::{Rect, Role, Sense, Ui, WidgetInfo, emath::TSTransform, vec2};
use hover::{CallTotals, HitTarget};
use layout::Arrangement;
use painter_canvas::{LEGEND_HEIGHT, PainterCanvas};
use renderer::{GraphRenderer, Highlight, MIN_TEXT_ZOOM};
use std::{sync::Arc, time::Duration};
use tab_host::snapshot::Snapshot;
use tab_protocol::manifest::SHELL_ID;
use tab_sdk::{theme::Colors, widgets};
use viewport::Viewport;

const CONTROLS_WIDTH: f32 = 36.0;

/// The state of the Graph view.
#[derive(Default)]
pub struct GraphView {
    /// Set this to bring the selected part and its neighbours into view.
    pub should_reveal_selection: bool,
    builder: DiagramBuilder,
    diagram: Diagram,
    /// The snapshot that `diagram` shows. It is an old one while the next diagram is laid out.
    snapshot: Option<Arc<Snapshot>>,
    viewport: Viewport,
    /// The search that the viewport was last fitted to.
    last_search: Search,
}

impl GraphView {
    pub fn is_laying_out(&self) -> bool {
        self.builder.is_busy()
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        frame_context: &FrameContext<'_>,
        search: &Search,
        calls: &CallTotals,
        selection: &mut Option<String>,
    ) {
        let whole = ui.available_rect_before_wrap();
        let view = Rect::from_min_max(whole.min, whole.max - vec2(CONTROLS_WIDTH, LEGEND_HEIGHT));
        self.update_diagram(frame_context, view, search, selection.as_deref());
        let Some(snapshot) = &self.snapshot.clone() else {
            return widgets::loading_state(ui, "Laying out the graph");
        };
        let selected = selection.as_deref().and_then(|id| snapshot.position(id));
        let mut highlight = self.highlight_and_fit(snapshot, search, selected);
        if self.diagram.cards.is_empty() {
            let text = "Each plugin appears here, with an edge for every contract that it imports.";
            return widgets::empty_state(ui, "workflow", "No plugins", text, |_| ());
        }

        let response = ui.interact(view, ui.make_persistent_id("graph"), Sense::click_and_drag());
        let name = "Graph of plugins; the Parts view lists the same";
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
        if self.is_laying_out() {
            ui.accesskit_node_builder(response.id, |node| node.set_busy());
        }
        self.viewport.handle_input(ui, &response);
        let transform = self.viewport.to_screen(view);
        let hovered = match ui.pointer_hover_pos() {
            Some(point) if response.contains_pointer() && !response.dragged() => {
                HitTarget::find(&self.diagram, transform.inverse() * point, 5.0 / transform.scaling)
            }
            _ => None,
        };
        match &hovered {
            Some(HitTarget::Edge(port, links)) => {
                highlight = self.highlight_links(*port, links, selected)
            }
            Some(_) => ui.set_cursor_icon(egui::CursorIcon::PointingHand),
            None => {}
        }
        if let Some(hovered) = &hovered {
            let anchor = egui::PopupAnchor::Pointer;
            egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), response.id, anchor)
                .gap(16.0)
                .show(|ui| hovered.show_tooltip(ui, &self.diagram, snapshot, calls));
        }

        highlight.glow = hover::glow(&self.diagram, snapshot, calls);
        if !highlight.glow.is_empty() {
            ui.request_repaint_after(Duration::from_millis(33));
        }
        let colors = Colors::of(ui);
        let renderer = GraphRenderer { diagram: &self.diagram, snapshot, colors, highlight };
        renderer.draw(&mut PainterCanvas { painter: ui.painter_at(view), transform });
        painter_canvas::legend(ui.painter_at(whole.with_min_y(view.bottom())), &colors);

        let mut toggled = self.accessible_widgets(ui, view, transform);
        if response.clicked() {
            match hovered {
                Some(HitTarget::Card(card)) => toggled = Some(card),
                Some(HitTarget::Part(part) | HitTarget::ShellService(part)) => {
                    *selection = Some(snapshot.parts[part].id.to_string());
                    self.should_reveal_selection = response.double_clicked();
                }
                Some(HitTarget::Edge(port, _)) => {
                    let (importer, _) = self.diagram.ports[port].imports[0];
                    *selection = Some(snapshot.parts[importer].id.to_string());
                }
                None => *selection = None,
            }
            ui.request_repaint();
        }
        if let Some(name) = toggled.map(|card| &self.diagram.cards[card].name) {
            let open = &mut self.builder.change_options().open;
            if !open.remove(name) {
                open.insert(name.clone());
            }
            ui.request_repaint();
        }
        self.controls(ui, frame_context, snapshot, view);
    }

    /// Takes a new diagram if one is ready, and keeps it in view.
    fn update_diagram(
        &mut self,
        &FrameContext { host, snapshot, .. }: &FrameContext<'_>,
        view: Rect,
        search: &Search,
        selection: Option<&str>,
    ) {
        let selected = selection.and_then(|id| snapshot.position(id));
        if let Some(part) = selected
            && self.should_reveal_selection
        {
            self.open_card_of(snapshot, part);
        }
        let Some(built) = self.builder.poll(host, snapshot) else { return };
        let old_diagram = std::mem::replace(&mut self.diagram, built.diagram);
        let old_snapshot = self.snapshot.replace(built.snapshot);
        job::discard(host, old_diagram.part_locations.len(), (old_diagram, old_snapshot));
        if built.arrangement == Arrangement::New {
            self.viewport.fit(self.diagram.bounds());
        } else if selected.is_none() && search.is_empty() {
            self.viewport.keep_in_view(view, self.diagram.bounds());
        }
    }

    fn open_card_of(&mut self, snapshot: &Snapshot, part: usize) {
        if snapshot.parts[part].plugin == SHELL_ID && !self.builder.options().shows_shell {
            self.builder.change_options().shows_shell = true;
        }
        let card = card_name(snapshot, part);
        if !self.builder.options().open.contains(card) {
            self.builder.change_options().open.insert(card.into());
        }
    }

    /// Returns the items to highlight, and brings them into view after a new search or a request to
    /// reveal the selection.
    fn highlight_and_fit(
        &mut self,
        snapshot: &Snapshot,
        search: &Search,
        selected: Option<usize>,
    ) -> Highlight {
        let highlight = if !search.is_empty() {
            let parts = snapshot.parts.iter().map(|part| search.matches_part(part));
            Highlight { parts: Some(parts.collect()), selected, ..Highlight::default() }
        } else if let Some(part) = selected
            && self.diagram.part_locations[part].is_some()
        {
            self.highlight_part(part)
        } else {
            Highlight::default()
        };
        // The selection can be revealed once the diagram in which its card is open has arrived.
        let reveals = !self.is_laying_out() && std::mem::take(&mut self.should_reveal_selection);
        if reveals || self.last_search != *search {
            self.last_search.clone_from(search);
            let parts = highlight.parts.as_deref();
            let is_highlighted = |card: &&Card| {
                parts.is_some_and(|highlighted| card.parts.iter().any(|&index| highlighted[index]))
            };
            let target =
                self.diagram.cards.iter().filter(is_highlighted).map(Card::rect_with_labels);
            self.viewport.fit(target.reduce(Rect::union).or_else(|| self.diagram.bounds()));
        }
        highlight
    }

    /// Highlights a part, its links, and the parts at their other ends.
    fn highlight_part(&self, part: usize) -> Highlight {
        let Diagram { ports, links, part_locations, .. } = &self.diagram;
        let mut parts = vec![false; part_locations.len()];
        let mut own_links = Vec::new();
        parts[part] = true;
        for (index, link) in links.iter().enumerate() {
            let importers = ports[link.port].imports.iter().map(|(importer, _)| importer);
            let ends = importers.chain(&link.parts);
            if ends.clone().any(|&end| end == part) {
                own_links.push(index);
                for &end in ends {
                    parts[end] = true;
                }
            }
        }
        Highlight {
            parts: Some(parts),
            links: Some(own_links),
            selected: Some(part),
            ..Highlight::default()
        }
    }

    /// Highlights some links of one port, and the parts at their ends.
    fn highlight_links(&self, port: usize, links: &[usize], selected: Option<usize>) -> Highlight {
        let mut parts = vec![false; self.diagram.part_locations.len()];
        let importers = self.diagram.ports[port].imports.iter().map(|(importer, _)| importer);
        for &end in
            importers.chain(links.iter().flat_map(|&index| &self.diagram.links[index].parts))
        {
            parts[end] = true;
        }
        Highlight {
            parts: Some(parts),
            links: Some(links.into()),
            selected,
            ..Highlight::default()
        }
    }

    /// Adds widgets for the visible cards and ports, for the keyboard and for screen readers.
    /// Returns the card that the user opened or closed.
    fn accessible_widgets(&self, ui: &Ui, view: Rect, transform: TSTransform) -> Option<usize> {
        if transform.scaling < MIN_TEXT_ZOOM {
            return None;
        }
        let visible =
            |rect: Rect| Some((transform * rect).intersect(view)).filter(Rect::is_positive);
        let mut toggled = None;
        for (index, card) in self.diagram.cards.iter().enumerate() {
            let id = ui.make_persistent_id(("card", &card.name));
            if let Some(rect) = visible(card.toggle_rect()) {
                let button = ui.interact(rect, id, Sense::click());
                let name = || format!("Parts of {}", card.name);
                button.widget_info(|| {
                    WidgetInfo::selected(Role::Button, true, card.is_open(), name())
                });
                if button.has_focus() {
                    let ring = (1.5, Colors::of(ui).accent);
                    ui.painter().rect_stroke(rect, 6, ring, egui::StrokeKind::Inside);
                }
                if toggled.is_none() && button.clicked() {
                    toggled = Some(index);
                }
            }
            for (nth, port) in self.diagram.ports[card.ports.clone()].iter().enumerate() {
                if let Some(rect) = self.diagram.label_rect(port).and_then(visible) {
                    let name = || format!("{} imports {}: {}", card.name, port.name, port.note);
                    let label = ui.interact(rect, id.with(nth), Sense::hover());
                    label.widget_info(|| WidgetInfo::labeled(Role::Label, true, name()));
                }
            }
        }
        toggled
    }

    fn controls(
        &mut self,
        ui: &mut Ui,
        frame_context: &FrameContext<'_>,
        snapshot: &Snapshot,
        view: Rect,
    ) {
        let corner = view.right_top() + vec2(4.0, 8.0);
        let column = Rect::from_min_size(corner, vec2(CONTROLS_WIDTH, view.height()));
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(column));
        ui.spacing_mut().item_spacing.y = 2.0;
        for (icon, name, factor) in
            [("zoom-in", "Zoom the graph in", 1.25), ("zoom-out", "Zoom the graph out", 0.8)]
        {
            if widgets::icon_button(ui, icon, name).clicked() {
                self.viewport.zoom(view, factor, view.size() / 2.0);
            }
        }
        if widgets::icon_button(ui, "scan", "Fit the graph").clicked() {
            self.viewport.fit(self.diagram.bounds());
        }
        let mut should_reset_layout =
            widgets::icon_button(ui, "wand-sparkles", "Lay the graph out afresh").clicked();
        let mut are_all_open = self.diagram.cards.iter().all(Card::is_open);
        if widgets::icon_toggle(ui, &mut are_all_open, "list-tree", "Show every plugin's parts")
            .changed()
        {
            let open = &mut self.builder.change_options().open;
            open.clear();
            if are_all_open {
                open.extend(self.diagram.cards.iter().map(|card| card.name.clone()));
            }
            should_reset_layout = true;
        }
        let mut shows_shell = self.builder.options().shows_shell;
        if widgets::icon_toggle(ui, &mut shows_shell, "app-window", "Show the shell").changed() {
            self.builder.change_options().shows_shell = shows_shell;
            should_reset_layout = true;
        }
        if should_reset_layout {
            self.builder.reset_layout();
            ui.request_repaint();
        }
        if widgets::icon_button(ui, "image-down", "Save the graph as SVG").clicked() {
            let colors = Colors::of(ui);
            let highlight = Highlight::default();
            let svg = svg::write(
                &GraphRenderer { diagram: &self.diagram, snapshot, colors, highlight },
                ui.painter(),
            );
            save_as(frame_context.host, "Save the graph", "graph", "svg", move || svg);
        }
    }
}
