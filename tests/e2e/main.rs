//! End-to-end tests, which run the real shell, real helper processes and real plugin libraries.
//!
//! Each module covers one subject. The crate `tabshell_tests` has what they share.

#![cfg(any(target_os = "linux", windows))]

#[cfg(unix)] // It runs cargo and gdb, which Wine lacks.
mod authoring;
mod bad_files;
mod bundled;
#[cfg(unix)] // Files are brokered only for sandboxed plugins.
mod command_files;
mod command_line;
mod command_owners;
mod concurrent_calls;
#[cfg(unix)] // Nothing is enforced on Windows.
mod consent;
mod data_loss;
mod decoder;
#[cfg(unix)] // They need the sandbox.
mod deputies;
#[cfg(unix)] // Wayland and X11.
mod desktops;
mod egui_input_output;
mod faults;
#[cfg(unix)] // Files are brokered only for sandboxed plugins.
mod file_broker;
#[cfg(unix)] // As above.
mod file_broker_races;
mod file_changes;
#[cfg(unix)] // As above.
mod file_dialogs;
mod focus;
#[cfg(unix)] // It needs the sandbox.
mod fonts;
mod frames;
#[cfg(unix)] // The default policy needs a sandbox.
mod hosting;
#[cfg(unix)] // It runs `ssh-keygen`, which Wine lacks.
mod index;
mod inspector;
mod layers;
#[cfg(unix)] // It runs cargo, which Wine lacks.
mod new_projects;
#[cfg(unix)] // It is about glibc, and building on Linux.
mod other_machines;
mod packages;
mod parity;
mod parsers;
#[cfg(unix)] // It drives X11. `windows` has the same for Windows.
mod real_window;
mod released;
mod reloading;
#[cfg(unix)] // Nothing is enforced on Windows.
mod sandbox;
#[cfg(unix)] // Nothing is enforced on Windows.
mod sandbox_layers;
#[cfg(unix)] // AT-SPI.
mod screen_reader;
mod services;
mod single_instance;
mod tab_input;
mod timeouts;
#[cfg(unix)] // It needs the sandbox.
mod toolkit;
mod user_intent;
#[cfg(windows)]
mod windows;
mod workspace;
#[cfg(unix)] // Files are brokered only for sandboxed plugins.
mod write_back;

use egui::{Key, Modifiers};
use serde_json::json;
use tabshell_tests::*;

/// A build of the `peer` fixture, whose tab imports the plugin `other`. Ids have six letters.
fn peer(id: &str, build: u8, other: &str) -> Vec<u8> {
    patched(Libraries::rust("peer"), "@LABEL@", format!("@LABEL@ {id} {build} {other}"))
}

/// A scroll by this many points. It comes from a trackpad, so that egui does not smooth it.
fn wheel(down: f32) -> egui::Event {
    egui::Event::MouseWheel {
        unit: egui::MouseWheelUnit::Point,
        delta: egui::vec2(0.0, down),
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Trackpad,
        modifiers: Modifiers::NONE,
    }
}

/// Calls a service as the shell.
fn call(
    window: &Window,
    part: &str,
    contract: &str,
    method: &str,
    arguments: serde_json::Value,
) -> tab_sdk::Result<String> {
    use tab_sdk::compose::{Cardinality, ContractId, ImportDef};
    let import =
        ImportDef::new(ContractId::new(contract.to_owned(), 1)).cardinality(Cardinality::Many);
    let instance =
        tab_host::composition::Instance::for_import(window.host.container(), &import, part)?;
    let arguments = serde_json::value::to_raw_value(&arguments)?;
    let result = instance.call_json(&import.contract, method, arguments, None);
    Ok(result.map_err(tab_sdk::Error::from_fault)?.get().into())
}
