//! Gives dropped files to a sandboxed tab. The broker copies them in the background, so that the
//! window does not stall.

use std::sync::{Arc, mpsc};
use tab_host::{host::Host, permissions::FileBroker};
use tab_protocol::input::InputEvent;

/// The drop events that are held back until the tab can read their files.
pub struct DroppedFiles {
    sender: mpsc::Sender<Vec<InputEvent>>,
    staged: mpsc::Receiver<Vec<InputEvent>>,
    ready: Vec<InputEvent>,
}

impl Default for DroppedFiles {
    fn default() -> Self {
        let (sender, staged) = mpsc::channel();
        Self { sender, staged, ready: Vec::new() }
    }
}

impl DroppedFiles {
    pub fn has_events(&mut self) -> bool {
        self.ready.extend(self.staged.try_iter().flatten());
        !self.ready.is_empty()
    }

    /// Removes new drops from `events` and starts copying their files. Adds the earlier drops whose
    /// copies are ready.
    pub fn stage(
        &mut self,
        events: &mut Vec<InputEvent>,
        host: &Arc<Host>,
        broker: &Arc<FileBroker>,
    ) {
        let dropped: Vec<_> = events
            .extract_if(.., |event| matches!(event, InputEvent::FileDropped { .. }))
            .collect();
        events.append(&mut self.ready);
        if dropped.is_empty() {
            return;
        }
        let broker = broker.clone();
        let sender = self.sender.clone();
        host.spawn_reporting_errors("The file was not handed over", move |host| {
            let mut dropped = dropped;
            for event in &mut dropped {
                if let InputEvent::FileDropped { path } = event {
                    *path = broker.stage_read_only(path.as_ref())?.to_string_lossy().into();
                }
            }
            // The tab may have been closed.
            let _ = sender.send(dropped);
            host.waker().wake();
            Ok(())
        });
    }
}
