//! The short cuts by which frames travel.

use super::*;
use std::sync::{Arc, Mutex, mpsc};

#[test]
fn a_frame_that_repeats_the_last_keeps_its_meshes_on_screen() {
    let (home, (sender, repeats)) = (TestHome::with(&[]), mpsc::channel());
    let repeater = Puppet::serving(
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
    let (mut window, mut count) = (Window::open(&home), 0);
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
fn lending_memory_that_it_lacks_ends_a_plugin_with_the_reason() {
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

#[test]
fn only_an_animation_that_allows_it_is_asked_for_a_frame_while_it_draws() {
    for allows in [true, false] {
        let (home, waiting) = (TestHome::with(&[]), Arc::new(Mutex::new(Vec::new())));
        let seen = waiting.clone();
        let slow = Puppet::serving(
            Scripted::tab("slow", json!([])).manifest,
            move |line, name, body| {
                if name == "draw" {
                    std::thread::sleep(std::time::Duration::from_millis(60));
                    seen.lock().unwrap().push(line.has_waiting(b"{\"draw\""));
                    line.send(json!({"frame": {"instance": body["instance"], "repaint_after_ms": 0, "queues_draws": allows}}));
                }
            },
        );
        home.put("slow", slow.library());
        let mut window = Window::open(&home);
        eventually("its frames", || {
            window.step();
            let waiting = waiting.lock().unwrap();
            (if allows { waiting.contains(&true) } else { waiting.len() > 10 }).then_some(())
        });
        assert_eq!(waiting.lock().unwrap().contains(&true), allows);
    }
}

#[cfg(unix)] // It drives X11.
#[test]
fn a_heavy_still_tab_stays_on_screen_and_up_to_date_beside_an_animation() {
    let (home, display) = (TestHome::with(&["pages"]), Display::start());
    home.put("b", patched(Libraries::rust("pages"), "@LABEL@", "@LABEL@ pages-b"));
    home.lay_out(&["pages-a/StillLine".into(), "pages-b/MovingList".into()]);
    let _app = display.spawn(&mut home.command(&[]));
    let window = eventually("the window", || {
        Some(display.tool("xdotool", &["search", "--name", "^Tabshell$"]).stdout)
            .filter(|id| !id.is_empty())
    });
    for keys in 0..2 {
        display.await_pixel(8, 40, [0, 0, 200 + keys]);
        let start = display.pixel(610, 40)[0];
        eventually("more frames", || {
            (display.pixel(610, 40)[0].wrapping_sub(start) > 12).then_some(())
        });
        assert_eq!(
            [display.pixel(8, 40), display.pixel(8, 60)].map(|pixel| pixel[2] == 200 + keys),
            [true, false]
        );
        display.xdotool(&[
            "windowfocus",
            "--sync",
            window.trim(),
            "mousemove",
            "300",
            "700",
            "sleep",
            "0.2",
            "click",
            "1",
            "key",
            "a",
        ]);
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
    let took =
        |window: &Window| window.host.plugin_table().plugins["pages-a"].running()?.frame_time();
    let (mut last, mut x, mut repeats) = ((largest(&window), None), 700.0, 0);
    eventually("five answers in a row that leave the mesh alone", || {
        x = 1401.0 - x;
        window.send(egui::Event::PointerMoved(egui::pos2(x, 300.0)));
        let now = (largest(&window), took(&window));
        repeats =
            if Arc::ptr_eq(&now.0, &last.0) { repeats + u32::from(now.1 != last.1) } else { 0 };
        last = now;
        (repeats >= 5).then_some(())
    });
}
