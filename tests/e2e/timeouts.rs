//! No file and no plugin makes the app hang.

use super::*;
use serde_json::Value;
#[cfg(unix)]
use std::{
    ffi::OsStr,
    os::unix::{ffi::OsStrExt as _, fs::symlink},
};
use std::{
    fs,
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc,
    },
};

#[cfg(unix)] // Links, pipes and names that are not UTF-8.
#[test]
fn odd_links_and_names_are_listed_with_their_causes() {
    let home = TestHome::with(&[]);
    let plugins = home.data("plugins");
    home.write(plugins.join("good.so"), Scripted::tab("good", json!([])).build());
    fs::rename(plugins.join("good.so"), plugins.join(OsStr::from_bytes(b"caf\xe9.so"))).unwrap();
    // These two names are equal after a lossy conversion to UTF-8.
    for name in [b"bad\xfe.so", b"bad\xff.so"] {
        fs::write(plugins.join(OsStr::from_bytes(name)), "").unwrap();
    }
    symlink("nowhere", plugins.join("dangling.so")).unwrap();
    symlink("loop.so", plugins.join("loop.so")).unwrap();
    symlink("/dev/zero", plugins.join("device.so")).unwrap();
    symlink(".", plugins.join("folder.so")).unwrap();
    Outcome::of(std::process::Command::new("mkfifo").arg(plugins.join("pipe.so"))).ok();

    assert_eq!(home.listed("good")[0]["state"], "ready");
    assert_eq!(home.listed("bad\u{fffd}.so").len(), 2);
    assert_has(home.listed("dangling.so")[0]["error"].to_string(), "a link to nowhere");
    assert_has(home.listed("loop.so")[0]["error"].to_string(), "levels of symbolic links");
    home.ok(&["plugins", "remove", "dangling.so"]);
    assert!(!plugins.join("dangling.so").is_symlink());
}

#[cfg(unix)] // Only Unix names are arbitrary bytes.
#[test]
fn a_home_whose_name_is_not_utf8_works() {
    let home = TestHome::with(&[]);
    let non_utf8_home = home.path("").join(OsStr::from_bytes(b"jos\xe9"));
    let run = |arguments: &[&str]| {
        let mut command = home.command(arguments);
        for variable in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"] {
            command.env_remove(variable);
        }
        Outcome::of(command.env("HOME", &non_utf8_home)).ok()
    };
    run(&["plugins", "install", &home.write("w.so", Libraries::rust("widgets"))]);
    assert_eq!(run(&["memo", "kept"]), "kept");
    assert!(non_utf8_home.join(".local/share/tabshell/data/widgets/file").exists());
}

#[test]
fn plugins_load_where_the_cache_cannot_be_written_or_has_been_damaged() {
    let home = TestHome::with(&["widgets"]);
    home.ok(&["memo", "kept"]);
    for copy in fs::read_dir(home.cache("libraries")).unwrap() {
        fs::write(
            copy.unwrap().path().join("plugin").with_extension(std::env::consts::DLL_EXTENSION),
            "short",
        )
        .unwrap();
    }
    assert_eq!(home.ok(&["memo"]), "kept");
    fs::remove_dir_all(home.cache("")).unwrap();
    home.write(home.cache(""), "in the way");
    assert_eq!(home.ok(&["memo"]), "kept");
}

#[cfg_attr(windows, ignore = "Windows has no fork")]
#[test]
fn a_crash_is_seen_though_a_forked_worker_keeps_the_pipes_open() {
    let home = TestHome::with(&[]);
    let fork = r#"-DON_DRAW=int worker = fork(); if (!worker) { pause(); } fprintf(stderr, "worker %d.\n", worker); abort()"#;
    home.put("forker", Scripted::tab("forker", json!([])).build_with(&[fork]));
    let mut window = Window::open(&home);
    window.see("SIGABRT");
    let log = home.log();
    let worker = log.split("worker ").nth(1).unwrap().split('.').next().unwrap().parse().unwrap();
    assert!(is_alive(worker));
    signal("-KILL", worker);
}

/// A tab that answers each `draw` with the JSON and blob that `frame` returns for the instance id.
fn drawing_tab(
    id: &str,
    frame: impl Fn(&Value) -> (String, Vec<u8>) + Send + Sync + 'static,
) -> FakePlugin {
    FakePlugin::serving(Scripted::tab(id, json!([])).manifest, move |line, name, body| {
        if name == "draw" {
            let (json, blob) = frame(&body["instance"]);
            line.send_raw(&json, &blob);
        }
    })
}

#[test]
fn a_frame_that_would_stall_the_window_is_cut_short_with_a_notice() {
    let home = TestHome::with(&[]);
    let layers = drawing_tab("layers", |tab| {
        let mesh = |triangles| json!({"texture": 0, "clip": [0, 0, 2000, 2000], "vertices": 3, "indices": 3 * triangles});
        let frame = json!({"instance": tab, "textures": [{"id": 0, "size": [1, 1]}], "meshes": [mesh(1), mesh(2000)]});
        (
            json!({"frame": frame}).to_string(),
            [vec![255; 4], triangles([9; 3], 1), triangles([9; 3], 2000)].concat(),
        )
    });
    let file = home.put("layers", layers.library());
    let mut window = Window::open(&home);
    window.see("Part of this page is left out");
    let shapes = window.ui.output().shapes.iter();
    let meshes = shapes.filter_map(|clipped| match &clipped.shape {
        egui::Shape::Mesh(mesh) if mesh.vertices.len() == 3 => Some(mesh.indices.len()),
        _ => None,
    });
    assert_eq!(Vec::from_iter(meshes), [3]);
    assert_has(home.run(&["check", &file]).stdout, "paints more than a window");
}

#[test]
fn oversized_lists_are_refused_while_they_are_parsed() {
    let home = TestHome::with(&[]);
    let lists = [("textures", "{}"), ("free", "0"), ("commands", r#"{"type":"x"}"#)];
    for (list, entry) in lists {
        let fake_plugin = drawing_tab(list, move |tab| {
            let entries = vec![entry; 100_000].join(",");
            (format!(r#"{{"frame":{{"instance":{tab},"{list}":[{entries}]}}}}"#), Vec::new())
        });
        assert_has(
            home.run(&["check", &home.write("p.so", fake_plugin.library())]).stdout,
            "is over its limit",
        );
    }
}

#[test]
fn many_texture_updates_are_spread_over_frames_and_all_arrive() {
    let home = TestHome::with(&[]);
    let many = drawing_tab("many", |tab| {
        let textures = Vec::from_iter((0..10_000).map(|id| json!({"id": id, "size": [1, 1]})));
        (json!({"frame": {"instance": tab, "textures": textures}}).to_string(), vec![0; 40_000])
    });
    home.put("many", many.library());
    let mut window = Window::open(&home);
    let mut counts = std::collections::BTreeSet::new();
    window.until("all textures", |window| {
        counts.insert(window.ui.ctx.tex_manager().read().num_allocated());
        counts.last() > Some(&10_000)
    });
    assert!(counts.len() > 2, "{counts:?}");
}

#[test]
fn a_plugin_gets_one_dialog_at_a_time_which_closes_when_it_restarts() {
    let home = TestHome::with(&["widgets"]);
    let (sender, replies) = mpsc::channel();
    let import = contract("tabshell.file-dialogs");
    let has_asked = AtomicBool::new(false);
    let asker = FakePlugin::serving(
        Scripted::tab("asker", json!([import])).manifest,
        move |line, name, body| {
            if name == "reply" {
                let _ = sender.send(body["error"]["message"].to_string());
            }
            if name != "draw" || has_asked.swap(true, Ordering::Relaxed) {
                return;
            }
            line.paint(body, [0; 3]);
            let resolved = line
                .ask(json!({"resolve": {"id": 1, "import": import, "part": "shell/FileDialogs"}}));
            let instance = &resolved.unwrap()["ok"]["instance"];
            for id in 2..202 {
                let contract = &import["contract"];
                let args = json!({"dialog": {"title": "Choose now"}});
                line.send(json!({"call": {"id": id, "instance": instance, "contract": contract,
                "method": "open_file", "args": args, "deadline_ms": 600_000}}));
            }
        },
    );
    let mut window = Window::open(&home);
    // Another tab must be open first. Otherwise the plugin would ask at once, and the click on
    // its tab would close the dialog.
    window.see("0 clicks");
    home.put("asker", asker.library());
    window.click("asker");
    window.see("Choose now");
    for _ in 0..199 {
        assert_has(replies.recv_timeout(TIMEOUT).unwrap(), "a file dialog is open already");
    }
    window.host.restart("asker");
    window.see_gone("Choose now");
}

#[test]
fn a_service_that_is_stuck_times_out_and_holds_up_no_other_plugin() {
    let home = TestHome::with(&["widgets"]);
    let (sender, replies) = mpsc::channel();
    let import = contract("tabshell.storage");
    let manifest = Scripted::service("setter", "test.setter", &["tabshell.storage"]).manifest;
    let setter = FakePlugin::serving(manifest, move |line, name, body| {
        if name == "call" {
            let resolved =
                line.ask(json!({"resolve": {"id": 1, "import": import, "part": "shell/Storage"}}));
            let instance = &resolved.unwrap()["ok"]["instance"];
            for id in 2..102 {
                line.send(
                    json!({"call": {"id": id, "instance": instance, "contract": import["contract"],
                    "method": "set", "args": {"key": "a", "value": 1}, "deadline_ms": 200}}),
                );
            }
            line.reply(body, json!(null));
        } else if name == "reply" {
            let _ = sender.send(body["error"]["kind"].clone());
        }
    });
    home.put("setter", setter.library());
    let lock = fs::File::open(home.write(home.config("plugins/.lock"), "")).unwrap();
    lock.lock().unwrap();
    home.ok(&["plugins", "list"]);
    let mut window = Window::open(&home);
    call(&window, "setter/Service", "test.setter", "go", json!({})).unwrap();
    for _ in 0..100 {
        assert_eq!(replies.recv_timeout(TIMEOUT).unwrap(), "timeout");
    }
    window.click("Count");
    window.until("the click", |_| home.state("widgets")["Widgets"]["clicks"] == 1);
}

#[test]
fn only_a_limited_number_of_new_tabs_open_automatically() {
    let home = TestHome::with(&[]);
    let tab = |index| json!({"id": format!("T{index}"), "exports": [contract("tabshell.tab")]});
    let many = FakePlugin::serving(
        Scripted::new("many", (0..2000).map(tab).collect()).manifest,
        |_, _, _| (),
    );
    home.put("many", many.library());
    home.ok(&["plugins", "list"]);
    drop(Window::open(&home));
    assert_eq!(
        fs::read_to_string(home.data("window.json")).unwrap().matches("\"copy\"").count(),
        16
    );
}
