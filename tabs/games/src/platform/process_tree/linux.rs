//! Follows a game's processes through `/proc`.
//!
//! The *members* are the processes that keep the game running. At first that is the one that was
//! started. When the last member exits, those that it left behind take over, unless they are other
//! apps. That is how a start script hands over to its game.

use super::process::{Process, ProcessId, all_processes, uptime};
use super::rules::{Program, Role, Rules};
use super::{GameHints, ProcessMark, StopSignal};
use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, PidfdFlags, Signal, kill_process, pidfd_open};
use std::collections::{BTreeSet, HashSet};
use std::io;
use std::process::{Child, Command};
use std::time::Duration;

/// Identifies a command's descendants, even after they leave its process group.
const VARIABLE: &str = "TABSHELL_PLAY";
/// A script exits this soon after starting its game. An installed program that has run for longer
/// beside the game is something that the game opened.
const HANDOVER: Duration = Duration::from_millis(750);
/// A member may `exec` another app and never exit, so it is checked at growing intervals.
const FIRST_CHECK: Duration = Duration::from_millis(100);
const SLOWEST_CHECK: Duration = Duration::from_secs(10);

/// The processes of one play.
pub struct ProcessTree {
    marks: Vec<ProcessMark>,
    rules: Rules,
    /// The uptime at which the play began.
    since: Duration,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    root: Option<ProcessId>,
    /// The root's process group, until it is empty and its number can be reused.
    group: Option<u32>,
    /// Empty only until a launcher's game has been found.
    members: BTreeSet<ProcessId>,
    other_apps: HashSet<ProcessId>,
}

/// A running process of the game.
struct GameProcess {
    id: ProcessId,
    is_child: bool,
}

impl ProcessTree {
    /// Starts `command` with `start`, which must make it the leader of a new process group.
    pub fn spawn(
        command: &mut Command,
        game: &GameHints,
        start: impl FnOnce(&mut Command) -> io::Result<Child>,
    ) -> io::Result<(Child, Self)> {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        let value = format!("{}-{}", std::process::id(), now.as_nanos());
        let tree = Self::new(vec![ProcessMark::Variable(format!("{VARIABLE}={value}"))], game);
        let child = start(command.env(VARIABLE, value))?;
        // The kernel fills in a new program's name and arguments just after `spawn` has returned.
        for _ in 0..100 {
            if Process::read(child.id()).is_none_or(|root| !root.arguments().is_empty()) {
                break;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        // If the root has already exited, any id stands for it.
        let exited = ProcessId { started: tree.since, number: child.id() };
        let root = Process::read(child.id()).map_or(exited, |process| process.id);
        *tree.state.lock() = State {
            root: Some(root),
            group: Some(child.id()),
            members: [root].into(),
            other_apps: HashSet::new(),
        };
        Ok((child, tree))
    }

    /// The game that a launcher is about to start. `None` if nothing would identify it.
    pub fn of_launcher(mut marks: Vec<ProcessMark>, game: &GameHints) -> Option<Self> {
        // The launcher would inherit a variable of this process, and be taken for the game.
        let inherited = Process::read(std::process::id())?.variables();
        marks.retain(|mark| !matches!(mark, ProcessMark::Variable(it) if inherited.contains(it)));
        (!marks.is_empty()).then(|| Self::new(marks, game))
    }

    fn new(marks: Vec<ProcessMark>, game: &GameHints) -> Self {
        Self { marks, rules: Rules::new(game), since: uptime(), state: Mutex::default() }
    }

    pub fn is_running(&self) -> bool {
        self.member().is_some()
    }

    /// Blocks until the game has ended.
    pub fn wait_for_all(&self) {
        // A listing of `/proc` misses a process that forks and exits meanwhile, so look twice.
        let look_again = || {
            std::thread::sleep(Duration::from_millis(50));
            self.member()
        };
        let mut timeout = FIRST_CHECK;
        while let Some(member) = self.member().or_else(look_again) {
            let has_exited = wait_for_exit(member, timeout);
            timeout = if has_exited { FIRST_CHECK } else { (timeout * 2).min(SLOWEST_CHECK) };
        }
    }

    /// A command that is itself a browser or a launcher is timed, but never stopped.
    pub fn can_stop(&self) -> bool {
        let root = self.state.lock().root;
        let running = root.and_then(|root| Process::read(root.number).filter(|it| it.id == root));
        running.is_none_or(|root| self.rules.role(&read_program(&root), &[]) != Role::OtherApp)
    }

    /// Signals every process of the game, and no other app.
    pub fn stop(&self, signal: StopSignal) {
        let signal = match signal {
            StopSignal::Ask => Signal::TERM,
            StopSignal::Force => Signal::KILL,
        };
        let mut state = self.state.lock();
        for process in self.game_processes(&mut state) {
            // One that outlives its parent must still be waited for, and forced.
            state.members.insert(process.id);
            if let Some(pid) = Pid::from_raw(process.id.number.cast_signed()) {
                _ = kill_process(pid, signal);
            }
        }
    }

    /// A running member. If none is left, the remaining processes of the game become the members.
    fn member(&self) -> Option<ProcessId> {
        let mut state = self.state.lock();
        let running = self.game_processes(&mut state);
        if let Some(member) = running.iter().find(|it| state.members.contains(&it.id)) {
            return Some(member.id);
        }
        let first = running.first()?.id;
        state.members = running.iter().filter(|it| !it.is_child).map(|it| it.id).collect();
        Some(first)
    }

    /// The game's running processes, oldest first. It notes the other apps that it comes across.
    fn game_processes(&self, state: &mut State) -> Vec<GameProcess> {
        let now = uptime();
        let all = all_processes();
        state.group = state.group.filter(|group| all.iter().any(|it| it.group == *group));
        let mut game: Vec<GameProcess> = Vec::new();
        let mut other_numbers = HashSet::new();
        let mut other_programs = Vec::new();
        for process in &all {
            let id = process.id;
            let is_child = game.iter().any(|parent| parent.id.number == process.parent);
            if state.root == Some(id) || self.is_steams_wrapper(process) {
                game.push(GameProcess { id, is_child });
                continue;
            }
            let is_member = state.members.contains(&id);
            let is_other =
                state.other_apps.contains(&id) || other_numbers.contains(&process.parent);
            let in_group = state.group == Some(process.group);
            if !(is_child || is_member || is_other || in_group || self.is_marked(process)) {
                continue;
            }
            let program = read_program(process);
            let ran_beside_game = !state.members.is_empty()
                && !is_member
                && !is_child
                && now.saturating_sub(id.started) > HANDOVER;
            let role = self.rules.role(&program, &other_programs);
            if is_other || role == Role::OtherApp || role == Role::Installed && ran_beside_game {
                state.other_apps.insert(id);
                other_numbers.insert(id.number);
                other_programs.push(program);
            } else {
                game.push(GameProcess { id, is_child });
            }
        }
        game
    }

    /// Steam runs each game under `reaper SteamLaunch AppId=N -- COMMAND`, until all of it has
    /// ended. With `Install=1` it only prepares the game.
    fn is_steams_wrapper(&self, process: &Process) -> bool {
        let is_for = |appid: &u32| {
            let arguments = process.arguments();
            let from_verb = arguments.iter().skip_while(|word| *word != "SteamLaunch");
            let options: Vec<_> = from_verb.take_while(|word| *word != "--").collect();
            options.contains(&&format!("AppId={appid}"))
                && !options.iter().any(|word| *word == "Install=1")
        };
        process.name == "reaper"
            && self.marks.iter().any(|mark| matches!(mark, ProcessMark::SteamApp(id) if is_for(id)))
    }

    fn is_marked(&self, process: &Process) -> bool {
        let has = |mark: &ProcessMark| match mark {
            ProcessMark::SteamApp(_) => false,
            ProcessMark::Variable(variable) => process.variables().contains(variable),
            ProcessMark::InGameFolder => {
                // Only the executable counts, since an editor may be given one of the game's files.
                let files = read_program(process).files;
                files.first().is_some_and(|file| self.rules.is_in_own_folder(file))
            }
        };
        process.id.started >= self.since && self.marks.iter().any(has)
    }
}

fn read_program(process: &Process) -> Program {
    let arguments = process.arguments();
    Program { name: process.name.clone(), files: process.files(&arguments), arguments }
}

/// Returns whether the process exited before the timeout.
fn wait_for_exit(process: ProcessId, timeout: Duration) -> bool {
    let handle = Pid::from_raw(process.number.cast_signed())
        .and_then(|pid| pidfd_open(pid, PidfdFlags::empty()).ok());
    let ready = handle.and_then(|handle| {
        let timeout = Timespec::try_from(timeout).ok()?;
        poll(&mut [PollFd::new(&handle, PollFlags::IN)], Some(&timeout)).ok()
    });
    if ready.is_none() {
        // Older kernels cannot wait for another's child.
        std::thread::sleep(timeout.min(HANDOVER / 2));
    }
    ready.is_some_and(|count| count > 0)
}
