//! Fetching covers, from a server on the loopback address.

use super::host::{FakeSource, Trust, host_with};
use super::wait::wait_until;
use crate::ui::GamesSettings;
use tab_contracts::{CardSource, GameDetails, SourceGame};
use tab_kit::testing::{Reply, Server, png};
use tab_sdk::testing::{Queryable as _, wait_for};

#[test]
fn nothing_is_fetched_until_the_user_turns_it_on() {
    let server = Server::new();
    server.on("/kite", Reply::new(200, png(20, 30)));
    let (_home, host) = host_with(&[]);
    let mut details = GameDetails::default();
    details.cover_url = Some(server.url("/kite"));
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
    assert!(server.requests("").is_empty());

    settings.get_by_label("Fetch missing covers").click();
    settings.run_steps(2);
    let cards = host.get::<dyn CardSource>().unwrap();
    wait_until(|| {
        tab.step();
        let textures = tab.ctx.tex_manager();
        textures.read().allocated().any(|(_, texture)| texture.size == [20, 30])
    });
    assert!(cards.cards().unwrap()[1].rows[0].image.is_some());
    assert_eq!(server.requests(""), ["/kite"]);
    let released_name = format!("covers/{}.jpg", crate::text::sha256_hex(&server.url("/kite")));
    assert!(host.data_dir().join(released_name).exists());
}
