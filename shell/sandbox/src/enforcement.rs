//! How much of a policy this system can enforce.

use std::sync::LazyLock;

/// The kernel features that the sandbox depends on.
#[derive(Clone, Copy, Debug)]
pub struct Enforcement {
    /// The ABI version of Landlock, which restricts files. It is 0 without Landlock.
    pub landlock: u32,
    /// Whether system calls can be filtered, which restricts everything else.
    pub seccomp: bool,
}

impl Enforcement {
    /// What the running kernel offers.
    pub fn here() -> Self {
        static HERE: LazyLock<Enforcement> = LazyLock::new(crate::system::enforcement);
        *HERE
    }

    /// What is not enforced. Each completes the sentence "this system cannot stop it from ...".
    pub fn gaps(self) -> Vec<&'static str> {
        let mut gaps = Vec::new();
        if self.landlock == 0 {
            gaps.push("reading and changing your files");
        }
        if !self.seccomp {
            gaps.push("using the network, starting programs or reaching other processes");
        }
        gaps
    }
}
