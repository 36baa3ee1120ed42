//! Click latency, the inspector's frame time, and resource use over many reloads, with no display.

use crate::{headless::HeadlessApp, interleaved_medians, peer, report};
use egui::{Event, Key, pos2};
use serde_json::json;
use std::time::{Duration, Instant};
use tab_host::platform::memory_of;
use tabshell_tests::{Scripted, TestHome, children_of, contract, eventually};

pub fn clicks() {
    // The fixture paints its count of clicks, so a frame shows whether it has seen the click.
    let home = TestHome::with(&["widgets"]);
    let mut app = HeadlessApp::new(&home);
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
        // Let the tab catch up: the window does not wait for one that is busy with an earlier frame.
        let idle_frames = if click == 1 { 100 } else { 3 };
        for _ in 0..idle_frames {
            app.frame(None, |_| ());
            std::thread::sleep(Duration::from_millis(5));
        }
        app.frame(Some(Event::PointerMoved(pos2(35.0, 88.0))), |_| ());
        app.frame(button(true), |_| ());
        app.frame(button(false), |_| ());
        shown += u32::from(app.painted_number() == click);
    }
    println!("clicks shown in the frame that delivered them: {shown} of 200");
}

pub fn inspector() {
    let home = TestHome::with(&[]);
    for plugin in 0..200 {
        let part = |part: usize| {
            let providers =
                if plugin > 0 { vec![plugin / 2, plugin * 7 % plugin] } else { Vec::new() };
            let imports: Vec<_> =
                providers.iter().map(|provider| contract(&format!("c{provider}.{part}"))).collect();
            json!({"id": format!("Part{part}"), "exports": [contract(&format!("c{plugin}.{part}"))], "imports": imports})
        };
        home.put(
            &format!("p{plugin}"),
            Scripted::new(&format!("p{plugin}"), (0..10).map(part).collect()).build(),
        );
    }
    home.put("blank", Scripted::tab("blank", json!([])).build());
    let mut app = HeadlessApp::new(&home);
    let f12 = Event::Key {
        key: Key::F12,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Default::default(),
    };
    app.frame(Some(f12), |_| ());
    let parts = app.host.container().graph().parts().len();
    let report_against_60_hz = |what: &str, time| {
        report(&format!("{what} / a 60 Hz frame"), time, Duration::from_secs(1) / 60, 1.0);
    };
    for (control, what) in [
        ("Fill the window", format!("the graph of {parts} parts, plugins closed")),
        ("Show every plugin's parts", "the same with every part in sight".into()),
    ] {
        app.click(control);
        draw_until_graph_is_up_to_date(&mut app);
        report_against_60_hz(&what, app.median_frame_time(100));
        let [slowest_frame, delay] = interleaved_medians(21, || {
            app.host.restart("p199");
            let start = Instant::now();
            [draw_until_graph_is_up_to_date(&mut app), start.elapsed()]
        });
        report_against_60_hz("  the slowest frame after a change", slowest_frame);
        println!("  the new picture shows {delay:.1?} after the change");
    }
    let zoomed = (0..16).map(|_| {
        app.click("Zoom the graph in");
        app.median_frame_time(9)
    });
    report_against_60_hz("  at its slowest zoom", zoomed.max().unwrap());
    let others = ["Parts", "Timeline", "Calls", "Processes", "Log"].map(|view| {
        app.click(view);
        app.median_frame_time(21)
    });
    report_against_60_hz("the slowest other view", others.into_iter().max().unwrap());
}

/// Draws each frame that the app asks for, as eframe does, and returns the time of the slowest.
fn draw_until_graph_is_up_to_date(app: &mut HeadlessApp) -> Duration {
    let mut slowest = app.frame(None, |_| ());
    while !app.app.is_graph_up_to_date() {
        app.wait_for_repaint_request();
        slowest = slowest.max(app.frame(None, |_| ()));
    }
    slowest
}

pub fn reloads() {
    let home = TestHome::with(&[]);
    let builds = [1, 2].map(|build| peer("peer-a", build));
    home.put("peer-a", &builds[0]);
    let mut app = HeadlessApp::new(&home);
    let pid = std::process::id();
    for reload in 1..=550 {
        home.put("peer-a", &builds[reload % 2]);
        eventually("the new build", || {
            app.frame(None, |_| ());
            (app.painted_number() == b"12"[reload % 2]).then_some(())
        });
        if reload % 250 == 50 {
            // Let the replaced helper exit before counting.
            std::thread::sleep(Duration::from_secs(1));
            let count = |what| std::fs::read_dir(format!("/proc/self/{what}")).unwrap().count();
            println!(
                "after {reload:3} reloads: {:.1} MB PSS, {} descriptors, {} threads, {} textures, {} helpers",
                memory_of(pid).unwrap() as f64 / 1e6,
                count("fd"),
                count("task"),
                app.context.tex_manager().read().num_allocated(),
                children_of(pid).len()
            );
        }
    }
}
