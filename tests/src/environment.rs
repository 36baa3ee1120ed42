//! The environment variables that keep a test away from the developer's desktop and the internet.

use std::{
    ffi::OsString,
    net::{TcpListener, TcpStream},
    sync::LazyLock,
};

/// These describe the developer's desktop session, so no process of a test may inherit them.
pub const DESKTOP_VARIABLES: [&str; 13] = [
    "AT_SPI_BUS_ADDRESS",
    "DESKTOP_SESSION",
    "DESKTOP_STARTUP_ID",
    "DISPLAY",
    "SESSION_MANAGER",
    "SWAYSOCK",
    "WAYLAND_DISPLAY",
    "WAYLAND_SOCKET",
    "WSL_DISTRO_NAME",
    "XDG_ACTIVATION_TOKEN",
    "XDG_CURRENT_DESKTOP",
    "XDG_SESSION_TYPE",
    "XMODIFIERS",
];

pub const PROXY_VARIABLES: [&str; 6] =
    ["all_proxy", "ALL_PROXY", "http_proxy", "HTTP_PROXY", "https_proxy", "HTTPS_PROXY"];
pub const NO_PROXY_VARIABLES: [&str; 2] = ["no_proxy", "NO_PROXY"];
const STORE_VARIABLES: [&str; 3] =
    ["TABSHELL_STEAM_STORE_URL", "TABSHELL_GOG_URL", "TABSHELL_CHEAPSHARK_URL"];

/// The variables that every process of a test gets, apart from its folders.
pub fn overrides() -> Vec<(OsString, OsString)> {
    let closed_url = closed_port_url();
    let mut variables = vec![
        // Without an address, D-Bus clients would look for the bus in its usual places. Portals,
        // notifications and screen readers are all reached through it.
        ("DBUS_SESSION_BUS_ADDRESS", "disabled:"),
        ("DBUS_SYSTEM_BUS_ADDRESS", "disabled:"),
        // Links open in the program `true`, which does nothing.
        ("BROWSER", "true"),
    ];
    // Every HTTP request fails, unless it is for a test's own server.
    variables.extend(STORE_VARIABLES.map(|name| (name, closed_url.as_str())));
    variables.extend(PROXY_VARIABLES.map(|name| (name, closed_url.as_str())));
    variables.extend(NO_PROXY_VARIABLES.map(|name| (name, "127.0.0.1,localhost")));
    variables.into_iter().map(|(name, value)| (name.into(), value.into())).collect()
}

/// The URL of a loopback port that refuses connections.
fn closed_port_url() -> String {
    // The listener closes, and the open connection keeps its port from being given to another.
    static CONNECTION: LazyLock<[TcpStream; 2]> = LazyLock::new(|| {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        [listener.accept().unwrap().0, client]
    });
    format!("http://{}", CONNECTION[0].local_addr().unwrap())
}
