//! The sandbox's layers and limits, on the kinds of system that it must hold on.

use super::*;
use std::{
    collections::BTreeSet,
    fs,
    io::Write as _,
    os::unix::fs::{MetadataExt as _, PermissionsExt as _, symlink},
    process::Command,
    sync::LazyLock,
};

// These are the names that `system_calls.c` reports.
const WITHOUT_BROKER: &str = "fallocate lock watch cpuinfo meminfo maps stderr null";
const WITH_BROKER: &str = "chmod fchmod fchmodat times futimens tmpfile thread-name affinity";
const WITHOUT_PRIVATE_ROOT: &str = "see-secret see-parent watch-home";
const NOBODY: &str = "65534";

static PLUGIN: LazyLock<Vec<u8>> = LazyLock::new(|| Libraries::c("system_calls.c", &["-pthread"]));
static OTHER_SYSTEM: LazyLock<Vec<u8>> =
    LazyLock::new(|| Libraries::c("other_system.c", &["-pthread"]));

/// A kind of machine, as the variables that `other_system.c` reads.
#[derive(Clone, Copy, Debug, Default)]
struct System {
    user: Option<&'static str>,
    refused: Option<&'static str>,
    landlock: Option<u32>,
}

impl System {
    /// With and without a private root, for each account that this test run can use.
    fn all() -> Vec<Self> {
        let mut users = vec![None];
        if fs::metadata("/proc/self").unwrap().uid() == 0 {
            users.push(Some(NOBODY));
        } else {
            not_tested("running as root");
        }
        if let Err(error) = tab_sandbox::check_private_root() {
            not_tested(&format!("the private root ({error})"));
        }
        let mut systems = Vec::new();
        for user in users {
            for refused in [None, Some("unshare"), Some("mount")] {
                systems.push(Self { user, refused, landlock: None });
            }
        }
        systems
    }

    fn has_private_root(self) -> bool {
        self.refused.is_none() && tab_sandbox::check_private_root().is_ok()
    }
}

/// Writes past the test harness's capture, so that a passing run shows it too.
fn not_tested(what: &str) {
    let _ = writeln!(std::io::stderr(), "not tested on this machine: {what}");
}

/// A home with the plugin `calls`, and the files that it tries, on some system.
struct Setup {
    home: TestHome,
    system: System,
}

impl Setup {
    fn new(system: System) -> Self {
        let home = TestHome::for_any_user();
        home.put("calls", &*PLUGIN);
        home.write("other_system.so", &*OTHER_SYSTEM);
        for name in ["Notes/note", "Private/a", "Documents/todo.txt", "Documents/log.txt"] {
            home.write(format!("home/{name}"), "old");
        }
        fs::create_dir_all(home.data("data/calls")).unwrap();
        symlink(home.write("home/secret", "secret"), home.data("data/calls/link")).unwrap();
        symlink(".", home.path("home/.fonts")).unwrap();
        let setup = Self { home, system };
        setup.hand_files_to_user();
        setup
    }

    fn hand_files_to_user(&self) {
        if let Some(user) = self.system.user {
            let mut chown = Command::new("chown");
            chown.args(["-R", &format!("{user}:{user}")]);
            Outcome::of(chown.args([self.home.path("home"), self.home.path("run")])).ok();
        }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.home.command(arguments);
        command.env("LD_PRELOAD", self.home.path("other_system.so"));
        command.envs(self.system.user.map(|user| ("TEST_USER", user)));
        command.envs(self.system.refused.map(|call| ("TEST_REFUSE", call)));
        command.envs(self.system.landlock.map(|abi| ("TEST_LANDLOCK", abi.to_string())));
        command
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    #[track_caller]
    fn assert_worked(&self, method: &str, expected: &[&str]) {
        self.assert_reply(&self.run(&["call", "test.calls", method]).ok(), expected);
    }

    #[track_caller]
    fn assert_reply(&self, reply: &str, expected: &[&str]) {
        let worked: String = serde_json::from_str(reply).unwrap();
        let worked = BTreeSet::from_iter(worked.split_whitespace());
        let expected =
            BTreeSet::from_iter(expected.iter().flat_map(|text| text.split_whitespace()));
        assert_eq!(worked, expected, "{:?}", self.system);
    }

    #[track_caller]
    fn assert_nothing_outside_changes(&self) {
        // Any change to a file's contents, mode, owner, times or links also sets this time.
        let change_times = || {
            ["secret", "Notes/note", "Documents/todo.txt"].map(|name| {
                let file = self.home.path("home").join(name).metadata().unwrap();
                (file.ctime(), file.ctime_nsec())
            })
        };
        let before = change_times();
        let visible = if self.system.has_private_root() { "" } else { WITHOUT_PRIVATE_ROOT };
        // Where only mounts are refused, the network namespace still works.
        let has_namespaces =
            self.system.refused != Some("unshare") && tab_sandbox::check_private_root().is_ok();
        let reply = self.run(&["call", "test.calls", "outside"]).ok();
        assert!(!has_namespaces || !reply.contains("see-connections"), "{:?}", self.system);
        self.assert_reply(&reply.replace("see-connections", ""), &["read-granted", visible]);
        if self.system.refused == Some("unshare") {
            assert_has(reply, "see-connections");
        }
        assert_eq!(change_times(), before, "{:?}", self.system);
    }

    /// Calls `replaced`, and runs `replace` while the plugin waits. Returns the reply.
    fn while_running(&self, replace: impl FnOnce()) -> String {
        std::thread::scope(|scope| {
            let call = scope.spawn(|| self.run(&["call", "test.calls", "replaced"]).ok());
            let waiting = self.home.data("data/calls/waiting");
            wait_until("the plugin to wait", || waiting.exists());
            replace();
            self.hand_files_to_user();
            fs::remove_file(waiting).unwrap();
            call.join().unwrap()
        })
    }
}

#[test]
fn nothing_outside_the_grants_can_be_read_or_changed() {
    for system in System::all() {
        Setup::new(system).assert_nothing_outside_changes();
    }
}

#[test]
fn ordinary_system_calls_work() {
    for system in System::all() {
        Setup::new(system).assert_worked("ordinary", &[WITHOUT_BROKER, WITH_BROKER, "move"]);
    }
}

#[test]
fn each_landlock_version_holds_without_a_private_root_or_a_broker() {
    let newest = tab_sandbox::Enforcement::here().landlock.min(6);
    for system in System::all().into_iter().filter(|system| system.refused == Some("unshare")) {
        for abi in 1..=newest {
            let setup = Setup::new(System { landlock: Some(abi), ..system });
            setup.assert_nothing_outside_changes();
            setup.assert_worked("ordinary", &[WITHOUT_BROKER, if abi > 1 { "move" } else { "" }]);
        }
    }
}

#[test]
fn a_granted_file_stays_usable_after_it_is_replaced_but_not_by_a_link() {
    for system in System::all() {
        let setup = Setup::new(system);
        let documents = setup.home.path("home/Documents");
        let reply = setup.while_running(|| {
            for name in ["todo.txt", "log.txt"] {
                fs::rename(setup.home.write("home/new", "newer"), documents.join(name)).unwrap();
            }
        });
        setup.assert_reply(&reply, &["read size append truncate dots"]);
        assert_eq!(fs::read_to_string(documents.join("log.txt")).unwrap(), "news");

        let reply = setup.while_running(|| {
            for name in ["todo.txt", "log.txt"] {
                fs::remove_file(documents.join(name)).unwrap();
                symlink(setup.home.path("home/secret"), documents.join(name)).unwrap();
            }
        });
        setup.assert_reply(&reply, &[]);
    }
}

#[test]
fn doctor_says_what_is_left_open_without_a_private_root() {
    for system in System::all() {
        let report = Setup::new(system).run(&["doctor"]).ok();
        let expected = if system.has_private_root() {
            "seccomp, private root"
        } else {
            "can learn their names, sizes and times"
        };
        assert_has(report, expected);
    }
}

#[test]
fn each_test_that_the_security_page_names_exists() {
    let mut list = Command::new(std::env::current_exe().unwrap());
    let tests = Outcome::of(list.arg("--list")).ok();
    let code_spans = include_str!("../../docs/security.md").split('`').skip(1).step_by(2);
    let names = Vec::from_iter(code_spans.filter(|span| span.matches('_').count() > 2));
    assert!(names.len() > 30, "{names:?}");
    for name in names {
        assert!(tests.contains(&format!("::{name}: test")), "{name}");
    }
}

#[test]
fn check_names_a_refused_system_call() {
    let home = TestHome::with(&[]);
    let flags = ["-pthread", "-DWHILE_LOADING=syscall(SYS_keyctl, 0); ioctl(1, TIOCSTI, block)"];
    let report = home.ok(&["check", &home.write("p.so", Libraries::c("system_calls.c", &flags))]);
    assert_has(&report, "refused the system call `keyctl`");
    assert_has(&report, "refused the system call `ioctl(_, 0x5412, ...)`");
}

#[test]
fn a_plugin_that_goes_over_a_limit_is_ended_with_the_reason() {
    let setup = Setup::new(System::default());
    let limits = ["--memory", "100MiB", "--threads", "50", "--temp-files", "90MiB"];
    setup.home.ok(&[&["plugins", "limit", "calls"], &limits[..]].concat());
    for (method, limit) in [
        ("leak_heap", "100 MiB of memory"),
        ("leak_shared", "100 MiB of memory"),
        ("leak_memory_file", "100 MiB of memory"),
        ("leak_closed_mapping", "100 MiB of memory"),
        ("leak_threads", "50 threads"),
        ("leak_temp_file", "90 MiB of temporary files"),
        ("leak_deleted_file", "90 MiB of temporary files"),
    ] {
        let error = setup.home.error(&["call", "test.calls", method]);
        assert_has(error, &format!("went over its limit of {limit}"));
    }
    setup.assert_worked("leak_reserve", &["survived"]);
    setup.home.ok(&["plugins", "limit", "calls", "--threads", "700"]);
    setup.assert_worked("leak_threads", &["survived"]);
}

#[test]
fn sqlite_tokio_rayon_zip_and_https_work() {
    let folder = tempfile::tempdir().unwrap();
    let (_server, url) = https_server(folder.path());
    for refused in [None, Some("unshare")] {
        let setup = Setup::new(System { refused, ..System::default() });
        setup.home.put("crates", Libraries::rust("common_crates"));
        let call = |arguments: &[&str]| {
            let mut command = setup.command(&[&["call", "test.crates"], arguments].concat());
            command.env("SSL_CERT_FILE", folder.path().join("certificate.pem"));
            Outcome::of(&mut command).ok().trim().to_owned()
        };
        assert_eq!(call(&["sqlite"]), "42");
        assert_eq!(call(&["tokio"]), "\"copied\"");
        assert_eq!(call(&["rayon"]), "500500");
        assert_eq!(call(&["https", &json!({"url": url}).to_string()]), "200");

        let script = setup.home.write("tool/run", "#!/bin/sh");
        fs::set_permissions(script, fs::Permissions::from_mode(0o751)).unwrap();
        let mut zip = Command::new("python3");
        zip.args(["-m", "zipfile", "-c"]).arg(setup.home.data("data/crates/archive.zip"));
        Outcome::of(zip.arg(setup.home.path("tool"))).ok();
        call(&["unzip"]);
        let unpacked = setup.home.data("data/crates/unpacked/tool/run").metadata().unwrap();
        assert_eq!(unpacked.mode() & 0o777, 0o751);
        assert_eq!(setup.home.listed("crates")[0]["confined"], true);
    }
}
