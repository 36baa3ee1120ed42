//! The target of a Windows shortcut file.

/// The command and working folder of a shortcut, as the user would type them.
pub struct Shortcut {
    pub command: String,
    pub folder: Option<String>,
}
