//! A plugin reloads when its file changes, and keeps its state.

use super::*;

/// A window with build 1 of `peer-a`, whose button has been clicked once.
fn clicked_once() -> (TestHome, Window) {
    let home = TestHome::with(&[]);
    home.put("peer-a", peer("peer-a", 1, "peer-b"));
    let mut window = Window::open(&home);
    window.click("Count");
    window.see("peer-a build 1: 1 clicks");
    (home, window)
}

#[test]
fn a_new_build_keeps_the_state_and_frees_the_old_process_and_textures() {
    let (home, mut window) = clicked_once();
    let old = window.pid("peer-a").unwrap();
    let textures = window.ui.ctx.tex_manager();
    let count = textures.read().num_allocated();
    for build in 2..5 {
        home.put("peer-a", peer("peer-a", build, "peer-b"));
        window.see(&format!("peer-a build {build}: 1 clicks"));
    }
    assert!(!is_alive(old));
    assert_eq!(textures.read().num_allocated(), count);
}

#[test]
fn dependants_are_rebound_and_other_plugins_are_not_restarted() {
    let (home, mut window) = clicked_once();
    window.see("bound to None");
    home.put("peer-c", peer("peer-c", 7, "nobody"));
    window.see(r#"builds ["1", "7"]"#);
    call(&window, "peer-c/Service", "test.peer", "nothing", json!({})).unwrap();
    let pids = (window.pid("peer-a"), window.pid("peer-c"));

    for build in [1, 2] {
        home.put("peer-b", peer("peer-b", build, "nobody"));
        window.see(&format!("bound to Some(\"peer-b build {build}\")"));
    }
    window.see("peer-a build 1: 1 clicks");
    assert_eq!((window.pid("peer-a"), window.pid("peer-c")), pids);
    let timeline = window.host.diagnostics().timeline();
    assert_eq!(timeline.iter().filter(|entry| &*entry.subject == "peer-c/Service").count(), 1);
}

#[test]
fn a_half_written_build_leaves_the_old_one_running() {
    let (home, mut window) = clicked_once();
    let pid = window.pid("peer-a");
    let new = peer("peer-a", 2, "peer-b");
    home.put("peer-a", &new[..new.len() / 2]);
    window.see("the old one keeps running");
    window.click("Count");
    window.see("peer-a build 1: 2 clicks");
    assert_eq!(window.pid("peer-a"), pid);
    home.put("peer-a", new);
    window.see("peer-a build 2: 2 clicks");
}

#[test]
fn incompatible_state_is_backed_up_and_compatible_fields_are_kept() {
    let home = TestHome::with(&["widgets"]);
    let state = json!({"Widgets": {"text": "fits", "clicks": "many", "gone": 1}});
    home.write(home.data("state/widgets.json"), json!({"format": 1, "data": state}).to_string());
    let mut window = Window::open(&home);
    window.see("0 clicks; text 'fits'");
    window.see("no longer fits");
    let backup: serde_json::Value =
        serde_json::from_slice(&std::fs::read(home.data("state/widgets.unfit-1.json")).unwrap())
            .unwrap();
    assert_eq!(backup["data"], state);
}
