//! The parent's loop, which answers a child's calls and checks its limits until it exits.

use super::{
    allow_list,
    broker::{Broker, Outcome},
    child::Child,
    cpu_timer::CpuTimer,
    filter::{Action, REFUSED, Request},
    listener::{Answer, Call, Listener},
    usage,
};
use crate::{Attempt, Enforcement, Event, Resource, Sandbox};
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    io::Errno,
    process::{Pid, PidfdFlags, pidfd_open},
};
use std::{
    os::fd::{AsFd, BorrowedFd},
    time::{Duration, Instant},
};

/// The least and the most processor time that the child uses between two checks of its limits.
const CHECK_INTERVAL: [Duration; 2] = [Duration::from_millis(25), Duration::from_millis(500)];
/// Between those bounds, the interval is this many times as long as the last check took.
const INTERVAL_PER_CHECK: u32 = 100;
/// The time until a check that processor time will not trigger.
const CHECK_DELAY: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };

/// Serves the child `pid`, and returns when it has exited. Do not wait for the child before that.
///
/// `channel` is the other end of the socket that the child passes to [`confine`](super::confine).
/// This blocks one real-time signal in the calling thread, and changes no signal handler.
pub fn monitor(sandbox: &Sandbox, pid: u32, channel: impl AsFd, mut on_event: impl FnMut(Event)) {
    let process =
        Pid::from_raw(pid.cast_signed()).and_then(|pid| pidfd_open(pid, PidfdFlags::empty()).ok());
    let filter = allow_list::filter(sandbox, pid, Enforcement::here().landlock);
    let timer = CpuTimer::new(pid).ok();
    if let Some(timer) = &timer {
        timer.start(CHECK_INTERVAL[0]);
    }
    let mut listener = Listener::receive(channel.as_fd());
    let child = Child::new(pid);
    let broker = Broker { sandbox, child: &child };
    let mut is_check_due = false;
    loop {
        // Without `pidfd_open`, the closing of the channel stands for the child's exit.
        let exit = match &process {
            Some(process) => PollFd::new(process, PollFlags::IN),
            None => PollFd::new(&channel, PollFlags::empty()),
        };
        let timeout = (is_check_due || timer.is_none()).then_some(&CHECK_DELAY);
        let calls = listener.as_ref().map(AsFd::as_fd);
        match wait(exit, timer.as_ref().map(AsFd::as_fd), calls, timeout) {
            Wake::Exit => return,
            Wake::NoMoreCalls => listener = None,
            Wake::Check => {
                is_check_due = false;
                let start = Instant::now();
                if let Some(resource) = usage::exceeded(&child, sandbox) {
                    on_event(Event::LimitExceeded(resource));
                }
                if let Some(timer) = &timer {
                    let [least, most] = CHECK_INTERVAL;
                    timer.start((start.elapsed() * INTERVAL_PER_CHECK).clamp(least, most));
                }
            }
            Wake::Call => {
                let Some(listener) = &listener else { continue };
                let Some(call) = listener.next_call() else { continue };
                let action = filter.action(call.number, &call.arguments);
                is_check_due |= action == Action::Ask(Request::Allocate);
                if action == Action::Ask(Request::NewThread)
                    && child.thread_count() >= sandbox.limits.threads
                {
                    on_event(Event::LimitExceeded(Resource::Threads));
                    listener.answer(&call, Answer::Error(Errno::AGAIN));
                    continue;
                }
                let (answer, attempt) = decide(&broker, &call, action);
                if let Some(attempt) = attempt
                    && sandbox.reports_attempts
                {
                    on_event(Event::Attempt(attempt));
                }
                listener.answer(&call, answer);
            }
        }
    }
}

/// Why the loop woke up.
enum Wake {
    Exit,
    Check,
    Call,
    NoMoreCalls,
}

fn wait<'a>(
    exit: PollFd<'a>,
    timer: Option<BorrowedFd<'a>>,
    calls: Option<BorrowedFd<'a>>,
    timeout: Option<&Timespec>,
) -> Wake {
    // An earlier source wins, so that a flood of calls cannot put off a check.
    let mut sources = vec![exit];
    let mut reasons = vec![Wake::Exit];
    for (source, reason) in [(timer, Wake::Check), (calls, Wake::Call)] {
        if let Some(source) = source {
            sources.push(PollFd::from_borrowed_fd(source, PollFlags::IN));
            reasons.push(reason);
        }
    }
    // After an error no source is ready, which counts as a timeout.
    let _ = rustix::io::retry_on_intr(|| poll(&mut sources, timeout));
    match sources.iter().zip(reasons).find(|(source, _)| !source.revents().is_empty()) {
        Some((source, Wake::Call)) if source.revents().contains(PollFlags::HUP) => {
            Wake::NoMoreCalls
        }
        Some((_, reason)) => reason,
        None => Wake::Check,
    }
}

fn decide(broker: &Broker, call: &Call, action: Action) -> Outcome {
    let answer = match action {
        Action::Ask(Request::Open) => return broker.open(call),
        Action::Ask(Request::Metadata) => return broker.metadata(call),
        Action::Ask(Request::NewFolder) => return broker.new_folder(call),
        Action::Ask(Request::ChangeMode) => broker.change_mode(call),
        Action::Ask(Request::Truncate) => broker.truncate(call),
        Action::Ask(Request::ChangeTimes) => broker.change_times(call),
        Action::Ask(Request::NewThread | Request::Allocate) => Answer::Continue,
        // The id is in a register, which the child cannot change while it waits.
        Action::Ask(Request::OwnThread(at))
            if broker.child.has_thread(call.arguments[at] as i32) =>
        {
            Answer::Continue
        }
        _ => Answer::Error(Errno::from_raw_os_error(REFUSED)),
    };
    let is_refused = matches!(answer, Answer::Error(error) if error.raw_os_error() == REFUSED);
    (answer, is_refused.then(|| describe_refusal(call)))
}

fn describe_refusal(call: &Call) -> Attempt {
    let name = syscalls::Sysno::new(call.number as usize).map_or("unknown", |call| call.name());
    let [first, second, ..] = call.arguments.map(|argument| argument as i32);
    match name {
        "execve" | "execveat" | "fork" | "vfork" => Attempt::Program,
        "clone" if first & libc::CLONE_THREAD == 0 => Attempt::Program,
        "socket" if first == libc::AF_UNIX => Attempt::UnixSocket,
        "socket" if is_tcp_or_udp(call) => Attempt::Network,
        // These calls have many uses, and an argument says which.
        "socket" | "prctl" => Attempt::SystemCall(format!("{name}({first}, ...)")),
        "ioctl" | "fcntl" => Attempt::SystemCall(format!("{name}(_, {second:#x}, ...)")),
        _ => Attempt::SystemCall(name.into()),
    }
}

fn is_tcp_or_udp(socket: &Call) -> bool {
    let [family, kind, protocol, ..] = socket.arguments.map(|argument| argument as i32);
    [libc::AF_INET, libc::AF_INET6].contains(&family)
        && [libc::SOCK_STREAM, libc::SOCK_DGRAM].contains(&(kind & 0xf))
        && [0, libc::IPPROTO_TCP, libc::IPPROTO_UDP].contains(&protocol)
}
