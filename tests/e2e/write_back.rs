//! Writing a plugin's copies back loses no edit, has limits, and reports what it leaves out.

use super::*;
use std::{
    fs::{self, File},
    os::unix::fs::MetadataExt as _,
    process::Command,
    sync::Arc,
};
use tab_host::{
    composition::{Instance, commands_import},
    host::Session,
    permissions::FileBroker,
};

/// A running sandboxed plugin. The tests change its copies as the plugin would.
struct Running {
    broker: Arc<FileBroker>,
    _command: Arc<Instance>,
    _host: Session,
}

impl Running {
    fn start(home: &TestHome) -> Self {
        let host = Session::start(home.options());
        host.rescan_and_probe();
        let command = Instance::of(&host.container().exports(&commands_import())[0]).unwrap();
        let broker = command.process().unwrap().broker.clone().unwrap();
        Self { broker, _command: command, _host: host }
    }

    fn error(&self) -> String {
        self.broker.finish_write_back().unwrap_err().to_string()
    }
}

#[test]
fn an_edit_that_the_user_made_meanwhile_is_not_overwritten() {
    let home = TestHome::with(&["clerk"]);
    let plugin = Running::start(&home);
    home.write("home/Work/old", "first");
    let copy = plugin.broker.stage_writable(&home.path("home/Work"), &home.data("unsaved"));
    let copy = copy.unwrap();
    // The plugin's own earlier save is no conflict.
    for text in ["saved", "saved again"] {
        fs::write(copy.join("old"), text).unwrap();
        plugin.broker.finish_write_back().unwrap();
    }
    for name in ["old", "new"] {
        let original = home.write(format!("home/Work/{name}"), "the user's");
        fs::write(copy.join(name), "the plugin's").unwrap();
        let error = plugin.error();
        assert_has(&error, "was changed after the plugin got its copy");
        let kept = error.split_once("is kept in ").unwrap().1;
        let texts = [&*original, kept].map(|path| fs::read_to_string(path).unwrap());
        assert_eq!(texts, ["the user's", "the plugin's"]);
    }
}

#[test]
fn what_is_written_back_has_the_same_limits_as_a_copy() {
    let home = TestHome::with(&["clerk"]);
    let plugin = Running::start(&home);
    let stage = |path| plugin.broker.stage_writable(&home.path(path), &home.data("unsaved"));
    File::create(stage("home/large").unwrap()).unwrap().set_len((1 << 30) + 1).unwrap();
    assert_has(plugin.error(), "at most 1 GiB");
    assert!(!home.path("home/large").exists() && !home.data("unsaved").exists());

    for index in 0..9_999 {
        home.write(format!("home/Work/{index}"), "");
    }
    let copy = stage("home/Work").unwrap();
    // Deleting a copy makes no room, because its original stays.
    fs::remove_file(copy.join("0")).unwrap();
    for name in ["1", "first", "second"] {
        fs::write(copy.join(name), "new").unwrap();
    }
    assert_has(plugin.error(), "10000 files");
    assert_eq!(fs::read_dir(home.path("home/Work")).unwrap().count(), 10_000);
    assert_eq!(fs::read_to_string(home.path("home/Work/1")).unwrap(), "new");
}

#[test]
fn an_unreadable_copy_is_reported_and_the_temporary_folder_is_still_deleted() {
    let home = TestHome::for_any_user();
    let mut export = contract("tabshell.subcommand");
    export["metadata"] = json!({"command": "lock"});
    let on_call = r#"-DON_CALL=(close(creat("out.txt", 0)), mkdir("locked", 0), "{}")"#;
    let declaration = r#"-DDECLARATION=const char tabshell_permissions_v1_scripted[] = "{}""#;
    let flags = [on_call, declaration, "-includefcntl.h", "-includesys/stat.h"];
    let plugin = Scripted::new("lock", json!([{"id": "Command", "exports": [export]}]));
    home.put("lock", plugin.build_with(&flags));
    let temp = home.path("run/temp");
    fs::create_dir(&temp).unwrap();
    let mut command = home.command(&["lock", "out.txt"]);
    command.env("TMPDIR", &temp);
    // Modes do not stop root, so the app then runs as another user.
    if fs::metadata("/proc/self").unwrap().uid() == 0 {
        let preload = home.write("other_system.so", Libraries::c("other_system.c", &["-pthread"]));
        command.env("LD_PRELOAD", preload).env("TEST_USER", "65534");
        let folders = [home.path("home"), home.path("run")];
        Outcome::of(Command::new("chown").args(["-R", "65534:65534"]).args(folders)).ok();
    }
    let outcome = Outcome::of(&mut command);
    assert_eq!(outcome.status, Some(1), "{}", outcome.stderr);
    assert_eq!(outcome.stderr.matches("copy cannot be read").count(), 1, "{}", outcome.stderr);
    assert_eq!(fs::read_dir(temp).unwrap().count(), 0);
}
