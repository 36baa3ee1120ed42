//! Clicks, the inspector and reloads, in the real app with no display.

use crate::{in_turns, peer, report, stage::Stage};
use egui::{Event, Key, pos2};
use serde_json::json;
use std::time::Duration;
use tab_host::platform::memory_of;
use tabshell_tests::{Scripted, TestHome, children_of, contract, eventually};

pub fn clicks() {
    // The fixture paints its count of clicks, so a frame shows whether it has seen the click.
    let home = TestHome::with(&["widgets"]);
    let mut stage = Stage::new(&home);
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
        // The window does not wait for a tab that is still busy with an earlier frame.
        for _ in 0..if click == 1 { 100 } else { 3 } {
            stage.frame(None, |_| ());
            std::thread::sleep(Duration::from_millis(5));
        }
        stage.frame(Some(Event::PointerMoved(pos2(35.0, 88.0))), |_| ());
        stage.frame(button(true), |_| ());
        stage.frame(button(false), |_| ());
        shown += u32::from(stage.reddest_green() == click);
    }
    println!("clicks shown in the frame that delivered them: {shown} of 200");
}

pub fn inspector() {
    let home = TestHome::with(&[]);
    for plugin in 0..200 {
        let part = |part: usize| {
            let earlier =
                [plugin / 2, plugin * 7 % plugin.max(1)].into_iter().filter(|_| plugin > 0);
            let imports: Vec<_> =
                earlier.map(|earlier: usize| contract(&format!("c{earlier}.{part}"))).collect();
            json!({"id": format!("Part{part}"), "exports": [contract(&format!("c{plugin}.{part}"))], "imports": imports})
        };
        home.put(
            &format!("p{plugin}"),
            Scripted::new(&format!("p{plugin}"), (0..10).map(part).collect()).build(),
        );
    }
    home.put("blank", Scripted::tab("blank", json!([])).build());
    let mut stage = Stage::new(&home);
    let f12 = Event::Key {
        key: Key::F12,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Default::default(),
    };
    stage.frame(Some(f12), |_| ());
    let parts = stage.host.container().graph().parts().len();
    let against_a_frame = |what: &str, time| {
        report(&format!("{what} / a 60 Hz frame"), time, Duration::from_secs(1) / 60, 1.0);
    };
    for (control, what) in [
        ("Fill the window", format!("the graph of {parts} parts, plugins closed")),
        ("Show every plugin's parts", "the same with every part in sight".into()),
    ] {
        stage.click(control);
        against_a_frame(&what, stage.frames(100));
        let [after_change] = in_turns(21, || {
            stage.host.restart("p199");
            [stage.frame(None, |_| ())]
        });
        against_a_frame("  the frame after a change", after_change);
    }
    let zoomed = (0..16).map(|_| {
        stage.click("Zoom the graph in");
        stage.frames(9)
    });
    against_a_frame("  at its slowest zoom", zoomed.max().unwrap());
    let others = ["Parts", "Timeline", "Calls", "Processes", "Log"].map(|view| {
        stage.click(view);
        stage.frames(21)
    });
    against_a_frame("the slowest other view", others.into_iter().max().unwrap());
}

pub fn reloads() {
    let (home, builds) = (TestHome::with(&[]), [1, 2].map(|build| peer("peer-a", build)));
    home.put("peer-a", &builds[0]);
    let (mut stage, pid) = (Stage::new(&home), std::process::id());
    for reload in 1..=550 {
        home.put("peer-a", &builds[reload % 2]);
        eventually("the new build", || {
            stage.frame(None, |_| ());
            (stage.reddest_green() == b"12"[reload % 2]).then_some(())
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
