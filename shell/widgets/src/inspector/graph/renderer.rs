//! Draws a diagram on a [`Canvas`], which is either the window or an SVG file.

use super::{
    diagram::{Card, Diagram, HEADER_HEIGHT, Link, PART_HEIGHT, PORT_HEIGHT, SERVICE_ICON_SIZE},
    ports::Port,
};
use crate::inspector::state_icon::state_icon;
use egui::{Color32, FontId, Pos2, Rect, Stroke, pos2, vec2};
use std::collections::{HashMap, HashSet};
use tab_compose::Cardinality;
use tab_host::{
    snapshot::{PartState, Snapshot},
    text::counted,
};
use tab_sdk::theme::{self, Colors};

/// Below this zoom, the only text that is drawn is the plugins' names.
pub const MIN_TEXT_ZOOM: f32 = 0.45;
/// Below this zoom, an edge shows only the last word of its name, in a larger font.
const MIN_DETAIL_ZOOM: f32 = 0.7;
/// A plugin's name does not shrink below this size on the screen, while its card has room.
const MIN_NAME_SIZE: f32 = 10.0;
/// When more links than this are visible, they are drawn as solid, straight lines to save time.
const MAX_DETAILED_LINKS: usize = 300;

/// The line width for an import of one provider.
pub const SINGLE_WIDTH: f32 = 1.2;
/// The line width for an import of many providers.
pub const MANY_WIDTH: f32 = 2.2;
/// The dash and gap for a lazy or factory import.
pub const DEFERRED_DASHES: [f32; 2] = [6.0, 4.0];
/// The dash and gap for a link to a near miss.
pub const NEAR_MISS_DASHES: [f32; 2] = [2.0, 3.0];

/// How carefully links are drawn.
#[derive(Clone, Copy, PartialEq)]
enum LinkQuality {
    Detailed,
    Coarse,
}

/// A surface that the graph can be drawn on. Positions and sizes are in diagram coordinates.
pub trait Canvas {
    fn view(&self) -> Rect;
    fn is_visible(&self, rect: Rect) -> bool {
        self.view().intersects(rect)
    }
    fn zoom(&self) -> f32;
    fn is_readable(&self) -> bool {
        self.zoom() >= MIN_TEXT_ZOOM
    }
    fn rect(&mut self, rect: Rect, radius: f32, fill: Color32, outline: Stroke);
    /// `dashes` is the length of a dash and of a gap.
    fn line(&mut self, points: Vec<Pos2>, stroke: Stroke, dashes: Option<[f32; 2]>);
    fn triangle(&mut self, corners: [Pos2; 3], fill: Color32);
    /// Draws one line of left-aligned text that is kept inside `within`.
    fn text(&mut self, within: Rect, text: &str, font: FontId, color: Color32);
    /// Draws an icon. A canvas that has no icons draws `letters` instead, or a dot if they are
    /// empty.
    fn icon(&mut self, center: Pos2, name: &str, letters: &str, color: Color32);
}

/// The items that are highlighted. All others of their kind are dimmed, unless the list is `None`.
#[derive(Default)]
pub struct Highlight {
    /// For each part, whether it is highlighted.
    pub parts: Option<Vec<bool>>,
    /// The highlighted links, in ascending order.
    pub links: Option<Vec<usize>>,
    pub selected: Option<usize>,
    /// The brightness of each link that has carried a call recently.
    pub glow: HashMap<usize, f32>,
}

/// Draws one diagram with the given colours and highlights.
pub struct GraphRenderer<'a> {
    pub diagram: &'a Diagram,
    pub snapshot: &'a Snapshot,
    pub colors: Colors,
    pub highlight: Highlight,
}

/// Returns each of the shell's services that the card has an icon for, with the centre of that
/// icon.
pub fn service_icon_positions(card: &Card) -> impl Iterator<Item = (usize, Pos2)> {
    let line = |shell_services: &[usize], first: Pos2, step: f32| {
        let position = |(index, &part)| (part, first + vec2(index as f32 * step, 0.0));
        shell_services.iter().enumerate().map(position).collect::<Vec<_>>()
    };
    let in_rows = (0..card.rows.len()).flat_map(move |index| {
        let first =
            card.row_rect(index).min + vec2(29.0, PART_HEIGHT + SERVICE_ICON_SIZE / 2.0 - 2.0);
        line(&card.rows[index].shell_services, first, SERVICE_ICON_SIZE)
    });
    line(
        &card.shell_services,
        card.rect.right_top() + vec2(-15.0, HEADER_HEIGHT + 7.0),
        -SERVICE_ICON_SIZE,
    )
    .into_iter()
    .chain(in_rows)
}

pub fn service_icon(name: &str) -> &'static str {
    match name {
        "Logger" => "scroll-text",
        "Storage" => "database",
        "Navigation" => "compass",
        "Notifications" => "bell",
        "FileDialogs" => "folder-open",
        "Pictures" => "image",
        "Terminal" => "terminal",
        _ => "plug",
    }
}

/// The width and the dashes of a port's edges.
fn line_style(port: &Port) -> (f32, Option<[f32; 2]>) {
    let width = if port.cardinality == Cardinality::Many { MANY_WIDTH } else { SINGLE_WIDTH };
    let dashes = if port.is_deferred { Some(DEFERRED_DASHES) } else { None };
    (width, dashes)
}

impl GraphRenderer<'_> {
    pub fn draw(&self, canvas: &mut impl Canvas) {
        let cards: Vec<_> = self
            .diagram
            .cards
            .iter()
            .filter(|card| canvas.is_visible(card.rect_with_labels()))
            .collect();
        for card in &cards {
            self.card(canvas, card);
        }
        self.links(canvas);
        let highlighted_links = self.highlight.links.iter().flatten();
        let highlighted_ports: Vec<_> =
            highlighted_links.map(|&index| self.diagram.links[index].port).collect();
        if canvas.is_readable() {
            for index in cards.iter().flat_map(|card| card.ports.clone()) {
                let port = &self.diagram.ports[index];
                let is_highlighted = match &self.highlight.links {
                    Some(links) if !links.is_empty() => highlighted_ports.contains(&index),
                    _ => port.imports.iter().any(|&(part, _)| self.is_highlighted(part)),
                };
                self.port(canvas, port, is_highlighted);
            }
        }
    }

    /// Draws the visible links. Highlighted links are drawn last, so that they are on top.
    fn links(&self, canvas: &mut impl Canvas) {
        let view = canvas.view().expand(4.0);
        let visible = self
            .diagram
            .links
            .iter()
            .enumerate()
            .filter(|(_, link)| view.intersects(link.path.bounds));
        let mut links: Vec<_> =
            visible.map(|(index, link)| (self.is_link_highlighted(index, link), index)).collect();
        let quality = if links.len() <= MAX_DETAILED_LINKS {
            LinkQuality::Detailed
        } else {
            LinkQuality::Coarse
        };
        if quality == LinkQuality::Coarse && !canvas.is_readable() {
            // At this zoom the links between two cards look like one, so only one is drawn.
            let mut pairs = HashSet::new();
            links.retain(|&(is_highlighted, index)| {
                let link = &self.diagram.links[index];
                pairs.insert((self.diagram.ports[link.port].card, link.card, is_highlighted))
                    || self.highlight.glow.contains_key(&index)
            });
        }
        links.sort();
        for (_, index) in links {
            self.link(canvas, index, &self.diagram.links[index], quality);
        }
    }

    fn is_highlighted(&self, part: usize) -> bool {
        self.highlight.parts.as_ref().is_none_or(|parts| parts[part])
    }

    fn is_link_highlighted(&self, index: usize, link: &Link) -> bool {
        if let Some(links) = &self.highlight.links {
            return links.binary_search(&index).is_ok();
        }
        self.diagram.ports[link.port].imports.iter().any(|&(part, _)| self.is_highlighted(part))
            && link.parts.iter().any(|&part| self.is_highlighted(part))
    }

    /// Dims a colour unless its item is highlighted. The result is opaque, so that overlapping
    /// lines look like one line.
    fn dimmed(&self, color: Color32, is_highlighted: bool) -> Color32 {
        if is_highlighted { color } else { color.lerp_to_gamma(self.colors.surface, 0.62) }
    }

    fn card(&self, canvas: &mut impl Canvas, card: &Card) {
        let colors = &self.colors;
        let rect = card.rect;
        let is_highlighted = card.parts.iter().any(|&part| self.is_highlighted(part));
        let (icon, state) = state_icon(card.state, colors);
        let outline = if is_error(card.state) { state } else { colors.control_hover };
        let outline = Stroke::new(1.0, self.dimmed(outline, is_highlighted));
        canvas.rect(rect, 6.0, colors.surface_raised, outline);
        for index in 0..card.rows.len() {
            self.row(canvas, card.rows[index].part, card.row_rect(index));
        }
        let state = self.dimmed(state, is_highlighted);
        let strong = self.dimmed(colors.text_strong, is_highlighted);
        let subdued = self.dimmed(colors.text_subdued, is_highlighted);
        let name_size = MIN_NAME_SIZE / canvas.zoom();
        if !canvas.is_readable() {
            let available = card.toggle_rect().shrink2(vec2(10.0, 0.0));
            let size = name_size.min(36.0);
            let size = size.min(available.height() * 0.8);
            if size > name_size * 0.6 {
                canvas.text(available, &card.name, theme::bold(size), strong);
            }
            return;
        }
        let middle = rect.top() + HEADER_HEIGHT / 2.0 + 1.0;
        canvas.icon(pos2(rect.left() + 16.0, middle), icon, "", state);
        let title = Rect::from_x_y_ranges(
            rect.left() + 28.0..=rect.right() - 24.0,
            middle - 8.0..=middle + 8.0,
        );
        canvas.text(title, &card.name, theme::bold(name_size.clamp(13.0, 18.0)), strong);
        let (chevron, sign) =
            if card.is_open() { ("chevron-up", "−") } else { ("chevron-down", "+") };
        canvas.icon(pos2(rect.right() - 15.0, middle), chevron, sign, subdued);
        if !card.is_open() {
            let right = rect.right() - 8.0 - card.shell_services.len() as f32 * SERVICE_ICON_SIZE;
            let count = title.translate(vec2(0.0, 20.0)).with_max_x(right);
            let text = match card.state {
                PartState::Live | PartState::NotCreated => counted(card.parts.len(), "part"),
                state => state.label().into(),
            };
            canvas.text(count, &text, FontId::proportional(11.0), subdued);
        }
        for (service, center) in service_icon_positions(card) {
            let name = short_id(&self.snapshot.parts[service].id);
            canvas.icon(center, service_icon(name), initials(name), subdued);
        }
    }

    fn row(&self, canvas: &mut impl Canvas, index: usize, rect: Rect) {
        if !canvas.is_visible(rect) {
            return;
        }
        let colors = &self.colors;
        let part = &self.snapshot.parts[index];
        let (icon, state) = state_icon(part.state, colors);
        let state = self.dimmed(state, self.is_highlighted(index));
        let text = self.dimmed(colors.text, self.is_highlighted(index));
        if !canvas.is_readable() {
            return canvas.rect(rect, 0.0, state.gamma_multiply(0.5), Stroke::NONE);
        }
        let (fill, outline) = if self.highlight.selected == Some(index) {
            (colors.accent_soft, colors.accent)
        } else if is_error(part.state) {
            (colors.control, state)
        } else {
            (colors.control, colors.control)
        };
        canvas.rect(rect, 4.0, fill, Stroke::new(1.0, outline));
        let line = rect.with_max_y(rect.top() + PART_HEIGHT);
        canvas.icon(line.left_center() + vec2(12.0, 0.0), icon, "", state);
        let name = line.with_min_x(line.left() + 21.0).shrink2(vec2(2.0, 3.0));
        canvas.text(name, short_id(&part.id), FontId::proportional(11.5), text);
    }

    fn link(&self, canvas: &mut impl Canvas, index: usize, link: &Link, quality: LinkQuality) {
        let is_detailed = quality == LinkQuality::Detailed;
        let colors = &self.colors;
        let port = &self.diagram.ports[link.port];
        let is_highlighted = self.is_link_highlighted(index, link);
        let (mut width, mut dashes) = line_style(port);
        let mut points =
            if is_detailed { link.path.points() } else { link.path.coarse_points(canvas.view()) };
        if points.is_empty() {
            return;
        }
        let color = if port.is_unfilled {
            width = SINGLE_WIDTH;
            dashes = Some(NEAR_MISS_DASHES);
            // The first segment is drawn with the port, as its dangling edge.
            if is_detailed && port.lane.is_none() {
                points.remove(0);
            }
            colors.warning
        } else if is_highlighted && self.highlight.links.is_some() {
            colors.accent
        } else {
            let fade = if is_detailed && port.lane.is_none() { 0.2 } else { 0.55 };
            colors.text_subdued.lerp_to_gamma(colors.surface, fade)
        };
        if port.lane.is_some() {
            width = 1.0;
            if dashes.is_some() {
                dashes = Some([3.0, 2.0]);
            }
        }
        let glow = self.highlight.glow.get(&index).copied().unwrap_or(0.0);
        let color = self.dimmed(color, is_highlighted).lerp_to_gamma(colors.success, glow);
        canvas.line(
            points,
            Stroke::new(width + glow, color),
            if is_detailed { dashes } else { None },
        );
        if canvas.is_readable() && canvas.view().expand(8.0).contains(link.path.end()) {
            let tip = link.path.end();
            let size = if port.lane.is_some() { 5.0 } else { 8.0 };
            let wing = |side: f32| tip + vec2(-size, side * size / 2.0);
            canvas.triangle([tip, wing(1.0), wing(-1.0)], color);
        }
    }

    fn port(&self, canvas: &mut impl Canvas, port: &Port, is_highlighted: bool) {
        let Some(rect) = self.diagram.label_rect(port).filter(|rect| canvas.is_visible(*rect))
        else {
            return;
        };
        let colors = &self.colors;
        let (name, note) = match (port.is_unfilled, port.cardinality) {
            (true, Cardinality::One) => (colors.danger, colors.danger),
            (true, _) => (colors.text_subdued, colors.text_subdued),
            (false, _) => (colors.text_strong, colors.text_subdued),
        };
        let name = self.dimmed(name, is_highlighted);
        let note = self.dimmed(note, is_highlighted);
        let above =
            Rect::from_min_max(rect.min + vec2(7.0, 0.0), rect.right_center() - vec2(4.0, 2.0));
        if canvas.zoom() < MIN_DETAIL_ZOOM {
            let word = port.name.rsplit('.').next().unwrap_or_default();
            let optional = if port.cardinality == Cardinality::Optional { "?" } else { "" };
            let font = FontId::proportional((0.9 * MIN_NAME_SIZE / canvas.zoom()).min(18.0));
            canvas.text(above.translate(vec2(0.0, -4.0)), &format!("{word}{optional}"), font, name);
        } else {
            canvas.text(above, &port.name, FontId::proportional(11.0), name);
            let below = above.translate(vec2(0.0, PORT_HEIGHT / 2.0 + 1.0));
            canvas.text(below, &port.note, FontId::proportional(10.0), note);
        }
        if port.is_unfilled {
            let (width, dashes) = line_style(port);
            let ring = Rect::from_center_size(rect.right_center(), vec2(8.0, 8.0));
            let stub = vec![rect.left_center(), ring.left_center()];
            canvas.line(stub, Stroke::new(width, note), dashes);
            canvas.rect(ring, 4.0, colors.surface, Stroke::new(1.5, note));
        }
    }
}

fn is_error(state: PartState) -> bool {
    matches!(state, PartState::Rejected | PartState::Crashed)
}

pub fn initials(service: &str) -> &str {
    service.get(..2).unwrap_or(service)
}

/// A part's id without its plugin's prefix.
pub fn short_id(part: &str) -> &str {
    part.split_once('/').map_or(part, |(_, name)| name)
}
