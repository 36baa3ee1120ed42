//! The layout of the inspector's graph, checked through the shapes that it paints.

use super::*;
use egui::{Pos2, Rect, Shape};
use tab_sdk::theme::Colors;

const CANVAS: &str = "Graph of plugins; the Parts view lists the same";

/// The shapes on the graph's canvas in one frame.
#[derive(Default)]
struct GraphShapes {
    labels: Vec<(String, Rect)>,
    /// The box of each plugin.
    cards: Vec<Rect>,
    /// The box of each part, inside the card of an expanded plugin.
    parts: Vec<Rect>,
    /// The straight pieces of the edges.
    segments: Vec<([Pos2; 2], egui::Color32)>,
}

impl GraphShapes {
    fn of(window: &mut Window) -> Self {
        let canvas = window.control(CANVAS).rect();
        window.until("the graph's layout", |window| window.ui.state().is_graph_up_to_date());
        let colors = Colors::of(&window.ui.ctx);
        let mut graph = Self::default();
        let shapes = window.ui.output().shapes.iter();
        for clipped in shapes.filter(|shape| canvas.expand(1.0).contains_rect(shape.clip_rect)) {
            match &clipped.shape {
                Shape::Text(text) => {
                    graph.labels.push((text.galley.text().into(), text.visual_bounding_rect()));
                }
                Shape::Rect(card) if card.fill == colors.surface_raised => {
                    graph.cards.push(card.rect)
                }
                Shape::Rect(part) if part.fill == colors.control => graph.parts.push(part.rect),
                Shape::LineSegment { points, stroke } => {
                    graph.segments.push((*points, stroke.color))
                }
                Shape::Path(line) if !line.closed => {
                    let egui::epaint::ColorMode::Solid(color) = line.stroke.color else { continue };
                    graph
                        .segments
                        .extend(line.points.windows(2).map(|ends| ([ends[0], ends[1]], color)));
                }
                _ => {}
            }
        }
        graph
    }

    #[track_caller]
    fn label(&self, text: &str) -> Rect {
        let found = self.labels.iter().find(|label| label.0 == text);
        found.unwrap_or_else(|| panic!("{text:?} is not among {:?}", self.labels)).1
    }

    /// Asserts the number of cards, that no labels or cards overlap, and that no edge crosses one.
    #[track_caller]
    fn assert_readable(&self, cards: usize) {
        assert_eq!(self.cards.len(), cards);
        assert!(self.labels.len() > 3 * cards && self.segments.len() > cards, "it is unreadable");
        for (at, (text, rect)) in self.labels.iter().enumerate() {
            for (other, other_rect) in &self.labels[..at] {
                assert!(
                    !rect.shrink(0.5).intersects(other_rect.shrink(0.5)),
                    "{text} overlaps {other}"
                );
            }
        }
        for (at, card) in self.cards.iter().enumerate() {
            assert!(!self.cards[..at].iter().any(|other| other.intersects(*card)), "cards overlap");
        }
        // Edges between the parts of one plugin may run inside its card.
        let is_open = |card: &Rect| self.parts.iter().any(|part| card.contains_rect(*part));
        let open: Vec<_> = self.cards.iter().copied().filter(is_open).collect();
        for &([from, to], _) in &self.segments {
            let contains_segment =
                |card: &&Rect| open.contains(card) && card.contains(from) && card.contains(to);
            let nodes = self.cards.iter().filter(|card| !contains_segment(card)).chain(&self.parts);
            let obstacles = nodes.chain(self.labels.iter().map(|label| &label.1));
            for obstacle in obstacles.filter(|rect| rect.intersects(Rect::from_two_pos(from, to))) {
                let steps = from.distance(to).ceil().max(1.0);
                let mut points = (0..=steps as u32).map(|step| from.lerp(to, step as f32 / steps));
                let inside = obstacle.shrink(1.0);
                assert!(
                    !points.any(|point| inside.contains(point)),
                    "{from}-{to} crosses {obstacle}"
                );
            }
        }
    }
}

/// The inspector in a tab of a window so large that the whole graph is drawn with its labels.
fn large_inspector_tab(home: &TestHome) -> Window {
    let mut window = open_inspector(home);
    window.ui.set_size(egui::vec2(3600.0, 2400.0));
    window.click("Move to a tab");
    window.see("Move to the panel");
    window
}

/// A graph that is hard to lay out: it has long and short edges of every kind, cycles, missing
/// providers, long names, and one plugin with many imports.
fn thirty_plugins() -> TestHome {
    let home = TestHome::with(&[]);
    let name = |n: usize| format!("org.example.{}service{n}", "long.".repeat(n % 4));
    for n in 0..30 {
        let mut providers = vec![n + 5 + n * n % 7, n + 9 + n * 5 % 11];
        if n == 2 {
            providers.extend(20..30);
        }
        let import = |(at, provider): (usize, usize)| {
            let mut import = contract(&name(provider));
            // Providers from 30 up do not exist, so importing them must not be required.
            let choices = if provider < 30 { 3 } else { 2 };
            import["cardinality"] = ["optional", "many", "one"][(n + at) % choices].into();
            import["kind"] = ["value", "lazy"][n % 2].into();
            import
        };
        let mut imports: Vec<_> =
            providers.into_iter().filter(|to| *to < 32).enumerate().map(import).collect();
        if n % 9 == 8 {
            imports.push(json!({"contract": {"id": name(n - 7), "version": 1}, "kind": "lazy"}));
        }
        let parts = json!([
            {"id": "Service", "exports": [contract(&name(n))], "imports": imports},
            {"id": "AHelperWithAVeryLongNameIndeed", "imports": [contract(&name(n)), contract("tabshell.logger")]},
        ]);
        home.put(&format!("p{n}"), Scripted::new(&format!("p{n}"), parts).build());
    }
    home
}

#[test]
fn no_label_overlaps_another_and_no_edge_crosses_a_node() {
    for (home, plugins) in
        [(TestHome::with(&["home", "games", "wishlist"]), 3), (thirty_plugins(), 30)]
    {
        let mut window = large_inspector_tab(&home);
        let closed = GraphShapes::of(&mut window);
        closed.assert_readable(plugins);
        assert!(closed.parts.is_empty());
        // Zooming out shortens the labels and makes them larger relative to the cards.
        for _ in 0..3 {
            window.click("Zoom the graph out");
            GraphShapes::of(&mut window).assert_readable(plugins);
        }
        window.click(if plugins == 3 { "Parts of games" } else { "Parts of p12" });
        window.send(egui::Event::PointerGone);
        GraphShapes::of(&mut window).assert_readable(plugins);
        window.click("Show the shell");
        GraphShapes::of(&mut window).assert_readable(plugins + 2);
        window.click("Show every plugin's parts");
        let open = GraphShapes::of(&mut window);
        open.assert_readable(plugins + 2);
        assert_eq!(open.parts.len(), window.host.container().graph().parts().len());
    }
}

#[test]
fn nodes_keep_their_positions_when_a_plugin_is_added_or_removed() {
    let home = thirty_plugins();
    let mut window = large_inspector_tab(&home);
    let positions = |window: &mut Window| {
        let graph = GraphShapes::of(window);
        Vec::from_iter((0..30).filter(|n| *n != 14).map(|n| graph.label(&format!("p{n}"))))
    };
    let before = positions(&mut window);
    let imports = ["org.example.service0", "org.example.service28"];
    home.put("new", Scripted::service("new", "org.example.long.long.service30", &imports).build());
    window.see("Parts of new");
    assert_eq!(positions(&mut window), before);
    GraphShapes::of(&mut window).assert_readable(31);

    std::fs::remove_file(home.plugin_file("p14")).unwrap();
    window.see_gone("Parts of p14");
    assert_eq!(positions(&mut window), before);
    GraphShapes::of(&mut window).assert_readable(30);
}

#[test]
fn a_large_graph_stays_on_screen_until_its_next_layout_is_ready() {
    let home = TestHome::with(&[]);
    for plugin in 0..8 {
        let parts = (0..50).map(|part| json!({"id": format!("Part{part}")})).collect();
        home.put(&format!("p{plugin}"), Scripted::new(&format!("p{plugin}"), parts).build());
    }
    let mut window = large_inspector_tab(&home);
    assert_eq!(GraphShapes::of(&mut window).cards.len(), 8);
    // The first plugin's parts come first in the snapshot, so removing it changes every index.
    std::fs::remove_file(home.plugin_file("p0")).unwrap();
    window.until("p0 to go", |window| {
        assert!(window.shows("Parts of p7"), "the graph was not drawn in some frame");
        !window.shows("Parts of p0")
    });
    assert_eq!(GraphShapes::of(&mut window).cards.len(), 7);

    window.click("Parts of p3");
    window.send(egui::Event::PointerGone);
    assert_eq!(GraphShapes::of(&mut window).parts.len(), 50);
}

#[test]
fn an_edge_has_a_label_and_hovering_shows_its_calls() {
    let home = TestHome::with(&["home", "games", "wishlist"]);
    let mut window = open_inspector(&home);
    window.until("a call from Home", |window| {
        let calls = window.host.diagnostics().calls();
        calls.iter().any(|(key, _)| (&*key.caller, &*key.provider) == ("home", "games/Cards"))
    });
    window.see("wishlist imports tabshell.games.library: optional, lazy");
    let edge = window.control("home imports tabshell.home.cards: many, lazy").rect();
    let brightness = |window: &Window| {
        let shapes = window.ui.output().shapes.iter();
        let mut texts = shapes.filter_map(|clipped| match &clipped.shape {
            Shape::Text(text) if text.galley.text() == "tabshell.games.library" => Some(text),
            _ => None,
        });
        texts.next().unwrap().fallback_color.b()
    };
    let before_hover = brightness(&window);
    window.send(egui::Event::PointerMoved(edge.center()));
    window.see("home/Home imports tabshell.home.cards@1 (many, lazy)");
    window.see("cards in games/Cards: ");
    assert!(brightness(&window) < before_hover);
}

#[cfg_attr(windows, ignore = "it types a path, and Windows has file dialogs of its own")]
#[test]
fn an_unfilled_import_points_to_the_wrong_version_and_the_graph_saves_as_svg() {
    let home = TestHome::with(&[]);
    let imports = json!([{"contract": {"id": "test.clock", "version": 2}}, contract("a<b&c")]);
    home.put("app", Scripted::tab("app", imports).build());
    home.put("clock", Scripted::service("clock", "test.clock", &[]).build());
    let mut window = open_inspector(&home);
    window.see("app imports a<b&c@1: required, unfilled");
    let edge = window.control("app imports test.clock@2: clock has version 1").rect();
    let graph = GraphShapes::of(&mut window);
    let warning = Colors::of(&window.ui.ctx).warning;
    let warning_edge = graph.segments.iter().filter(|segment| segment.1 == warning);
    let edge_end = warning_edge.map(|segment| segment.0[1].x).fold(0.0, f32::max);
    assert!(edge.right() < edge_end && edge_end < graph.label("clock").left());
    window.send(egui::Event::PointerMoved(edge.center()));
    window.see("Nothing provides test.clock@2; clock/Service exports version 1.");

    window.click("Save the graph as SVG");
    let svg = save_and_read(&mut window, &home);
    for piece in
        ["<svg xmlns=", ">a&lt;b&amp;c@1</text>", ">clock has version 1</text>", "<polyline "]
    {
        assert_has(&svg, piece);
    }
    window.ui.check_accessibility();
}
