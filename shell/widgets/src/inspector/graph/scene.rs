//! Draws a diagram, on the screen or into a file.

use super::{
    diagram::{Card, Diagram, HEADER, Link, MARK, PART_HEIGHT, PORT_HEIGHT},
    ports::Port,
};
use crate::inspector::state_look;
use egui::{Color32, FontId, Pos2, Rect, Stroke, pos2, vec2};
use std::collections::{HashMap, HashSet};
use tab_compose::Cardinality;
use tab_host::{
    snapshot::{PartState, Snapshot},
    text::counted,
};
use tab_sdk::theme::{self, Colors};

/// Below this zoom, only the plugins' names are written.
pub const READABLE: f32 = 0.45;
/// Below this zoom, an edge has only the last word of its name, but larger.
const DETAILED: f32 = 0.7;
/// A plugin's name does not shrink below this size on the screen, while its card has room.
const NAME_SIZE: f32 = 10.0;
/// With more links than this in sight, they are drawn plainly.
const MAX_FINE_LINKS: usize = 300;

/// Positions and sizes are the diagram's.
pub trait Canvas {
    fn view(&self) -> Rect;
    fn sees(&self, rect: Rect) -> bool {
        self.view().intersects(rect)
    }
    fn zoom(&self) -> f32;
    fn is_readable(&self) -> bool {
        self.zoom() >= READABLE
    }
    fn rect(&mut self, rect: Rect, radius: f32, fill: Color32, outline: Stroke);
    /// `dashes` is the length of a dash and of a gap.
    fn line(&mut self, points: Vec<Pos2>, stroke: Stroke, dashes: Option<[f32; 2]>);
    fn triangle(&mut self, corners: [Pos2; 3], fill: Color32);
    /// One line, from the left, cut off where it does not fit.
    fn text(&mut self, within: Rect, text: &str, font: FontId, color: Color32);
    /// `letters` stand in where there are no icons. Without them, a dot does.
    fn icon(&mut self, center: Pos2, name: &str, letters: &str, color: Color32);
}

/// What stands out. With no list, nothing of that kind is dimmed.
#[derive(Default)]
pub struct Emphasis {
    pub parts: Option<Vec<bool>>,
    /// The links that are being followed, in order.
    pub links: Option<Vec<usize>>,
    pub selected: Option<usize>,
    /// For each link that a call has just passed, how brightly it is still lit.
    pub glow: HashMap<usize, f32>,
}

pub struct Scene<'a> {
    pub diagram: &'a Diagram,
    pub snapshot: &'a Snapshot,
    pub colors: Colors,
    pub emphasis: Emphasis,
}

/// Each of the shell's services that the card is marked with, and the centre of its mark.
pub fn mark_places(card: &Card) -> impl Iterator<Item = (usize, Pos2)> {
    let line = |marks: &[usize], first: Pos2, step: f32| {
        let place = |(at, &part)| (part, first + vec2(at as f32 * step, 0.0));
        marks.iter().enumerate().map(place).collect::<Vec<_>>()
    };
    let in_rows = (0..card.rows.len()).flat_map(move |at| {
        let first = card.row_rect(at).min + vec2(29.0, PART_HEIGHT + MARK / 2.0 - 2.0);
        line(&card.rows[at].marks, first, MARK)
    });
    line(&card.marks, card.rect.right_top() + vec2(-15.0, HEADER + 7.0), -MARK)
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

pub fn line_style(cardinality: Cardinality, is_deferred: bool) -> (f32, Option<[f32; 2]>) {
    (if cardinality == Cardinality::Many { 2.2 } else { 1.2 }, is_deferred.then_some([6.0, 4.0]))
}

impl Scene<'_> {
    pub fn draw(&self, canvas: &mut impl Canvas) {
        let cards: Vec<_> =
            self.diagram.cards.iter().filter(|card| canvas.sees(card.footprint())).collect();
        for card in &cards {
            self.card(canvas, card);
        }
        self.links(canvas);
        let followed = self.emphasis.links.iter().flatten();
        let ports_in_front: Vec<_> = followed.map(|&at| self.diagram.links[at].port).collect();
        if canvas.is_readable() {
            for at in cards.iter().flat_map(|card| card.ports.clone()) {
                let port = &self.diagram.ports[at];
                let is_in_front = match &self.emphasis.links {
                    Some(links) if !links.is_empty() => ports_in_front.contains(&at),
                    _ => port.imports.iter().any(|&(part, _)| self.is_in_front(part)),
                };
                self.port(canvas, port, is_in_front);
            }
        }
    }

    /// Those in front are drawn last.
    fn links(&self, canvas: &mut impl Canvas) {
        let view = canvas.view().expand(4.0);
        let in_sight = self
            .diagram
            .links
            .iter()
            .enumerate()
            .filter(|(_, link)| view.intersects(link.path.bounds));
        let mut links: Vec<_> =
            in_sight.map(|(at, link)| (self.is_link_in_front(at, link), at)).collect();
        let is_fine = links.len() <= MAX_FINE_LINKS;
        if !is_fine && !canvas.is_readable() {
            // From so far away, the links between two cards look like one.
            let mut pairs = HashSet::new();
            links.retain(|&(is_in_front, at)| {
                let link = &self.diagram.links[at];
                pairs.insert((self.diagram.ports[link.port].card, link.card, is_in_front))
                    || self.emphasis.glow.contains_key(&at)
            });
        }
        links.sort();
        for (_, at) in links {
            self.link(canvas, at, &self.diagram.links[at], is_fine);
        }
    }

    fn is_in_front(&self, part: usize) -> bool {
        self.emphasis.parts.as_ref().is_none_or(|parts| parts[part])
    }

    fn is_link_in_front(&self, at: usize, link: &Link) -> bool {
        if let Some(links) = &self.emphasis.links {
            return links.binary_search(&at).is_ok();
        }
        self.diagram.ports[link.port].imports.iter().any(|&(part, _)| self.is_in_front(part))
            && link.parts.iter().any(|&part| self.is_in_front(part))
    }

    /// It stays opaque, so that lines that share a stretch look like one.
    fn dimmed(&self, color: Color32, is_in_front: bool) -> Color32 {
        if is_in_front { color } else { color.lerp_to_gamma(self.colors.surface, 0.62) }
    }

    fn card(&self, canvas: &mut impl Canvas, card: &Card) {
        let (colors, rect) = (&self.colors, card.rect);
        let is_in_front = card.parts.iter().any(|&part| self.is_in_front(part));
        let (icon, state) = state_look(card.state, colors);
        let outline = if is_trouble(card.state) { state } else { colors.control_hover };
        let outline = Stroke::new(1.0, self.dimmed(outline, is_in_front));
        canvas.rect(rect, 6.0, colors.surface_raised, outline);
        for at in 0..card.rows.len() {
            self.row(canvas, card.rows[at].part, card.row_rect(at));
        }
        let [state, strong, subdued] = [state, colors.text_strong, colors.text_subdued]
            .map(|color| self.dimmed(color, is_in_front));
        let name_size = NAME_SIZE / canvas.zoom();
        if !canvas.is_readable() {
            let (room, size) = (card.handle().shrink2(vec2(10.0, 0.0)), name_size.min(36.0));
            let size = size.min(room.height() * 0.8);
            if size > name_size * 0.6 {
                canvas.text(room, &card.name, theme::bold(size), strong);
            }
            return;
        }
        let middle = rect.top() + HEADER / 2.0 + 1.0;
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
            let right = rect.right() - 8.0 - card.marks.len() as f32 * MARK;
            let count = title.translate(vec2(0.0, 20.0)).with_max_x(right);
            let text = match card.state {
                PartState::Live | PartState::NotCreated => counted(card.parts.len(), "part"),
                state => state.label().into(),
            };
            canvas.text(count, &text, FontId::proportional(11.0), subdued);
        }
        for (service, center) in mark_places(card) {
            let name = short_id(&self.snapshot.parts[service].id);
            canvas.icon(center, service_icon(name), initials(name), subdued);
        }
    }

    fn row(&self, canvas: &mut impl Canvas, at: usize, rect: Rect) {
        if !canvas.sees(rect) {
            return;
        }
        let (colors, part) = (&self.colors, &self.snapshot.parts[at]);
        let (icon, state) = state_look(part.state, colors);
        let [state, text] = [state, colors.text].map(|c| self.dimmed(c, self.is_in_front(at)));
        if !canvas.is_readable() {
            return canvas.rect(rect, 0.0, state.gamma_multiply(0.5), Stroke::NONE);
        }
        let (fill, outline) = match part.state {
            _ if self.emphasis.selected == Some(at) => (colors.accent_soft, colors.accent),
            _ if is_trouble(part.state) => (colors.control, state),
            _ => (colors.control, colors.control),
        };
        canvas.rect(rect, 4.0, fill, Stroke::new(1.0, outline));
        let line = rect.with_max_y(rect.top() + PART_HEIGHT);
        canvas.icon(line.left_center() + vec2(12.0, 0.0), icon, "", state);
        let name = line.with_min_x(line.left() + 21.0).shrink2(vec2(2.0, 3.0));
        canvas.text(name, short_id(&part.id), FontId::proportional(11.5), text);
    }

    fn link(&self, canvas: &mut impl Canvas, at: usize, link: &Link, is_fine: bool) {
        let (colors, port) = (&self.colors, &self.diagram.ports[link.port]);
        let is_in_front = self.is_link_in_front(at, link);
        let (mut width, mut dashes) = line_style(port.cardinality, port.is_deferred);
        let mut points = if is_fine { link.path.points() } else { link.path.sketch(canvas.view()) };
        if points.is_empty() {
            return;
        }
        let color = if port.is_unfilled {
            (width, dashes) = (1.2, Some([2.0, 3.0]));
            // The port draws the first stretch, as the dangling edge.
            points.drain(..usize::from(is_fine && port.lane.is_none()));
            colors.warning
        } else if is_in_front && self.emphasis.links.is_some() {
            colors.accent
        } else {
            let fading = if is_fine && port.lane.is_none() { 0.2 } else { 0.55 };
            colors.text_subdued.lerp_to_gamma(colors.surface, fading)
        };
        if port.lane.is_some() {
            (width, dashes) = (1.0, dashes.map(|_| [3.0, 2.0]));
        }
        let glow = self.emphasis.glow.get(&at).copied().unwrap_or(0.0);
        let color = self.dimmed(color, is_in_front).lerp_to_gamma(colors.success, glow);
        canvas.line(points, Stroke::new(width + glow, color), dashes.filter(|_| is_fine));
        if canvas.is_readable() && canvas.view().expand(8.0).contains(link.path.end()) {
            let (tip, size) = (link.path.end(), if port.lane.is_some() { 5.0 } else { 8.0 });
            let wing = |side: f32| tip + vec2(-size, side * size / 2.0);
            canvas.triangle([tip, wing(1.0), wing(-1.0)], color);
        }
    }

    fn port(&self, canvas: &mut impl Canvas, port: &Port, is_in_front: bool) {
        let Some(rect) = self.diagram.label_rect(port).filter(|rect| canvas.sees(*rect)) else {
            return;
        };
        let colors = &self.colors;
        let (name, note) = match (port.is_unfilled, port.cardinality) {
            (true, Cardinality::One) => (colors.danger, colors.danger),
            (true, _) => (colors.text_subdued, colors.text_subdued),
            (false, _) => (colors.text_strong, colors.text_subdued),
        };
        let [name, note] = [name, note].map(|color| self.dimmed(color, is_in_front));
        let above =
            Rect::from_min_max(rect.min + vec2(7.0, 0.0), rect.right_center() - vec2(4.0, 2.0));
        if canvas.zoom() < DETAILED {
            let word = port.name.rsplit('.').next().unwrap_or_default();
            let optional = if port.cardinality == Cardinality::Optional { "?" } else { "" };
            let font = FontId::proportional((0.9 * NAME_SIZE / canvas.zoom()).min(18.0));
            canvas.text(above.translate(vec2(0.0, -4.0)), &format!("{word}{optional}"), font, name);
        } else {
            canvas.text(above, &port.name, FontId::proportional(11.0), name);
            let below = above.translate(vec2(0.0, PORT_HEIGHT / 2.0 + 1.0));
            canvas.text(below, &port.note, FontId::proportional(10.0), note);
        }
        if port.is_unfilled {
            let (width, dashes) = line_style(port.cardinality, port.is_deferred);
            let socket = Rect::from_center_size(rect.right_center(), vec2(8.0, 8.0));
            let stub = vec![rect.left_center(), socket.left_center()];
            canvas.line(stub, Stroke::new(width, note), dashes);
            canvas.rect(socket, 4.0, colors.surface, Stroke::new(1.5, note));
        }
    }
}

fn is_trouble(state: PartState) -> bool {
    matches!(state, PartState::Rejected | PartState::Crashed)
}

pub fn initials(service: &str) -> &str {
    service.get(..2).unwrap_or(service)
}

pub fn short_id(part: &str) -> &str {
    part.split_once('/').map_or(part, |(_, name)| name)
}
