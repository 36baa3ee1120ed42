//! Installs, rebuilds, kills, disables and calls plugins at random. It has a process to itself,
//! so that it can count threads and descriptors. `SOAK_SEED` and `SOAK_STEPS` vary it.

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

struct Dice(u64);

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % sides
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Threads, descriptors and child processes.
fn resources() -> [usize; 3] {
    let count = |what| fs::read_dir(format!("/proc/self/{what}")).unwrap().count();
    [count("task"), count("fd"), children_of(std::process::id()).len()]
}

/// The new total, unless the plugin cannot be called now.
fn add_one(host: &Host, plugin: &str) -> Option<u64> {
    let import = ImportDef::new(ContractId::new(format!("example.{plugin}"), 1));
    let counter = Instance::for_import(host.container(), &import, &format!("{plugin}/Counter"));
    let arguments = serde_json::value::to_raw_value(&json!({"amount": 1})).unwrap();
    let total = counter.ok()?.call_json(&import.contract, "add", arguments, None).ok()?;
    Some(total.get().parse().unwrap())
}

#[test]
fn state_stays_whole_and_nothing_leaks() {
    let (home, mut dice) = (TestHome::with(&[]), Dice(setting("SOAK_SEED", 11)));
    let counter = Libraries::c("counter.c", &[]);
    let build = |plugin: &str, version: usize| {
        let library = patched(counter.clone(), "\"counter\"", format!("\"{plugin}\""));
        let library = patched(library, "example.counter", format!("example.{plugin}"));
        patched(library, "1.0.0", format!("{:05}", version % 100_000))
    };
    home.put("tab", Scripted::tab("tab", json!([])).build());
    let before = resources();
    let mut window = Window::open(&home);
    // The least and the most that each total can be: a call that fails may still have counted.
    let mut totals = [(0, 0); PLUGINS.len()];

    for step in 0..setting("SOAK_STEPS", 400) as usize {
        let (host, at) = (window.host.clone(), dice.roll(PLUGINS.len()));
        let (plugin, (least, most)) = (PLUGINS[at], &mut totals[at]);
        match dice.roll(14) {
            0 => drop(
                install::install(
                    &host,
                    &InstallCandidate::of(
                        &host,
                        home.write("new.so", build(plugin, step)).as_ref(),
                    )
                    .unwrap(),
                )
                .unwrap(),
            ),
            1 | 2 => drop(home.put(plugin, build(plugin, step))),
            3 => drop(home.put(plugin, &counter[..dice.roll(4000)])),
            4 => {
                if let Some(pid) = window.pid([plugin, "tab"][dice.roll(2)]) {
                    Outcome::of(
                        std::process::Command::new("kill").args(["-KILL", &pid.to_string()]),
                    );
                }
            }
            // Each of these fails while the plugin's file is missing or broken.
            5 => drop(host.set_enabled(plugin, dice.roll(3) > 0)),
            6 => drop(install::remove(&host, plugin, install::PluginData::Keep)),
            7 => host.restart([plugin, "tab"][dice.roll(2)]),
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
