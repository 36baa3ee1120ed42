//! The system calls that a sandboxed process may make. All others are refused.
//!
//! A call is listed only if Landlock governs it, or if it affects nothing outside the process.

use super::filter::{
    Action::{self, Allow, Ask, Fail, Refuse},
    Filter, Request, equals, masked,
};
use crate::Sandbox;
use libc::*;

const MEMORY: &[c_long] = &[
    SYS_brk,
    SYS_mmap,
    SYS_munmap,
    SYS_mremap,
    SYS_mprotect,
    SYS_madvise,
    SYS_msync,
    SYS_mincore,
    SYS_mlock,
    SYS_mlock2,
    SYS_munlock,
    SYS_mlockall,
    SYS_munlockall,
    SYS_membarrier,
    SYS_memfd_create,
    SYS_mbind,
    SYS_get_mempolicy,
    SYS_set_mempolicy,
    SYS_pkey_alloc,
    SYS_pkey_free,
    SYS_pkey_mprotect,
];
const THREADS: &[c_long] = &[
    SYS_futex,
    SYS_futex_waitv,
    SYS_set_robust_list,
    SYS_set_tid_address,
    SYS_rseq,
    SYS_exit,
    SYS_exit_group,
    SYS_wait4,
    SYS_waitid,
    SYS_sched_yield,
    SYS_sched_getaffinity,
    SYS_sched_getparam,
    SYS_sched_getscheduler,
    SYS_sched_get_priority_max,
    SYS_sched_get_priority_min,
    SYS_getpriority,
    SYS_getcpu,
];
const SIGNALS: &[c_long] = &[
    SYS_rt_sigaction,
    SYS_rt_sigprocmask,
    SYS_rt_sigreturn,
    SYS_rt_sigpending,
    SYS_rt_sigsuspend,
    SYS_rt_sigtimedwait,
    SYS_sigaltstack,
    SYS_signalfd4,
    SYS_restart_syscall,
];
const TIME: &[c_long] = &[
    SYS_clock_gettime,
    SYS_clock_getres,
    SYS_clock_nanosleep,
    SYS_nanosleep,
    SYS_gettimeofday,
    SYS_times,
    SYS_getitimer,
    SYS_setitimer,
    SYS_timer_create,
    SYS_timer_settime,
    SYS_timer_gettime,
    SYS_timer_getoverrun,
    SYS_timer_delete,
    SYS_timerfd_create,
    SYS_timerfd_settime,
    SYS_timerfd_gettime,
];
const INFORMATION: &[c_long] = &[
    SYS_getpid,
    SYS_getppid,
    SYS_gettid,
    SYS_getuid,
    SYS_geteuid,
    SYS_getresuid,
    SYS_getgid,
    SYS_getegid,
    SYS_getresgid,
    SYS_getgroups,
    SYS_getrlimit,
    SYS_setrlimit,
    SYS_getrusage,
    SYS_getrandom,
    SYS_sysinfo,
    SYS_uname,
];
const DESCRIPTORS: &[c_long] = &[
    SYS_read,
    SYS_readv,
    SYS_pread64,
    SYS_preadv,
    SYS_preadv2,
    SYS_write,
    SYS_writev,
    SYS_pwrite64,
    SYS_pwritev,
    SYS_pwritev2,
    SYS_lseek,
    SYS_close,
    SYS_dup,
    SYS_dup3,
    SYS_pipe2,
    SYS_sendfile,
    SYS_splice,
    SYS_tee,
    SYS_copy_file_range,
    SYS_fstat,
    SYS_fstatfs,
    SYS_getdents64,
    SYS_ftruncate,
    SYS_fsync,
    SYS_fdatasync,
    SYS_sync_file_range,
    SYS_fadvise64,
    SYS_readahead,
    SYS_flock,
    SYS_fgetxattr,
    SYS_flistxattr,
];
const WAITING: &[c_long] = &[
    SYS_ppoll,
    SYS_pselect6,
    SYS_epoll_create1,
    SYS_epoll_ctl,
    SYS_epoll_pwait,
    SYS_epoll_pwait2,
    SYS_eventfd2,
    SYS_inotify_init1,
    SYS_inotify_add_watch,
    SYS_inotify_rm_watch,
];
const PATHS: &[c_long] = &[
    SYS_getcwd,
    SYS_chdir,
    SYS_fchdir,
    SYS_umask,
    SYS_readlinkat,
    SYS_faccessat,
    SYS_faccessat2,
    SYS_statfs,
    SYS_unlinkat,
    SYS_renameat2,
    SYS_linkat,
];
/// These work only on a socket that the process already has.
const CONNECTED_SOCKETS: &[c_long] = &[
    SYS_sendto,
    SYS_sendmsg,
    SYS_sendmmsg,
    SYS_recvfrom,
    SYS_recvmsg,
    SYS_recvmmsg,
    SYS_shutdown,
    SYS_getsockname,
    SYS_getpeername,
    SYS_getsockopt,
];
const NETWORK: &[c_long] = &[SYS_connect, SYS_bind, SYS_listen, SYS_accept, SYS_accept4];
/// Landlock does not govern these, so they would work on any of the user's files.
const EXTENDED_ATTRIBUTES: &[c_long] = &[
    SYS_getxattr,
    SYS_lgetxattr,
    SYS_listxattr,
    SYS_llistxattr,
    SYS_setxattr,
    SYS_lsetxattr,
    SYS_fsetxattr,
    SYS_removexattr,
    SYS_lremovexattr,
    SYS_fremovexattr,
];
/// A filter cannot see the flags of these calls. Libraries fall back to ones that it can check.
const FLAGS_IN_MEMORY: &[c_long] = &[SYS_clone3, SYS_openat2];

/// The filter for the process `pid`, on a kernel with this Landlock ABI version.
pub fn filter(sandbox: &Sandbox, pid: u32, landlock: u32) -> Filter {
    let mut filter = Filter::new(sandbox.reports_attempts);
    for calls in [MEMORY, THREADS, SIGNALS, TIME, INFORMATION, DESCRIPTORS, WAITING, PATHS] {
        filter.add_all(calls, Allow);
    }
    filter.add_all(FLAGS_IN_MEMORY, Fail(ENOSYS));
    add_file_rules(&mut filter, sandbox, landlock);
    add_descriptor_rules(&mut filter);
    add_process_rules(&mut filter, pid.cast_signed());
    add_socket_rules(&mut filter, sandbox.network);
    add_architecture_rules(&mut filter, sandbox);
    filter
}

fn add_file_rules(filter: &mut Filter, sandbox: &Sandbox, landlock: u32) {
    add_open_rules(filter, SYS_openat, 2, sandbox);
    for (call, flags) in [(SYS_newfstatat, 3), (SYS_statx, 2)] {
        // This is how libraries ask about a file that is already open.
        filter.add(call, &[masked(flags, AT_EMPTY_PATH, AT_EMPTY_PATH)], Allow);
        filter.add(call, &[], on_read(sandbox, Request::Metadata));
    }
    filter.add(SYS_mkdirat, &[], on_new_folder(sandbox));
    filter.add(SYS_fallocate, &[], Ask(Request::Allocate));
    // Landlock governs `truncate` from ABI 3.
    if landlock >= 3 {
        filter.add(SYS_truncate, &[], Ask(Request::Truncate));
    }
    // Landlock does not govern a file's mode, times or owner.
    filter.add_all(&[SYS_fchmod, SYS_fchmodat], Ask(Request::ChangeMode));
    filter.add(SYS_utimensat, &[], Ask(Request::ChangeTimes));
    // SQLite tries this on every journal when it runs as root.
    filter.add(SYS_fchown, &[], Fail(EPERM));
    filter.add_all(EXTENDED_ATTRIBUTES, Fail(EOPNOTSUPP));
}

/// `flags` is the position of that argument.
fn add_open_rules(filter: &mut Filter, call: c_long, flags: usize, sandbox: &Sandbox) {
    const MODE: c_int = O_WRONLY | O_RDWR;
    // Access mode 3 needs no Landlock right, and gives a descriptor that accepts ioctls.
    filter.add(call, &[masked(flags, MODE, MODE)], Refuse);
    // Before ABI 3, this would empty any file that can be read.
    filter.add(call, &[masked(flags, MODE | O_TRUNC, O_RDONLY | O_TRUNC)], Refuse);
    filter.add(call, &[masked(flags, MODE, O_RDONLY)], on_read(sandbox, Request::Open));
    filter.add(call, &[], Ask(Request::Open));
}

/// Reading is frequent, so the parent is asked only if it has a use for the request.
fn on_read(sandbox: &Sandbox, request: Request) -> Action {
    if sandbox.reports_attempts || !sandbox.tracked_files.is_empty() { Ask(request) } else { Allow }
}

fn on_new_folder(sandbox: &Sandbox) -> Action {
    if sandbox.reports_attempts { Ask(Request::NewFolder) } else { Allow }
}

fn add_descriptor_rules(filter: &mut Filter) {
    // Owners, leases and notifications are left out, because they signal or block other processes.
    let commands = [
        F_GETFD,
        F_SETFD,
        F_GETFL,
        F_SETFL,
        F_DUPFD,
        F_DUPFD_CLOEXEC,
        F_GETLK,
        F_SETLK,
        F_SETLKW,
        F_OFD_GETLK,
        F_OFD_SETLK,
        F_OFD_SETLKW,
        F_GET_SEALS,
        F_ADD_SEALS,
        F_GETPIPE_SZ,
        F_SETPIPE_SZ,
    ];
    filter.allow_values(SYS_fcntl, 1, &commands);
    let requests = [FIONREAD, FIONBIO, FIOCLEX, FIONCLEX, FICLONE];
    filter.allow_values(SYS_ioctl, 1, &requests.map(|request| request as c_int));
    // Libraries ask whether their output is a terminal. It never is.
    for request in [TCGETS, TCGETS2, TIOCGWINSZ] {
        filter.add(SYS_ioctl, &[equals(1, request as c_int)], Fail(ENOTTY));
    }
    // A thread with its own table of descriptors could hide files from the limits.
    filter.add(SYS_close_range, &[masked(2, CLOSE_RANGE_UNSHARE as c_int, 0)], Allow);
}

fn add_process_rules(filter: &mut Filter, pid: c_int) {
    const PR_GET_AUXV: c_int = 0x4155_5856;
    const THREAD: c_int = CLONE_THREAD | CLONE_VM | CLONE_SIGHAND | CLONE_FILES | CLONE_FS;
    const OPTIONAL: c_int = CLONE_SYSVSEM
        | CLONE_SETTLS
        | CLONE_PARENT_SETTID
        | CLONE_CHILD_SETTID
        | CLONE_CHILD_CLEARTID
        | CLONE_DETACHED;
    filter.add(SYS_clone, &[masked(0, !OPTIONAL, THREAD)], Ask(Request::NewThread));

    for call in [SYS_kill, SYS_tgkill, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo] {
        filter.allow_values(call, 0, &[pid]);
    }
    filter.add(SYS_tkill, &[], Ask(Request::OwnThread(0)));
    for call in [SYS_prlimit64, SYS_getpgid, SYS_getsid] {
        filter.allow_values(call, 0, &[0, pid]);
    }
    for call in [SYS_sched_setaffinity, SYS_sched_setscheduler, SYS_sched_setparam] {
        filter.allow_values(call, 0, &[0]);
        filter.add(call, &[], Ask(Request::OwnThread(0)));
    }
    let one_thread = equals(0, PRIO_PROCESS as c_int);
    filter.add(SYS_setpriority, &[one_thread, equals(1, 0)], Allow);
    filter.add(SYS_setpriority, &[one_thread], Ask(Request::OwnThread(1)));

    // The process may not outlive its parent, or hide its memory from it.
    let options = [
        PR_SET_NAME,
        PR_GET_NAME,
        PR_SET_VMA,
        PR_GET_AUXV,
        PR_GET_DUMPABLE,
        PR_CAPBSET_READ,
        PR_GET_NO_NEW_PRIVS,
        PR_GET_SECCOMP,
        PR_SET_TIMERSLACK,
        PR_GET_TIMERSLACK,
        PR_SET_THP_DISABLE,
        PR_GET_THP_DISABLE,
    ];
    filter.allow_values(SYS_prctl, 0, &options);
}

fn add_socket_rules(filter: &mut Filter, network: bool) {
    let kind = |kind| masked(1, !(SOCK_CLOEXEC | SOCK_NONBLOCK), kind);
    filter.add_all(CONNECTED_SOCKETS, Allow);
    // One of a pair of datagram sockets could send to any other Unix socket.
    for connected in [SOCK_STREAM, SOCK_SEQPACKET] {
        filter.add(SYS_socketpair, &[equals(0, AF_UNIX), kind(connected)], Allow);
    }
    // These options load programs or further protocols into the kernel.
    for option in [SO_ATTACH_FILTER, SO_ATTACH_REUSEPORT_CBPF] {
        filter.add(SYS_setsockopt, &[equals(1, SOL_SOCKET), equals(2, option)], Refuse);
    }
    filter.add(SYS_setsockopt, &[equals(1, IPPROTO_TCP), equals(2, TCP_ULP)], Refuse);
    let levels = [SOL_SOCKET, IPPROTO_IP, IPPROTO_IPV6, IPPROTO_TCP, IPPROTO_UDP];
    filter.allow_values(SYS_setsockopt, 1, &levels);
    // Name lookup asks which addresses this machine has, and works without the answer.
    filter.add(SYS_socket, &[equals(0, AF_NETLINK)], Fail(EPERM));
    if !network {
        return;
    }
    filter.add_all(NETWORK, Allow);
    for family in [AF_INET, AF_INET6] {
        for (socket_kind, protocol) in [(SOCK_STREAM, IPPROTO_TCP), (SOCK_DGRAM, IPPROTO_UDP)] {
            for protocol in [0, protocol] {
                let conditions = [equals(0, family), kind(socket_kind), equals(2, protocol)];
                filter.add(SYS_socket, &conditions, Allow);
            }
        }
    }
}

/// Adds the older forms of calls, which newer architectures lack.
#[cfg(target_arch = "x86_64")]
fn add_architecture_rules(filter: &mut Filter, sandbox: &Sandbox) {
    const OLDER_FORMS: &[c_long] = &[
        SYS_access,
        SYS_readlink,
        SYS_unlink,
        SYS_rmdir,
        SYS_rename,
        SYS_renameat,
        SYS_link,
        SYS_getdents,
        SYS_dup2,
        SYS_pipe,
        SYS_poll,
        SYS_select,
        SYS_epoll_create,
        SYS_epoll_wait,
        SYS_eventfd,
        SYS_signalfd,
        SYS_inotify_init,
        SYS_pause,
        SYS_alarm,
        SYS_time,
        SYS_getpgrp,
        SYS_arch_prctl,
    ];

    filter.add_all(OLDER_FORMS, Allow);
    add_open_rules(filter, SYS_open, 1, sandbox);
    filter.add(SYS_creat, &[], Ask(Request::Open));
    filter.add_all(&[SYS_stat, SYS_lstat], on_read(sandbox, Request::Metadata));
    filter.add(SYS_mkdir, &[], on_new_folder(sandbox));
    filter.add(SYS_chmod, &[], Ask(Request::ChangeMode));
}

#[cfg(target_arch = "aarch64")]
fn add_architecture_rules(filter: &mut Filter, _: &Sandbox) {
    filter.add(SYS_renameat, &[], Allow);
}

#[cfg(target_arch = "riscv64")]
fn add_architecture_rules(filter: &mut Filter, _: &Sandbox) {
    const HWPROBE: c_long = 258;
    const FLUSH_ICACHE: c_long = 259;
    filter.add_all(&[HWPROBE, FLUSH_ICACHE], Allow);
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    const PID: c_int = 77;

    pub fn filter(network: bool, landlock: u32) -> Filter {
        let sandbox = Sandbox {
            grants: Vec::new(),
            links: Vec::new(),
            tracked_files: Vec::new(),
            temp_folder: "/tmp/own".into(),
            network,
            limits: crate::Limits::default(),
            private_root: true,
            reports_attempts: false,
        };
        super::filter(&sandbox, PID as u32, landlock)
    }

    fn action(filter: &Filter, call: c_long, given: &[c_int]) -> Action {
        let mut arguments = [0; 6];
        for (argument, value) in arguments.iter_mut().zip(given) {
            *argument = *value as u64;
        }
        filter.action(call, &arguments)
    }

    #[test]
    fn calls_that_reach_outside_the_process_are_refused() {
        let filter = filter(true, 6);
        let refused: &[(c_long, &[c_int])] = &[
            (SYS_openat, &[0, 0, 3]),
            (SYS_openat, &[0, 0, O_RDONLY | O_TRUNC]),
            (SYS_ioctl, &[0, TIOCSTI as c_int]),
            (SYS_ioctl, &[0, FS_IOC_SETFLAGS as c_int]),
            (SYS_fcntl, &[0, F_SETOWN]),
            (SYS_fcntl, &[0, F_SETLEASE]),
            (SYS_prctl, &[PR_SET_PDEATHSIG]),
            (SYS_prctl, &[PR_SET_DUMPABLE]),
            (SYS_kill, &[0]),
            (SYS_kill, &[-1]),
            (SYS_kill, &[PID + 1]),
            (SYS_setpriority, &[PRIO_USER as c_int, 0]),
            (SYS_clone, &[SIGCHLD]),
            (SYS_clone, &[CLONE_THREAD | CLONE_VM | CLONE_SIGHAND]),
            (SYS_socket, &[AF_UNIX, SOCK_STREAM]),
            (SYS_socket, &[AF_VSOCK, SOCK_STREAM]),
            (SYS_socket, &[AF_INET, SOCK_RAW]),
            (SYS_socket, &[AF_INET, SOCK_STREAM, IPPROTO_SCTP]),
            (SYS_socketpair, &[AF_UNIX, SOCK_DGRAM]),
            (SYS_socketpair, &[AF_TIPC, SOCK_STREAM]),
            (SYS_io_uring_setup, &[]),
            (SYS_unshare, &[]),
            (SYS_ptrace, &[]),
            (SYS_keyctl, &[]),
        ];
        for (call, arguments) in refused {
            assert_eq!(action(&filter, *call, arguments), Refuse, "{call} with {arguments:?}");
        }
    }

    #[test]
    fn internet_sockets_need_the_network() {
        let arguments = [AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0];
        assert_eq!(action(&filter(true, 6), SYS_socket, &arguments), Allow);
        assert_eq!(action(&filter(false, 6), SYS_socket, &arguments), Refuse);
    }

    #[test]
    fn truncating_by_path_needs_a_landlock_that_governs_it() {
        assert_eq!(action(&filter(false, 2), SYS_truncate, &[]), Refuse);
        assert_eq!(action(&filter(false, 3), SYS_truncate, &[]), Ask(Request::Truncate));
    }
}
