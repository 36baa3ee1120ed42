//! Other programs as hosts: the public API of `tab-host`, `tab-widgets` and `tabshell`.

mod api;
mod examples;
mod outside;
mod widgets;

use super::*;
use tab_host::{Host, HostBuilder};

tab_host::helper_entry_for_tests!();

/// A builder whose files are in `home`, and whose user has these Rust libraries.
fn builder(home: &TestHome, libraries: &[&str]) -> HostBuilder {
    for name in libraries {
        home.write(format!("acme/plugins/{name}.so"), Libraries::rust(name));
    }
    Host::builder("acme").root(home.path("acme"))
}

fn start(builder: HostBuilder) -> Host {
    let host = builder.start().unwrap();
    host.wait_for_plugins();
    host
}
