//! Swaps files, links, pipes and descriptors under the file broker of a real helper.
//!
//! A thread of the test does the swapping, in the two places that the plugin can write: a granted
//! folder and its copies. It is not sandboxed, so it can do more there than a plugin could.

use super::*;
use proptest::{
    collection::vec,
    prelude::*,
    test_runner::{RngSeed, TestRunner},
};
use std::{
    fs::{self, File},
    os::{fd::AsRawFd as _, unix::fs::symlink},
    path::{Path, PathBuf},
    process::Command,
    sync::atomic::{AtomicBool, Ordering},
};
use tab_host::{
    composition::{Instance, commands_import},
    host::Session,
    permissions::FileBroker,
    store::OpenFile,
};

const SECRET: &str = "secret";

/// What is put at a path.
#[derive(Clone, Copy, Debug)]
enum Replacement {
    File,
    Folder,
    LinkToSecretFile,
    LinkToSecretFolder,
    LinkToDescriptor,
    Pipe,
}

/// What the broker is asked to do.
#[derive(Clone, Copy, Debug)]
enum Request {
    Read,
    ReadInWorkingFolder,
    Write,
    /// As the `Pictures` service does: it stages a file only if the plugin can read it.
    CheckThenRead,
}

struct Scene {
    home: TestHome,
    /// An open descriptor of the secret file, which the broker's process therefore has.
    descriptor: File,
    /// The paths at which things are swapped.
    places: Vec<PathBuf>,
}

impl Scene {
    /// Errors are ignored, because the broker is changing the same folders.
    fn swap(&self, place: &Path, replacement: Replacement) {
        // The test itself must not write through a link that it has made.
        if place.ancestors().skip(1).any(Path::is_symlink) {
            return;
        }
        let _ = fs::remove_file(place).or_else(|_| fs::remove_dir_all(place));
        let _ = match replacement {
            Replacement::File => File::create_new(place).and_then(|file| file.set_len(1)),
            Replacement::Folder => fs::create_dir(place),
            Replacement::LinkToSecretFile => symlink(self.home.path("home/Private/file"), place),
            Replacement::LinkToSecretFolder => symlink(self.home.path("home/Private"), place),
            Replacement::LinkToDescriptor => {
                symlink(format!("/proc/self/fd/{}", self.descriptor.as_raw_fd()), place)
            }
            Replacement::Pipe => fs::hard_link(self.home.path("pipe"), place),
        };
    }

    /// A request may fail, since its file may be anything. It must not block, or reach the secret.
    fn ask(&self, broker: &FileBroker, request: Request, path: &Path) {
        let _ = match request {
            Request::Read => broker.stage_read_only(path),
            Request::ReadInWorkingFolder => broker.stage_without_write_back(path),
            Request::Write => broker.stage_writable(path, &self.home.data("unsaved")),
            Request::CheckThenRead => match OpenFile::open(path) {
                Ok(file) if broker.can_read(&file) => broker.stage_open_file(&file),
                _ => return,
            },
        };
    }
}

/// The regular files under `folder` that hold the secret.
fn leaks_in(folder: &Path) -> Vec<PathBuf> {
    let mut leaks = Vec::new();
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let kind = entry.file_type().unwrap();
        if kind.is_dir() {
            leaks.extend(leaks_in(&entry.path()));
        } else if kind.is_file() && fs::read(entry.path()).unwrap() == SECRET.as_bytes() {
            leaks.push(entry.path());
        }
    }
    leaks
}

#[test]
fn swapping_links_and_descriptors_never_exposes_or_changes_another_file() {
    let home = TestHome::with(&["clerk"]);
    let secret = home.write("home/Private/file", SECRET);
    home.write("home/Picked/inner/file", "picked");
    home.write("home/Work/Granted/inner/file", "granted");
    assert!(Command::new("mkfifo").arg(home.path("pipe")).status().unwrap().success());
    home.ok(&["plugins", "grant", "clerk", "Work/Granted", "--write"]);
    let host = Session::start(home.options());
    host.rescan_and_probe();
    let command = Instance::of(&host.container().exports(&commands_import())[0]).unwrap();
    let broker = command.process().unwrap().broker.clone().unwrap();

    let picked = home.path("home/Picked");
    let granted = home.path("home/Work/Granted");
    let copy = broker.stage_writable(&picked, &home.data("unsaved")).unwrap();
    let private_folder = copy.ancestors().find(|it| it.ends_with("own")).unwrap().parent().unwrap();
    let with_contents = |folder: &Path| ["inner", "inner/file", "file"].map(|it| folder.join(it));
    let places = [&with_contents(&granted)[..], &with_contents(&copy), std::slice::from_ref(&copy)];
    let named = [with_contents(&granted), with_contents(&picked)].concat();
    let named = [named, vec![picked, home.path("home/Work")]].concat();
    let scene = Scene { descriptor: File::open(&secret).unwrap(), places: places.concat(), home };

    let replacement = prop::sample::select(vec![
        Replacement::File,
        Replacement::Folder,
        Replacement::LinkToSecretFile,
        Replacement::LinkToSecretFolder,
        Replacement::LinkToDescriptor,
        Replacement::Pipe,
    ]);
    let request = prop::sample::select(vec![
        Request::Read,
        Request::ReadInWorkingFolder,
        Request::Write,
        Request::CheckThenRead,
    ]);
    let swaps = vec((prop::sample::select(scene.places.clone()), replacement), 1..8);
    let requests = vec((request, prop::sample::select(named)), 1..12);
    let config = ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(23),
        failure_persistence: None,
        // The cases share their folders, so a shrunk case would not show the same failure.
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    };
    let outcome = TestRunner::new(config).run(&(swaps, requests), |(swaps, requests)| {
        let swap_all = || swaps.iter().for_each(|(place, with)| scene.swap(place, *with));
        let is_done = AtomicBool::new(false);
        swap_all();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    swap_all();
                }
            });
            for (request, path) in &requests {
                scene.ask(&broker, *request, path);
            }
            is_done.store(true, Ordering::Relaxed);
        });
        prop_assert_eq!(leaks_in(private_folder), Vec::<PathBuf>::new());
        prop_assert_eq!(leaks_in(&scene.home.path("home")), [PathBuf::from(&secret)]);
        prop_assert_eq!(scene.home.path("home/Private").read_dir().unwrap().count(), 1);
        Ok(())
    });
    outcome.unwrap();

    // The broker still works, so it did not pass by refusing everything.
    let honest = scene.home.path("home/honest");
    fs::write(broker.stage_writable(&honest, &scene.home.data("unsaved")).unwrap(), "new").unwrap();
    let _ = broker.finish_write_back();
    assert_eq!(fs::read_to_string(honest).unwrap(), "new");
}
