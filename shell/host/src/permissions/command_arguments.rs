//! Gives a sandboxed plugin the files that its command's arguments name.
//!
//! The plugin runs in a mirror of the user's working folder, so most relative paths reach it as they
//! were typed. Other paths are replaced with the paths of their copies.

use super::FileBroker;
use crate::platform;
use std::{
    fs::File,
    io,
    path::{Component, Path, PathBuf},
};
use tab_core::services::{FileAccess, FileArgument};

/// The arguments of one command, while their files are being staged.
pub struct CommandArguments<'a> {
    pub broker: &'a FileBroker,
    /// The user's working folder.
    pub folder: &'a Path,
    /// Where content is kept if it cannot be written back.
    pub unsaved_folder: &'a Path,
    /// The arguments as the user typed them.
    pub typed: &'a [String],
}

impl CommandArguments<'_> {
    /// Stages the files that the plugin has declared, and returns the arguments to pass to it.
    pub fn stage_declared(&self, mut files: Vec<FileArgument>) -> io::Result<Vec<String>> {
        // Files to write come last, so that a copy for reading is never mistaken for a change.
        files.sort_by_key(|file| (file.access == FileAccess::Write, file.path.clone()));
        files.dedup();
        let mut arguments = self.typed.to_vec();
        for file in files {
            let value = file.path.to_string_lossy();
            let prefixes = Vec::from_iter(self.typed.iter().map(|word| prefix_of(word, &value)));
            if value.is_empty() || prefixes.iter().all(Option::is_none) {
                return Err(io::Error::other(format!(
                    "the plugin asks for the file {value:?}, which is not one of the arguments; \
                     give a file as an argument of its own, or as --option=FILE"
                )));
            }
            let Some(staged) = self.stage_declared_file(&file)? else { continue };
            for (argument, prefix) in arguments.iter_mut().zip(prefixes) {
                if let Some(prefix) = prefix {
                    *argument = format!("{prefix}{}", self.spelling(&value, &staged));
                }
            }
        }
        Ok(arguments)
    }

    /// Returns `None` if there is nothing to stage. The plugin then finds no such file.
    fn stage_declared_file(&self, file: &FileArgument) -> io::Result<Option<PathBuf>> {
        let path = self.folder.join(&file.path);
        let name = file.path.display();
        let refuse = |reason: String| Err(io::Error::other(reason));
        let writes = file.access == FileAccess::Write;
        if is_input_stream(&path) {
            return self.stage_stream(&path).map(Some);
        }
        match path.metadata() {
            Ok(found) if found.is_dir() && !file.folder => {
                return refuse(format!("{name} is a folder; name a file"));
            }
            Ok(found) if found.is_dir() && !has_slash(&file.path) => {
                return refuse(format!("to give the plugin that whole folder, write {name}/"));
            }
            Ok(found) if found.is_dir() => {}
            _ if file.folder => {
                return refuse(format!("there is no folder {name}; check the path"));
            }
            Ok(found) if !found.is_file() => return Ok(None),
            Err(error) if !writes && error.kind() != io::ErrorKind::PermissionDenied => {
                return Ok(None);
            }
            _ => {}
        }
        if !writes {
            return self.broker.stage_without_write_back(&path).map(Some);
        }
        if !file.folder {
            FileBroker::check_saveable(&path)?;
        }
        self.broker.stage_writable(&path, self.unsaved_folder).map(Some)
    }

    /// For a plugin that declares nothing: stages each argument that may name a file, and returns
    /// the arguments to pass. An argument may just be text, so a failure only goes to `warn`.
    pub fn stage_undeclared(&self, mut warn: impl FnMut(io::Error)) -> Vec<String> {
        let stage = |word: &String| {
            let (option, value) = split_option(word);
            let path = self.folder.join(value);
            let staged = if is_input_stream(&path) {
                self.stage_stream(&path)
            } else if may_name_a_file(value, &path) {
                self.broker.stage_writable(&path, self.unsaved_folder)
            } else {
                return word.clone();
            };
            match staged {
                Ok(staged) => format!("{option}{}", self.spelling(value, &staged)),
                Err(error) => {
                    warn(error);
                    word.clone()
                }
            }
        };
        self.typed.iter().map(stage).collect()
    }

    fn stage_stream(&self, path: &Path) -> io::Result<PathBuf> {
        self.broker.stage_stream(path, File::open(path)?)
    }

    /// Returns `typed` if that leads the plugin to `staged`, and otherwise `staged`.
    fn spelling(&self, typed: &str, staged: &Path) -> String {
        let mut reached = self.broker.mirror_of_working_folder(self.folder);
        let mut rest = Path::new(typed).components();
        while let Some(start @ (Component::ParentDir | Component::CurDir)) = rest.clone().next() {
            if start == Component::ParentDir {
                reached.pop();
            }
            rest.next();
        }
        reached.push(rest);
        if reached == staged { typed.into() } else { staged.to_string_lossy().into() }
    }
}

/// Splits `--option=value` after the equals sign. For any other word the first half is empty.
fn split_option(word: &str) -> (&str, &str) {
    match word.find('=') {
        Some(at) if word.starts_with('-') => word.split_at(at + 1),
        _ => ("", word),
    }
}

/// The text before `value`, if `word` is that value or an option with that value.
fn prefix_of<'a>(word: &'a str, value: &str) -> Option<&'a str> {
    match split_option(word) {
        _ if word == value => Some(""),
        (option, rest) if rest == value => Some(option),
        _ => None,
    }
}

/// A folder counts only with a slash, so that a word that happens to match one does not expose it.
fn has_slash(typed: &Path) -> bool {
    typed.to_string_lossy().contains('/')
}

fn is_input_stream(path: &Path) -> bool {
    let is_redirected_file = path == Path::new("/dev/stdin") && path.is_file();
    is_redirected_file || platform::is_piped_input(path) && !path.is_dir()
}

fn may_name_a_file(word: &str, path: &Path) -> bool {
    match path.metadata() {
        _ if word.is_empty() || word.starts_with('-') => false,
        Ok(found) if found.is_dir() => has_slash(word.as_ref()) && path.parent().is_some(),
        Ok(found) => found.is_file(),
        Err(error) => {
            error.kind() == io::ErrorKind::NotFound && path.parent().is_some_and(Path::is_dir)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_argument_or_a_whole_option_value_matches() {
        assert_eq!(prefix_of("a/b", "a/b"), Some(""));
        assert_eq!(prefix_of("--to=a=b", "a=b"), Some("--to="));
        for (word, value) in [("a/b", "a"), ("a/b", "b"), ("x=a", "a"), ("--to=a=b", "b")] {
            assert_eq!(prefix_of(word, value), None, "{value} in {word}");
        }
    }
}
