//! Pointer, keyboard, clipboard and accessibility input reaches a tab in a helper process.

use super::*;
use egui::{CursorIcon, Event, ImeEvent, OutputCommand, vec2};
use egui_kittest::kittest::Queryable as _;

/// A window that shows the `widgets` fixture.
fn open_widgets() -> (TestHome, Window) {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.see("0 clicks");
    (home, window)
}

#[test]
fn the_pointer_hovers_clicks_drags_and_scrolls() {
    let (_home, mut window) = open_widgets();
    window.control("Count").hover();
    window.see("Adds one");
    window.click("Count");
    window.see("1 clicks");
    window.see("faded 1");

    window.control("Link").hover();
    window.until("a hand", |window| {
        window.ui.output().platform_output.cursor_icon == CursorIcon::PointingHand
    });
    window.click("Link");
    let is_link = |command: &OutputCommand| matches!(command, OutputCommand::OpenUrl(link) if link.url == "https://example.org/");
    window.until("the link to open", |window| window.commands.iter().any(is_link));

    window.click("Fruit");
    window.click("Pear");
    window.see("fruit 'pear'");

    // The drag continues outside the tab, over the tab bar.
    let start = window.control("Handle").rect().center();
    window.ui.hover_at(start);
    window.ui.drag_at(start);
    window.control("Handle");
    window.send(Event::PointerMoved(egui::pos2(start.x + 40.0, 5.0)));
    window.see("dragged 40");
    window.ui.drop_at(start);

    window.control("Row 1").hover();
    let unit = egui::MouseWheelUnit::Point;
    let phase = egui::TouchPhase::Move;
    let source = egui::MouseWheelSource::Wheel;
    window.send(Event::MouseWheel {
        unit,
        delta: vec2(0.0, -50.0),
        phase,
        source,
        modifiers: Modifiers::NONE,
    });
    window.see("scrolled");
}

#[test]
fn text_arrives_from_the_keyboard_the_input_method_and_the_clipboard() {
    let (_home, mut window) = open_widgets();
    window.click("Text");
    window.until("the input method", |window| window.ui.output().platform_output.ime.is_some());
    let field = window.control("Text").rect();
    assert!(
        field
            .expand(1.0)
            .contains_rect(window.ui.output().platform_output.ime.unwrap().cursor_rect)
    );

    window.type_text("Привет ");
    window
        .send(Event::Ime(ImeEvent::Preedit { text: "にほん".into(), active_range_chars: None }));
    window.see("Привет にほん");
    window.send(Event::Ime(ImeEvent::Commit("日本".into())));
    window.send(Event::Paste("!".into()));
    window.see("text 'Привет 日本!'");

    window.press(Modifiers::COMMAND, Key::A);
    window.send(Event::Cut);
    window.see("text ''");
    assert!(window.commands.contains(&OutputCommand::CopyText("Привет 日本!".into())));
}

#[test]
fn the_tab_key_moves_the_focus_into_the_tab_and_out_at_both_ends() {
    let (_home, mut window) = open_widgets();
    let mut press_tab = |modifiers, what: &str, is_expected: fn(&str) -> bool| {
        window.press(modifiers, Key::Tab);
        window.until(what, |window| window.focused().is_some_and(|name| is_expected(&name)));
        for _ in 0..3 {
            window.step();
        }
    };
    let is_in_shell = |name: &str| !["Text", "Pick", "Widgets tab"].contains(&name);
    press_tab(Modifiers::NONE, "Text", |name| name == "Text");
    press_tab(Modifiers::NONE, "Count", |name| name == "Count");
    press_tab(Modifiers::SHIFT, "Text", |name| name == "Text");
    press_tab(Modifiers::SHIFT, "the shell", is_in_shell);
    press_tab(Modifiers::NONE, "Text", |name| name == "Text");

    window.control("Pick").focus();
    window.until("Pick", |window| window.focused().as_deref() == Some("Pick"));
    window.press(Modifiers::NONE, Key::Tab);
    window.until("the shell", |window| window.focused().as_deref() == Some("Command palette"));
    window.press(Modifiers::SHIFT, Key::Tab);
    window.until("Pick", |window| window.focused().as_deref() == Some("Pick"));
}

#[test]
fn a_screen_reader_can_act_on_a_widget() {
    let (_home, mut window) = open_widgets();
    window.control("Count").click_accesskit();
    window.see("1 clicks");
    window.ui.get_by_label("Widgets tab").get_by_label("Count");
    window.ui.check_accessibility();
}

#[test]
fn images_files_zoom_and_themes_reach_the_tab() {
    let (home, mut window) = open_widgets();
    let textures = window.ui.ctx.tex_manager();
    assert!(textures.read().allocated().any(|(_, texture)| texture.size == [7, 5]));

    window.drop_file(home.write("note.txt", "a note"));
    window.see("dropped a note");
    window.command("Light theme");
    window.see("; light;");
    window.press(Modifiers::COMMAND, Key::Plus);
    window.see("scale 1.1");
}

#[test]
fn clicks_and_text_queued_for_a_busy_tab_each_reach_their_widget() {
    let (_home, mut window) = open_widgets();
    let [button, field] = ["Count", "Text"].map(|name| window.control(name).rect().center());
    let helper = window.pid("widgets").unwrap();
    signal("-STOP", helper);
    for target in [button, button, field] {
        window.click_at(target.x, target.y);
    }
    window.type_text("abc");
    window.click_at(button.x, button.y);
    window.send(Event::PointerMoved(egui::pos2(700.0, 500.0)));
    signal("-CONT", helper);
    window.see("3 clicks; text 'abc'");
}

#[test]
fn a_drag_queued_for_a_busy_tab_starts_at_the_press_position() {
    let (_home, mut window) = open_widgets();
    let start = window.control("Handle").rect().center();
    let helper = window.pid("widgets").unwrap();
    signal("-STOP", helper);
    // This first event may be sent at once. The press and the next move then queue up together.
    window.send(Event::PointerMoved(start));
    let button = egui::PointerButton::Primary;
    let modifiers = Modifiers::NONE;
    window.send(Event::PointerButton { pos: start, button, pressed: true, modifiers });
    window.send(Event::PointerMoved(start + vec2(40.0, 200.0)));
    signal("-CONT", helper);
    window.see("dragged 40");
}
