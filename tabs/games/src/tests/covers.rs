//! Fetching covers, from a server on the loopback address.

use super::host::{FakeSource, Trust, host_with};
use super::wait::wait_until;
use crate::fetch::{CoverFetcher, Limits};
use crate::ui::GamesSettings;
use parking_lot::Mutex;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tab_contracts::{CardSource, GameDetails, SourceGame};
use tab_sdk::testing::{Queryable as _, wait_for};

const QUICK: Limits = Limits {
    request_interval: Duration::ZERO,
    throttle_backoff: Duration::ZERO,
    ..Limits::DEFAULT
};

/// Answers a path such as `/404` with that status, `/text` with HTML, `/huge` with an oversized
/// body, and any other path with a PNG.
struct Server {
    http: Arc<tiny_http::Server>,
    asked: Arc<Mutex<Vec<String>>>,
}

impl Server {
    fn start() -> Self {
        let http = Arc::new(tiny_http::Server::http("127.0.0.1:0").unwrap());
        let server = Self { http: http.clone(), asked: Arc::default() };
        let asked = server.asked.clone();
        std::thread::spawn(move || {
            for request in http.incoming_requests() {
                let name = request.url()[1..].to_owned();
                let mut body = std::io::Cursor::new(Vec::new());
                image::RgbImage::new(if name == "wide" { 800 } else { 20 }, 30)
                    .write_to(&mut body, image::ImageFormat::Png)
                    .unwrap();
                let body = match &*name {
                    "text" => b"<html>".into(),
                    "huge" => [body.into_inner(), vec![0; 20_000]].concat(),
                    _ => body.into_inner(),
                };
                let status: u16 = name.parse().unwrap_or(200);
                asked.lock().push(name);
                _ = request.respond(tiny_http::Response::from_data(body).with_status_code(status));
            }
        });
        server
    }

    fn url(&self, name: &str) -> String {
        format!("http://{}/{name}", self.http.server_addr())
    }

    /// Requests each name in turn, and waits for the last, which must be an image.
    fn fetch(&self, fetcher: &Arc<CoverFetcher>, names: &[&str]) {
        fetcher.set_enabled(true);
        fetcher.set_queue(names.iter().map(|name| self.url(name)).collect());
        wait_until(|| fetcher.cache_path(&self.url(names.last().unwrap())).exists());
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.http.unblock();
    }
}

#[test]
fn only_images_are_cached_and_only_transient_failures_are_retried() {
    let server = Server::start();
    let folder = tempfile::tempdir().unwrap();
    let limits = Limits { image_bytes: 10_000, ..QUICK };
    let start = || CoverFetcher::new(folder.path().into(), limits, || {});
    let names = ["404", "text", "huge", "500", "429", "wide"];
    server.fetch(&start(), &names);
    let fetcher = start();
    let kept =
        names.map(|name| image::image_dimensions(fetcher.cache_path(&server.url(name))).ok());
    assert_eq!(kept, [None, None, None, None, None, Some((400, 15))]);

    server.asked.lock().clear();
    server.fetch(&fetcher, &[&names[..], &["new"]].concat());
    assert_eq!(*server.asked.lock(), ["500", "429", "new"]);
}

#[test]
fn requests_are_spaced_and_the_cache_is_bounded() {
    let server = Server::start();
    let folder = tempfile::tempdir().unwrap();
    let step = Duration::from_millis(40);
    let limits = Limits {
        cache_bytes: 2 * 4096,
        request_interval: step,
        throttle_backoff: 4 * step,
        ..QUICK
    };
    let start = Instant::now();
    server.fetch(&CoverFetcher::new(folder.path().into(), limits, || {}), &["a", "b", "429", "c"]);
    assert!(start.elapsed() >= 6 * step);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn nothing_is_fetched_until_the_user_turns_it_on() {
    let server = Server::start();
    let (_home, host) = host_with(&[]);
    let mut details = GameDetails::default();
    details.cover_url = Some(server.url("kite"));
    FakeSource::add_to(
        &host,
        Trust::Trusted,
        vec![(SourceGame { id: "1".into(), title: "Kite".into(), ..Default::default() }, details)],
    );
    let mut tab = host.tab::<crate::ui::GamesTab>();
    let mut settings = host.tab::<GamesSettings>();
    wait_for(&mut tab, "Kite");
    wait_for(&mut settings, "Fetch missing covers");
    tab.run_steps(5);
    assert!(server.asked.lock().is_empty());

    settings.get_by_label("Fetch missing covers").click();
    settings.run_steps(2);
    let cards = host.get::<dyn CardSource>().unwrap();
    wait_until(|| {
        tab.step();
        let textures = tab.ctx.tex_manager();
        textures.read().allocated().any(|(_, texture)| texture.size == [20, 30])
    });
    assert!(cards.cards().unwrap()[1].rows[0].image.is_some());
    assert_eq!(*server.asked.lock(), ["kite"]);
}
