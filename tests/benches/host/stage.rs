//! The real app with no display, drawn up to the meshes that would go to the GPU.

use egui::{
    ClippedPrimitive, Event, Rect, Ui,
    epaint::{Primitive, Vertex},
    pos2,
};
use std::{
    sync::mpsc,
    time::{Duration, Instant},
};
use tab_host::host::{Options, Session};
use tabshell::window::App;
use tabshell_tests::{TestHome, eventually};

pub struct Stage {
    pub app: App,
    pub context: egui::Context,
    pub host: Session,
    frames: u32,
    /// Of the latest frame.
    pub primitives: Vec<ClippedPrimitive>,
    wake_ups: mpsc::Receiver<()>,
}

impl Stage {
    pub fn new(home: &TestHome) -> Self {
        home.ok(&["plugins", "list"]);
        let host = Session::start(Options { windowed: true, ..home.options() });
        let (app, context, (waker, wake_ups)) =
            (App::new(host.clone()), egui::Context::default(), mpsc::channel());
        app.attach(&context);
        context.set_request_repaint_callback(move |request| {
            if request.delay < Duration::from_millis(1) {
                let _ = waker.send(());
            }
        });
        let mut stage = Self { app, context, host, frames: 0, primitives: Vec::new(), wake_ups };
        eventually("the first tab", || {
            stage.frame(None, |_| ());
            (stage.app.tabs_drawn() > 0).then_some(())
        });
        stage
    }

    /// With no other event the pointer moves, so the tab under it is drawn afresh.
    pub fn frame(&mut self, event: Option<Event>, also: impl FnMut(&mut Ui)) -> Duration {
        self.frames += 1;
        let pointer = Event::PointerMoved(pos2(900.0 + (self.frames % 50) as f32, 200.0));
        self.draw(vec![event.unwrap_or(pointer)], also)
    }

    /// As eframe does, it sleeps until something asks for a frame.
    pub fn await_request(&self) {
        let _ = self.wake_ups.recv_timeout(Duration::from_millis(100));
    }

    pub fn draw(&mut self, events: Vec<Event>, mut also: impl FnMut(&mut Ui)) -> Duration {
        let screen_rect = Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(1280.0, 800.0)));
        let input = egui::RawInput { screen_rect, events, ..Default::default() };
        while self.wake_ups.try_recv().is_ok() {}
        let start = Instant::now();
        self.primitives.clear();
        let mut output = self.context.run_ui(input, |ui| {
            self.app.show(ui);
            also(ui);
        });
        self.primitives = self.context.tessellate(output.shapes, 1.0);
        output.textures_delta.clear();
        start.elapsed()
    }

    /// The accessibility tree is built only to find the control.
    pub fn click(&mut self, name: &str) {
        self.frames(2);
        let input = egui::RawInput {
            screen_rect: Some(self.context.viewport_rect()),
            ..Default::default()
        };
        self.context.enable_accesskit();
        let mut output = self.context.run_ui(input, |ui| self.app.show(ui));
        self.context.disable_accesskit();
        output.textures_delta.clear();
        let nodes = output.platform_output.accesskit_update.unwrap().nodes;
        let bounds =
            nodes.iter().find(|(_, node)| node.label() == Some(name)).unwrap().1.bounds().unwrap();
        let (pos, button) =
            (pos2(bounds.x0 as f32 + 8.0, bounds.y0 as f32 + 8.0), egui::PointerButton::Primary);
        self.frame(Some(Event::PointerMoved(pos)), |_| ());
        for pressed in [true, false] {
            let modifiers = Default::default();
            self.frame(Some(Event::PointerButton { pos, button, pressed, modifiers }), |_| ());
        }
    }

    pub fn frames(&mut self, count: usize) -> Duration {
        crate::median((0..count).map(|_| self.frame(None, |_| ())).collect())
    }

    pub fn vertices(&self) -> impl Iterator<Item = (Rect, &[Vertex])> {
        self.primitives.iter().filter_map(|clipped| match &clipped.primitive {
            Primitive::Mesh(mesh) => Some((clipped.clip_rect, &mesh.vertices[..])),
            Primitive::Callback(_) => None,
        })
    }

    /// Fixtures paint a number as the red of a green square.
    pub fn reddest_green(&self) -> u8 {
        let colors = self.vertices().flat_map(|(_, vertices)| vertices).map(|vertex| vertex.color);
        colors
            .filter(|color| color.to_array()[1..] == [200, 0, 255])
            .map(|color| color.r())
            .max()
            .unwrap_or(0)
    }
}
