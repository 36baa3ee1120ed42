//! Controlling the tab with a gamepad.

use super::driver::{open, selected, write};
use super::host::host_with;
use crate::parts::Hub;
use crate::platform::GamepadAction;
use tab_sdk::testing::Queryable as _;

#[test]
fn a_gamepad_moves_and_opens_details_only_while_the_window_has_the_focus() {
    let (_home, host) = host_with(&["Kite 1", "Kite 2", "Kite 3"]);
    let mut tab = open(&host);
    let gamepads = host.get::<Hub>().unwrap().gamepads();
    write(&mut tab, "kite");
    for (action, title, details) in [
        (GamepadAction::Right, "Kite 2", true),
        (GamepadAction::Back, "Kite 2", false),
        (GamepadAction::PageDown, "Kite 3", false),
        (GamepadAction::Details, "Kite 3", true),
    ] {
        gamepads.dispatch(action);
        assert!(tab.ctx.has_requested_repaint());
        tab.run();
        assert_eq!((&*selected(&tab), tab.query_by_label("Details").is_some()), (title, details));
    }

    tab.input_mut().focused = false;
    tab.run();
    tab.step();
    gamepads.dispatch(GamepadAction::Left);
    assert!(!tab.ctx.has_requested_repaint());
    tab.input_mut().focused = true;
    tab.run();
    assert_eq!(selected(&tab), "Kite 3");
}
