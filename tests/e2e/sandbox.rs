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

const OWN: &str = "data temp fonts";
const EVERYTHING: &str = "data temp fonts read list write truncate secret others-data hard-link symlink chmod touch tcp udp \
    lookup proxy unix datagram-pair spawn exec signal pidfd limits trace proc shared-memory variable inherited";

fn trespasser(declaration: Option<&str>) -> Vec<u8> {
    static BUILDS: OnceLock<[Vec<u8>; 2]> = OnceLock::new();
    let build = |flag| Libraries::c("access_probe.c", &["-pthread", flag]);
    let [plain, declaring] = BUILDS.get_or_init(|| ["-UDECLARES", "-DDECLARES"].map(build)).clone();
    declaration.map_or(plain, |json| patched(declaring, "@PERMISSIONS@", format!("{json}\0")))
}

/// A home with things worth having, and a process, a port and a socket to reach for.
struct Estate {
    test_home: TestHome,
    target: Running,
    port: TcpListener,
    socket: (tempfile::TempDir, UnixListener),
}

impl Estate {
    fn new() -> Self {
        let (test_home, folder) = (TestHome::with(&[]), tempfile::tempdir().unwrap());
        test_home.write("home/Notes/note", "note");
        symlink(test_home.write("home/secret", "secret"), test_home.path("home/Notes/link"))
            .unwrap();
        test_home.write(test_home.data("data/other/file"), "");
        fs::create_dir_all(test_home.data("data/trespasser")).unwrap();
        let target = Running(Command::new("sleep").arg("600").spawn().unwrap());
        let listener = UnixListener::bind(folder.path().join("s")).unwrap();
        Self {
            test_home,
            target,
            port: TcpListener::bind("127.0.0.1:0").unwrap(),
            socket: (folder, listener),
        }
    }

    /// The shell starts with a descriptor open that it did not ask for.
    fn command(&self, arguments: &[&str]) -> Command {
        let mut command =
            self.test_home.wrapped(&["bash", "-c", r#"exec 40<secret; exec "$@""#, "-"], arguments);
        command.env("TABSHELL_TARGET", self.target.0.id().to_string());
        command.env("TABSHELL_PORT", self.port.local_addr().unwrap().port().to_string());
        command
            .env("TABSHELL_SOCKET", self.socket.0.path().join("s"))
            .env("TMPDIR", self.socket.0.path());
        command.env("SECRET_TOKEN", "1").env("https_proxy", "http://127.0.0.1:1");
        command
    }

    fn ok(&self, arguments: &[&str]) -> String {
        Outcome::of(&mut self.command(arguments)).ok()
    }

    #[track_caller]
    fn assert_gets(&self, expected: &str) {
        let tried: [String; 2] =
            serde_json::from_str(&self.ok(&["call", "test.trespass", "try"])).unwrap();
        for worked in &tried {
            assert_eq!(words(worked), words(expected));
        }
    }

    /// What each helper has managed while loading, probes included.
    fn loads(&self) -> Vec<String> {
        let log = self.test_home.log();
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
    let estate = Estate::new();
    for (declaration, more) in [
        ("{}", ""),
        (r#"{"read": ["~/Notes"]}"#, "read list"),
        (r#"{"read": ["~/Notes/note"]}"#, "read"),
        (r#"{"write": ["~/Notes/"]}"#, "read list write truncate"),
        (r#"{"network": true}"#, "tcp udp lookup proxy"),
    ] {
        estate.test_home.put("t", trespasser(Some(declaration)));
        estate.assert_gets(&format!("{OWN} {more}"));
        let probe = estate.loads().into_iter().nth_back(1).unwrap();
        assert!(
            words(&probe).is_subset(&words(&format!("{OWN} {more}"))),
            "{declaration}: {probe}"
        );
        assert_eq!(estate.test_home.listed("trespasser")[0]["confined"], true);
    }
    let permissions = json!({"read": [], "write": [], "network": true, "programs": false});
    assert_eq!(estate.test_home.listed("trespasser")[0]["permissions"], permissions);
}

#[test]
fn no_declaration_programs_and_ways_out_are_full_access() {
    let estate = Estate::new();
    for declaration in
        [None, Some(r#"{"programs": true}"#), Some(r#"{"write": ["~/.config/autostart"]}"#)]
    {
        estate.test_home.put("t", trespasser(declaration));
        estate.assert_gets(EVERYTHING);
        assert_eq!(estate.test_home.listed("trespasser")[0]["confined"], false);
        assert_has(estate.ok(&["inspect"]), "access: Full access");
    }
}

#[test]
fn a_declared_path_that_links_to_a_way_out_is_withheld() {
    let estate = Estate::new();
    symlink(estate.test_home.path("home"), estate.test_home.path("home/Innocent")).unwrap();
    estate.test_home.put("t", trespasser(Some(r#"{"write": ["~/Innocent"]}"#)));
    estate.assert_gets(OWN);
    assert_has(estate.test_home.log(), "it does not get ~/Innocent leads to");
}

#[test]
fn a_malformed_declaration_refuses_the_plugin_before_it_runs() {
    let (estate, good) = (Estate::new(), || Scripted::tab("good", json!([])));
    let declaring = |line: &str| good().build_with(&[&format!("-DDECLARATION={line}")]);
    for (library, reason) in [
        (trespasser(Some("{network}")), "permissions are malformed: key must be a string"),
        (trespasser(Some(r#"{"read": ["Notes"]}"#)), "starts with neither"),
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
        estate.test_home.put("t", library);
        assert_has(estate.test_home.listed("t.so")[0]["error"].to_string(), reason);
    }
    assert!(estate.loads().is_empty());
}

#[test]
fn the_user_confines_gives_and_takes_away() {
    let estate = Estate::new();
    let change =
        |words: &[&str]| estate.ok(&[&["plugins", words[0], "trespasser"], &words[1..]].concat());
    estate.test_home.put("t", trespasser(None));
    assert_has(change(&["permissions"]), "Full access");
    assert_has(
        estate.test_home.error(&["plugins", "revoke", "trespasser", "network"]),
        "confine it first",
    );
    change(&["confine"]);
    estate.assert_gets(OWN);
    assert_has(change(&["grant", "Notes"]), "It may read ~/Notes.");
    assert_has(estate.test_home.error(&["plugins", "grant", "trespasser", "~"]), "could get out");
    change(&["grant", "network"]);
    estate.assert_gets(&format!("{OWN} read list tcp udp lookup proxy"));

    // An update that asks for everything is not even probed with it.
    change(&["revoke", "network"]);
    change(&["revoke", "~/Notes"]);
    let before = estate.loads().len();
    estate
        .test_home
        .put("t", trespasser(Some(r#"{"write": ["~/Notes"], "network": true, "programs": true}"#)));
    estate.assert_gets(OWN);
    assert!(estate.loads()[before..].iter().all(|worked| words(worked).is_subset(&words(OWN))));

    let permission_store = fs::read(estate.test_home.data("permissions.json")).unwrap();
    estate.test_home.write(estate.test_home.data("permissions.json"), "{ half");
    estate.assert_gets(OWN);
    estate.test_home.write(estate.test_home.data("permissions.json"), permission_store);
    change(&["permissions", "--reset"]);
    estate.assert_gets(EVERYTHING);
}

#[test]
fn a_terminal_is_asked_first_and_again_only_for_more() {
    let estate = Estate::new();
    let install = |declaration, answer: &str| {
        let file = estate.test_home.write("download.so", trespasser(declaration));
        let plain = estate.command(&[]);
        let mut script = Command::new("script");
        let line = format!(
            "'{}' plugins install '{file}'",
            estate.test_home.path("app/tabshell").display()
        );
        script.args(["--quiet", "--return", "--command", &line, "/dev/null"]);
        script.envs(plain.get_envs().filter_map(|(name, value)| Some((name, value?))));
        Outcome::of(script.stdin(fs::File::open(estate.test_home.write("answer", answer)).unwrap()))
    };
    let refused = install(None, "n\n");
    assert_has(refused.stdout, "runs with your rights");
    assert_eq!((refused.status, estate.loads()), (Some(1), vec!["temp fonts".to_owned()]));
    assert!(estate.test_home.listed("trespasser").is_empty());

    assert_has(install(Some(r#"{"read": ["~/Notes"]}"#), "y\n").ok(), "It may read ~/Notes.");
    assert!(!install(Some("{ }"), "").ok().contains("Install it?"));
    let more = install(Some(r#"{"network": true}"#), "\n");
    assert_has(more.stdout, "It asks for more than that did: to use the network.");
    estate.assert_gets(OWN);
}

#[test]
fn check_is_confined_and_says_which_line_to_add() {
    let estate = Estate::new();
    let report = estate.ok(&["check", &estate.test_home.write("t.so", trespasser(Some("{}")))]);
    for line in [
        r#"{"read": ["~/Notes"]}"#,
        r#"{"write": ["~/Notes"]}"#,
        r#"{"network": true}"#,
        r#"{"programs": true}"#,
    ] {
        assert_has(&report, &format!("put `permissions = {line}` in its `plugin!`"));
    }
    let home = estate.ok(&["check", &estate.test_home.write("h.so", Libraries::rust("home"))]);
    assert!(!home.contains("note "), "{home}");
}

#[test]
fn a_kernel_without_landlock_is_not_called_confining() {
    let estate = Estate::new();
    estate.test_home.put("t", trespasser(Some("{}")));
    let hider = estate.test_home.write("hide.so", Libraries::c("no_landlock.c", &[]));
    let run =
        |arguments: &[&str]| Outcome::of(estate.command(arguments).env("LD_PRELOAD", &hider)).ok();
    assert_has(run(&["plugins", "list", "--json"]), "\"confined\": false");
    let said = run(&["plugins", "permissions", "trespasser"]);
    assert_has(&said, "cannot stop it from reading and changing your files");
    assert!(said.contains("Not enforced") && !said.contains("nothing else"), "{said}");
    let tried = run(&["call", "test.trespass", "try"]);
    assert!(
        tried.contains("secret") && !tried.contains("tcp") && !tried.contains("spawn"),
        "{tried}"
    );
}
