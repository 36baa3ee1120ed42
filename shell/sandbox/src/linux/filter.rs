//! A system call filter as data. The child compiles it, and the parent looks calls up in it.

use libc::{ENOSYS, EPERM, c_int, c_long};
use std::collections::BTreeMap;

/// The newest call that the allow-list was written for. Later ones appear not to exist, so that
/// libraries fall back to older calls. The x32 calls have higher numbers too.
pub const NEWEST_KNOWN_CALL: c_long = libc::SYS_futex_waitv;

/// What happens to a system call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Allow,
    /// Fails with `EPERM`, and is reported if the policy asks for that.
    Refuse,
    /// Fails with this error, unreported. Libraries try such calls routinely, and do without.
    Fail(c_int),
    /// Waits for the parent's answer.
    Ask(Request),
}

/// The kinds of call that the parent answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Open,
    Metadata,
    NewFolder,
    NewThread,
    /// Reserves disk space or memory, which takes too little processor time to be noticed.
    Allocate,
    ChangeMode,
    ChangeTimes,
    Truncate,
    /// Acts on the thread whose id is the argument at this position.
    OwnThread(usize),
}

impl Request {
    /// Whether the call is safe if the parent cannot be asked.
    pub fn is_safe_unchecked(self) -> bool {
        !matches!(self, Self::ChangeMode | Self::ChangeTimes | Self::OwnThread(_))
    }
}

/// Holds if the masked bits of an argument have this value. Only the low 32 bits are compared,
/// which is all that the kernel reads of the arguments that are filtered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub argument: usize,
    pub mask: u32,
    pub value: u32,
}

/// An action, taken if all of the conditions hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub conditions: Vec<Condition>,
    pub action: Action,
}

/// The rules for each system call. The first rule that matches decides. If none does, the call is
/// refused.
pub struct Filter {
    rules: BTreeMap<c_long, Vec<Rule>>,
    pub reports_refusals: bool,
}

impl Filter {
    pub fn new(reports_refusals: bool) -> Self {
        Self { rules: BTreeMap::new(), reports_refusals }
    }

    pub fn add(&mut self, call: c_long, conditions: &[Condition], action: Action) {
        self.rules.entry(call).or_default().push(Rule { conditions: conditions.into(), action });
    }

    /// Takes `action` for each of `calls`, whatever the arguments.
    pub fn add_all(&mut self, calls: &[c_long], action: Action) {
        for call in calls {
            self.add(*call, &[], action);
        }
    }

    /// Allows `call` if an argument has one of `values`.
    pub fn allow_values(&mut self, call: c_long, argument: usize, values: &[c_int]) {
        for value in values {
            self.add(call, &[equals(argument, *value)], Action::Allow);
        }
    }

    pub fn rules(&self, call: c_long) -> &[Rule] {
        self.rules.get(&call).map_or(&[], Vec::as_slice)
    }

    pub fn action(&self, call: c_long, arguments: &[u64; 6]) -> Action {
        if !(0..=NEWEST_KNOWN_CALL).contains(&call) {
            return Action::Fail(ENOSYS);
        }
        let holds = |condition: &Condition| {
            arguments[condition.argument] as u32 & condition.mask == condition.value
        };
        let rule = self.rules(call).iter().find(|rule| rule.conditions.iter().all(holds));
        rule.map_or(Action::Refuse, |rule| rule.action)
    }
}

/// The error of a refused call.
pub const REFUSED: c_int = EPERM;

pub fn equals(argument: usize, value: c_int) -> Condition {
    masked(argument, !0, value)
}

pub fn masked(argument: usize, mask: c_int, value: c_int) -> Condition {
    Condition { argument, mask: mask.cast_unsigned(), value: value.cast_unsigned() }
}
