//! `tabshell doctor`: what a bug report needs.

use super::{common::print, live};
use std::{env::consts, path::Path};
use tab_host::{
    host::Options,
    platform,
    single_instance::{Query, QueryOutput},
    text::plain,
};
use tab_sandbox::Enforcement;
use tab_sdk::Result;

/// Prints the report. Its plugins and problems come from the open window, or else from `own`.
pub fn run(options: &Options, own: QueryOutput) -> Result<()> {
    let asks_window = !options.safe_mode && options.extra.is_empty();
    let answer = if asks_window { live::try_window(options, Query::Health) } else { Ok(None) };
    let (window, health) = match answer {
        Ok(Some(health)) => ("open; the plugins below are its own".into(), health),
        Ok(None) if asks_window => ("not open".into(), own),
        Ok(None) => ("not asked".into(), own),
        Err(error) => (error.to_string(), own),
    };
    let system = platform::system_name().unwrap_or_else(|| consts::OS.into());
    let facts = [
        (&*options.paths.app.title, options.paths.app.version.clone()),
        ("Protocol", tab_protocol::entry::VERSION.to_string()),
        ("Program", options.paths.executable.display().to_string()),
        ("Data", options.paths.data.display().to_string()),
        ("System", format!("{system}, {}", consts::ARCH)),
        ("Display", crate::platform::describe_display()),
        ("Confinement", confinement(Enforcement::here())),
        ("Window", window),
    ];
    let facts = facts.map(|(name, fact)| format!("{name:12} {}\n", plain(&fact))).concat();
    let mut report = format!("{facts}\n{}", health.text);
    let home = &options.paths.home;
    for home in platform::real_path(home).iter().chain([home]) {
        report = without_home(&report, home);
    }
    print(report)
}

fn confinement(enforcement: Enforcement) -> String {
    if !tab_sandbox::IS_SUPPORTED {
        return "none; permissions are shown, but not enforced on this system".into();
    }
    let landlock = match enforcement.landlock {
        0 => "no Landlock".into(),
        version => format!("Landlock {version}"),
    };
    let offered = format!("{landlock}, {}seccomp", if enforcement.seccomp { "" } else { "no " });
    match &enforcement.gaps()[..] {
        [] => format!("{offered}, {}", private_root()),
        gaps => format!("{offered}; nothing stops a plugin from {}", gaps.join(", or from ")),
    }
}

fn private_root() -> String {
    match tab_sandbox::check_private_root() {
        Ok(()) => "private root".into(),
        Err(error) => format!(
            "no private root, because user namespaces are not allowed here ({error}); a plugin \
             still cannot read or change your files, but can learn their names, sizes and times, \
             and see the network connections"
        ),
    }
}

/// Removes the home folder from `text`. Its name is usually the user's name, so that is also removed
/// from other paths, such as those under `/media`.
fn without_home(text: &str, home: &Path) -> String {
    let Some(name) = home.file_name() else { return text.into() };
    let separator = std::path::MAIN_SEPARATOR;
    let text = replace_whole(text, &plain(home.to_string_lossy().trim_end_matches(separator)), "~");
    let name = plain(&name.to_string_lossy());
    replace_whole(&text, &format!("{separator}{name}"), &format!("{separator}USER"))
}

/// Replaces `old` with `new`, except where `old` is only the start of a longer name.
fn replace_whole(text: &str, old: &str, new: &str) -> String {
    let mut pieces = text.split(old);
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        result += if piece.starts_with(char::is_alphanumeric) { old } else { new };
        result += piece;
    }
    result
}

#[cfg(all(test, unix))] // These are Unix's paths.
mod tests {
    use super::*;

    #[test]
    fn the_home_folders_name_is_left_out_of_every_path() {
        let text = "/home/al/a.so, /media/al/usb, /usr/alsa and /home/al";
        let expected = "~/a.so, /media/USER/usb, /usr/alsa and ~";
        assert_eq!(without_home(text, Path::new("/home/al/")), expected);
        assert_eq!(without_home(text, Path::new("/")), text);
    }
}
