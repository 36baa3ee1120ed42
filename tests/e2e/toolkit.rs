//! The plugin that ends the tutorial, which is made from the toolkit.

use super::*;
use tab_kit::testing::{Reply, Server, png};

pub const FEED_SOURCE: &str = include_str!("../../tab-sdk/kit/examples/feed.rs");

#[test]
fn the_tutorial_prints_the_whole_plugin_and_it_is_under_150_lines() {
    assert!(FEED_SOURCE.lines().count() < 150);
    assert!(include_str!("../../docs/toolkit.md").contains(FEED_SOURCE));
}

#[test]
fn the_tutorials_plugin_fetches_stores_and_searches_in_the_sandbox() {
    assert_feed_works(Libraries::rust("feed"));
}

/// Installs a build of the tutorial's plugin, and uses it with and without its server.
pub fn assert_feed_works(library: Vec<u8>) {
    let home = TestHome::with(&[]);
    home.ok(&["plugins", "install", &home.write("feed.so", library)]);
    assert_eq!(home.listed("feed")[0]["confined"], true);
    let server = Server::new();
    let items = json!([
        {"id": "1", "url": server.url("/1"), "title": "Ołów", "image": server.url("/lead.png"),
         "date_published": "2026-03-01T10:00:00Z"},
        {"id": "2", "url": server.url("/2"), "title": "Copper"},
    ]);
    let feed =
        json!({"version": "https://jsonfeed.org/version/1.1", "title": "Metals", "items": items});
    server.on("/feed.json", Reply::json(feed));
    server.on("/lead.png", Reply::new(200, png(48, 27)));
    let see_everything = |window: &mut Window| {
        window.see("Ołów");
        window.see("Copper");
        let textures = window.ui.ctx.tex_manager();
        window.until("the picture", |_| {
            textures.read().allocated().any(|(_, texture)| texture.size == [48, 27])
        });
    };

    let mut window = Window::open(&home);
    type_into(&mut window, "Address of a JSON Feed", &server.url("/feed.json"));
    window.click("Fetch");
    see_everything(&mut window);
    assert_eq!(server.requests(""), ["/feed.json", "/lead.png"]);
    server.on("/feed.json", Reply::new(500, ""));
    window.click("Fetch");
    window.see("status 500");
    window.see("Copper");
    drop(window);

    let mut window = Window::open(&home);
    see_everything(&mut window);
    type_into(&mut window, "Search", "olow");
    window.see_gone("Copper");
    window.see("Ołów");
    assert_eq!(server.requests("").len(), 3);
}

fn type_into(window: &mut Window, field: &str, text: &str) {
    window.click(field);
    window.until("the focus", |window| window.focused().as_deref() == Some(field));
    window.type_text(text);
}
