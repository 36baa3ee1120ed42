//! The real app and real helpers, drawn by `egui_kittest` in place of a display.

use crate::{test_home::TestHome, wait::TIMEOUT};
use egui::{Event, Key, Modifiers, OutputCommand, Role};
use egui_kittest::{
    Harness, Node,
    kittest::{NodeT as _, Queryable as _},
};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};
use tab_host::host::{Options, Session};
use tabshell::window::App;

/// A simulated window, whose host runs in the test's own process.
pub struct Window {
    pub ui: Harness<'static, App>,
    /// What tabs have copied or opened.
    pub commands: Vec<OutputCommand>,
    pub host: Session,
}

#[derive(Debug)]
struct DroppedPath(PathBuf);

impl egui::DroppedFile for DroppedPath {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        Err("the shell passes on paths".into())
    }
}

impl Window {
    pub fn open(home: &TestHome) -> Self {
        Self::with(home.options())
    }

    pub fn with(options: Options) -> Self {
        let host = Session::start(Options { windowed: true, ..options });
        let builder =
            Harness::builder().with_size([1200.0, 800.0]).with_step_dt(0.02).allow_missing_glyphs();
        let builder = builder.with_context_setup(tab_sdk::theme::install_fonts);
        // Building the harness already draws frames, and the app must be attached before its first.
        let mut is_attached = false;
        let show = move |ui: &mut egui::Ui, app: &mut App| {
            if std::mem::replace(&mut is_attached, true) {
                app.show(ui);
            } else {
                app.attach(ui.ctx());
                ui.request_repaint();
            }
        };
        let ui = builder.build_ui_state(show, App::new(host.clone()));
        Self { ui, commands: Vec::new(), host }
    }

    pub fn step(&mut self) {
        self.ui.step();
        self.commands.extend_from_slice(&self.ui.output().platform_output.commands);
    }

    /// Draws frames until `done` holds. Panics after [`TIMEOUT`].
    #[track_caller]
    pub fn until(&mut self, what: &str, mut done: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        loop {
            self.step();
            if done(self) {
                return;
            }
            assert!(
                start.elapsed() < TIMEOUT,
                "gave up waiting for {what}, with the focus on {:?} and these on screen: {:?}",
                self.ui.root().children_recursive().find(Node::is_focused),
                self.labels()
            );
            std::thread::sleep(Duration::from_millis(15));
        }
    }

    pub fn labels(&self) -> Vec<String> {
        let nodes = self.ui.root().children_recursive().map(|node| node.accesskit_node());
        nodes
            .filter(|node| node.role() != Role::TextRun)
            .filter_map(|node| node.label().or_else(|| node.value()))
            .collect()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.labels().iter().any(|label| label.contains(text))
    }

    /// Draws frames until some label contains `text`.
    #[track_caller]
    pub fn see(&mut self, text: &str) {
        self.until(&format!("{text:?}"), |window| window.shows(text));
    }

    /// Draws frames until no label contains `text`.
    #[track_caller]
    pub fn see_gone(&mut self, text: &str) {
        self.until(&format!("{text:?} to go"), |window| !window.shows(text));
    }

    /// The control with exactly this name, once it is there and has stopped moving.
    #[track_caller]
    pub fn control<'a>(&'a mut self, name: &'a str) -> Node<'a> {
        fn find<'a>(window: &'a Window, name: &'a str) -> Option<Node<'a>> {
            window
                .ui
                .query_all_by_label(name)
                .min_by_key(|node| node.accesskit_node().role() == Role::Label)
        }
        let mut last_rect = None;
        let mut still_frames = 0;
        self.until(&format!("the control {name:?}"), |window| {
            let rect = find(window, name)
                .filter(|node| !node.accesskit_node().is_disabled())
                .map(|node| node.rect());
            if rect.is_some() && rect == last_rect {
                still_frames += 1;
            } else {
                still_frames = 0;
            }
            last_rect = rect;
            still_frames >= 2
        });
        find(self, name).unwrap()
    }

    #[track_caller]
    pub fn click(&mut self, name: &str) {
        self.control(name).click();
        self.step();
    }

    pub fn click_at(&mut self, x: f32, y: f32) {
        let pos = egui::pos2(x, y);
        let button = egui::PointerButton::Primary;
        let modifiers = Modifiers::NONE;
        self.send(Event::PointerMoved(pos));
        for pressed in [true, false] {
            self.send(Event::PointerButton { pos, button, pressed, modifiers });
        }
    }

    pub fn send(&mut self, event: Event) {
        self.ui.event(event);
        self.step();
    }

    pub fn type_text(&mut self, text: &str) {
        self.send(Event::Text(text.into()));
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.step();
    }

    /// Runs the command palette's entry with this title.
    #[track_caller]
    pub fn command(&mut self, title: &str) {
        self.press(Modifiers::COMMAND, Key::K);
        self.control("Search tabs, commands and actions");
        self.type_text(title);
        self.press(Modifiers::NONE, Key::Enter);
        self.see_gone("Search tabs, commands and actions");
    }

    pub fn drop_file(&mut self, path: impl Into<PathBuf>) {
        self.ui.input_mut().dropped_files.push(Arc::new(DroppedPath(path.into())));
        self.step();
    }

    pub fn tabs(&self) -> Vec<String> {
        self.ui
            .query_all_by_role(Role::Tab)
            .filter_map(|tab| tab.accesskit_node().label())
            .collect()
    }

    pub fn focused(&self) -> Option<String> {
        self.ui.root().children_recursive().find(Node::is_focused)?.accesskit_node().label()
    }

    pub fn pid(&self, plugin: &str) -> Option<u32> {
        Some(self.host.plugin(plugin)?.running()?.pid)
    }
}
