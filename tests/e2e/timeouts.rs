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
    sync::{Arc, Mutex, mpsc},
};

#[cfg(unix)] // Links, pipes and names that are no text.
#[test]
fn odd_links_and_names_are_listed_with_their_causes() {
    let test_home = TestHome::with(&[]);
    let plugins = test_home.data("plugins");
    test_home.write(plugins.join("good.so"), Scripted::tab("good", json!([])).build());
    fs::rename(plugins.join("good.so"), plugins.join(OsStr::from_bytes(b"caf\xe9.so"))).unwrap();
    // These two read alike once they are made text.
    for name in [b"bad\xfe.so", b"bad\xff.so"] {
        fs::write(plugins.join(OsStr::from_bytes(name)), "").unwrap();
    }
    symlink("nowhere", plugins.join("dangling.so")).unwrap();
    symlink("loop.so", plugins.join("loop.so")).unwrap();
    symlink("/dev/zero", plugins.join("device.so")).unwrap();
    symlink(".", plugins.join("folder.so")).unwrap();
    Outcome::of(std::process::Command::new("mkfifo").arg(plugins.join("pipe.so"))).ok();

    assert_eq!(test_home.listed("good")[0]["state"], "ready");
    assert_eq!(test_home.listed("bad\u{fffd}.so").len(), 2);
    assert_has(test_home.listed("dangling.so")[0]["error"].to_string(), "a link to nowhere");
    assert_has(test_home.listed("loop.so")[0]["error"].to_string(), "levels of symbolic links");
    test_home.ok(&["plugins", "remove", "dangling.so"]);
    assert!(!plugins.join("dangling.so").is_symlink());
}

#[cfg(unix)] // Such a name is bytes.
#[test]
fn a_home_whose_name_is_no_text_works() {
    let test_home = TestHome::with(&[]);
    let home = test_home.path("").join(OsStr::from_bytes(b"jos\xe9"));
    let run = |arguments: &[&str]| {
        let mut command = test_home.command(arguments);
        for variable in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"] {
            command.env_remove(variable);
        }
        Outcome::of(command.env("HOME", &home)).ok()
    };
    run(&["plugins", "install", &test_home.write("w.so", Libraries::rust("widgets"))]);
    assert_eq!(run(&["memo", "kept"]), "kept");
    assert!(home.join(".local/share/tabshell/data/widgets/file").exists());
}

#[test]
fn plugins_load_where_the_cache_cannot_be_written_or_has_been_damaged() {
    let test_home = TestHome::with(&["widgets"]);
    test_home.ok(&["memo", "kept"]);
    for copy in fs::read_dir(test_home.cache("libraries")).unwrap() {
        fs::write(
            copy.unwrap().path().join("plugin").with_extension(std::env::consts::DLL_EXTENSION),
            "short",
        )
        .unwrap();
    }
    assert_eq!(test_home.ok(&["memo"]), "kept");
    fs::remove_dir_all(test_home.cache("")).unwrap();
    test_home.write(test_home.cache(""), "in the way");
    assert_eq!(test_home.ok(&["memo"]), "kept");
}

#[cfg_attr(windows, ignore = "Windows has no fork")]
#[test]
fn a_crash_is_seen_though_a_forked_worker_keeps_the_pipes_open() {
    let test_home = TestHome::with(&[]);
    let fork = r#"-DON_DRAW=int worker = fork(); if (!worker) { pause(); } fprintf(stderr, "worker %d.\n", worker); abort()"#;
    test_home.put("forker", Scripted::tab("forker", json!([])).build_with(&[fork]));
    let mut window = Window::open(&test_home);
    window.see("SIGABRT");
    let log = test_home.log();
    let worker = log.split("worker ").nth(1).unwrap().split('.').next().unwrap().parse().unwrap();
    assert!(is_alive(worker));
    signal("-KILL", worker);
}

/// A tab that answers each `draw` with what `frame` makes of the tab's number.
fn drawing(
    id: &str,
    frame: impl Fn(&Value) -> (String, Vec<u8>) + Send + Sync + 'static,
) -> Puppet {
    Puppet::serving(Scripted::tab(id, json!([])).manifest, move |line, name, body| {
        if name == "draw" {
            let (json, blob) = frame(&body["instance"]);
            line.send_raw(&json, &blob);
        }
    })
}

#[test]
fn a_frame_that_would_stall_the_window_is_thinned_and_says_so() {
    let test_home = TestHome::with(&[]);
    let layers = drawing("layers", |tab| {
        let mesh = |triangles| json!({"texture": 0, "clip": [0, 0, 2000, 2000], "vertices": 3, "indices": 3 * triangles});
        let frame = json!({"instance": tab, "textures": [{"id": 0, "size": [1, 1]}], "meshes": [mesh(1), mesh(2000)]});
        (
            json!({"frame": frame}).to_string(),
            [vec![255; 4], triangles([9; 3], 1), triangles([9; 3], 2000)].concat(),
        )
    });
    let file = test_home.put("layers", layers.library());
    let mut window = Window::open(&test_home);
    window.see("Part of this page is left out");
    let shapes = window.ui.output().shapes.iter();
    let meshes = shapes.filter_map(|clipped| match &clipped.shape {
        egui::Shape::Mesh(mesh) if mesh.vertices.len() == 3 => Some(mesh.indices.len()),
        _ => None,
    });
    assert_eq!(Vec::from_iter(meshes), [3]);
    assert_has(test_home.run(&["check", &file]).stdout, "paints more than a window");
}

#[test]
fn endless_lists_are_refused_as_they_are_read() {
    let test_home = TestHome::with(&[]);
    let lists = [("textures", "{}"), ("free", "0"), ("commands", r#"{"type":"x"}"#)];
    let _puppets = lists.map(|(list, entry)| {
        let puppet = drawing(list, move |tab| {
            let entries = vec![entry; 100_000].join(",");
            (format!(r#"{{"frame":{{"instance":{tab},"{list}":[{entries}]}}}}"#), Vec::new())
        });
        assert_has(
            test_home.run(&["check", &test_home.write("p.so", puppet.library())]).stdout,
            "is over its limit",
        );
        puppet
    });
}

#[test]
fn many_texture_updates_are_spread_over_frames_and_all_arrive() {
    let test_home = TestHome::with(&[]);
    let many = drawing("many", |tab| {
        let textures = Vec::from_iter((0..10_000).map(|id| json!({"id": id, "size": [1, 1]})));
        (json!({"frame": {"instance": tab, "textures": textures}}).to_string(), vec![0; 40_000])
    });
    test_home.put("many", many.library());
    let mut window = Window::open(&test_home);
    let mut counts = std::collections::BTreeSet::new();
    window.until("all textures", |window| {
        counts.insert(window.ui.ctx.tex_manager().read().num_allocated());
        counts.last() > Some(&10_000)
    });
    assert!(counts.len() > 2, "{counts:?}");
}

#[test]
fn a_plugin_gets_one_dialog_at_a_time_and_it_goes_with_the_plugin() {
    let (test_home, (sender, replies)) = (TestHome::with(&["widgets"]), mpsc::channel());
    let import = contract("tabshell.file-dialogs");
    let first = Arc::new(Mutex::new(Some(import.clone())));
    let asker = Puppet::serving(
        Scripted::tab("asker", json!([import])).manifest,
        move |line, name, body| {
            if name == "reply" {
                let _ = sender.send(body["error"]["message"].to_string());
            }
            let Some(import) = first.lock().unwrap().take_if(|_| name == "draw") else { return };
            line.paint(body, [0; 3]);
            let resolved = line
                .ask(json!({"resolve": {"id": 1, "import": import, "part": "shell/FileDialogs"}}));
            let instance = &resolved.unwrap()["ok"]["instance"];
            for id in 2..202 {
                let (contract, args) =
                    (&import["contract"], json!({"dialog": {"title": "Choose now"}}));
                line.send(json!({"call": {"id": id, "instance": instance, "contract": contract,
                "method": "open_file", "args": args, "deadline_ms": 600_000}}));
            }
        },
    );
    let mut window = Window::open(&test_home);
    // As the only tab it would ask at once, and the click would close its dialog.
    window.see("0 clicks");
    test_home.put("asker", asker.library());
    window.click("asker");
    window.see("Choose now");
    for refusal in replies.iter().take(199) {
        assert_has(refusal, "a file dialog is open already");
    }
    window.host.restart("asker");
    window.see_gone("Choose now");
}

#[test]
fn a_service_that_is_stuck_times_out_and_holds_up_no_other_plugin() {
    let (test_home, (sender, replies)) = (TestHome::with(&["widgets"]), mpsc::channel());
    let import = contract("tabshell.storage");
    let manifest = Scripted::service("setter", "test.setter", &["tabshell.storage"]).manifest;
    let setter = Puppet::serving(manifest, move |line, name, body| {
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
    test_home.put("setter", setter.library());
    let lock = fs::File::open(test_home.write(test_home.config("plugins/.lock"), "")).unwrap();
    lock.lock().unwrap();
    test_home.ok(&["plugins", "list"]);
    let mut window = Window::open(&test_home);
    call(&window, "setter/Service", "test.setter", "go", json!({})).unwrap();
    assert_eq!(Vec::from_iter(replies.iter().take(100)), vec![json!("timeout"); 100]);
    window.click("Count");
    window.until("the click", |_| test_home.state("widgets")["Widgets"]["clicks"] == 1);
}

#[test]
fn of_a_great_many_tabs_only_a_few_open_by_themselves() {
    let test_home = TestHome::with(&[]);
    let tab = |at| json!({"id": format!("T{at}"), "exports": [contract("tabshell.tab")]});
    let many =
        Puppet::serving(Scripted::new("many", (0..2000).map(tab).collect()).manifest, |_, _, _| ());
    test_home.put("many", many.library());
    test_home.ok(&["plugins", "list"]);
    drop(Window::open(&test_home));
    assert_eq!(
        fs::read_to_string(test_home.data("window.json")).unwrap().matches("\"copy\"").count(),
        16
    );
}
