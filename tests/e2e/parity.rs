//! The same page and input, once linked into this test and once in a helper, give the same output.

#[path = "../fixtures/gallery_page.rs"]
mod gallery_page;

use super::*;
use egui::{
    Event, ImeEvent, OutputCommand, PointerButton, Pos2, Rect, Vec2,
    accesskit::{Node, NodeId},
    epaint::Primitive,
};
use std::time::Duration;
use tab_bridge as sdk;
use tab_host::{
    composition::{TabKind, tabs_import},
    host::Session,
};
use tab_protocol::{frame::Command, input::Input};
use tab_widgets::frames::{DecodedFrame, LiveTab, PaintTarget};

const SIZE: Vec2 = Vec2::new(1100.0, 800.0);
const SCALE: f32 = 1.5;

struct Twins {
    context: egui::Context,
    page: gallery_page::Page,
    live: LiveTab,
    frames: u32,
    nodes: Vec<(NodeId, Node)>,
    /// The kinds of platform output that have been compared.
    seen: std::collections::BTreeSet<&'static str>,
}

impl Twins {
    fn draw_linked(&mut self, events: Vec<Event>, time: f64) -> egui::FullOutput {
        let mut raw = egui::RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, SIZE)),
            max_texture_side: Some(4096),
            time: Some(time),
            events,
            ..Default::default()
        };
        raw.viewports.values_mut().for_each(|root| root.native_pixels_per_point = Some(SCALE));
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
                .map(|event| sdk::event_to_wire(event, Pos2::ZERO).unwrap())
                .collect(),
            theme: (self.frames == 0).then(|| tab_sdk::theme::tokens(true).clone()),
            ..Input::default()
        };
        self.live.frames.request(input, PaintTarget::WHOLE_WINDOW);
        self.live.frames.take(Duration::from_secs(60)).expect("a frame")
    }

    fn frame(&mut self, events: Vec<Event>) {
        let (time, at) = (f64::from(self.frames) / 10.0, format!("in frame {}", self.frames));
        let DecodedFrame { frame, meshes, mut images, .. } = self.draw_in_helper(&events, time);
        let mut linked = self.draw_linked(events, time);
        self.frames += 1;

        let primitives = self.context.tessellate(linked.shapes, SCALE);
        assert_eq!(primitives.len(), meshes.len(), "{at}");
        for (own, (mesh, described)) in primitives.iter().zip(meshes.iter().zip(&frame.meshes)) {
            let Primitive::Mesh(expected) = &own.primitive else { panic!("a paint callback") };
            assert!(expected.vertices == mesh.vertices && expected.indices == mesh.indices, "{at}");
            assert_eq!(expected.texture_id, egui::TextureId::Managed(described.texture), "{at}");
            let page = Rect::from_min_size(Pos2::ZERO, SIZE);
            let clip = sdk::rect_from_wire(described.clip, Pos2::ZERO);
            assert_eq!(own.clip_rect.intersect(page), clip.intersect(page), "{at}");
        }
        for delta in linked.textures_delta.set.drain().flat_map(|(_, deltas)| deltas) {
            let egui::ImageData::Color(expected) = delta.image;
            let same = images.iter().position(|(image, _)| image.pixels == expected.pixels);
            assert_eq!(images.remove(same.expect("the texture")).1, delta.options, "{at}");
        }
        assert!(images.is_empty(), "{at}");
        linked.textures_delta.clear();

        let output = linked.platform_output;
        let cursor = frame.cursor.as_deref().map(sdk::cursor_from_wire).unwrap_or_default();
        assert_eq!(cursor, output.cursor_icon, "{at}");
        assert_eq!(frame.ime.map(|ime| sdk::ime_from_wire(&ime, Pos2::ZERO)), output.ime, "{at}");
        let commands = frame.commands.into_iter().map(|command| match command {
            Command::Copy { text } => OutputCommand::CopyText(text),
            Command::CopyPrimary { text } => OutputCommand::TextSelectionSettled(text),
            Command::OpenUrl { url } => OutputCommand::OpenUrl(egui::OpenUrl::same_tab(url)),
            other => panic!("{other:?} {at}"),
        });
        assert_eq!(Vec::from_iter(commands), output.commands, "{at}");
        self.seen.extend(frame.cursor.map(|_| "cursor"));
        self.seen.extend(output.ime.map(|_| "ime"));
        self.seen.extend(output.commands.first().map(|_| "command"));

        let (expected, tree) = (output.accesskit_update.unwrap(), frame.accessibility.unwrap());
        assert_eq!(
            (tree.focus, tree.nodes.len()),
            (expected.focus.0, expected.nodes.len()),
            "{at}"
        );
        for wire in tree.nodes {
            let mut own = expected.nodes.iter().find(|(id, _)| id.0 == wire.id).unwrap().1.clone();
            // The window's own root has the scale.
            own.clear_transform();
            let node = sdk::node_from_wire(wire, Pos2::ZERO, NodeId);
            assert_eq!(format!("{node:?}"), format!("{own:?}"), "{at}");
        }
        self.nodes = expected.nodes;
    }

    /// One event, and a frame for what follows from it.
    fn send(&mut self, event: Event) {
        self.frame(vec![event]);
        self.frame(Vec::new());
    }

    fn place(&self, name: &str) -> Option<Pos2> {
        let is_named = |node: &&Node| [node.label(), node.value()].contains(&Some(name));
        let bounds =
            self.nodes.iter().map(|(_, node)| node).filter(is_named).find_map(Node::bounds)?;
        Some(Pos2::new(bounds.x0 as f32 + 8.0, bounds.y0 as f32 + 8.0))
    }

    fn drag(&mut self, name: &str, by: Vec2) {
        let from = self.place(name).unwrap_or_else(|| panic!("there is no {name}"));
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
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
    let (page, nodes, seen) = Default::default();
    let mut twins = Twins { context, page, live, frames: 0, nodes, seen };

    twins.frame(Vec::new());
    twins.frame(Vec::new());
    for name in ["Click me!", "Second", "Click to see what is hidden!", "Editor"] {
        twins.drag(name, Vec2::ZERO);
    }
    twins.send(Event::Text("fn main() {} // é".into()));
    twins.press(Modifiers::NONE, Key::Enter);
    twins.send(Event::Ime(ImeEvent::Preedit { text: "に".into(), active_range_chars: None }));
    twins.send(Event::Ime(ImeEvent::Commit("日".into())));
    twins.send(Event::Paste(" pasted".into()));
    twins.press(Modifiers::COMMAND, Key::A);
    twins.send(Event::Copy);
    assert!(twins.place("fn main() {} // é\n日 pasted").is_some());

    twins.drag("Plot", Vec2::new(60.0, 40.0));
    twins.send(Event::Zoom(1.5));
    twins.send(Event::PointerMoved(twins.place("Row 2").unwrap()));
    twins.send(wheel(-400.0));
    twins.send(Event::PointerGone);
    assert!(twins.place("Row 2").is_none());
    assert_eq!(Vec::from_iter(twins.seen), ["command", "cursor", "ime"]);
}
