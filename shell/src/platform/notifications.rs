//! The desktop's notifications.

use tab_host::ids::AppInfo;

/// Shows a notification outside the window. Where that is not possible, it does nothing.
pub fn notify_desktop(app: &AppInfo, title: &str, body: &str) {
    #[cfg(all(unix, not(target_os = "macos")))]
    if let Ok(bus) = zbus::blocking::Connection::session() {
        use std::collections::HashMap;
        const SERVICE: Option<&str> = Some("org.freedesktop.Notifications");
        // The desktop reads markup in the body, but not in the title.
        let body = body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let hints = HashMap::from([("desktop-entry", zbus::zvariant::Value::from(&*app.name))]);
        let notice = (&*app.title, 0u32, &*app.name, title, body, Vec::<&str>::new(), hints, -1i32);
        let _ =
            bus.call_method(SERVICE, "/org/freedesktop/Notifications", SERVICE, "Notify", &notice);
    }
    let _ = (app, title, body);
}
