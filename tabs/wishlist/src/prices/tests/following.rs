//! Tests of short, empty and reordered replies about a followed Steam wishlist.

use super::*;
use crate::database::{FollowedWishlist, Side};

/// Follows a wishlist of the apps 1 to `count`, whose items have the same ids.
fn following(count: u32) -> Fixture {
    let mut fixture = Fixture::new();
    let account = 76_561_199_999_999_901;
    let followed = FollowedWishlist { account, name: "player".into(), synced: fixture.now };
    fixture.change_settings(|it| (it.check_prices, it.followed) = (false, Some(followed)));
    fixture.server.steam_pages(json!({}));
    sync(&mut fixture, 1..=count);
    fixture
}

/// Syncs with a reply of these apps, and returns the list's apps in the user's order.
fn sync(fixture: &mut Fixture, appids: impl IntoIterator<Item = u32>) -> Vec<u32> {
    fixture.server.steam_wishlist(appids);
    assert_eq!(fixture.run_when_stale().status.failures, []);
    fixture.wishlist.wishes().iter().filter_map(|wish| wish.steam_appid).collect()
}

fn remove(fixture: &Fixture, id: ItemId) {
    let items = [fixture.item(id)];
    fixture.wishlist.database.write(|it| it.remove(&items, fixture.now)).unwrap();
}

#[test]
fn the_users_order_and_removals_survive_any_reply() {
    let mut fixture = following(4);
    remove(&fixture, 2);
    fixture.wishlist.database.write(|it| it.move_beside(4, Side::Before, 1)).unwrap();
    assert_eq!(sync(&mut fixture, [3, 2, 1, 4, 3]), [4, 1, 3]);
    assert_eq!(sync(&mut fixture, [3]), [3]);
    assert_eq!(sync(&mut fixture, [3, 5]), [3, 5]);
    assert_eq!(sync(&mut fixture, 1..=5), [4, 1, 3, 5]);
}

#[test]
fn an_empty_or_much_shorter_reply_counts_only_when_it_is_repeated() {
    let mut fixture = following(10);
    assert_eq!(sync(&mut fixture, []).len(), 10);
    assert_eq!(sync(&mut fixture, 1..=10).len(), 10);
    assert_eq!(sync(&mut fixture, [1, 2]).len(), 10);
    assert_eq!(sync(&mut fixture, [1, 2]), [1, 2]);
}

#[test]
fn a_removed_game_returns_when_it_is_wished_for_again_on_steam() {
    let mut fixture = following(2);
    remove(&fixture, 2);
    sync(&mut fixture, [1]);
    let items = [1, 2].map(|appid| json!({"appid": appid, "date_added": 1_700_000_500}));
    fixture.server.on("GetWishlist", Reply::json(json!({"response": {"items": items}})));
    fixture.run_when_stale();
    assert_eq!(fixture.wishlist.names(), ["Game 1", "Game 2"]);
}

#[test]
fn a_game_that_returns_after_it_was_erased_is_added_anew() {
    let mut fixture = following(2);
    sync(&mut fixture, [2]);
    fixture.now += SignedDuration::from_hours(40 * 24);
    sync(&mut fixture, [2]);
    assert_eq!(sync(&mut fixture, [1, 2]), [2, 1]);
}
