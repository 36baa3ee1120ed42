//! Decoding files, and downloading from a loopback server.

use super::cache::ENTRY_BYTES;
use super::*;
use crate::http::{HttpClient, HttpConfig};
use crate::testing::{Reply, Server, png};
use std::path::Path;
use std::time::{Duration, Instant};
use tab_sdk::egui::{self, Vec2, vec2};

const SIZE: Vec2 = vec2(200.0, 300.0);

struct Tab {
    context: egui::Context,
    pictures: PictureCache,
}

impl Tab {
    fn new(pictures: PictureCache) -> Self {
        Self { context: egui::Context::default(), pictures }
    }

    /// Runs `frame` until it returns a value.
    fn until<T>(&mut self, mut frame: impl FnMut(&mut PictureCache) -> Option<T>) -> T {
        let deadline = Instant::now() + Duration::from_secs(60);
        loop {
            let value = frame(&mut self.pictures);
            self.pictures.end_frame(&self.context);
            self.context.tex_manager().write().take_delta().clear();
            if let Some(value) = value {
                return value;
            }
            assert!(Instant::now() < deadline, "the picture did not arrive");
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    fn size_of_file(&mut self, path: &Path) -> Option<Vec2> {
        self.until(|pictures| match pictures.file(path, SIZE) {
            Picture::Loading => None,
            picture => Some(size(picture)),
        })
    }
}

fn size(picture: Picture) -> Option<Vec2> {
    match picture {
        Picture::Ready(texture) => Some(texture.size),
        _ => None,
    }
}

fn downloading(server: &Server, disk: DiskCache) -> (Tab, Downloads) {
    let mut config = HttpConfig::new("test", &Default::default());
    config.max_bytes = 100_000;
    let client = HttpClient::new(&server.url("/"), Duration::from_millis(20), &config);
    let downloads = Downloads::new(client, disk);
    (Tab::new(PictureCache::default().with_downloads(downloads.clone())), downloads)
}

#[test]
fn pictures_are_shrunk_and_the_textures_stay_within_their_budget() {
    let folder = tempfile::tempdir().unwrap();
    let mut tab = Tab::new(PictureCache::default().with_budget(3 * (200 * 300 * 4 + ENTRY_BYTES)));
    for index in 0..6 {
        let path = folder.path().join(index.to_string());
        std::fs::write(&path, png(240, 360)).unwrap();
        assert_eq!(tab.size_of_file(&path), Some(SIZE));
    }
    let textures = tab.context.tex_manager();
    assert_eq!(textures.read().allocated().filter(|(_, it)| it.name == "picture").count(), 3);
}

#[test]
fn a_damaged_file_is_tried_again_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cover.jpg");
    let mut tab = Tab::new(PictureCache::default());
    std::fs::write(&path, "half a download").unwrap();
    assert_eq!(tab.size_of_file(&path), None);
    std::fs::write(&path, png(20, 30)).unwrap();
    assert_eq!(tab.size_of_file(&path), None);
    tab.pictures.retry_missing();
    assert_eq!(tab.size_of_file(&path), Some(vec2(20.0, 30.0)));
}

#[test]
fn only_pictures_are_stored_and_only_transient_failures_are_retried() {
    let server = Server::new();
    server.on("text", Reply::new(200, "<html>"));
    server.on("huge", Reply::new(200, [png(20, 30), vec![0; 100_000]].concat()));
    server.on("wide", Reply::new(200, png(800, 30)));
    server.on("500", Reply::new(500, ""));
    let folder = tempfile::tempdir().unwrap();
    let mut disk = DiskCache::new(folder.path().into());
    disk.max_size = [400, 600];
    let names = ["404", "text", "huge", "wide", "500"];
    for start in 1..=2 {
        let (mut tab, downloads) = downloading(&server, disk.clone());
        tab.until(|pictures| {
            let sizes = names.map(|name| size(pictures.url(name, Vec2::splat(1000.0))));
            let is_done = sizes == [None, None, None, Some(vec2(400.0, 15.0)), None]
                && names[..3].iter().all(|name| disk.has_failed(name))
                && server.requests("500").len() == start;
            is_done.then_some(())
        });
        downloads.set_enabled(false);
    }
    assert_eq!(names.map(|name| server.requests(name).len()), [1, 1, 1, 1, 2]);
}

#[test]
fn the_folder_is_bounded_and_a_damaged_file_is_downloaded_again() {
    let server = Server::new();
    server.on("", Reply::new(200, png(20, 30)));
    let folder = tempfile::tempdir().unwrap();
    let mut disk = DiskCache::new(folder.path().into());
    disk.max_bytes = 2 * 4096;
    let (mut tab, downloads) = downloading(&server, disk);
    std::fs::write(downloads.path("a"), "damaged").unwrap();
    for name in ["a", "b", "c"] {
        tab.until(|pictures| size(pictures.url(name, SIZE)));
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_server_that_asks_for_a_pause_is_reported() {
    let server = Server::new();
    server.on("", Reply::new(429, "").with_header("Retry-After", "600"));
    let folder = tempfile::tempdir().unwrap();
    let (mut tab, downloads) = downloading(&server, DiskCache::new(folder.path().into()));
    let error = tab.until(|pictures| {
        pictures.url("a", SIZE);
        downloads.last_error()
    });
    assert_eq!(error, "Too many requests. Try again in 10 minutes.");
}
