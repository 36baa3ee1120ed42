//! Writes changes to `settings.json` and `permissions.json` in order, and retries failed writes.
//!
//! Other processes change these files too. Each pending change is therefore kept as a function, and
//! is applied to whatever the file holds when the write finally succeeds.

use crate::store::{DebouncedWriter, JsonFile, StoreError};
use parking_lot::Mutex;
use serde::{Serialize, de::DeserializeOwned};
use std::{sync::Arc, time::Duration};

type Change<T> = Box<dyn Fn(&mut T) + Send>;

/// What a change does to a file that cannot be parsed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IfDamaged {
    /// Moves the file aside, and starts from the defaults.
    Replace,
    /// Fails, because the defaults are not a safe substitute.
    Fail,
}

/// Retries failed writes in the background.
#[derive(Clone)]
pub(super) struct Retry {
    pub writer: Arc<DebouncedWriter>,
    /// Called after a retry has succeeded, so that the host applies the changes.
    pub on_written: Arc<dyn Fn() + Send + Sync>,
}

/// A JSON file, and the changes to it that have not been written yet.
pub(super) struct SharedFile<T> {
    file: JsonFile<T>,
    if_damaged: IfDamaged,
    /// `None` if errors go straight to the caller, as they do for a command in a terminal.
    retry: Option<Retry>,
    /// The unwritten changes, oldest first. The lock is held during a write, to keep them in order.
    pending: Mutex<Vec<Change<T>>>,
}

impl<T: Serialize + DeserializeOwned + Default + 'static> SharedFile<T> {
    pub fn new(file: JsonFile<T>, if_damaged: IfDamaged, retry: Option<Retry>) -> Arc<Self> {
        Arc::new(Self { file, if_damaged, retry, pending: Mutex::default() })
    }

    pub fn file(&self) -> &JsonFile<T> {
        &self.file
    }

    /// Writes `change` after any pending changes, and discards it if that fails. This is for one
    /// step of a larger operation, which must not continue without it.
    pub fn update_now(&self, change: impl Fn(&mut T) + Send + 'static) -> Result<(), StoreError> {
        let mut pending = self.pending.lock();
        pending.push(Box::new(change));
        let result = self.write(&mut pending);
        if result.is_err() {
            pending.pop();
        }
        result
    }

    /// Like [`Self::update_now`], but if retries are on, an I/O error leaves the change pending and
    /// returns `Ok`. The background writer then reports the error, and retries until it succeeds.
    pub fn update_or_retry(
        self: &Arc<Self>,
        change: impl Fn(&mut T) + Send + 'static,
    ) -> Result<(), StoreError> {
        let Some(retry) = &self.retry else { return self.update_now(change) };
        let mut pending = self.pending.lock();
        pending.push(Box::new(change));
        match self.write(&mut pending) {
            Ok(()) => Ok(()),
            Err(StoreError::Io { .. }) => {
                drop(pending);
                self.schedule_retry(retry);
                Ok(())
            }
            Err(error) => {
                pending.pop();
                Err(error)
            }
        }
    }

    fn schedule_retry(self: &Arc<Self>, retry: &Retry) {
        let shared = self.clone();
        let on_written = retry.on_written.clone();
        retry.writer.write(self.file.path(), Duration::ZERO, move || {
            let mut pending = shared.pending.lock();
            let result = shared.write(&mut pending);
            // The writer gives up on a file from a newer version, so its changes must not linger.
            if matches!(result, Err(StoreError::Newer { .. })) {
                pending.clear();
            }
            drop(pending);
            result?;
            on_written();
            Ok(())
        });
    }

    /// Applies `pending` to the file's current contents, and empties it if the write succeeds.
    fn write(&self, pending: &mut Vec<Change<T>>) -> Result<(), StoreError> {
        if pending.is_empty() {
            return Ok(());
        }
        if self.if_damaged == IfDamaged::Fail {
            self.file.read_strictly()?;
        }
        self.file.update(|contents| {
            for change in pending.iter() {
                change(contents);
            }
        })?;
        pending.clear();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::{
        host::{Options, Session},
        ids::PluginId,
        store::{Paths, ThemeChoice},
    };
    use std::{
        fs,
        path::Path,
        time::{Duration, Instant},
    };

    /// Options for a host whose writes fail, because folders stand in place of its lock files.
    fn unwritable(root: &Path) -> Options {
        let paths = Paths::under(root, root.join("tabshell"));
        for folder in [&paths.config, &paths.data] {
            fs::create_dir_all(folder.join(".lock")).unwrap();
        }
        Options::new(paths)
    }

    fn make_writable(paths: &Paths) {
        for folder in [&paths.config, &paths.data] {
            fs::remove_dir(folder.join(".lock")).unwrap();
        }
    }

    #[track_caller]
    fn wait_until(condition: impl Fn() -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !condition() {
            assert!(Instant::now() < deadline, "the condition was not met in time");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    #[test]
    fn a_window_reports_failed_changes_and_retries_them_in_order() {
        let root = tempfile::tempdir().unwrap();
        let host = Session::start(Options { windowed: true, ..unwritable(root.path()) });
        host.change_settings(|settings| {
            settings.theme = ThemeChoice::Dark;
            settings.disabled.insert("a".into());
        })
        .unwrap();
        host.change_settings(|settings| settings.theme = ThemeChoice::Light).unwrap();
        host.permissions_file
            .update_or_retry(|store| {
                store.0.entry(PluginId::new("a").unwrap()).or_default().sandboxed = true;
            })
            .unwrap();
        assert!(host.settings_file.update_now(|settings| settings.disabled.clear()).is_err());

        wait_until(|| host.unsaved_files().len() == 2);
        wait_until(|| {
            let notices = host.notifications().after(0);
            notices.iter().any(|notice| notice.notification.title == "Changes are not being saved")
        });
        assert_eq!(host.plugin_table().settings.theme, ThemeChoice::System);

        make_writable(host.paths());
        wait_until(|| host.plugin_table().settings.theme == ThemeChoice::Light);
        assert!(host.plugin_table().settings.disabled.contains("a"));
        wait_until(|| {
            host.plugin_table()
                .policy
                .permission_store
                .as_ref()
                .is_some_and(|store| store.0.contains_key("a"))
        });
        wait_until(|| host.unsaved_files().is_empty());
    }

    #[test]
    fn a_command_fails_at_once_and_its_change_is_discarded() {
        let root = tempfile::tempdir().unwrap();
        let host = Session::start(unwritable(root.path()));
        let error =
            host.change_settings(|settings| settings.theme = ThemeChoice::Dark).unwrap_err();
        assert!(error.to_string().contains("settings.json"), "{error}");

        make_writable(host.paths());
        host.change_settings(|_| {}).unwrap();
        assert_eq!(host.plugin_table().settings.theme, ThemeChoice::System);
    }
}
