//! Builds command output.

use tab_sdk::prelude::CommandOutput;

/// The output of a command that succeeded and prints one line.
pub fn success_line(line: &str) -> CommandOutput {
    CommandOutput::new(0, format!("{line}\n"), "")
}
