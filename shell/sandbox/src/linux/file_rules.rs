//! Applies the grants with Landlock, which refuses access to every other file.

use super::grants::OpenGrant;
use crate::FileAccess;
use landlock::{
    ABI, Access as _, AccessFs, BitFlags, PathBeneath, Ruleset, RulesetAttr as _,
    RulesetCreatedAttr as _, RulesetError, RulesetStatus, Scope,
};
use rustix::fs::FileType;
use std::io;

/// Rights that the running kernel lacks are left out, and the allow-list makes up for them.
const NEWEST_ABI: ABI = ABI::V6;

/// The kernel's Landlock ABI version, or 0 if it has no Landlock.
pub fn abi_version() -> u32 {
    const ASK_VERSION: u32 = 1;
    let no_rules = std::ptr::null::<u8>();
    // SAFETY: with this flag the call only returns a number.
    let version =
        unsafe { libc::syscall(libc::SYS_landlock_create_ruleset, no_rules, 0usize, ASK_VERSION) };
    version.max(0) as u32
}

pub fn apply(grants: &[OpenGrant]) -> io::Result<()> {
    match restrict(grants).map_err(io::Error::other)? {
        RulesetStatus::NotEnforced => Err(io::Error::other("Landlock did not take effect")),
        _ => Ok(()),
    }
}

fn restrict(grants: &[OpenGrant]) -> Result<RulesetStatus, RulesetError> {
    let mut ruleset = Ruleset::default()
        .handle_access(AccessFs::from_all(NEWEST_ABI))?
        .scope(Scope::from_all(NEWEST_ABI))?
        .create()?;
    for grant in grants {
        ruleset = ruleset.add_rule(PathBeneath::new(&grant.descriptor, rights(grant)))?;
    }
    Ok(ruleset.restrict_self()?.ruleset)
}

fn rights(grant: &OpenGrant) -> BitFlags<AccessFs> {
    use AccessFs::{
        MakeDir, MakeReg, ReadDir, ReadFile, Refer, RemoveDir, RemoveFile, Truncate, WriteFile,
    };
    let mut rights = ReadFile | ReadDir;
    if grant.access == FileAccess::Write {
        // No links, pipes or sockets: programs that look into these folders would follow them.
        rights |= WriteFile | Truncate | MakeReg | MakeDir | RemoveFile | RemoveDir | Refer;
    }
    if grant.kind != FileType::Directory {
        rights &= AccessFs::from_file(NEWEST_ABI);
    }
    rights
}
