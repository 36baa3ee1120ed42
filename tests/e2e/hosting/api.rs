//! `tab_host::Host`, in the test's own process.

#[path = "../../fixtures/guest_contracts.rs"]
mod contracts;

use super::*;
use contracts::{App, Guest};
use std::{
    fs,
    net::TcpListener,
    sync::{Arc, mpsc},
};
use tab_host::{Caller, Error, HostEvent, PluginState, Policy, Service};
use tab_sdk::{ErrorKind, Event, compose::Lazy};

/// Answers with its own name and its caller.
struct Answers {
    name: &'static str,
    caller: Caller,
    announced: Event<String>,
}

impl App for Answers {
    fn answer(&self, question: &str) -> tab_sdk::Result<String> {
        assert_ne!(question, "panic");
        let Caller { plugin, is_sandboxed, .. } = &self.caller;
        Ok(format!("{} to {plugin}, sandboxed: {is_sandboxed}", self.name))
    }

    fn announced(&self) -> &Event<String> {
        &self.announced
    }
}

fn answers(name: &'static str, announced: Event<String>) -> Service {
    Service::per_call::<dyn App>(move |caller| {
        Arc::new(Answers { name, caller, announced: announced.clone() })
    })
}

fn guest(host: &Host) -> Arc<dyn Guest> {
    host.container().get().unwrap()
}

fn with_events(builder: HostBuilder) -> (Host, mpsc::Receiver<HostEvent>) {
    let (sender, events) = mpsc::channel();
    (start(builder.on_event(move |event| drop(sender.send(event)))), events)
}

/// Skips events until one is printed with `text` in it.
#[track_caller]
fn expect_event(events: &mpsc::Receiver<HostEvent>, text: &str) {
    while !format!("{:?}", events.recv_timeout(TIMEOUT).expect(text)).contains(text) {}
}

#[test]
fn a_service_knows_its_caller_and_events_go_both_ways() {
    let home = TestHome::with(&[]);
    let announced = Event::default();
    let host = start(builder(&home, &["guest"]).service(answers("acme", announced.clone())));
    let guest = guest(&host);
    assert_eq!(guest.ask("panic").unwrap_err().kind(), ErrorKind::Panicked);
    assert_eq!(guest.ask("who").unwrap(), "acme to guest, sandboxed: true");
    let own = host.container().get::<dyn App>().unwrap();
    assert_eq!(own.answer("who").unwrap(), "acme to shell, sandboxed: false");

    // The handler calls the plugin that sent the event, which must not deadlock.
    let (sender, echoes) = mpsc::channel();
    let counter = guest.clone();
    let _subscription = guest
        .echoed()
        .subscribe(move |news| sender.send((news.clone(), counter.count().unwrap())).unwrap());
    announced.emit("news".into());
    assert_eq!(echoes.recv_timeout(TIMEOUT), Ok(("news".into(), 1)));
}

#[test]
fn the_policy_decides_what_a_plugin_and_its_imports_may_reach() {
    let home = TestHome::with(&[]);
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = server.local_addr().unwrap().to_string();
    let service = || answers("acme", Event::default());
    let outcomes = |policy, service| {
        let host = start(builder(&home, &["guest"]).policy(policy).service(service));
        [guest(&host).connect(&address).is_ok(), guest(&host).ask("who").is_ok()]
    };
    let safe = Policy::default();
    assert_eq!(outcomes(safe, service()), [false, true]);
    assert_eq!(outcomes(safe, service().needs_network()), [false, false]);
    assert_eq!(outcomes(safe.allow_network(), service().needs_network()), [true, true]);
    assert_eq!(outcomes(safe.allow_network(), service().needs_full_access()), [true, false]);
}

#[test]
fn the_user_cannot_grant_what_the_policy_forbids() {
    use tab_host::{host::change_access, permissions::PermissionChange};
    let home = TestHome::with(&[]);
    let host = start(builder(&home, &["guest"]).policy(Policy::default().allow_reading_files()));
    let path = home.write("home/Notes/a.txt", "");
    let grant = |write| PermissionChange::Grant { path: path.clone(), write };
    for change in [PermissionChange::Network(true), grant(true)] {
        let error = change_access(host.inner(), "guest", change).unwrap_err();
        assert_has(error.to_string(), "acme does not let any plugin");
    }
}

#[test]
fn a_plugin_that_declares_nothing_has_full_access_only_if_the_policy_allows_it() {
    let home = TestHome::with(&[]);
    let is_sandboxed =
        |policy| start(builder(&home, &["hello"]).policy(policy)).plugins()[0].is_sandboxed;
    assert!(is_sandboxed(Policy::default()));
    assert!(is_sandboxed(Policy::default().allow_network().allow_writing_files()));
    assert!(!is_sandboxed(Policy::default().allow_full_access()));
}

#[test]
fn the_app_hears_of_plugins_that_come_crash_and_go_and_its_imports_follow() {
    let home = TestHome::with(&[]);
    let (host, events) = with_events(builder(&home, &[]));
    let guests = host.container().get_many::<Lazy<dyn Guest>>().unwrap();
    assert!(guests.is_empty());

    let file = host.user_folder().join("guest.so");
    fs::rename(home.write("guest.so", Libraries::rust("guest")), &file).unwrap();
    expect_event(&events, r#"Added("guest")"#);
    assert_eq!(guests.len(), 1);
    guest(&host).notify("Hello there").unwrap();
    expect_event(&events, "Hello there");

    assert!(guest(&host).crash().is_err());
    expect_event(&events, r#"Crashed { plugin: "guest", reason: "it exited with status 7"#);
    assert_eq!(host.plugins()[0].state, PluginState::Crashed);
    host.restart("guest").unwrap();
    expect_event(&events, r#"Reloaded("guest")"#);
    assert_eq!(guests.iter().next().unwrap().get().unwrap().count(), Ok(1));

    host.set_enabled("guest", false).unwrap();
    expect_event(&events, r#"Removed("guest")"#);
    host.set_enabled("guest", true).unwrap();
    expect_event(&events, r#"Added("guest")"#);
    fs::remove_file(file).unwrap();
    expect_event(&events, r#"Removed("guest")"#);
    assert!(guests.is_empty());

    home.write("acme/plugins/junk.so", "not a library");
    expect_event(&events, "Refused");
    assert!(matches!(host.restart("nobody"), Err(Error::UnknownPlugin(_))));
}

#[test]
fn two_hosts_are_independent_and_dropping_one_saves_and_ends_only_its_plugins() {
    let homes = [TestHome::with(&[]), TestHome::with(&[])];
    let host = |at: usize, name| {
        start(builder(&homes[at], &["guest"]).service(answers(name, Event::default())))
    };
    let first = host(0, "first");
    let second = host(1, "second");
    let of_first = guest(&first);
    let of_second = guest(&second);
    assert_has(of_first.ask("who").unwrap(), "first");
    assert_has(of_second.ask("who").unwrap(), "second");
    assert_eq!([of_first.count(), of_first.count(), of_second.count()], [Ok(1), Ok(2), Ok(1)]);

    let pid = first.inner().plugin("guest").unwrap().running().unwrap().pid;
    drop(first);
    assert!(!is_alive(pid));
    assert!(of_first.count().is_err());
    assert_eq!(of_second.count(), Ok(2));
    assert_eq!(guest(&host(0, "first")).count(), Ok(3));
}

#[test]
fn installing_needs_the_consent_of_the_app() {
    let home = TestHome::with(&[]);
    let file = home.write("guest.so", Libraries::rust("guest"));
    assert!(matches!(start(builder(&home, &[])).install(&file), Err(Error::NoConsent)));
    let refusing = start(builder(&home, &[]).consent(|_| false));
    assert!(matches!(refusing.install(&file), Err(Error::NoConsent)));
    assert!(refusing.plugins().is_empty());
    drop(refusing);

    let host =
        start(builder(&home, &[]).policy(Policy::default().allow_network()).consent(|ask| {
            assert_has(ask.description.concat(), "network");
            ask.is_sandboxed && ask.id.as_deref() == Some("guest")
        }));
    assert_eq!(host.install(&file).unwrap(), "guest");
    assert_eq!(guest(&host).count(), Ok(1));
    host.remove("guest").unwrap();
    assert!(host.container().get::<dyn Guest>().is_err());
}

#[test]
fn a_file_dialog_is_the_apps_own_or_is_cancelled() {
    let home = TestHome::with(&[]);
    assert_eq!(guest(&start(builder(&home, &["guest"]))).pick_file(), Ok(None));
    let file = home.write("home/note.txt", "picked");
    let host = start(builder(&home, &[]).file_dialogs(move |_, _| Some(file.clone().into())));
    assert_eq!(guest(&host).pick_file(), Ok(Some("picked".into())));
}

#[test]
fn a_wrong_setup_is_refused_with_its_cause() {
    let home = TestHome::with(&[]);
    let missing = builder(&home, &[]).folder(home.path("nowhere")).start();
    assert!(matches!(missing, Err(Error::MissingFolder(_))));
    let service = answers("acme", Event::default());
    let twice = builder(&home, &[]).service(service.clone()).service(service).start();
    assert!(matches!(twice, Err(Error::DuplicateService(_))));
}
