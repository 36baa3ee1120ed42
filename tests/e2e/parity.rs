//! A page gives the same output in a helper process as when it is linked into this test.
//! Both copies get the same input, and every frame is compared.

#[path = "../fixtures/gallery_page.rs"]
mod gallery_page;

use super::*;
use egui::{
    Event, ImeEvent, OutputCommand, PointerButton, Pos2, Rect, Vec2,
    accesskit::{Node, NodeId},
    epaint::Primitive,
};
use std::time::Duration;
use tab_host::{
    composition::{TabKind, tabs_import},
    host::Session,
};
use tab_protocol::{frame::Command, input::Input};
use tab_widgets::frames::{DecodedFrame, LiveTab, PaintTarget};

const SIZE: Vec2 = Vec2::new(1100.0, 800.0);
const SCALE: f32 = 1.5;

/// Two copies of the page: `page` is linked in, and `live` runs in a helper.
struct PagePair {
    context: egui::Context,
    page: gallery_page::Page,
    live: LiveTab,
    frames: u32,
    /// The accessibility nodes of the latest frame.
    nodes: Vec<(NodeId, Node)>,
    /// The kinds of platform output that have been compared.
    compared_outputs: std::collections::BTreeSet<&'static str>,
}

impl PagePair {
    fn draw_linked(&mut self, events: Vec<Event>, time: f64) -> egui::FullOutput {
        let mut raw = egui::RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, SIZE)),
            max_texture_side: Some(4096),
            time: Some(time),
            events,
            ..Default::default()
        };
        for viewport in raw.viewports.values_mut() {
            viewport.native_pixels_per_point = Some(SCALE);
        }
        self.context.run_ui(raw, |ui| {
            let frame = egui::Frame::NONE.inner_margin(tab_sdk::theme::PADDING);
            egui::CentralPanel::no_frame().frame(frame).show(ui, |ui| self.page.ui(ui));
        })
    }

    fn draw_in_helper(&self, events: &[Event], time: f64) -> DecodedFrame {
        let input = Input {
            size: SIZE.into(),
            pixels_per_point: SCALE,
            time,
            max_texture_side: 4096,
            focused: true,
            accessibility: true,
            events: events
                .iter()
                .map(|event| tab_bridge::event_to_wire(event, Pos2::ZERO).unwrap())
                .collect(),
            theme: (self.frames == 0).then(|| tab_sdk::theme::tokens(true).clone()),
            ..Input::default()
        };
        self.live.frames.request(input, PaintTarget::WHOLE_WINDOW);
        self.live.frames.take(Duration::from_secs(60)).expect("a frame")
    }

    /// Draws both copies with these events, and asserts that their outputs are equal.
    fn frame(&mut self, events: Vec<Event>) {
        let time = f64::from(self.frames) / 10.0;
        let at = format!("in frame {}", self.frames);
        let DecodedFrame { frame, meshes, mut images, .. } = self.draw_in_helper(&events, time);
        let mut linked = self.draw_linked(events, time);
        self.frames += 1;

        let primitives = self.context.tessellate(linked.shapes, SCALE);
        assert_eq!(primitives.len(), meshes.len(), "{at}");
        for (clipped, (mesh, described)) in primitives.iter().zip(meshes.iter().zip(&frame.meshes))
        {
            let Primitive::Mesh(expected) = &clipped.primitive else { panic!("a paint callback") };
            assert!(expected.vertices == mesh.vertices && expected.indices == mesh.indices, "{at}");
            assert_eq!(expected.texture_id, egui::TextureId::Managed(described.texture), "{at}");
            let page = Rect::from_min_size(Pos2::ZERO, SIZE);
            let clip = tab_bridge::rect_from_wire(described.clip, Pos2::ZERO);
            assert_eq!(clipped.clip_rect.intersect(page), clip.intersect(page), "{at}");
        }
        for delta in linked.textures_delta.set.drain().flat_map(|(_, deltas)| deltas) {
            let egui::ImageData::Color(expected) = delta.image;
            let same = images.iter().position(|(image, _)| image.pixels == expected.pixels);
            assert_eq!(images.remove(same.expect("the texture")).1, delta.options, "{at}");
        }
        assert!(images.is_empty(), "{at}");
        linked.textures_delta.clear();

        let output = linked.platform_output;
        let cursor = frame.cursor.as_deref().map(tab_bridge::cursor_from_wire).unwrap_or_default();
        assert_eq!(cursor, output.cursor_icon, "{at}");
        assert_eq!(
            frame.ime.map(|ime| tab_bridge::ime_from_wire(&ime, Pos2::ZERO)),
            output.ime,
            "{at}"
        );
        let commands = frame.commands.into_iter().map(|command| match command {
            Command::Copy { text } => OutputCommand::CopyText(text),
            Command::CopyPrimary { text } => OutputCommand::TextSelectionSettled(text),
            Command::OpenUrl { url } => OutputCommand::OpenUrl(egui::OpenUrl::same_tab(url)),
            other => panic!("{other:?} {at}"),
        });
        assert_eq!(Vec::from_iter(commands), output.commands, "{at}");
        if frame.cursor.is_some() {
            self.compared_outputs.insert("cursor");
        }
        if output.ime.is_some() {
            self.compared_outputs.insert("ime");
        }
        if !output.commands.is_empty() {
            self.compared_outputs.insert("command");
        }

        let expected = output.accesskit_update.unwrap();
        let tree = frame.accessibility.unwrap();
        assert_eq!(
            (tree.focus, tree.nodes.len()),
            (expected.focus.0, expected.nodes.len()),
            "{at}"
        );
        for wire in tree.nodes {
            let mut linked_node =
                expected.nodes.iter().find(|(id, _)| id.0 == wire.id).unwrap().1.clone();
            // A helper leaves out the scale transform, because the window's root node applies it.
            linked_node.clear_transform();
            let node = tab_bridge::node_from_wire(wire, Pos2::ZERO, NodeId);
            assert_eq!(format!("{node:?}"), format!("{linked_node:?}"), "{at}");
        }
        self.nodes = expected.nodes;
    }

    /// Draws a frame with the event, and another to show its effects.
    fn send(&mut self, event: Event) {
        self.frame(vec![event]);
        self.frame(Vec::new());
    }

    /// A point inside the widget with this label or value.
    fn position_of(&self, name: &str) -> Option<Pos2> {
        let is_named = |node: &&Node| [node.label(), node.value()].contains(&Some(name));
        let bounds =
            self.nodes.iter().map(|(_, node)| node).filter(is_named).find_map(Node::bounds)?;
        Some(Pos2::new(bounds.x0 as f32 + 8.0, bounds.y0 as f32 + 8.0))
    }

    fn drag(&mut self, name: &str, by: Vec2) {
        let from = self.position_of(name).unwrap_or_else(|| panic!("there is no {name}"));
        let button = PointerButton::Primary;
        let modifiers = Modifiers::NONE;
        for (pos, pressed) in [(from, true), (from + by, false)] {
            self.frame(vec![Event::PointerMoved(pos)]);
            self.frame(vec![Event::PointerButton { pos, button, pressed, modifiers }]);
        }
        self.frame(Vec::new());
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.frame(vec![event(true), event(false)]);
    }
}

#[test]
fn a_page_is_the_same_in_a_helper_as_linked_in() {
    let home = TestHome::with(&["gallery"]);
    let host = Session::start(home.options());
    host.rescan_and_probe();
    let tabs = host.container().exports(&tabs_import(TabKind::Tab));
    let live = LiveTab::open(&host, &tabs[1], 1).unwrap();
    let context = egui::Context::default();
    tab_sdk::theme::install_fonts(&context);
    tab_sdk::theme::apply(&context, tab_sdk::theme::tokens(true));
    context.enable_accesskit();
    let mut pair = PagePair {
        context,
        page: Default::default(),
        live,
        frames: 0,
        nodes: Vec::new(),
        compared_outputs: Default::default(),
    };

    pair.frame(Vec::new());
    pair.frame(Vec::new());
    for name in ["Click me!", "Second", "Click to see what is hidden!", "Editor"] {
        pair.drag(name, Vec2::ZERO);
    }
    pair.send(Event::Text("fn main() {} // é".into()));
    pair.press(Modifiers::NONE, Key::Enter);
    pair.send(Event::Ime(ImeEvent::Preedit { text: "に".into(), active_range_chars: None }));
    pair.send(Event::Ime(ImeEvent::Commit("日".into())));
    pair.send(Event::Paste(" pasted".into()));
    pair.press(Modifiers::COMMAND, Key::A);
    pair.send(Event::Copy);
    assert!(pair.position_of("fn main() {} // é\n日 pasted").is_some());

    pair.drag("Plot", Vec2::new(60.0, 40.0));
    pair.send(Event::Zoom(1.5));
    pair.send(Event::PointerMoved(pair.position_of("Row 2").unwrap()));
    pair.send(wheel(-400.0));
    pair.send(Event::PointerGone);
    assert!(pair.position_of("Row 2").is_none());
    assert_eq!(Vec::from_iter(pair.compared_outputs), ["command", "cursor", "ime"]);
}
