//! A plugin for `console_host`. It imports nothing from its host, so it runs in any of them.

use tab_sdk::prelude::*;

#[contract(id = "example.greeter", version = 1)]
trait Greeter {
    fn greet(&self, name: &str) -> Result<String>;
}

#[derive(Part)]
#[export(Greeter)]
struct English;

impl Greeter for English {
    fn greet(&self, name: &str) -> Result<String> {
        Ok(format!("Hello, {name}!"))
    }
}

plugin!(id = "greeter", name = "Greeter", permissions = {}, English);
