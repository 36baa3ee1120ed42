//! What the sandbox adds to a helper's start and to a frame.

use crate::{headless::HeadlessApp, interleaved_medians, report_without_target};
use std::time::Instant;
use tab_host::{
    composition::Instance,
    host::{Options, Session},
};
use tab_sdk::compose::{ContractId, ImportDef};
use tabshell_tests::{Libraries, TestHome};

/// Two homes with the same plugin. It is confined in the first, and has full access in the second.
fn confined_and_unconfined(id: &str, library: &[u8]) -> [TestHome; 2] {
    let homes = [TestHome::with(&[]), TestHome::with(&[])];
    for home in &homes {
        home.put(id, library);
    }
    homes[0].ok(&["plugins", "confine", id]);
    homes
}

pub fn cost() {
    let homes = confined_and_unconfined("counter", &Libraries::c("counter.c", &[]));
    let hosts =
        homes.each_ref().map(|home| Session::start(Options { windowed: true, ..home.options() }));
    let import = ImportDef::new(ContractId::new("example.counter", 1));
    let [confined, full] = interleaved_medians(201, || {
        hosts.each_ref().map(|host| {
            host.rescan_and_probe();
            host.restart("counter");
            // Keeps the old helper's exit out of the measurement.
            std::thread::sleep(std::time::Duration::from_millis(10));
            let start = Instant::now();
            Instance::for_import(host.container(), &import, "counter/Counter").unwrap();
            start.elapsed()
        })
    });
    report_without_target("a helper's start to its first part, confined / not", confined, full);
    println!("  which adds {:.2?} (at most 3 ms)", confined.saturating_sub(full));

    let homes = confined_and_unconfined("pages-a", &Libraries::rust("pages"));
    let mut apps = homes.each_ref().map(|home| {
        home.lay_out(&["pages-a/MovingList".into()]);
        HeadlessApp::new(home)
    });
    let [confined, full] =
        interleaved_medians(41, || apps.each_mut().map(|app| app.median_frame_time(50)));
    report_without_target("a frame, confined / not", confined, full);
}
