//! Installs, rebuilds, kills, disables and calls plugins at random. No state may be lost, and
//! nothing may leak. It is a separate executable so that it can count its threads and descriptors.
//!
//! `SOAK_SEED` sets the random seed, and `SOAK_STEPS` the number of steps.

// It counts threads and descriptors in `/proc`.
#![cfg(target_os = "linux")]

use serde_json::json;
use std::fs;
use tab_host::{
    composition::Instance,
    host::{Host, InstallCandidate, install},
};
use tab_sdk::compose::{ContractId, ImportDef};
use tabshell_tests::*;

const PLUGINS: [&str; 3] = ["count-a", "count-b", "count-c"];

/// A linear congruential generator, so that a seed always gives the same numbers.
struct Random(u64);

impl Random {
    /// A number in `0..limit`.
    fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }
}

fn env_number(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// The numbers of this process's threads, descriptors and child processes.
fn resources() -> [usize; 3] {
    let count = |what| fs::read_dir(format!("/proc/self/{what}")).unwrap().count();
    [count("task"), count("fd"), children_of(std::process::id()).len()]
}

/// Adds 1 to the plugin's counter. Returns the new total, or `None` if the call fails.
fn add_one(host: &Host, plugin: &str) -> Option<u64> {
    let import = ImportDef::new(ContractId::new(format!("example.{plugin}"), 1));
    let counter = Instance::for_import(host.container(), &import, &format!("{plugin}/Counter"));
    let arguments = serde_json::value::to_raw_value(&json!({"amount": 1})).unwrap();
    let total = counter.ok()?.call_json(&import.contract, "add", arguments, None).ok()?;
    Some(total.get().parse().unwrap())
}

#[test]
fn random_operations_lose_no_state_and_leak_nothing() {
    let home = TestHome::with(&[]);
    let mut random = Random(env_number("SOAK_SEED", 11));
    let counter = Libraries::c("counter.c", &[]);
    let build = |plugin: &str, version: usize| {
        let library = patched(counter.clone(), "\"counter\"", format!("\"{plugin}\""));
        let library = patched(library, "example.counter", format!("example.{plugin}"));
        patched(library, "1.0.0", format!("{:05}", version % 100_000))
    };
    home.put("tab", Scripted::tab("tab", json!([])).build());
    // The options reserve a loopback port for the rest of the process.
    let options = home.options();
    let before = resources();
    let mut window = Window::with(options);
    // The bounds of each plugin's total. A call that fails may still have been counted.
    let mut totals = [(0, 0); PLUGINS.len()];

    for step in 0..env_number("SOAK_STEPS", 400) as usize {
        let host = window.host.clone();
        let at = random.below(PLUGINS.len());
        let plugin = PLUGINS[at];
        let (least, most) = &mut totals[at];
        match random.below(14) {
            0 => {
                let file = home.write("new.so", build(plugin, step));
                let mut candidate = InstallCandidate::of(&host, file.as_ref()).unwrap();
                let _ = candidate.identify(&host).unwrap();
                install::install(&host, &candidate).unwrap();
            }
            1 | 2 => drop(home.put(plugin, build(plugin, step))),
            // A truncated library.
            3 => drop(home.put(plugin, &counter[..random.below(4000)])),
            4 => {
                if let Some(pid) = window.pid([plugin, "tab"][random.below(2)]) {
                    Outcome::of(
                        std::process::Command::new("kill").args(["-KILL", &pid.to_string()]),
                    );
                }
            }
            // Each of these fails while the plugin's file is missing or broken.
            5 => drop(host.set_enabled(plugin, random.below(3) > 0)),
            6 => drop(install::remove(&host, plugin, install::PluginData::Keep)),
            7 => host.restart([plugin, "tab"][random.below(2)]),
            _ => match add_one(&host, plugin) {
                Some(total) => {
                    assert!(
                        (*least + 1..=*most + 1).contains(&total),
                        "step {step}: {plugin} has {total}, after {least}"
                    );
                    (*least, *most) = (total, total);
                }
                None => *most += 1,
            },
        }
        window.step();
    }

    let mut last = Vec::new();
    for (plugin, (least, most)) in PLUGINS.into_iter().zip(totals) {
        assert!(least > 0, "{plugin} was never reached");
        home.put(plugin, build(plugin, 0));
        window.host.rescan_and_probe();
        window.host.set_enabled(plugin, true).unwrap();
        let total = eventually("a last call", || {
            window.host.restart(plugin);
            add_one(&window.host, plugin)
        });
        assert!((least + 1..=most + 1).contains(&total), "{plugin} has {total}, after {least}");
        last.push(total);
    }
    drop(window);
    assert_eq!(PLUGINS.map(|plugin| home.state(plugin)["Counter"]["total"].clone()), *last);
    let mut latest = None;
    eventually("threads, descriptors and processes to be as they were", || {
        let now = resources();
        if latest.replace(now) != Some(now) {
            println!("{now:?}, and at first {before:?}");
        }
        (now == before).then_some(())
    });
}
