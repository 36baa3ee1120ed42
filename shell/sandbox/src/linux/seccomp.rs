//! The system calls that a confined plugin may not make.

use libc::*;
use seccompiler::{
    BpfProgram, SeccompAction,
    SeccompCmpArgLen::Dword,
    SeccompCmpOp::{self, Eq, MaskedEq, Ne},
    SeccompCondition, SeccompFilter, SeccompRule, TargetArch, sock_filter,
};
use std::{collections::BTreeMap, io};

/// A call is matched if any of its rules holds, or if it has none.
pub type Rules = BTreeMap<i64, Vec<SeccompRule>>;

/// The last call that these lists were drawn up for. Later ones seem not to exist, and so do
/// those of the x32 interface, whose numbers are higher.
const NEWEST_KNOWN: c_long = SYS_futex_waitv;
/// A filter cannot see their flags. The C library falls back to calls that it can.
const OPAQUE: [c_long; 2] = [SYS_clone3, SYS_openat2];

const OTHER_PROCESSES: &[c_long] = &[
    SYS_ptrace,
    SYS_process_vm_readv,
    SYS_process_vm_writev,
    SYS_process_madvise,
    SYS_process_mrelease,
    SYS_pidfd_open,
    SYS_pidfd_getfd,
    SYS_pidfd_send_signal,
    SYS_tkill,
    SYS_kcmp,
    SYS_perf_event_open,
    SYS_migrate_pages,
    SYS_move_pages,
    SYS_ioprio_set,
    SYS_get_robust_list,
];
/// Names that all of the user's processes share.
const SHARED_OBJECTS: &[c_long] = &[
    SYS_shmget,
    SYS_shmat,
    SYS_shmctl,
    SYS_msgget,
    SYS_msgsnd,
    SYS_msgrcv,
    SYS_msgctl,
    SYS_semget,
    SYS_semop,
    SYS_semtimedop,
    SYS_semctl,
    SYS_mq_open,
    SYS_mq_unlink,
    SYS_add_key,
    SYS_request_key,
    SYS_keyctl,
];
/// Ways round the filter or the file rules.
const SIDE_DOORS: &[c_long] = &[
    SYS_io_uring_setup,
    SYS_io_uring_enter,
    SYS_io_uring_register,
    SYS_bpf,
    SYS_userfaultfd,
    SYS_unshare,
    SYS_setns,
    SYS_name_to_handle_at,
    SYS_open_by_handle_at,
    SYS_fanotify_init,
    SYS_syslog,
    SYS_open_tree,
    SYS_fsopen,
    SYS_fspick,
];
/// Landlock does not govern these, so they would work on any of the user's files.
const ATTRIBUTES: &[c_long] = &[
    SYS_fchmodat,
    SYS_fchownat,
    SYS_setxattr,
    SYS_lsetxattr,
    SYS_fsetxattr,
    SYS_removexattr,
    SYS_lremovexattr,
    SYS_fremovexattr,
    SYS_getxattr,
    SYS_lgetxattr,
];
/// Older spellings, which newer architectures lack.
#[cfg(target_arch = "x86_64")]
mod old {
    use libc::*;
    pub const ATTRIBUTES: &[c_long] =
        &[SYS_chmod, SYS_chown, SYS_lchown, SYS_utime, SYS_utimes, SYS_futimesat];
    pub const FORKS: &[c_long] = &[SYS_fork, SYS_vfork];
    pub const OPEN: Option<c_long> = Some(SYS_open);
    pub const MKDIR: Option<c_long> = Some(SYS_mkdir);
}
#[cfg(not(target_arch = "x86_64"))]
mod old {
    use libc::c_long;
    pub const ATTRIBUTES: &[c_long] = &[];
    pub const FORKS: &[c_long] = &[];
    pub const OPEN: Option<c_long> = None;
    pub const MKDIR: Option<c_long> = None;
}
pub use old::{MKDIR, OPEN};

pub fn architecture() -> Option<TargetArch> {
    std::env::consts::ARCH.try_into().ok()
}

/// Holds if all of these do, each an argument's position, a comparison and a value.
fn rule(conditions: &[(u8, SeccompCmpOp, c_int)]) -> io::Result<SeccompRule> {
    let condition = |(at, compare, value): &(u8, SeccompCmpOp, c_int)| {
        SeccompCondition::new(*at, Dword, compare.clone(), u64::from(*value as u32))
    };
    conditions
        .iter()
        .map(condition)
        .collect::<Result<_, _>>()
        .and_then(SeccompRule::new)
        .map_err(io::Error::other)
}

fn any_of(at: u8, values: &[c_int]) -> io::Result<Vec<SeccompRule>> {
    values.iter().map(|value| rule(&[(at, Eq, *value)])).collect()
}

fn outright(calls: &[&[c_long]]) -> Rules {
    calls.concat().into_iter().map(|call| (call, Vec::new())).collect()
}

pub fn always_refused(landlock: u32) -> io::Result<Rules> {
    const F_SETOWN_EX: c_int = 15;
    const FIOSETOWN: c_int = 0x8901;
    const SIOCSPGRP: c_int = 0x8902;
    let own = std::process::id() as c_int;
    let mut rules =
        outright(&[OTHER_PROCESSES, SHARED_OBJECTS, SIDE_DOORS, ATTRIBUTES, old::ATTRIBUTES]);
    for call in [SYS_kill, SYS_tgkill, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo] {
        rules.insert(call, vec![rule(&[(0, Ne, own)])?]);
    }
    for call in [
        SYS_prlimit64,
        SYS_sched_setaffinity,
        SYS_sched_setscheduler,
        SYS_sched_setparam,
        SYS_sched_setattr,
    ] {
        rules.insert(call, vec![rule(&[(0, Ne, 0), (0, Ne, own)])?]);
    }
    rules.insert(
        SYS_setpriority,
        vec![rule(&[(0, Ne, PRIO_PROCESS as c_int)])?, rule(&[(1, Ne, 0), (1, Ne, own)])?],
    );
    // A descriptor's owner gets a signal, and a terminal can be made to type.
    rules.insert(SYS_fcntl, any_of(1, &[F_SETOWN, F_SETOWN_EX, F_SETLEASE])?);
    rules.insert(
        SYS_ioctl,
        any_of(1, &[FIOSETOWN, SIOCSPGRP, TIOCSTI as c_int, TIOCLINUX as c_int])?,
    );
    rules.insert(SYS_prctl, any_of(0, &[PR_SET_PDEATHSIG])?);
    // One of a pair of datagram sockets can send to any other socket.
    rules.insert(SYS_socketpair, kinds_like(&NO_CONNECTION)?);
    // With no path, it sets the times of an open file.
    let has_path = SeccompCondition::new(1, seccompiler::SeccompCmpArgLen::Qword, Ne, 0);
    rules.insert(
        SYS_utimensat,
        vec![
            has_path
                .and_then(|has_path| SeccompRule::new(vec![has_path]))
                .map_err(io::Error::other)?,
        ],
    );
    if landlock < 3 {
        // It would let any file that can be read be emptied.
        let empties = |at| rule(&[(at, MaskedEq((O_TRUNC | O_WRONLY | O_RDWR) as u64), O_TRUNC)]);
        let opens_for_nothing = |at| rule(&[(at, MaskedEq(O_ACCMODE as u64 & 3), 3)]);
        rules.insert(SYS_truncate, Vec::new());
        for (call, flags) in OPEN.map(|open| (open, 1)).into_iter().chain([(SYS_openat, 2)]) {
            rules.insert(call, vec![empties(flags)?, opens_for_nothing(flags)?]);
        }
    }
    Ok(rules)
}

/// Kinds of socket, as masks with their values, which take fewer steps than a list of kinds.
const NO_CONNECTION: [(c_int, c_int); 3] = [(0b0001, 0), (0b0010, 0b0010), (0b1000, 0b1000)];
const NO_STREAM_OR_DATAGRAM: [(c_int, c_int); 4] =
    [(0b0011, 0), (0b0011, 0b0011), (0b0100, 0b0100), (0b1000, 0b1000)];

fn kinds_like(patterns: &[(c_int, c_int)]) -> io::Result<Vec<SeccompRule>> {
    patterns.iter().map(|&(mask, value)| rule(&[(1, MaskedEq(mask as u64), value)])).collect()
}

/// What is refused for want of a permission.
pub fn declarable(network: bool) -> io::Result<Rules> {
    let mut rules = outright(&[&[SYS_execve, SYS_execveat, SYS_socket], old::FORKS]);
    rules.insert(SYS_clone, vec![rule(&[(0, MaskedEq(CLONE_THREAD as u64), 0)])?]);
    if network {
        let mut sockets = kinds_like(&NO_STREAM_OR_DATAGRAM)?;
        sockets.push(rule(&[(0, Ne, AF_INET), (0, Ne, AF_INET6)])?);
        sockets.push(rule(&[(2, Ne, 0), (2, Ne, IPPROTO_TCP), (2, Ne, IPPROTO_UDP)])?);
        rules.insert(SYS_socket, sockets);
    }
    Ok(rules)
}

/// Calls by another architecture's numbers end the process.
pub fn compile(rules: Rules, action: SeccompAction) -> io::Result<BpfProgram> {
    let architecture = architecture().ok_or(io::ErrorKind::Unsupported)?;
    let filter = SeccompFilter::new(rules, SeccompAction::Allow, action, architecture);
    filter.and_then(TryInto::try_into).map_err(io::Error::other)
}

pub fn refuse(rules: Rules) -> io::Result<()> {
    let step = |code: u32, k: u32, jt, jf| sock_filter { code: code as u16, jt, jf, k };
    // `seccompiler` has no ranges of calls, and one answer for each filter.
    let mut program = vec![
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0, 0),
        step(BPF_JMP | BPF_JGT | BPF_K, NEWEST_KNOWN as u32, 2, 0),
        step(BPF_JMP | BPF_JEQ | BPF_K, OPAQUE[0] as u32, 1, 0),
        step(BPF_JMP | BPF_JEQ | BPF_K, OPAQUE[1] as u32, 0, 1),
        step(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS as u32, 0, 0),
    ];
    // It also spends five steps on a call with no conditions, and the kernel compiles each of them.
    let (outright, conditional): (Rules, Rules) =
        rules.into_iter().partition(|(_, rules)| rules.is_empty());
    for (steps_to_refusal, call) in outright.into_keys().enumerate().rev() {
        let jump = u8::try_from(steps_to_refusal).map_err(io::Error::other)?;
        program.push(step(BPF_JMP | BPF_JEQ | BPF_K, call as u32, jump, u8::from(jump == 0)));
    }
    program.push(step(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM as u32, 0, 0));
    program.extend(compile(conditional, SeccompAction::Errno(EPERM as u32))?);
    seccompiler::apply_filter(&program).map_err(io::Error::other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_patterns_leave_just_two_kinds_of_socket_each() {
        let left = |patterns: &[(c_int, c_int)]| {
            let is_left = |kind: &c_int| patterns.iter().all(|(mask, value)| kind & mask != *value);
            Vec::from_iter((0..16).filter(is_left))
        };
        assert_eq!(left(&NO_CONNECTION), [SOCK_STREAM, SOCK_SEQPACKET]);
        assert_eq!(left(&NO_STREAM_OR_DATAGRAM), [SOCK_STREAM, SOCK_DGRAM]);
    }
}
