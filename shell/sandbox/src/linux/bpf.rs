//! Compiles a [`Filter`] to the kernel's BPF instructions, and installs it.
//!
//! The `seccompiler` crate has one action for each filter and cannot pass calls to another
//! process, and `libseccomp` is a C library that every user would have to install.

use super::filter::{Action, Filter, NEWEST_KNOWN_CALL, REFUSED, Rule};
use libc::{
    BPF_ABS, BPF_ALU, BPF_AND, BPF_JEQ, BPF_JGT, BPF_JMP, BPF_LD, BPF_RET, BPF_W, ENOSYS,
    SECCOMP_RET_ALLOW, SECCOMP_RET_ERRNO, SECCOMP_RET_KILL_PROCESS, SECCOMP_RET_USER_NOTIF, c_long,
    c_ulong, seccomp_data, sock_filter,
};
use std::{
    io,
    mem::offset_of,
    os::fd::{FromRawFd as _, OwnedFd},
};

/// The kernel's `AUDIT_ARCH_*` value: the ELF machine, marked as 64-bit and little-endian.
const ARCHITECTURE: u32 = 0xC000_0000
    | cfg_select! {
        target_arch = "x86_64" => 62,
        target_arch = "aarch64" => 183,
        target_arch = "riscv64" => 243,
    };
const LOAD: u32 = BPF_LD | BPF_W | BPF_ABS;
const AND: u32 = BPF_ALU | BPF_AND;
const IF_EQUAL: u32 = BPF_JMP | BPF_JEQ;
const IF_GREATER: u32 = BPF_JMP | BPF_JGT;

/// Whether the kernel can pass calls to the parent.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Broker {
    Present,
    Absent,
}

pub fn is_available() -> bool {
    let action = SECCOMP_RET_ERRNO;
    // SAFETY: the kernel only reads `action`.
    unsafe {
        libc::syscall(libc::SYS_seccomp, libc::SECCOMP_GET_ACTION_AVAIL, 0, &raw const action) == 0
    }
}

/// Installs the filter, and returns the listener on which its requests arrive.
///
/// A process can have only one listener, and some containers have taken it. Requests are then
/// allowed if that is safe, and refused if not.
pub fn install(filter: &Filter) -> io::Result<Option<OwnedFd>> {
    // Linux 5.7 added this flag, after everything else that the broker needs to let a call go on.
    // It has no other effect here, and makes older kernels do without the broker.
    let flags = libc::SECCOMP_FILTER_FLAG_NEW_LISTENER | libc::SECCOMP_FILTER_FLAG_TSYNC_ESRCH;
    // From Linux 5.19, a signal no longer interrupts a call that the parent is working on.
    let uninterrupted = flags | libc::SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
    let program = compile(filter, Broker::Present);
    match load(&program, uninterrupted).or_else(|_| load(&program, flags)) {
        // SAFETY: the call returned a new descriptor.
        Ok(listener) => Ok(Some(unsafe { OwnedFd::from_raw_fd(listener) })),
        Err(_) => load(&compile(filter, Broker::Absent), 0).map(|_| None),
    }
}

fn load(program: &[sock_filter], flags: c_ulong) -> io::Result<i32> {
    let program =
        libc::sock_fprog { len: program.len() as u16, filter: program.as_ptr().cast_mut() };
    let mode = libc::SECCOMP_SET_MODE_FILTER;
    // SAFETY: the kernel copies the program.
    match unsafe { libc::syscall(libc::SYS_seccomp, mode, flags, &raw const program) } {
        -1 => Err(io::Error::last_os_error()),
        result => Ok(result as i32),
    }
}

fn compile(filter: &Filter, broker: Broker) -> Vec<sock_filter> {
    let verdict = |action| verdict(action, filter, broker);
    // Another architecture's calls have other numbers, so they end the process.
    let mut program = vec![
        step(LOAD, offset_of!(seccomp_data, arch) as u32),
        jump(IF_EQUAL, ARCHITECTURE, 1, 0),
        step(BPF_RET, SECCOMP_RET_KILL_PROCESS),
        step(LOAD, offset_of!(seccomp_data, nr) as u32),
    ];
    // Neighbouring calls with the same rules share their instructions. That shortens the program,
    // and the kernel's work on it is a large part of a helper's start.
    let calls: Vec<c_long> = (0..=NEWEST_KNOWN_CALL).collect();
    for range in calls.chunk_by(|a, b| filter.rules(*a) == filter.rules(*b)) {
        let last = range[range.len() - 1];
        let body = compile_rules(filter.rules(last), verdict);
        program.push(jump(IF_GREATER, last as u32, body.len(), 0));
        program.extend(body);
    }
    program.push(step(BPF_RET, verdict(Action::Fail(ENOSYS))));
    program
}

/// The instructions for one call's rules. Every path through them returns.
fn compile_rules(rules: &[Rule], verdict: impl Fn(Action) -> u32) -> Vec<sock_filter> {
    let mut body = Vec::new();
    // The argument that the accumulator holds, unmasked, when the previous rule has not matched.
    let mut loaded = None;
    for rule in rules {
        // Each test jumps past the rest of the rule if it fails, so the rule is built backwards.
        let mut steps = vec![step(BPF_RET, verdict(rule.action))];
        for (position, condition) in rule.conditions.iter().enumerate().rev() {
            steps.push(jump(IF_EQUAL, condition.value, 0, steps.len()));
            if condition.mask != !0 {
                steps.push(step(AND, condition.mask));
            }
            if position > 0 || loaded != Some(condition.argument) {
                let offset = offset_of!(seccomp_data, args) + 8 * condition.argument;
                steps.push(step(LOAD, offset as u32));
            }
        }
        body.extend(steps.into_iter().rev());
        loaded = match rule.conditions[..] {
            [] => return body,
            [only] if only.mask == !0 => Some(only.argument),
            _ => None,
        };
    }
    body.push(step(BPF_RET, verdict(Action::Refuse)));
    body
}

fn verdict(action: Action, filter: &Filter, broker: Broker) -> u32 {
    let can_ask = broker == Broker::Present;
    match action {
        Action::Allow => SECCOMP_RET_ALLOW,
        Action::Fail(error) => SECCOMP_RET_ERRNO | error as u32,
        Action::Ask(_) if can_ask => SECCOMP_RET_USER_NOTIF,
        Action::Ask(request) if request.is_safe_unchecked() => SECCOMP_RET_ALLOW,
        Action::Refuse if can_ask && filter.reports_refusals => SECCOMP_RET_USER_NOTIF,
        Action::Ask(_) | Action::Refuse => SECCOMP_RET_ERRNO | REFUSED as u32,
    }
}

fn step(code: u32, value: u32) -> sock_filter {
    jump(code, value, 0, 0)
}

/// `if_true` and `if_false` are the numbers of instructions to skip.
fn jump(code: u32, value: u32, if_true: usize, if_false: usize) -> sock_filter {
    let distance = |steps| u8::try_from(steps).expect("no call has that many rules");
    sock_filter { code: code as u16, jt: distance(if_true), jf: distance(if_false), k: value }
}

#[cfg(test)]
mod tests {
    use super::{super::allow_list::tests::filter, *};

    /// Runs a program as the kernel would.
    fn run(program: &[sock_filter], architecture: u32, call: c_long, arguments: &[u64; 6]) -> u32 {
        let mut accumulator = 0;
        let mut position = 0;
        loop {
            let sock_filter { code, jt, jf, k } = program[position];
            let skip = |holds: bool| usize::from(if holds { jt } else { jf });
            match u32::from(code) {
                LOAD if k == 0 => accumulator = call as u32,
                LOAD if k == 4 => accumulator = architecture,
                LOAD => accumulator = arguments[(k as usize - 16) / 8] as u32,
                AND => accumulator &= k,
                IF_EQUAL => position += skip(accumulator == k),
                IF_GREATER => position += skip(accumulator > k),
                BPF_RET => return k,
                other => panic!("unknown instruction {other}"),
            }
            position += 1;
        }
    }

    #[test]
    fn the_program_agrees_with_the_rules_for_every_call() {
        for (network, landlock, broker) in [(true, 1, Broker::Present), (false, 6, Broker::Absent)]
        {
            let filter = filter(network, landlock);
            let program = compile(&filter, broker);
            for call in (-1..NEWEST_KNOWN_CALL + 9).chain([0x4000_0001]) {
                // Try arguments that match each rule, and then spoil each of them in turn.
                let mut cases = vec![[0; 6], [u64::MAX; 6]];
                for rule in filter.rules(call) {
                    let mut matching = [1 << 32; 6];
                    for condition in &rule.conditions {
                        matching[condition.argument] |= u64::from(condition.value);
                    }
                    cases.push(matching);
                    for bit in 0..6 * 32 {
                        let mut spoilt = matching;
                        spoilt[bit / 32] ^= 1 << (bit % 32);
                        cases.push(spoilt);
                    }
                }
                for arguments in cases {
                    let expected = verdict(filter.action(call, &arguments), &filter, broker);
                    let found = run(&program, ARCHITECTURE, call, &arguments);
                    assert_eq!(found, expected, "call {call} with {arguments:x?}");
                }
            }
        }
    }

    #[test]
    fn a_call_of_another_architecture_ends_the_process() {
        const I386: u32 = 0x4000_0003;
        let program = compile(&filter(false, 6), Broker::Present);
        assert_eq!(run(&program, I386, libc::SYS_read, &[0; 6]), SECCOMP_RET_KILL_PROCESS);
    }
}
