//! A program with no window. It loads the plugins in a folder, and asks each one for a greeting.
//!
//! Usage: `console_host FOLDER`

// `#[contract]` writes paths that start with `tab_sdk`. `tab-core` is the SDK without egui.
extern crate tab_core as tab_sdk;

use tab_host::{Host, HostEvent};
use tab_sdk::{Error, Result, compose::Lazy, contract};

#[contract(id = "example.greeter", version = 1)]
trait Greeter {
    fn greet(&self, name: &str) -> Result<String>;
}

fn main() -> Result<()> {
    tab_host::run_helper_if_asked();
    let folder = std::env::args_os().nth(1).ok_or(Error::new("usage: console_host FOLDER"))?;
    let host = Host::builder("console-host").folder(folder).on_event(report).start()?;
    host.wait_for_plugins();

    for plugin in host.plugins() {
        if let Some(error) = plugin.error {
            eprintln!("{}: {error}", plugin.id);
        }
    }
    for greeter in &host.container().get_many::<Lazy<dyn Greeter>>()? {
        // A plugin that fails, crashes or hangs costs only its own reply.
        match greet(&greeter) {
            Ok(reply) => println!("{}: {reply}", greeter.part()),
            Err(error) => eprintln!("{}: {error}", greeter.part()),
        }
    }
    Ok(())
}

fn greet(greeter: &Lazy<dyn Greeter>) -> Result<String> {
    greeter.get()?.greet("world")
}

fn report(event: HostEvent) {
    if let HostEvent::Notification { from, notification } = event {
        eprintln!("{from}: {}", notification.title);
    }
}
