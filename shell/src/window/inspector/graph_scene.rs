//! Paints one frame of the graph.

use super::{
    graph_layout::{Edge, HEADER, INSET, Layout},
    state_look,
};
use crate::{
    journal::{CallKey, CallStats},
    snapshot::{PartState, Snapshot},
};
use egui::{
    Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, emath::TSTransform,
    epaint::CubicBezierShape, vec2,
};
use std::{collections::HashMap, time::Duration};
use tab_compose::{Cardinality, ImportDef, ImportKind};
use tab_protocol::manifest::SHELL_ID;
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

/// How long an edge stays lit after a call.
const GLOW: Duration = Duration::from_millis(900);
/// Below this zoom, text is too small to read and is left out.
const READABLE: f32 = 0.4;
/// With more edges than this in sight, they are straight and plain.
const MAX_FINE_EDGES: usize = 300;

pub struct Scene<'a> {
    pub painter: Painter,
    pub camera: TSTransform,
    pub colors: Colors,
    pub snapshot: &'a Snapshot,
    pub layout: &'a Layout,
    pub selected: Option<usize>,
    /// For each part, whether it is in the foreground.
    pub emphasised: Vec<bool>,
    pub hides_the_rest: bool,
}

/// The width and, for a broken line, the dash and the gap.
fn line_style(kind: ImportKind, cardinality: Cardinality) -> (f32, Option<(f32, f32)>) {
    let width = if cardinality == Cardinality::Many { 2.2 } else { 1.0 };
    match (kind, cardinality) {
        (ImportKind::Lazy, _) => (width, Some((2.0, 4.0))),
        (ImportKind::Factory, _) => (width, Some((12.0, 3.0))),
        (ImportKind::Value, Cardinality::Optional) => (width, Some((6.0, 5.0))),
        (ImportKind::Value, _) => (width, None),
    }
}

impl Scene<'_> {
    /// Each size of text costs room in the font atlas, so sizes come in steps.
    fn text_size(&self, size: f32) -> Option<f32> {
        (self.camera.scaling >= READABLE).then(|| (size * self.camera.scaling * 2.0).floor() / 2.0)
    }

    fn on_screen(&self, rect: Rect) -> Option<Rect> {
        Some(self.camera * rect).filter(|rect| rect.intersects(self.painter.clip_rect()))
    }

    fn label(&self, within: Rect, left: f32, text: &str, font: FontId, color: Color32) {
        let mut job = egui::text::LayoutJob::simple_singleline(text.into(), font, color);
        job.wrap = egui::text::TextWrapping::truncate_at_width(
            within.width() - (left + 4.0) * self.camera.scaling,
        );
        let galley = self.painter.layout_job(job);
        self.painter.galley(
            within.left_center() + vec2(left * self.camera.scaling, -galley.size().y / 2.0),
            galley,
            color,
        );
    }

    pub fn groups(&self) {
        for group in self.layout.groups.iter().filter(|group| {
            !self.hides_the_rest || group.parts.iter().any(|&part| self.emphasised[part])
        }) {
            let Some(rect) = self.on_screen(group.rect) else { continue };
            self.painter.rect(
                rect,
                6.0 * self.camera.scaling,
                self.colors.surface_raised,
                (1.0, self.colors.border),
                StrokeKind::Inside,
            );
            if let Some(size) = self.text_size(12.0) {
                let header = rect.with_max_y(rect.top() + HEADER * self.camera.scaling);
                self.label(header, 12.0, &group.name, theme::bold(size), self.colors.text_strong);
            }
        }
    }

    pub fn nodes(&self) {
        for (at, part) in self
            .snapshot
            .parts
            .iter()
            .enumerate()
            .filter(|(at, _)| self.emphasised[*at] || !self.hides_the_rest)
        {
            let Some(rect) = self.on_screen(self.layout.nodes[at]) else { continue };
            let ((icon, color), is_selected) =
                (state_look(part.state, &self.colors), self.selected == Some(at));
            let Some(size) = self.text_size(12.0) else {
                self.painter.rect_filled(
                    rect,
                    0,
                    color.gamma_multiply(if self.emphasised[at] { 0.7 } else { 0.15 }),
                );
                continue;
            };
            let (fill, text) = match (is_selected, self.emphasised[at]) {
                (true, _) => (self.colors.accent_soft, self.colors.text_strong),
                (_, true) => (self.colors.control, self.colors.text),
                _ => (self.colors.surface_raised, self.colors.text_subdued),
            };
            let outline = match part.state {
                _ if is_selected => Stroke::new(1.0, self.colors.accent),
                PartState::Rejected | PartState::Crashed => Stroke::new(1.0, color),
                _ => Stroke::NONE,
            };
            self.painter.rect(rect, 4.0 * self.camera.scaling, fill, outline, StrokeKind::Inside);
            widgets::paint_icon(
                &self.painter,
                rect.left_center() + vec2(13.0 * self.camera.scaling, 0.0),
                icon,
                size,
                color,
            );
            self.label(
                rect,
                25.0,
                part.id.split_once('/').map_or(&part.id, |(_, name)| name),
                FontId::proportional(size),
                text,
            );
        }
    }

    /// Returns whether any edge is lit, and so needs another frame to fade.
    pub fn edges(&self, calls: &[(CallKey, CallStats)]) -> bool {
        let mut lit = HashMap::new();
        for (key, stats) in calls.iter().filter(|(_, stats)| stats.latest.elapsed() < GLOW) {
            let glow: &mut f32 =
                lit.entry((&*key.caller, &*key.provider, &*key.contract)).or_default();
            *glow = glow.max(1.0 - stats.latest.elapsed().div_duration_f32(GLOW));
        }
        let is_own = |edge: &Edge| self.selected.is_some_and(|at| edge.from == at || edge.to == at);
        let in_sight = |edge: &&Edge| {
            (is_own(edge) || !self.hides_the_rest)
                && self
                    .on_screen(
                        self.layout.nodes[edge.from].union(self.layout.nodes[edge.to]).expand(40.0),
                    )
                    .is_some()
        };
        let edges: Vec<_> = self.layout.edges.iter().filter(in_sight).collect();
        let is_fine = edges.len() <= MAX_FINE_EDGES;
        let mut shapes = Vec::with_capacity(edges.len());
        for edge in edges {
            let (from, to) = (&self.snapshot.parts[edge.from], &self.snapshot.parts[edge.to]);
            let import: &ImportDef = &from.imports[edge.import].definition;
            // Nearly every part has edges to the shell, which would drown those between plugins.
            let is_in_front = ![&from.plugin, &to.plugin].iter().any(|plugin| *plugin == SHELL_ID)
                && self.selected.is_none()
                && self.emphasised[edge.from]
                && self.emphasised[edge.to];
            let resting = match is_own(edge) {
                true => self.colors.accent,
                false => self.colors.text_subdued.gamma_multiply(if is_in_front && is_fine {
                    0.75
                } else {
                    0.22
                }),
            };
            let glow = if lit.is_empty() {
                0.0
            } else {
                lit.get(&(&*from.plugin, &*to.id, &*import.contract.id)).copied().unwrap_or(0.0)
            };
            let (width, dashes) = line_style(import.kind, import.cardinality);
            let stroke = Stroke::new(
                width * self.camera.scaling.clamp(0.6, 1.0) + glow,
                resting.lerp_to_gamma(self.colors.success, glow),
            );
            let curve = self.curve(edge);
            if is_fine {
                let points = CubicBezierShape::from_points_stroke(
                    curve,
                    false,
                    Color32::TRANSPARENT,
                    stroke,
                )
                .flatten(Some(0.3));
                line(&mut shapes, points, stroke, dashes);
                let back =
                    vec2((curve[2].x - curve[3].x).signum() * 6.0, 0.0) * self.camera.scaling;
                let tip = vec![
                    curve[3],
                    curve[3] + back + back.rot90() * 0.55,
                    curve[3] + back - back.rot90() * 0.55,
                ];
                shapes.push(Shape::convex_polygon(tip, stroke.color, Stroke::NONE));
            } else {
                shapes.push(Shape::line_segment([curve[0], curve[3]], stroke));
            }
        }
        self.painter.extend(shapes);
        !lit.is_empty()
    }

    /// From the importer to the provider. Within a column, it bows out to the right.
    fn curve(&self, edge: &Edge) -> [Pos2; 4] {
        // Edges pass behind the boxes, so they end at the box's side.
        let [from, to] =
            [edge.from, edge.to].map(|part| self.layout.nodes[part].expand2(vec2(INSET, 0.0)));
        let across = to.left() - from.left();
        let (start, end) = match across {
            _ if across.abs() < 1.0 => (from.right_center(), to.right_center()),
            _ if across > 0.0 => (from.right_center(), to.left_center()),
            _ => (from.left_center(), to.right_center()),
        };
        let bow = vec2((20.0 + (end.y - start.y).abs() * 0.15).min(60.0), 0.0);
        let (out, back) = if across.abs() < 1.0 {
            (bow, bow)
        } else {
            (vec2((end.x - start.x) / 2.0, 0.0), vec2((start.x - end.x) / 2.0, 0.0))
        };
        [start, start + out, end + back, end].map(|point| self.camera * point)
    }

    pub fn legend(&self, view: Rect) {
        let (value, one) = (ImportKind::Value, Cardinality::One);
        let kinds = [
            ("required", value, one),
            ("optional", value, Cardinality::Optional),
            ("many", value, Cardinality::Many),
            ("lazy", ImportKind::Lazy, one),
            ("factory", ImportKind::Factory, one),
        ];
        self.painter.rect_filled(view.with_min_y(view.bottom() - 26.0), 0, self.colors.surface);
        let (mut at, color, font) = (
            view.left_bottom() + vec2(12.0, -13.0),
            self.colors.text_subdued,
            FontId::proportional(11.0),
        );
        let caption = |at: Pos2, text: &str| {
            self.painter.text(at, Align2::LEFT_CENTER, text, font.clone(), color).right() + 14.0
        };
        for (name, kind, cardinality) in kinds {
            let ((width, dashes), mut shapes) = (line_style(kind, cardinality), Vec::new());
            line(&mut shapes, vec![at, at + vec2(27.0, 0.0)], Stroke::new(width, color), dashes);
            self.painter.extend(shapes);
            at.x = caption(at + vec2(32.0, 0.0), name);
        }
        for state in [
            PartState::NotCreated,
            PartState::Live,
            PartState::Rejected,
            PartState::Crashed,
            PartState::Disabled,
        ] {
            if at.x + 84.0 < view.right() {
                let (icon, color) = state_look(state, &self.colors);
                widgets::paint_icon(&self.painter, at + vec2(6.0, 0.0), icon, 12.0, color);
                at.x = caption(at + vec2(16.0, 0.0), state.label());
            }
        }
    }
}

fn line(shapes: &mut Vec<Shape>, points: Vec<Pos2>, stroke: Stroke, dashes: Option<(f32, f32)>) {
    match dashes {
        Some((dash, gap)) => Shape::dashed_line_many(&points, stroke, dash, gap, shapes),
        None => shapes.push(Shape::line(points, stroke)),
    }
}
