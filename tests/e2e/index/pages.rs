//! Browse, Updates, Sources and the offers, in the window.

use super::*;
use tab_host::host::Options;

fn plugins_page(options: Options) -> Window {
    let mut window = Window::with(options);
    window.command("Plugins");
    window
}

fn until_installed(window: &mut Window, id: &str, version: &str) {
    window.until(&format!("{id} {version}"), |window| {
        window.host.plugin(id).is_some_and(|plugin| plugin.manifest().version == version)
    });
}

#[test]
fn a_source_is_added_and_a_plugin_is_browsed_installed_and_updated() {
    let index = TestIndex::new("Main");
    let readme = format!("# All about notes\n\n![a picture]({}tracker.png)", index.server.url);
    index.publisher.write("home/README.md", readme);
    index.publish(notes("1.0.0", NO_PERMISSIONS), &[]);
    index.publish(build(Scripted::tab("other", json!([])), "1.0.0", NO_PERMISSIONS), &[]);
    let home = TestHome::with(&[]);
    let mut window = plugins_page(home.options());
    window.click("Browse");
    window.click("Add a source");
    window.click("Link of the index");
    window.type_text(&index.link);
    window.click("Add source");
    window.see("2 plugins, checked");

    window.click("Browse");
    window.see("Details of other");
    window.click("Search plugins");
    window.type_text("note");
    window.see_gone("Details of other");
    window.click("Details of notes");
    window.see("a picture");
    window.see("Not signed by its author");
    window.click("Install version 1.0.0");
    window.see("Install notes 1.0.0?");
    window.click("Install");
    until_installed(&mut window, "notes", "1.0.0");

    index.publish(notes("2.0.0", NETWORK), &[]);
    window.click("Check now");
    window.click("Updates (1)");
    window.click("Update notes");
    window.see("Use the network");
    window.click("Install");
    until_installed(&mut window, "notes", "2.0.0");
    assert!(index.server.take_traffic().0.iter().all(|path| !path.contains("tracker")));
}

#[test]
fn a_download_shows_its_progress_and_can_be_cancelled() {
    let index = TestIndex::new("Main");
    index.publish(notes("1.0.0", NO_PERMISSIONS), &[]);
    index.server.misbehave("packages/", Misbehaviour::Stall);
    let home = index.user();
    let mut options = home.options();
    options.environment.push(("TABSHELL_DOWNLOAD_TIMEOUT".into(), "1000".into()));
    let mut window = plugins_page(options);
    window.click("Browse");
    window.click("Install notes");
    window.until("half of the package", |window| {
        window.shows("Downloading notes 1.0.0") && !window.shows(": 0 kB of")
    });
    let helpers = || {
        let mut helpers = children_of(std::process::id());
        helpers.retain(|pid| {
            let command = fs::read(format!("/proc/{pid}/cmdline")).unwrap_or_default();
            String::from_utf8_lossy(&command).contains(&index.server.url)
        });
        helpers
    };
    let status = fs::read_to_string(format!("/proc/{}/status", helpers()[0])).unwrap();
    assert_has(status, "NoNewPrivs:\t1");
    window.click("Cancel");
    window.until("the helper to end", |_| helpers().is_empty());
    assert_eq!(version(&home, "notes"), "");
}

#[test]
fn a_waiting_tab_and_the_inspector_offer_the_missing_provider() {
    let index = TestIndex::new("Main");
    index.publish(notes("1.0.0", NO_PERMISSIONS), &[]);
    let home = index.user();
    home.put("reader", Scripted::tab("reader", json!([])).build());
    let mut window = Window::open(&home);
    window.until("its tab", |window| window.tabs() == ["reader"]);
    home.put("reader", Scripted::tab("reader", json!([contract("test.notes")])).build());
    window.see("could not start");
    window.command("Show problems");
    window.until("both offers", |window| {
        window.labels().iter().filter(|label| *label == "Install notes").count() == 2
    });
    window.click("Install notes");
    window.click("Install");
    until_installed(&mut window, "notes", "1.0.0");
    window.see_gone("could not start");
}

#[test]
fn automatic_updates_are_off_until_chosen_and_never_add_permissions() {
    let (index, home) = with_notes_installed();
    index.publish(notes("1.1.0", NO_PERMISSIONS), &[]);
    index.server.take_traffic();
    let mut window = plugins_page(home.options());
    window.click("Updates");
    window.see("No updates");
    assert_eq!(index.server.take_traffic().0, [""; 0]);
    window.click("Check for updates daily");
    window.see("1 update available");
    assert_eq!(version(&home, "notes"), "1.0.0");
    window.click("Install them automatically");
    window.see("Updated 1 plugin");
    drop(window);

    index.publish(notes("2.0.0", NETWORK), &[]);
    Window::open(&home).see("1 update available");
    assert_eq!(version(&home, "notes"), "1.1.0");
}

#[test]
fn an_apps_own_index_can_update_its_bundled_plugins() {
    let index = TestIndex::new("Main");
    index.publish(notes("2.0.0", NO_PERMISSIONS), &[]);
    let home = TestHome::with(&[]);
    home.write("app/plugins/notes.so", notes("1.0.0", NO_PERMISSIONS));
    let indexes = vec![index.link.parse().unwrap()];
    let mut window = plugins_page(Options { indexes, ..home.options() });
    window.click("Sources");
    window.see("Comes with the app, not fetched yet");
    assert_eq!(index.server.take_traffic().0, [""; 0]);
    window.click("Browse");
    window.click("Install notes");
    window.click("Install");
    until_installed(&mut window, "notes", "2.0.0");
}
