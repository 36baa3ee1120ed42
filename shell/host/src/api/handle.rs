//! The public handle to a running host.

use super::{
    Error, PluginInfo, imports, install,
    monitor::{EventHandler, Monitor},
};
use crate::{
    host::{self, AskConsent, Session, install::PluginData},
    snapshot,
};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};
use tab_compose::Container;

/// A running plugin host. Any thread may use it.
///
/// Dropping it saves the plugins' state, and waits for their helpers to end. Methods that change a
/// plugin wait for the change, so do not call them while drawing a frame.
pub struct Host {
    // It is declared first, so that it stops before the plugins do.
    monitor: Monitor,
    container: Container,
    consent: Option<AskConsent>,
    session: Session,
}

impl Host {
    pub(super) fn new(
        session: Session,
        consent: Option<AskConsent>,
        on_event: Option<EventHandler>,
    ) -> Result<Self, Error> {
        let container = imports::container(&session);
        let monitor = Monitor::start(&session, &container, on_event)?;
        session.in_background(|host| host.rescan());
        Ok(Self { monitor, container, consent, session })
    }

    /// Looks through the folders, and waits until every file in them is loadable or refused.
    pub fn wait_for_plugins(&self) {
        self.session.rescan_and_probe();
        imports::refresh(&self.container);
    }

    /// The container from which to import services, with any of its import types.
    ///
    /// Creating a service starts its plugin, and a call waits for its reply. In a window, import
    /// `Lazy` services, and use them on another thread.
    pub fn container(&self) -> &Container {
        &self.container
    }

    /// Every plugin file that was found, sorted by id.
    pub fn plugins(&self) -> Vec<PluginInfo> {
        let plugins = snapshot::plugin_list(&self.session.plugin_table());
        plugins.into_iter().map(PluginInfo::new).collect()
    }

    /// The user's own folder of plugins, which [`Self::install`] copies to.
    pub fn user_folder(&self) -> &Path {
        &self.session.paths().plugins
    }

    /// Asks for [consent](crate::HostBuilder::consent), installs the library or package, and
    /// returns the plugin's id.
    pub fn install(&self, file: impl AsRef<Path>) -> Result<String, Error> {
        let ask = self.consent.as_ref().ok_or(Error::NoConsent)?;
        let id = install::with_consent(&self.session, ask, file.as_ref())?;
        imports::refresh(&self.container);
        Ok(id)
    }

    /// Removes a plugin from the user's folder, and keeps its data.
    pub fn remove(&self, id: &str) -> Result<(), Error> {
        self.change(id, |host| host::install::remove(host, id, PluginData::Keep).map(drop))
    }

    /// Switches a plugin on or off. The choice is saved.
    pub fn set_enabled(&self, id: &str, enabled: bool) -> Result<(), Error> {
        self.change(id, |host| host.set_enabled(id, enabled))
    }

    /// Starts a plugin again with its saved state, as after a crash.
    pub fn restart(&self, id: &str) -> Result<(), Error> {
        self.change(id, |host| {
            host.restart(id);
            Ok(())
        })
    }

    fn change(
        &self,
        id: &str,
        change: impl FnOnce(&host::Host) -> tab_core::Result<()>,
    ) -> Result<(), Error> {
        if self.session.plugin(id).is_none() && self.session.plugin_table().entry(id).is_err() {
            return Err(Error::UnknownPlugin(id.into()));
        }
        change(&self.session).map_err(Error::failed)?;
        imports::refresh(&self.container);
        Ok(())
    }
}

/// What `tab-widgets` needs.
#[doc(hidden)]
impl Host {
    pub fn inner(&self) -> &Arc<host::Host> {
        &self.session
    }

    /// Sets the window's function for requesting a repaint. The window then serves the UI queue.
    pub fn attach_window(&self, repaint_after: impl Fn(Duration) + Send + Sync + 'static) {
        self.monitor.attach_window(Box::new(repaint_after));
    }

    /// Installs `file` in the background if the program has its own way to ask for consent.
    /// Otherwise it gives the path back, and the window must ask.
    pub fn try_install_later(&self, file: PathBuf) -> Result<(), PathBuf> {
        let Some(ask) = self.consent.clone() else { return Err(file) };
        self.session.spawn_reporting_errors("The plugin was not installed", move |host| {
            match install::with_consent(host, &ask, &file) {
                Ok(_) | Err(Error::NoConsent) => Ok(()),
                Err(error) => Err(error.into()),
            }
        });
        Ok(())
    }
}
