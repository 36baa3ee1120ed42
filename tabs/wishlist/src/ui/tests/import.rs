//! Tests of choosing an import's rows, and of undoing it.

use super::*;

const NOTES: &str = "## Wishlist\n- Hades\n- Tunic\n- Braid\n## Played\n- Inside\n- Limbo\n";

fn preview(host: &TestHost, text: &str, button: &str) -> Window {
    let mut tab = open_with(host, &[]);
    tab.event(egui::Event::Paste(text.to_owned()));
    wait_for(&mut tab, button);
    tab.run_steps(5);
    tab
}

#[test]
fn rows_and_sections_are_ticked_by_keyboard() {
    let host = host();
    let mut tab = preview(&host, NOTES, "Import 3 games");
    tab.get_by_label("line 6, Inside, It is listed as played.");
    press(&mut tab, Modifiers::NONE, &[Key::Home, Key::ArrowDown, Key::ArrowDown]);
    press(&mut tab, Modifiers::SHIFT, &[Key::ArrowDown]);
    press(&mut tab, Modifiers::NONE, &[Key::Space]);
    tab.get_by_label("Import 1 game");
    press(&mut tab, Modifiers::NONE, &[Key::End, Key::ArrowLeft]);
    assert!(tab.query_by_label_contains("Inside").is_none());
    press(&mut tab, Modifiers::NONE, &[Key::Space, Key::Enter]);
    wait_for(&mut tab, "Undo import");
    assert_eq!(titles(&host), ["Hades", "Inside", "Limbo"]);

    tab.run_steps(5);
    press(&mut tab, Modifiers::COMMAND, &[Key::Z]);
    wait_for(&mut tab, "3 removed");
    assert!(titles(&host).is_empty());
}

#[test]
fn a_ticked_row_is_imported_and_undone_after_a_restart() {
    let host = host();
    let mut tab = preview(&host, NOTES, "Import 3 games");
    click(&mut tab, "Untick all");
    click(&mut tab, "line 7, Limbo, It is listed as played.");
    click(&mut tab, "Import 1 game");
    wait_for(&mut tab, "1 added");
    drop(tab);

    let mut tab: Window = host.tab();
    wait_for(&mut tab, "Undo import");
    press(&mut tab, Modifiers::COMMAND, &[Key::Z]);
    assert_eq!(titles(&host), ["Limbo"]);
    click(&mut tab, "Undo import");
    wait_for(&mut tab, "1 removed");
    assert!(titles(&host).is_empty());
    tab.run_steps(3);
    click(&mut tab, "Undo");
    assert_eq!(titles(&host), ["Limbo"]);
}

#[test]
fn long_sections_start_collapsed_and_escape_closes_the_dialog() {
    let host = host();
    let games = |name: &str| (0..500).map(|it| format!("{name} {it}\n")).collect::<String>();
    let text = format!("Wishlist:\n{}Owned:\n{}", games("Moth"), games("Tin"));
    let mut tab = preview(&host, &text, "Import 500 games");
    assert_eq!(rows(&tab).len(), 2);
    press(&mut tab, Modifiers::NONE, &[Key::End, Key::Space]);
    tab.get_by_label("Import 1,000 games");
    press(&mut tab, Modifiers::NONE, &[Key::Escape]);
    assert!(tab.query_by_label("Import 1,000 games").is_none());
}

#[test]
fn ticks_outlast_a_change_of_options() {
    let host = host();
    let mut tab =
        preview(&host, "Title,Target\nHades,5\nTunic,6\nBraid,\"1,299\"\n", "Import 2 games");
    click(&mut tab, "Add (2)");
    click(&mut tab, "line 2, Hades, Target 5.00");
    click(&mut tab, "Point: 1,299.50");
    wait_for(&mut tab, "Add (2 of 3)");
}
