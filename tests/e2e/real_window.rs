//! The app in a real window, under Xvfb, checked by the pixels on the screen.

use super::*;

#[test]
fn a_tab_takes_real_input_and_the_window_is_restored() {
    let home = TestHome::with(&["widgets"]);
    let display = Display::start();
    // The fixture paints its count of clicks as red, and the length of its text as blue.
    let await_state = |clicks, letters| display.await_pixel(630, 80, [clicks, 200, letters]);
    let app = display.spawn(&mut home.command(&[]));
    await_state(0, 0);
    let find_window = || display.xdotool(&["search", "--name", "^Tabshell$"]).trim().to_owned();
    display.xdotool(&["windowfocus", "--sync", &find_window()]);

    display.click(35, 88);
    await_state(1, 0);
    display.click(200, 56);
    display.xdotool(&["type", "abc"]);
    await_state(1, 3);
    display.xdotool(&["key", "ctrl+a", "ctrl+c"]);
    wait_until("the clipboard", || {
        display.tool("xclip", &["-o", "-selection", "clipboard"]).stdout == "abc"
    });
    display.xdotool(&["key", "End", "ctrl+v"]);
    await_state(1, 6);

    display.xdotool(&["key", "F12", "windowsize", &find_window(), "1000", "700"]);
    let is_saved = |file: &str, parts: [&str; 2]| {
        std::fs::read_to_string(home.data(file))
            .is_ok_and(|text| parts.iter().all(|part| text.contains(part)))
    };
    wait_until("the layout to be saved", || {
        is_saved("window.json", ["\"inspector\": true", "1000.0"])
    });
    wait_until("the state to be saved", || {
        is_saved("state/widgets.json", ["abcabc", "\"clicks\": 1"])
    });
    drop(app);

    display.await_pixel(630, 80, [0, 0, 0]);
    let _app = display.spawn(&mut home.command(&[]));
    await_state(1, 6);
    assert_has(display.xdotool(&["getwindowgeometry", &find_window()]), "1000x700");
}
