//! One plugin, with full access and confined.

use crate::{in_turns, report_untargeted, stage::Stage};
use std::time::Instant;
use tab_host::{
    composition::Instance,
    host::{Options, Session},
};
use tab_sdk::compose::{ContractId, ImportDef};
use tabshell_tests::{Libraries, TestHome};

fn both(id: &str, library: &[u8]) -> [TestHome; 2] {
    let sandboxes = [TestHome::with(&[]), TestHome::with(&[])];
    for home in &sandboxes {
        home.put(id, library);
    }
    sandboxes[0].ok(&["plugins", "confine", id]);
    sandboxes
}

pub fn cost() {
    let sandboxes = both("counter", &Libraries::c("counter.c", &[]));
    let hosts = sandboxes
        .each_ref()
        .map(|home| Session::start(Options { windowed: true, ..home.options() }));
    let import = ImportDef::new(ContractId::new("example.counter", 1));
    let [confined, full] = in_turns(201, || {
        hosts.each_ref().map(|host| {
            host.rescan_and_probe();
            host.restart("counter");
            std::thread::sleep(std::time::Duration::from_millis(10));
            let start = Instant::now();
            Instance::for_import(host.container(), &import, "counter/Counter").unwrap();
            start.elapsed()
        })
    });
    report_untargeted("a helper's start to its first part, confined / not", confined, full);
    println!("  which adds {:.2?} (at most 1 ms)", confined.saturating_sub(full));

    let sandboxes = both("pages-a", &Libraries::rust("pages"));
    let mut stages = sandboxes.each_ref().map(|home| {
        home.lay_out(&["pages-a/MovingList".into()]);
        Stage::new(home)
    });
    let [confined, full] = in_turns(41, || stages.each_mut().map(|stage| stage.frames(50)));
    report_untargeted("a frame, confined / not", confined, full);
}
