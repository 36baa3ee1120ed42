//! Creates, draws and drops the plugin's tabs, all on the helper's main thread.

use super::runtime;
use crate::{
    Error, Result,
    panics::guard,
    part::{DrawTab, Kind},
};
use std::{collections::HashMap, sync::mpsc};
use tab_protocol::{
    frame::Frame,
    message::{Message, StateValues},
};

/// What one tab can send to the shell.
#[derive(Clone, Copy)]
pub struct TabChannel {
    /// The tab's instance id.
    pub instance: u64,
}

impl TabChannel {
    /// Sends a frame, followed by the pieces of its blob.
    pub fn send_frame(self, frame: Frame, blob: &[&[u8]]) -> Result<()> {
        let message = Message::Frame(Box::new(frame));
        runtime().channel.send_with_blob(&message, blob).map_err(Error::from_fault)
    }

    /// Asks the shell to draw the tab again. Any thread may call this.
    pub fn request_repaint(self, after_ms: u64) {
        runtime().channel.send(&Message::Repaint { instance: self.instance, after_ms });
    }

    /// Sends the tab's state if it differs from `sent`, which is then updated.
    pub fn send_state(self, sent: &mut StateValues, values: StateValues, unfit: Vec<String>) {
        runtime().send_state(self.instance, sent, values, unfit);
    }
}

/// Serves the messages about tabs until the shell says to shut down.
pub(super) fn run_drawing_loop(messages: &mpsc::Receiver<Message>) {
    let mut tabs = HashMap::new();
    for message in messages {
        match message {
            Message::Create { id, instance, part, .. } => {
                let created = create(instance, &part).map(|tab| tabs.insert(instance, tab));
                runtime().acknowledge(id, created.map(drop));
            }
            Message::Draw { instance, input } => {
                let Some(tab) = tabs.get_mut(&instance) else { continue };
                runtime().woken.lock().insert(instance, false);
                if let Err(error) = guard(|| tab.draw(*input)).flatten() {
                    let fault = error.into_fault();
                    runtime().channel.send(&Message::Fault { instance: Some(instance), fault });
                    close(instance, tabs.remove(&instance));
                }
                runtime().services.send_states();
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
    let spec = runtime().part(part)?;
    let Kind::Tab(create) = spec.kind else {
        return Err(Error::new(format!("{part} is not a tab")));
    };
    let tab = guard(|| create(instance, &spec.manifest, &runtime().container))??;
    runtime().woken.lock().insert(instance, false);
    Ok(tab)
}

/// The tab's state is not sent again here. It went with the last complete frame, so a panic cannot
/// store a half-made change.
fn close(instance: u64, tab: Option<Box<dyn DrawTab>>) {
    runtime().woken.lock().remove(&instance);
    runtime().report(guard(|| drop(tab)));
}
