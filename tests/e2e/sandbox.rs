//! What a plugin can do with each permission and without, on files and sockets of the test's own.

use super::*;
use std::{
    collections::BTreeSet,
    fs,
    net::TcpListener,
    os::unix::{fs::symlink, net::UnixListener},
    process::Command,
    sync::OnceLock,
};

// These list the kinds of access by the names that `access_probe.c` reports.
const ALWAYS_ALLOWED: &str = "data temp fonts";
const FULL_ACCESS: &str = "data temp fonts read list write truncate secret others-data hard-link symlink chmod touch tcp udp \
    lookup proxy unix datagram-pair spawn exec signal pidfd limits trace proc shared-memory variable inherited";

/// The plugin `trespasser`, which tries every kind of access, with these declared permissions.
fn access_probe(declaration: Option<&str>) -> Vec<u8> {
    static BUILDS: OnceLock<[Vec<u8>; 2]> = OnceLock::new();
    let build = |flag| Libraries::c("access_probe.c", &["-pthread", flag]);
    let [plain, declaring] = BUILDS.get_or_init(|| ["-UDECLARES", "-DDECLARES"].map(build)).clone();
    declaration.map_or(plain, |json| patched(declaring, "@PERMISSIONS@", format!("{json}\0")))
}

/// What the plugin tries to reach: files in a home, a process, a port and a Unix socket.
struct Targets {
    home: TestHome,
    process: Running,
    port: TcpListener,
    socket: (tempfile::TempDir, UnixListener),
}

impl Targets {
    fn new() -> Self {
        let home = TestHome::with(&[]);
        let folder = tempfile::tempdir().unwrap();
        home.write("home/Notes/note", "note");
        symlink(home.write("home/secret", "secret"), home.path("home/Notes/link")).unwrap();
        home.write(home.data("data/other/file"), "");
        fs::create_dir_all(home.data("data/trespasser")).unwrap();
        let process = Running(Command::new("sleep").arg("600").spawn().unwrap());
        let listener = UnixListener::bind(folder.path().join("s")).unwrap();
        Self {
            home,
            process,
            port: TcpListener::bind("127.0.0.1:0").unwrap(),
            socket: (folder, listener),
        }
    }

    /// Starts the shell with an extra open descriptor, which a sandboxed plugin must not inherit.
    fn command(&self, arguments: &[&str]) -> Command {
        let mut command =
            self.home.wrapped(&["bash", "-c", r#"exec 40<secret; exec "$@""#, "-"], arguments);
        command.env("TABSHELL_TARGET", self.process.0.id().to_string());
        command.env("TABSHELL_PORT", self.port.local_addr().unwrap().port().to_string());
        command
            .env("TABSHELL_SOCKET", self.socket.0.path().join("s"))
            .env("TMPDIR", self.socket.0.path());
        command.env("SECRET_TOKEN", "1");
        command
    }

    fn ok(&self, arguments: &[&str]) -> String {
        Outcome::of(&mut self.command(arguments)).ok()
    }

    #[track_caller]
    fn assert_access(&self, expected: &str) {
        let tried: [String; 2] =
            serde_json::from_str(&self.ok(&["call", "test.trespass", "try"])).unwrap();
        for worked in &tried {
            assert_eq!(words(worked), words(expected));
        }
    }

    /// The access that each helper had while it loaded the library, probes included.
    fn access_while_loading(&self) -> Vec<String> {
        let log = self.home.log();
        log.split("while loading: ")
            .skip(1)
            .map(|rest| rest.split(" .").next().unwrap().into())
            .collect()
    }
}

fn words(text: &str) -> BTreeSet<&str> {
    text.split_whitespace().collect()
}

#[test]
fn each_permission_gives_its_own_access_and_no_other() {
    let targets = Targets::new();
    for (declaration, more) in [
        ("{}", ""),
        (r#"{"read": ["~/Notes"]}"#, "read list"),
        (r#"{"read": ["~/Notes/note"]}"#, "read"),
        (r#"{"write": ["~/Notes/"]}"#, "read list write truncate"),
        (r#"{"network": true}"#, "tcp udp lookup proxy"),
    ] {
        targets.home.put("t", access_probe(Some(declaration)));
        targets.assert_access(&format!("{ALWAYS_ALLOWED} {more}"));
        let probe = targets.access_while_loading().into_iter().nth_back(1).unwrap();
        assert!(
            words(&probe).is_subset(&words(&format!("{ALWAYS_ALLOWED} {more}"))),
            "{declaration}: {probe}"
        );
        assert_eq!(targets.home.listed("trespasser")[0]["confined"], true);
    }
    let permissions = json!({"read": [], "write": [], "network": true, "programs": false});
    assert_eq!(targets.home.listed("trespasser")[0]["permissions"], permissions);
}

#[test]
fn a_plugin_has_full_access_if_it_declares_nothing_or_could_escape() {
    let targets = Targets::new();
    for declaration in
        [None, Some(r#"{"programs": true}"#), Some(r#"{"write": ["~/.config/autostart"]}"#)]
    {
        targets.home.put("t", access_probe(declaration));
        targets.assert_access(FULL_ACCESS);
        assert_eq!(targets.home.listed("trespasser")[0]["confined"], false);
        assert_has(targets.ok(&["inspect"]), "access: Full access");
    }
}

#[test]
fn a_declared_path_that_links_to_a_sensitive_folder_is_withheld() {
    let targets = Targets::new();
    symlink(targets.home.path("home"), targets.home.path("home/Innocent")).unwrap();
    targets.home.put("t", access_probe(Some(r#"{"write": ["~/Innocent"]}"#)));
    targets.assert_access(ALWAYS_ALLOWED);
    assert_has(targets.home.log(), "it does not get ~/Innocent leads to");
}

#[test]
fn a_malformed_declaration_refuses_the_plugin_before_it_runs() {
    let targets = Targets::new();
    let good = || Scripted::tab("good", json!([]));
    let declaring = |line: &str| good().build_with(&[&format!("-DDECLARATION={line}")]);
    for (library, reason) in [
        (access_probe(Some("{network}")), "permissions are malformed: key must be a string"),
        (access_probe(Some(r#"{"read": ["Notes"]}"#)), "starts with neither"),
        (
            declaring(r#"const char *tabshell_permissions_v1_scripted = "{}""#),
            "permissions are malformed",
        ),
        (declaring("char tabshell_permissions_v1_scripted[64]"), "permissions are malformed"),
        (
            declaring(r#"const char tabshell_permissions_v1_other[] = "{}""#),
            "must be named tabshell_permissions_v1_scripted",
        ),
    ] {
        targets.home.put("t", library);
        assert_has(targets.home.listed("t.so")[0]["error"].to_string(), reason);
    }
    assert!(targets.access_while_loading().is_empty());
}

#[test]
fn the_user_can_confine_a_plugin_and_grant_and_revoke_permissions() {
    let targets = Targets::new();
    let change =
        |words: &[&str]| targets.ok(&[&["plugins", words[0], "trespasser"], &words[1..]].concat());
    targets.home.put("t", access_probe(None));
    assert_has(change(&["permissions"]), "Full access");
    assert_has(
        targets.home.error(&["plugins", "revoke", "trespasser", "network"]),
        "confine it first",
    );
    change(&["confine"]);
    targets.assert_access(ALWAYS_ALLOWED);
    assert_has(change(&["grant", "Notes"]), "It may read ~/Notes.");
    assert_has(targets.home.error(&["plugins", "grant", "trespasser", "~"]), "could get out");
    change(&["grant", "network"]);
    targets.assert_access(&format!("{ALWAYS_ALLOWED} read list tcp udp lookup proxy"));

    // An update that asks for everything is not even probed with it.
    change(&["revoke", "network"]);
    change(&["revoke", "~/Notes"]);
    let before = targets.access_while_loading().len();
    targets.home.put(
        "t",
        access_probe(Some(r#"{"write": ["~/Notes"], "network": true, "programs": true}"#)),
    );
    targets.assert_access(ALWAYS_ALLOWED);
    assert!(
        targets.access_while_loading()[before..]
            .iter()
            .all(|worked| words(worked).is_subset(&words(ALWAYS_ALLOWED)))
    );

    let permission_store = fs::read(targets.home.data("permissions.json")).unwrap();
    targets.home.write(targets.home.data("permissions.json"), "{ half");
    targets.assert_access(ALWAYS_ALLOWED);
    targets.home.write(targets.home.data("permissions.json"), permission_store);
    change(&["permissions", "--reset"]);
    targets.assert_access(FULL_ACCESS);
}

#[test]
fn installing_in_a_terminal_always_asks_and_marks_new_permissions() {
    let targets = Targets::new();
    let install = |declaration, answer: &str| {
        let file = targets.home.write("download.so", access_probe(declaration));
        let shell = targets.command(&[]);
        let mut script = Command::new("script");
        let line =
            format!("'{}' plugins install '{file}'", targets.home.path("app/tabshell").display());
        script.args(["--quiet", "--return", "--command", &line, "/dev/null"]);
        targets
            .home
            .isolate(&mut script)
            .envs(shell.get_envs().filter_map(|(name, value)| Some((name, value?))));
        Outcome::of(script.stdin(fs::File::open(targets.home.write("answer", answer)).unwrap()))
    };
    let refused = install(None, "n\n");
    assert_has(refused.stdout, "runs with your rights");
    assert_eq!(
        (refused.status, targets.access_while_loading()),
        (Some(1), vec!["temp fonts".to_owned()])
    );
    assert!(targets.home.listed("trespasser").is_empty());

    assert_has(install(Some(r#"{"read": ["~/Notes"]}"#), "y\n").ok(), "Read ~/Notes");
    assert_has(install(Some("{ }"), "y\n").ok(), "Install it?");
    let more = install(Some(r#"{"network": true}"#), "\n");
    assert_has(more.stdout, "New: Use the network");
    targets.assert_access(ALWAYS_ALLOWED);
}

#[test]
fn check_is_confined_and_says_which_line_to_add() {
    let targets = Targets::new();
    let report = targets.ok(&["check", &targets.home.write("t.so", access_probe(Some("{}")))]);
    for line in [
        r#"{"read": ["~/Notes"]}"#,
        r#"{"write": ["~/Notes"]}"#,
        r#"{"network": true}"#,
        r#"{"programs": true}"#,
    ] {
        assert_has(&report, &format!("put `permissions = {line}` in its `plugin!`"));
    }
    let clean_report = targets.ok(&["check", &targets.home.write("h.so", Libraries::rust("home"))]);
    assert!(!clean_report.contains("note "), "{clean_report}");
}

#[test]
fn without_landlock_a_plugin_is_not_reported_as_confined() {
    let targets = Targets::new();
    targets.home.put("t", access_probe(Some("{}")));
    let landlock_blocker =
        targets.home.write("hide.so", Libraries::c("other_system.c", &["-pthread"]));
    let run = |arguments: &[&str]| {
        let mut command = targets.command(arguments);
        command.env("LD_PRELOAD", &landlock_blocker);
        Outcome::of(command.env("TEST_LANDLOCK", "0").env("TEST_REFUSE", "unshare")).ok()
    };
    assert_has(run(&["plugins", "list", "--json"]), "\"confined\": false");
    let printed = run(&["plugins", "permissions", "trespasser"]);
    assert_has(&printed, "cannot stop it from reading and changing your files");
    assert!(printed.contains("Not enforced") && !printed.contains("nothing else"), "{printed}");
    let tried = run(&["call", "test.trespass", "try"]);
    assert!(
        tried.contains("secret") && !tried.contains("tcp") && !tried.contains("spawn"),
        "{tried}"
    );
}
