//! The `Pictures` service gives a plugin only what another plugin offered, and may itself read.

use super::*;
use std::{
    fs,
    os::unix::fs::symlink,
    process::Command,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

const SIGNATURE: &str = "GIF89a";

fn picture(home: &TestHome, path: &str, content: &str) -> String {
    home.write(path, format!("{SIGNATURE}{content}"))
}

/// The content of the picture that the service gives for `path`, or null if it refuses.
fn read(line: &mut Connection, path: &str) -> Value {
    let reply = line.call("shell/Pictures", "tabshell.pictures", "readable", json!({"path": path}));
    let content = reply["ok"].as_str().map(|copy| fs::read_to_string(copy).unwrap());
    json!(content.map(|content| content.replace(SIGNATURE, "")))
}

/// Installs a sandboxed plugin that may read `~/Album`, and whose method `photos` offers `paths`.
fn put_album(home: &TestHome, paths: &[String]) {
    let export = export_with("test.album", json!({"offers_pictures": "photos"}));
    let permissions = json!({"read": ["~/Album"]});
    home.put("album", provider("album", export, permissions, &[("photos", json!(paths))]));
}

#[test]
fn only_a_declared_field_offers_a_picture() {
    let home = TestHome::with(&[]);
    let paths = ["offered", "other field", "other method", "echoed"]
        .map(|name| picture(&home, &format!("home/{name}"), name));
    let export = export_with("test.album", json!({"offers_pictures": "photos.path"}));
    let results = [
        ("photos", json!([{"path": paths[0], "image": paths[1]}])),
        ("notes", json!([{"path": paths[2], "image": paths[2]}])),
    ];
    home.put("album", provider("album", export, Value::Null, &results));
    let contents = as_sandboxed_plugin(&home, move |line| {
        let before = read(line, &paths[0]);
        line.call("album/Service", "test.album", "photos", json!({}));
        line.call("album/Service", "test.album", "notes", json!({}));
        let setting = json!({"key": "key", "value": {"image": paths[3]}});
        line.call("shell/Storage", "tabshell.storage", "set", setting.clone());
        line.call("shell/Storage", "tabshell.storage", "get", setting);
        json!([before, paths.each_ref().map(|path| read(line, path))])
    });
    assert_eq!(contents, json!([null, ["offered", null, null, null]]));
}

#[test]
fn an_offer_must_be_a_small_regular_file_that_its_provider_may_read() {
    let home = TestHome::with(&[]);
    let album = |name: &str| home.path("home/Album").join(name).to_str().unwrap().to_owned();
    let own = picture(&home, "home/Album/own", "own");
    let private = picture(&home, "home/private", "private");
    let large = picture(&home, "home/Album/large", "");
    fs::File::options().write(true).open(&large).unwrap().set_len((64 << 20) + 1).unwrap();
    assert!(Command::new("mkfifo").arg(album("pipe")).status().unwrap().success());
    symlink(&private, album("link")).unwrap();
    let descriptor = fs::File::open(&own).unwrap();
    let number = std::os::fd::AsRawFd::as_raw_fd(&descriptor);
    let magic_link = format!("/proc/{}/fd/{number}", std::process::id());
    let paths =
        [own, private, large, album("pipe"), album("link"), album("../private"), magic_link];
    put_album(&home, &paths);
    let contents = as_sandboxed_plugin(&home, move |line| {
        line.call("album/Service", "test.album", "photos", json!({}));
        json!(paths.each_ref().map(|path| read(line, path)))
    });
    assert_eq!(contents, json!(["own", null, null, null, null, null, null]));
}

#[test]
fn the_picture_that_is_copied_is_the_one_that_was_checked() {
    let home = TestHome::with(&[]);
    let targets =
        [picture(&home, "home/private", "private"), picture(&home, "home/Album/own", "own")];
    let link = home.path("home/Album/link");
    let path = link.to_str().unwrap().to_owned();
    put_album(&home, std::slice::from_ref(&path));
    let is_done = AtomicBool::new(false);
    let contents = thread::scope(|scope| {
        scope.spawn(|| {
            let deadline = std::time::Instant::now() + TIMEOUT;
            for target in targets.iter().cycle() {
                symlink(target, link.with_extension("new")).unwrap();
                fs::rename(link.with_extension("new"), &link).unwrap();
                let must_stop =
                    is_done.load(Ordering::Relaxed) || std::time::Instant::now() > deadline;
                if must_stop && *target == targets[1] {
                    break;
                }
            }
        });
        let contents = as_sandboxed_plugin(&home, move |line| {
            line.call("album/Service", "test.album", "photos", json!({}));
            let given = std::iter::repeat_with(|| read(line, &path)).filter(|it| !it.is_null());
            given.take(20).collect()
        });
        is_done.store(true, Ordering::Relaxed);
        contents
    });
    assert_eq!(contents, json!(vec!["own"; 20]));
}
