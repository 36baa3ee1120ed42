//! A plugin index that is published with the app's own commands, and served on loopback.

use crate::{process::Outcome, test_home::TestHome, web_server::WebServer};
use serde_json::Value;
use std::{fs, path::PathBuf, process::Command};

/// An index in a home of its own. Its keys are `key` and `spare`.
pub struct TestIndex {
    /// The publisher's home. Commands run in its folder `home`, and the index is in `home/site`.
    pub publisher: TestHome,
    pub server: WebServer,
    pub link: String,
}

impl TestIndex {
    pub fn new(name: &str) -> Self {
        let publisher = TestHome::with(&[]);
        let server = WebServer::serve(publisher.path("home/site"));
        let mut index = Self { publisher, server, link: String::new() };
        index.new_key("key", "");
        index.new_key("spare", "");
        let options = ["--spare", "spare.pub", "--name", name, "--url", &index.server.url];
        index.link = index.change("init", &options).lines().last().unwrap().into();
        index
    }

    pub fn new_key(&self, name: &str, passphrase: &str) {
        self.ssh_keygen(&["-t", "ed25519", "-a", "1", "-N", passphrase, "-f", name]);
    }

    pub fn ssh_keygen(&self, arguments: &[&str]) -> String {
        let mut command = Command::new("ssh-keygen");
        Outcome::of(command.args(arguments).current_dir(self.publisher.path("home"))).ok()
    }

    /// Runs `plugins index VERB` on this index, with its key.
    #[track_caller]
    pub fn change(&self, verb: &str, arguments: &[&str]) -> String {
        self.publisher
            .ok(&[&["plugins", "index", verb, "site", "--key", "key"], arguments].concat())
    }

    /// Packs a library with these options of `pack`, and publishes it.
    #[track_caller]
    pub fn publish(&self, library: Vec<u8>, options: &[&str]) {
        self.publisher.write("home/plugin.so", library);
        self.publisher.ok(&[&["pack", "plugin.so"], options].concat());
        self.change("add", &["plugin.tabshell"]);
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.publisher.path(&format!("home/site/{file}"))
    }

    pub fn read(&self) -> Value {
        serde_json::from_slice(&fs::read(self.path("index.json")).unwrap()).unwrap()
    }

    /// Changes `index.json` as a dishonest publisher could, and signs it with `ssh-keygen`.
    pub fn rewrite(&self, change: impl FnOnce(&mut Value)) {
        let mut index = self.read();
        index["serial"] = (index["serial"].as_u64().unwrap() + 1).into();
        change(&mut index);
        fs::write(self.path("index.json"), index.to_string()).unwrap();
        fs::remove_file(self.path("index.json.sig")).unwrap();
        self.ssh_keygen(&["-Y", "sign", "-f", "key", "-n", "tabshell-index", "site/index.json"]);
    }

    /// A new home that has this index as its source.
    pub fn user(&self) -> TestHome {
        let home = TestHome::with(&[]);
        home.ok(&["plugins", "source", "add", &self.link]);
        home
    }
}
