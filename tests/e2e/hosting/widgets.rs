//! `tab_widgets::PluginUi` in another app's `Ui`, drawn by `egui_kittest`.

use super::*;
use egui::{Color32, Event, ImeEvent, Role, Visuals};
use egui_kittest::{
    Harness, Node,
    kittest::{NodeT as _, Queryable as _},
};
use tab_widgets::{PluginUi, Request};

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Tabs,
    Plugins,
    Inspector,
}

/// An app with a text field of its own, above one page of each host.
struct App {
    hosts: Vec<PluginUi>,
    page: Page,
    text: String,
    requests: Vec<Request>,
}

impl App {
    fn show(&mut self, ui: &mut egui::Ui) {
        ui.text_edit_singleline(&mut self.text).accessible_name("The app's field");
        ui.horizontal_top(|ui| {
            for plugins in &mut self.hosts {
                match self.page {
                    Page::Tabs => {
                        for tab in plugins.tabs() {
                            ui.add(plugins.tab(&tab).size([500.0, 600.0]));
                        }
                    }
                    Page::Plugins => drop(ui.add(plugins.plugins_page())),
                    Page::Inspector => drop(ui.add(plugins.inspector())),
                }
            }
        });
        for plugins in &mut self.hosts {
            self.requests.extend(plugins.finish_frame(ui));
        }
    }
}

struct AppWindow(Harness<'static, App>);

impl AppWindow {
    fn open<const N: usize>(hosts: [HostBuilder; N]) -> Self {
        let hosts = hosts.map(|host| PluginUi::new(host.start().unwrap())).into();
        let app = App { hosts, page: Page::Tabs, text: String::new(), requests: Vec::new() };
        let harness =
            Harness::builder().with_size([1200.0, 800.0]).with_step_dt(0.02).allow_missing_glyphs();
        Self(harness.build_ui_state(|ui, app: &mut App| app.show(ui), app))
    }

    #[track_caller]
    fn until(&mut self, what: &str, done: impl Fn(&Harness<'static, App>) -> bool) {
        wait_until(what, || {
            self.0.step();
            done(&self.0)
        });
    }

    #[track_caller]
    fn see(&mut self, text: &str) {
        self.until(text, |ui| ui.query_all_by_label_contains(text).next().is_some());
    }

    /// Clicks the first control with this name, once it has stopped moving.
    #[track_caller]
    fn click(&mut self, name: &str) {
        fn find<'a>(ui: &'a Harness<'static, App>, name: &'a str) -> Option<Node<'a>> {
            ui.query_all_by_label(name).find(|node| node.accesskit_node().role() != Role::Label)
        }
        let mut rects = Vec::new();
        wait_until(name, || {
            self.0.step();
            rects.push(find(&self.0, name).map(|node| node.rect()));
            matches!(rects[..], [.., Some(a), Some(b), Some(c)] if a == b && b == c)
        });
        find(&self.0, name).unwrap().click();
        self.0.step();
    }

    fn send(&mut self, event: Event) {
        self.0.event(event);
        self.0.step();
    }
}

#[test]
fn a_tab_shares_the_pointer_the_keyboard_and_the_input_method_with_the_app() {
    let home = TestHome::with(&[]);
    let mut window = AppWindow::open([builder(&home, &["widgets"])]);
    window.click("Count");
    window.see("1 clicks");

    window.click("Text");
    window.until("the input method", |ui| ui.output().platform_output.ime.is_some());
    window.send(Event::Text("a".into()));
    window
        .send(Event::Ime(ImeEvent::Preedit { text: "にほん".into(), active_range_chars: None }));
    window.send(Event::Ime(ImeEvent::Commit("日本".into())));
    window.see("text 'a日本'");

    window.click("The app's field");
    window.send(Event::Text("own".into()));
    window.until("the app's text", |ui| ui.state().text == "own");
    window.0.key_press(Key::Tab);
    window.until("the focus to enter the tab", |ui| {
        let focused = ui.root().children_recursive().find(Node::is_focused);
        focused.and_then(|node| node.accesskit_node().label()).as_deref() == Some("Text")
    });
    window.see("text 'a日本'");

    drop(window);
    AppWindow::open([builder(&home, &[])]).see("1 clicks; text 'a日本'");
}

#[test]
fn a_plugin_follows_the_apps_visuals_and_leaves_its_style_alone() {
    let home = TestHome::with(&[]);
    let mut window = AppWindow::open([builder(&home, &["guest"])]);
    for (visuals, color, expected) in [
        (Visuals::dark(), Color32::RED, "dark, with links in #ff0000"),
        (Visuals::dark(), Color32::GREEN, "dark, with links in #00ff00"),
        (Visuals::light(), Color32::BLUE, "light, with links in #0000ff"),
    ] {
        window.0.ctx.set_visuals(Visuals { hyperlink_color: color, ..visuals });
        let style = window.0.ctx.global_style();
        window.see(expected);
        assert!(std::sync::Arc::ptr_eq(&style, &window.0.ctx.global_style()));
    }
}

#[test]
fn a_crashed_tab_shows_its_failure_page_and_restarts_from_it() {
    let home = TestHome::with(&[]);
    let mut window = AppWindow::open([builder(&home, &["faulty"])]);
    window.click("attempt");
    window.see("after 1 attempts");
    window.click("exit");
    window.see("Faulty crashed");
    window.click("Restart");
    window.see("Faulty is well, after 1 attempts");
}

#[test]
fn with_no_budget_a_tab_still_works_and_a_hung_one_does_not_stop_the_app() {
    let home = TestHome::with(&[]);
    let mut window = AppWindow::open([]);
    let plugins = PluginUi::new(start(builder(&home, &["faulty"])));
    window.0.state_mut().hosts.push(plugins.with_frame_budget(std::time::Duration::ZERO));
    window.click("attempt");
    window.see("after 1 attempts");
    window.click("loop");
    window.click("The app's field");
    window.send(Event::Text("own".into()));
    window.until("the app's text", |ui| ui.state().text == "own");
    window.see("Faulty is not responding");
}

#[test]
fn the_plugins_page_and_the_inspector_are_widgets() {
    let home = TestHome::with(&[]);
    let file = home.write("home/guest.so", Libraries::rust("guest"));
    let host = builder(&home, &[]).file_dialogs(move |_, _| Some(file.clone().into()));
    let mut window = AppWindow::open([host]);
    window.0.state_mut().page = Page::Plugins;
    window.click("Install plugin…");
    window.click("Install");
    window.see("Guest is installed");
    window.click("Show");
    window.until("a request", |ui| ui.state().requests == [Request::ShowTab("guest/Page".into())]);

    window.0.state_mut().page = Page::Inspector;
    window.click("Parts");
    window.see("Service");

    window.0.state_mut().page = Page::Plugins;
    window.click("Disable Guest");
    window.click("Disable plugin");
    window.see("Enable Guest");
    assert!(window.0.state_mut().hosts[0].tabs().is_empty());
}

#[test]
fn two_hosts_show_the_same_plugin_in_one_window() {
    let homes = [TestHome::with(&[]), TestHome::with(&[])];
    let mut window = AppWindow::open(homes.each_ref().map(|home| builder(home, &["widgets"])));
    window.until("both tabs", |ui| ui.query_all_by_label_contains("0 clicks").count() == 2);
    window.click("Count");
    window.see("1 clicks");
    window.see("0 clicks");
}

#[test]
fn the_apps_consent_function_decides_about_plugins_from_its_index() {
    let index = TestIndex::new("Acme");
    for id in ["banned", "welcome"] {
        index.publish(Scripted::service(id, id, &[]).build(), &[]);
    }
    let home = TestHome::with(&[]);
    let invalid = builder(&home, &[]).index("https://example.org").start();
    assert!(matches!(invalid, Err(tab_host::Error::InvalidIndexLink(_))));
    let host = builder(&home, &[]).index(&index.link);
    let mut window = AppWindow::open([host.consent(|it| it.id.as_deref() == Some("welcome"))]);
    window.0.state_mut().page = Page::Plugins;
    for control in ["Browse", "Install banned", "Close", "Install welcome"] {
        window.until(control, |ui| ui.query_by_label(control).is_some());
        // A dialog moves into place in its first frames.
        window.0.run_steps(5);
        window.0.get_by_label(control).click();
    }
    window.until("only the welcome plugin", |ui| {
        ui.state().hosts[0].host().plugins().iter().map(|plugin| &plugin.id).eq(["welcome"])
    });
}
