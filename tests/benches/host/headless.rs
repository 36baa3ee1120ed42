//! Runs the real app with no display. Each frame is tessellated, but not sent to a GPU.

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

/// The app, with an egui context that the benchmark drives in place of eframe.
pub struct HeadlessApp {
    pub app: App,
    pub context: egui::Context,
    pub host: Session,
    frames: u32,
    /// The output of the latest frame.
    pub primitives: Vec<ClippedPrimitive>,
    repaint_requests: mpsc::Receiver<()>,
}

impl HeadlessApp {
    pub fn new(home: &TestHome) -> Self {
        home.ok(&["plugins", "list"]);
        let host = Session::start(Options { windowed: true, ..home.options() });
        let app = App::new(host.clone());
        let context = egui::Context::default();
        let (sender, repaint_requests) = mpsc::channel();
        app.attach(&context);
        context.set_request_repaint_callback(move |request| {
            if request.delay < Duration::from_millis(1) {
                let _ = sender.send(());
            }
        });
        let mut headless =
            Self { app, context, host, frames: 0, primitives: Vec::new(), repaint_requests };
        eventually("the first tab", || {
            headless.frame(None, |_| ());
            (headless.app.tabs_drawn() > 0).then_some(())
        });
        headless
    }

    /// Draws one frame, and returns how long it took. `overlay` draws on top of the app.
    /// If there is no `event` the pointer moves, which makes the tab under it draw again.
    pub fn frame(&mut self, event: Option<Event>, overlay: impl FnMut(&mut Ui)) -> Duration {
        self.frames += 1;
        let pointer = Event::PointerMoved(pos2(900.0 + (self.frames % 50) as f32, 200.0));
        self.draw(vec![event.unwrap_or(pointer)], overlay)
    }

    /// Sleeps until a repaint is requested, as eframe does, but for at most 100 ms.
    pub fn wait_for_repaint_request(&self) {
        let _ = self.repaint_requests.recv_timeout(Duration::from_millis(100));
    }

    /// Like [`Self::frame`], with exactly these events.
    pub fn draw(&mut self, events: Vec<Event>, mut overlay: impl FnMut(&mut Ui)) -> Duration {
        let screen_rect = Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(1280.0, 800.0)));
        let input = egui::RawInput { screen_rect, events, ..Default::default() };
        while self.repaint_requests.try_recv().is_ok() {}
        let start = Instant::now();
        self.primitives.clear();
        let mut output = self.context.run_ui(input, |ui| {
            self.app.show(ui);
            overlay(ui);
        });
        self.primitives = self.context.tessellate(output.shapes, 1.0);
        output.textures_delta.clear();
        start.elapsed()
    }

    /// Clicks the control with this label. Accessibility is on for only the frame that finds it,
    /// so that it does not slow the measured frames.
    pub fn click(&mut self, name: &str) {
        self.median_frame_time(2);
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
        let pos = pos2(bounds.x0 as f32 + 8.0, bounds.y0 as f32 + 8.0);
        let button = egui::PointerButton::Primary;
        self.frame(Some(Event::PointerMoved(pos)), |_| ());
        for pressed in [true, false] {
            let modifiers = Default::default();
            self.frame(Some(Event::PointerButton { pos, button, pressed, modifiers }), |_| ());
        }
    }

    pub fn median_frame_time(&mut self, count: usize) -> Duration {
        crate::median((0..count).map(|_| self.frame(None, |_| ())).collect())
    }

    /// The clip rectangle and vertices of each mesh in the latest frame.
    pub fn vertices(&self) -> impl Iterator<Item = (Rect, &[Vertex])> {
        self.primitives.iter().filter_map(|clipped| match &clipped.primitive {
            Primitive::Mesh(mesh) => Some((clipped.clip_rect, &mesh.vertices[..])),
            Primitive::Callback(_) => None,
        })
    }

    /// The number that a fixture has painted in the red channel of its green square, or 0.
    pub fn painted_number(&self) -> u8 {
        let colors = self.vertices().flat_map(|(_, vertices)| vertices).map(|vertex| vertex.color);
        colors
            .filter(|color| color.to_array()[1..] == [200, 0, 255])
            .map(|color| color.r())
            .max()
            .unwrap_or(0)
    }
}
