//! Creates, draws and drops the plugin's tabs, all on the helper's main thread.

use super::{loaded_plugin::plugin, services::SERVICES};
use crate::{
    Error, Result,
    channel::channel,
    panics::catch_panic,
    part::{DrawTab, PartKind},
    repaint,
};
use std::collections::HashMap;
use tab_protocol::{
    frame::Frame,
    message::{Message, StateValues},
};

/// Sends one tab's messages to the shell.
#[derive(Clone, Copy)]
pub struct TabChannel {
    /// The tab's instance id.
    pub instance: u64,
}

impl TabChannel {
    /// Sends a frame, followed by the pieces of its blob.
    pub fn send_frame(self, frame: Frame, blob: &[&[u8]]) -> Result<()> {
        let message = Message::Frame(Box::new(frame));
        channel().send_with_blob(&message, blob).map_err(Error::from_fault)
    }

    /// Asks the shell to draw the tab again. Any thread may call this.
    pub fn request_repaint(self, after_ms: u64) {
        channel().send(&Message::Repaint { instance: self.instance, after_ms });
    }

    /// Sends the tab's state if it differs from `sent`, which is then updated.
    pub fn send_state(
        self,
        sent: &mut StateValues,
        values: StateValues,
        incompatible_fields: Vec<String>,
    ) {
        channel().send_state(self.instance, sent, values, incompatible_fields);
    }
}

/// Serves the messages about tabs until the shell says to shut down.
pub(super) fn run_drawing_loop(messages: impl Iterator<Item = Message>) {
    let mut tabs = HashMap::new();
    for message in messages {
        match message {
            Message::Create { id, instance, part, .. } => {
                let created = create(instance, &part).map(|tab| tabs.insert(instance, tab));
                channel().acknowledge(id, created.map(drop));
            }
            Message::Draw { instance, input } => {
                let Some(tab) = tabs.get_mut(&instance) else { continue };
                repaint::enable(instance);
                if let Err(error) = catch_panic(|| tab.draw(*input)).flatten() {
                    let fault = error.into_fault();
                    channel().send(&Message::Fault { instance: Some(instance), fault });
                    close(instance, tabs.remove(&instance));
                }
                SERVICES.send_states();
            }
            Message::Drop { instance } => close(instance, tabs.remove(&instance)),
            _ => break,
        }
    }
    for (instance, tab) in tabs {
        close(instance, Some(tab));
    }
}

fn create(instance: u64, part: &str) -> Result<Box<dyn DrawTab>> {
    let spec = plugin().part(part)?;
    let PartKind::Tab(create) = spec.kind else {
        return Err(Error::new(format!("{part} is not a tab")));
    };
    let tab = catch_panic(|| create(instance, &spec.manifest, &plugin().container))??;
    repaint::enable(instance);
    Ok(tab)
}

/// Drops a tab without sending its state again. The state was sent with the last complete frame, so
/// a panic cannot cause a partial change to be stored.
fn close(instance: u64, tab: Option<Box<dyn DrawTab>>) {
    repaint::disable(instance);
    channel().report_error(catch_panic(|| drop(tab)));
}
