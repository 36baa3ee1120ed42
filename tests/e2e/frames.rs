//! The optimisations in sending frames: repeated meshes, meshes that are read from the plugin's
//! memory, queued requests and cached pages.

use super::*;
use std::{
    sync::{Arc, Mutex, mpsc},
    time::{Duration, Instant},
};

#[test]
fn a_frame_that_repeats_the_last_keeps_its_meshes_on_screen() {
    let home = TestHome::with(&[]);
    let (sender, repeats) = mpsc::channel();
    let repeater = FakePlugin::serving(
        Scripted::tab("repeater", json!([])).manifest,
        move |line, name, body| match name {
            "draw" if body["input"]["theme"].is_object() => line.paint(body, [1, 2, 3]),
            "draw" => {
                let _ = sender.send(body["input"]["takes_repeats"].clone());
                line.send(json!({"frame": {"instance": body["instance"], "same_meshes": true, "repaint_after_ms": 0}}));
            }
            _ => {}
        },
    );
    home.put("repeater", repeater.library());
    let mut window = Window::open(&home);
    let mut count = 0;
    window.until("its first frame", |window| window.ui.state().tabs_drawn() == 1);
    window.click_at(600.0, 600.0);
    window.until("five repeats", |_| {
        count += repeats.try_iter().filter(|offered| *offered == true).count();
        count >= 5
    });
    let is_its_mesh = |shape: &egui::Shape| matches!(shape, egui::Shape::Mesh(mesh) if mesh.vertices[0].color.to_array() == [1, 2, 3, 255]);
    assert!(window.ui.output().shapes.iter().any(|clipped| is_its_mesh(&clipped.shape)));
}

#[test]
#[cfg_attr(windows, ignore = "frames are lent only on Linux")]
fn a_frame_that_points_to_unmapped_memory_ends_the_plugin_with_the_reason() {
    let home = TestHome::with(&[]);
    let frame = json!({"textures": [{"id": 0, "size": [1, 1]}], "lent": [[16, 4]]});
    home.put("lender", Scripted::tab("lender", json!([])).drawing(frame, &[]).build());
    Window::open(&home).see("it lends memory that it does not have");
}

#[test]
fn a_heavy_animation_arrives_whole_and_can_be_closed_at_any_moment() {
    let home = TestHome::with(&["pages"]);
    home.lay_out(&["pages-a/MovingLine".into()]);
    let mut window = Window::open(&home);
    let is_the_line = |clipped: &egui::epaint::ClippedShape| match &clipped.shape {
        egui::Shape::Mesh(mesh) if mesh.vertices.len() >= 200_000 => {
            assert!(mesh.vertices.iter().all(|vertex| {
                [egui::Color32::RED, egui::Color32::TRANSPARENT].contains(&vertex.color)
            }));
            true
        }
        _ => false,
    };
    let mut pids = Vec::new();
    for _ in 0..3 {
        window.until("the line", |window| window.ui.output().shapes.iter().any(is_the_line));
        pids.push(window.pid("pages-a").unwrap());
        window.press(Modifiers::COMMAND, Key::W);
        window.see("No tab is open");
        window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::T);
    }
    assert_eq!(pids, [pids[0]; 3]);
}

/// Returns when the tab counts as slow, and the window has then run a whole frame in which it could
/// have sent another request. `window_steps` has the time at which each frame of the window ended.
fn draw_slowly(window_steps: &mpsc::Receiver<Instant>) {
    let slow_from = Instant::now() + Duration::from_millis(60);
    let mut late_steps = 0;
    while late_steps < 2
        && let Ok(ended_at) = window_steps.recv_timeout(TIMEOUT)
    {
        if ended_at >= slow_from {
            late_steps += 1;
        }
    }
}

/// When a slow tab got its next request, relative to the frame that it was working on.
#[derive(Clone, Copy, Debug, PartialEq)]
enum NextRequest {
    WhileDrawing,
    WhileSending,
    Later,
}

#[test]
fn only_a_slow_animation_that_allows_it_gets_a_request_early_and_never_while_it_draws() {
    for queues_draws in [true, false] {
        let home = TestHome::with(&[]);
        let requests = Arc::new(Mutex::new(Vec::new()));
        let recorded = requests.clone();
        let (step_sender, window_steps) = mpsc::channel();
        let window_steps = Mutex::new(window_steps);
        let slow = FakePlugin::serving(
            Scripted::tab("slow", json!([])).manifest,
            move |line, name, body| {
                if name != "draw" {
                    return;
                }
                draw_slowly(&window_steps.lock().unwrap());
                let while_drawing = line.has_waiting(br#"{"draw""#);
                let frame = json!({"frame": {"instance": body["instance"], "repaint_after_ms": 0,
                    "queues_draws": queues_draws, "textures": [{"id": 0, "size": [1, 1]}]}});
                let frame = frame.to_string();
                line.send_bytes([frame.len() as u32, 4].map(u32::to_le_bytes).as_flattened());
                line.send_bytes(frame.as_bytes());
                draw_slowly(&window_steps.lock().unwrap());
                let mut recorded = recorded.lock().unwrap();
                recorded.push(match (while_drawing, line.has_waiting(br#"{"draw""#)) {
                    (true, _) => NextRequest::WhileDrawing,
                    (false, true) => NextRequest::WhileSending,
                    (false, false) => NextRequest::Later,
                });
                // The window draws ahead only if a frame arrives just before it looks. So each
                // frame is completed at another point in the window's cycle.
                let offset = Duration::from_millis(recorded.len() as u64 % 32);
                drop(recorded);
                std::thread::sleep(offset);
                line.send_bytes(&[0; 4]);
            },
        );
        home.put("slow", slow.library());
        let mut window = Window::open(&home);
        let is_early = |request: &NextRequest| *request != NextRequest::Later;
        window.until("its frames", |_| {
            step_sender.send(Instant::now()).unwrap();
            let requests = requests.lock().unwrap();
            if queues_draws { requests.iter().any(is_early) } else { requests.len() > 10 }
        });
        let first_early = requests.lock().unwrap().iter().copied().find(is_early);
        assert_eq!(first_early, queues_draws.then_some(NextRequest::WhileSending));
    }
}

#[test]
fn input_for_a_slow_animation_is_in_the_next_frame_that_it_begins() {
    let home = TestHome::with(&[]);
    let (draw_sender, draws) = mpsc::channel();
    let (finish, finished) = mpsc::channel();
    let finished = Mutex::new(finished);
    let manifest = Scripted::tab("slow", json!([])).manifest;
    let slow = FakePlugin::serving(manifest, move |line, name, body| {
        if name == "draw" {
            let _ = draw_sender.send(body["input"].clone());
            let _ = finished.lock().unwrap().recv();
            line.send(json!({"frame": {"instance": body["instance"], "repaint_after_ms": 0, "queues_draws": true}}));
        }
    });
    home.put("slow", slow.library());
    let mut window = Window::open(&home);
    let next_draw = |window: &mut Window| {
        let mut input = None;
        window.until("a request", |_| {
            input = draws.try_recv().ok();
            input.is_some()
        });
        input.unwrap()
    };
    // The window runs as soon as a frame has arrived, and so finds that the tab is behind.
    let finish_slowly = |window: &Window| {
        let helper = window.host.plugin_table().plugins["slow"].running().unwrap();
        let before = helper.frame_time();
        std::thread::sleep(Duration::from_millis(200));
        finish.send(()).unwrap();
        wait_until("the frame", || helper.frame_time() != before);
    };
    next_draw(&mut window);
    for x in [600.0, 601.0] {
        // Once one frame has been requested ahead, so is the next.
        wait_until("a request ahead", || {
            finish_slowly(&window);
            next_draw(&mut window)["is_ahead"] == true
        });
        window.send(egui::Event::PointerMoved(egui::pos2(x, 300.0)));
        finish_slowly(&window);
        assert_has(next_draw(&mut window)["events"].to_string(), "pointer_moved");
    }
}

#[cfg(unix)] // It drives X11.
#[test]
fn a_heavy_still_tab_stays_on_screen_and_up_to_date_beside_an_animation() {
    let home = TestHome::with(&["pages"]);
    let display = Display::start();
    home.put("b", patched(Libraries::rust("pages"), "@LABEL@", "@LABEL@ pages-b"));
    home.lay_out(&["pages-a/StillLine".into(), "pages-b/MovingList".into()]);
    let _app = display.spawn(&mut home.command(&[]));
    let window = eventually("the window", || {
        Some(display.tool("xdotool", &["search", "--name", "^Tabshell$"]).stdout)
            .filter(|id| !id.is_empty())
    });
    // A page's corner shows its count of frames as red, and 200 plus its count of keys as blue.
    for keys in 0..2 {
        display.await_pixel(8, 40, [0, 0, 200 + keys]);
        let start = display.pixel(610, 40)[0];
        wait_until("more frames", || display.pixel(610, 40)[0].wrapping_sub(start) > 12);
        assert_eq!(
            [display.pixel(8, 40), display.pixel(8, 60)].map(|pixel| pixel[2] == 200 + keys),
            [true, false]
        );
        display.xdotool(&["windowfocus", "--sync", window.trim()]);
        display.click(300, 700);
        display.xdotool(&["key", "a"]);
    }
}

#[test]
fn a_pointer_that_moves_over_a_still_page_brings_no_new_meshes() {
    let home = TestHome::with(&["pages"]);
    home.lay_out(&["pages-a/StillList".into()]);
    let mut window = Window::open(&home);
    window.see("game number 39");
    let largest = |window: &Window| {
        let meshes = window.ui.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            egui::Shape::Mesh(mesh) => Some(mesh.clone()),
            _ => None,
        });
        meshes.max_by_key(|mesh| mesh.vertices.len()).unwrap()
    };
    let frame_time =
        |window: &Window| window.host.plugin_table().plugins["pages-a"].running()?.frame_time();
    let mut last = (largest(&window), None);
    let mut x = 700.0;
    let mut repeats = 0;
    wait_until("five answers in a row that leave the mesh alone", || {
        // The pointer alternates between 700 and 701.
        x = 1401.0 - x;
        window.send(egui::Event::PointerMoved(egui::pos2(x, 300.0)));
        let now = (largest(&window), frame_time(&window));
        repeats =
            if Arc::ptr_eq(&now.0, &last.0) { repeats + u32::from(now.1 != last.1) } else { 0 };
        last = now;
        repeats >= 5
    });
}
