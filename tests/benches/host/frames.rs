//! Frames of the real app, up to the meshes that would go to the GPU.

#[path = "../../fixtures/long_list_ui.rs"]
mod long_list_ui;

use crate::{in_turns, median, peer, report};
use egui::{Event, Key, Rect, Ui, pos2};
use serde_json::json;
use std::time::{Duration, Instant};
use tabshell::{
    host::{Options, Session},
    platform::memory_of,
    window::App,
};
use tabshell_tests::{Sandbox, Scripted, children_of, contract, eventually};

struct Stage {
    app: App,
    context: egui::Context,
    host: Session,
    frames: u32,
    /// Of the latest frame.
    vertices: usize,
    reddest_green: u8,
}

impl Stage {
    fn new(sandbox: &Sandbox) -> Self {
        sandbox.ok(&["plugins", "list"]);
        let host = Session::start(Options { windowed: true, ..sandbox.options() });
        let (app, context) = (App::new(host.clone()), egui::Context::default());
        app.attach(&context);
        let mut stage = Self { app, context, host, frames: 0, vertices: 0, reddest_green: 0 };
        eventually("the first tab", || {
            stage.frame(None, |_| ());
            (stage.app.tabs_drawn() > 0).then_some(())
        });
        stage
    }

    /// With no other event the pointer moves, so the tab under it is drawn afresh.
    fn frame(&mut self, event: Option<Event>, also: impl Fn(&mut Ui)) -> Duration {
        self.frames += 1;
        let pointer = Event::PointerMoved(pos2(900.0 + (self.frames % 50) as f32, 200.0));
        let screen_rect = Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(1280.0, 800.0)));
        let input = egui::RawInput {
            screen_rect,
            events: vec![event.unwrap_or(pointer)],
            ..Default::default()
        };
        let start = Instant::now();
        let mut output = self.context.run_ui(input, |ui| {
            self.app.show(ui);
            also(ui);
        });
        let primitives = self.context.tessellate(output.shapes, 1.0);
        let elapsed = start.elapsed();
        output.textures_delta.clear();
        let vertices = || {
            primitives.iter().flat_map(|clipped| match &clipped.primitive {
                egui::epaint::Primitive::Mesh(mesh) => &mesh.vertices[..],
                egui::epaint::Primitive::Callback(_) => &[],
            })
        };
        self.vertices = vertices().count();
        self.reddest_green = vertices()
            .filter(|vertex| vertex.color.to_array()[1..] == [200, 0, 255])
            .map(|vertex| vertex.color.r())
            .max()
            .unwrap_or(0);
        elapsed
    }

    fn frames(&mut self, count: usize, also: impl Fn(&mut Ui)) -> Duration {
        median((0..count).map(|_| self.frame(None, &also)).collect())
    }
}

pub fn frame() {
    let (with_list, with_blank) = (Sandbox::with(&["long_list"]), Sandbox::with(&[]));
    with_blank.put("blank", Scripted::tab("blank", json!([])).build());
    let (mut hosted, mut linked) = (Stage::new(&with_list), Stage::new(&with_blank));
    // It covers the blank tab, which then gets no input and is asked for no frame.
    let cover = |page: fn(&mut Ui)| {
        move |ui: &mut Ui| {
            egui::Area::new(egui::Id::unique("linked")).fixed_pos([0.0, 32.0]).fade_in(false).show(
                ui,
                |ui| {
                    ui.set_min_size(egui::vec2(1280.0, 730.0));
                    page(ui);
                },
            );
        }
    };
    let [chrome, in_helper, in_process] = in_turns(21, || {
        [
            linked.frames(50, cover(|_| ())),
            hosted.frames(100, |_| ()),
            linked.frames(100, cover(long_list_ui::show)),
        ]
    });
    println!(
        "vertices in the window: {} with the tab in a helper, {} with it linked",
        hosted.vertices, linked.vertices
    );
    report("a frame with the tab in a helper / linked statically", in_helper, in_process, 1.6);
    report("  the same, less the window's own bars", in_helper - chrome, in_process - chrome, 1.6);

    // The fixture paints its count of clicks, so a frame shows whether it has seen the click.
    let sandbox = Sandbox::with(&["widgets"]);
    let mut stage = Stage::new(&sandbox);
    stage.frames(20, |_| ());
    let button = |pressed| {
        Some(Event::PointerButton {
            pos: pos2(35.0, 88.0),
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: Default::default(),
        })
    };
    let mut shown = 0;
    for click in 1..=200 {
        stage.frame(Some(Event::PointerMoved(pos2(35.0, 88.0))), |_| ());
        stage.frame(button(true), |_| ());
        stage.frame(button(false), |_| ());
        shown += u32::from(stage.reddest_green == click);
        stage.frames(3, |_| ());
    }
    println!("clicks shown in the frame that delivered them: {shown} of 200");
}

pub fn inspector() {
    let sandbox = Sandbox::with(&[]);
    for plugin in 0..200 {
        let part = |part: usize| {
            let earlier =
                [plugin / 2, plugin * 7 % plugin.max(1)].into_iter().filter(|_| plugin > 0);
            let imports: Vec<_> =
                earlier.map(|earlier: usize| contract(&format!("c{earlier}.{part}"))).collect();
            json!({"id": format!("Part{part}"), "exports": [contract(&format!("c{plugin}.{part}"))], "imports": imports})
        };
        sandbox.put(
            &format!("p{plugin}"),
            Scripted::new(&format!("p{plugin}"), (0..10).map(part).collect()).build(),
        );
    }
    sandbox.put("blank", Scripted::tab("blank", json!([])).build());
    let mut stage = Stage::new(&sandbox);
    let f12 = Event::Key {
        key: Key::F12,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Default::default(),
    };
    stage.frame(Some(f12), |_| ());
    let what = format!(
        "the graph of {} parts, all in sight / a 60 Hz frame",
        stage.host.composition.container.graph().parts().len()
    );
    report(&what, stage.frames(200, |_| ()), Duration::from_secs(1) / 60, 1.0);
    let [after_change] = in_turns(21, || {
        stage.host.restart("p199");
        [stage.frame(None, |_| ())]
    });
    report(
        "  the frame after a change / a 60 Hz frame",
        after_change,
        Duration::from_secs(1) / 60,
        1.0,
    );
}

pub fn reloads() {
    let (sandbox, builds) = (Sandbox::with(&[]), [1, 2].map(|build| peer("peer-a", build)));
    sandbox.put("peer-a", &builds[0]);
    let (mut stage, pid) = (Stage::new(&sandbox), std::process::id());
    for reload in 1..=550 {
        sandbox.put("peer-a", &builds[reload % 2]);
        eventually("the new build", || {
            stage.frame(None, |_| ());
            (stage.reddest_green == b"12"[reload % 2]).then_some(())
        });
        if reload % 250 == 50 {
            std::thread::sleep(Duration::from_secs(1));
            let count = |what| std::fs::read_dir(format!("/proc/self/{what}")).unwrap().count();
            println!(
                "after {reload:3} reloads: {:.1} MB PSS, {} descriptors, {} threads, {} textures, {} helpers",
                memory_of(pid).unwrap() as f64 / 1e6,
                count("fd"),
                count("task"),
                stage.context.tex_manager().read().num_allocated(),
                children_of(pid).len()
            );
        }
    }
}
