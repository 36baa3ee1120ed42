//! The graph, judged by the shapes that it paints.

use super::*;
use egui::{Pos2, Rect, Shape};
use tab_sdk::theme::Colors;

const CANVAS: &str = "Graph of plugins; the Parts view lists the same";

#[derive(Default)]
struct DisplayedFrame {
    labels: Vec<(String, Rect)>,
    cards: Vec<Rect>,
    parts: Vec<Rect>,
    segments: Vec<([Pos2; 2], egui::Color32)>,
}

impl DisplayedFrame {
    fn of(window: &mut Window) -> Self {
        let canvas = window.control(CANVAS).rect();
        let (colors, mut picture) = (Colors::of(&window.ui.ctx), Self::default());
        let shapes = window.ui.output().shapes.iter();
        for clipped in shapes.filter(|shape| canvas.expand(1.0).contains_rect(shape.clip_rect)) {
            match &clipped.shape {
                Shape::Text(text) => {
                    picture.labels.push((text.galley.text().into(), text.visual_bounding_rect()));
                }
                Shape::Rect(card) if card.fill == colors.surface_raised => {
                    picture.cards.push(card.rect)
                }
                Shape::Rect(part) if part.fill == colors.control => picture.parts.push(part.rect),
                Shape::LineSegment { points, stroke } => {
                    picture.segments.push((*points, stroke.color))
                }
                Shape::Path(line) if !line.closed => {
                    let egui::epaint::ColorMode::Solid(color) = line.stroke.color else { continue };
                    picture
                        .segments
                        .extend(line.points.windows(2).map(|ends| ([ends[0], ends[1]], color)));
                }
                _ => {}
            }
        }
        picture
    }

    #[track_caller]
    fn label(&self, text: &str) -> Rect {
        let found = self.labels.iter().find(|label| label.0 == text);
        found.unwrap_or_else(|| panic!("{text:?} is not among {:?}", self.labels)).1
    }

    #[track_caller]
    fn assert_tidy(&self, cards: usize) {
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
        // An open card has the links between its own parts inside it.
        let is_open = |card: &Rect| self.parts.iter().any(|part| card.contains_rect(*part));
        let open: Vec<_> = self.cards.iter().copied().filter(is_open).collect();
        for &([from, to], _) in &self.segments {
            let is_its_own =
                |card: &&Rect| open.contains(card) && card.contains(from) && card.contains(to);
            let nodes = self.cards.iter().filter(|card| !is_its_own(card)).chain(&self.parts);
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

/// So large that all of the graph is drawn with its names.
fn filling_a_tab(home: &TestHome) -> Window {
    let mut window = inspecting(home);
    window.ui.set_size(egui::vec2(3600.0, 2400.0));
    window.click("Move to a tab");
    window.see("Move to the panel");
    window
}

/// Long and short edges of every kind, loops, gaps, long names, and one plugin with many imports.
fn thirty_plugins() -> TestHome {
    let home = TestHome::with(&[]);
    let name = |n: usize| format!("org.example.{}service{n}", "long.".repeat(n % 4));
    for n in 0..30 {
        let mut providers = vec![n + 5 + n * n % 7, n + 9 + n * 5 % 11];
        providers.extend((n == 2).then_some(20..30).into_iter().flatten());
        let import = |(at, provider): (usize, usize)| {
            let mut import = contract(&name(provider));
            import["cardinality"] =
                ["optional", "many", "one"][(n + at) % if provider < 30 { 3 } else { 2 }].into();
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
        let mut window = filling_a_tab(&home);
        let closed = DisplayedFrame::of(&mut window);
        closed.assert_tidy(plugins);
        assert!(closed.parts.is_empty());
        // Further out, names are shorter and larger.
        for _ in 0..3 {
            window.click("Zoom the graph out");
            DisplayedFrame::of(&mut window).assert_tidy(plugins);
        }
        window.click(if plugins == 3 { "Parts of games" } else { "Parts of p12" });
        window.send(egui::Event::PointerGone);
        DisplayedFrame::of(&mut window).assert_tidy(plugins);
        window.click("Show the shell");
        DisplayedFrame::of(&mut window).assert_tidy(plugins + 2);
        window.click("Show every plugin's parts");
        let open = DisplayedFrame::of(&mut window);
        open.assert_tidy(plugins + 2);
        assert_eq!(open.parts.len(), window.host.container().graph().parts().len());
    }
}

#[test]
fn nodes_stay_where_they_are_when_a_plugin_comes_or_goes() {
    let home = thirty_plugins();
    let mut window = filling_a_tab(&home);
    let places = |window: &mut Window| {
        let picture = DisplayedFrame::of(window);
        Vec::from_iter((0..30).filter(|n| *n != 14).map(|n| picture.label(&format!("p{n}"))))
    };
    let before = places(&mut window);
    let imports = ["org.example.service0", "org.example.service28"];
    home.put("new", Scripted::service("new", "org.example.long.long.service30", &imports).build());
    window.see("Parts of new");
    assert_eq!(places(&mut window), before);
    DisplayedFrame::of(&mut window).assert_tidy(31);

    std::fs::remove_file(home.plugin_file("p14")).unwrap();
    window.see_gone("Parts of p14");
    assert_eq!(places(&mut window), before);
    DisplayedFrame::of(&mut window).assert_tidy(30);
}

#[test]
fn an_edge_is_named_and_pointing_at_it_shows_its_traffic() {
    let home = TestHome::with(&["home", "games", "wishlist"]);
    let mut window = inspecting(&home);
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
    let at_rest = brightness(&window);
    window.send(egui::Event::PointerMoved(edge.center()));
    window.see("home/Home imports tabshell.home.cards@1 (many, lazy)");
    window.see("cards in games/Cards: ");
    assert!(brightness(&window) < at_rest);
}

#[cfg_attr(windows, ignore = "it types a path, and Windows has file dialogs of its own")]
#[test]
fn an_unfilled_import_dangles_with_its_near_miss_and_is_saved_as_svg() {
    let home = TestHome::with(&[]);
    let imports = json!([{"contract": {"id": "test.clock", "version": 2}}, contract("a<b&c")]);
    home.put("app", Scripted::tab("app", imports).build());
    home.put("clock", Scripted::service("clock", "test.clock", &[]).build());
    let mut window = inspecting(&home);
    window.see("app imports a<b&c@1: required, unfilled");
    let edge = window.control("app imports test.clock@2: clock has version 1").rect();
    let (picture, warning) = (DisplayedFrame::of(&mut window), Colors::of(&window.ui.ctx).warning);
    let near_miss = picture.segments.iter().filter(|segment| segment.1 == warning);
    let reach = near_miss.map(|segment| segment.0[1].x).fold(0.0, f32::max);
    assert!(edge.right() < reach && reach < picture.label("clock").left());
    window.send(egui::Event::PointerMoved(edge.center()));
    window.see("Nothing provides test.clock@2; clock/Service exports version 1.");

    window.click("Save the graph as SVG");
    let svg = saved(&mut window, &home);
    for piece in
        ["<svg xmlns=", ">a&lt;b&amp;c@1</text>", ">clock has version 1</text>", "<polyline "]
    {
        assert_has(&svg, piece);
    }
    window.ui.check_accessibility();
}
