//! Background work whose progress is shown, and which can be cancelled.

use egui::{Label, ProgressBar, Ui};
use std::sync::{Arc, mpsc};
use tab_host::{
    host::Host,
    indexes::Progress,
    text::{clipped, plain, size},
};
use tab_sdk::{Error, Result};

/// A running job. Dropping it cancels the job's downloads.
pub struct Task<T> {
    progress: Arc<Progress>,
    result: mpsc::Receiver<Result<T>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(
        host: &Arc<Host>,
        job: impl FnOnce(&Arc<Host>, &Progress) -> Result<T> + Send + 'static,
    ) -> Self {
        let (sender, result) = mpsc::channel();
        let progress = Arc::<Progress>::default();
        let task = Self { progress: progress.clone(), result };
        host.in_background(move |host| {
            // Nobody waits for a cancelled job.
            let _ = sender.send(job(host, &progress));
            host.waker().wake();
        });
        task
    }

    /// Returns the result once the job has finished.
    pub fn poll(&self) -> Option<Result<T>> {
        match self.result.try_recv() {
            Ok(result) => Some(result),
            Err(mpsc::TryRecvError::Empty) => None,
            Err(mpsc::TryRecvError::Disconnected) => Some(Err(Error::new("it was interrupted"))),
        }
    }

    /// Shows the current step, with a bar if its size is known.
    pub fn show(&self, ui: &mut Ui) {
        let mut step = plain(&clipped(&self.progress.step(), 200));
        let bytes = self.progress.bytes();
        if let Some((received, total)) = bytes {
            step += &format!(": {} of {}", size(received), size(total));
        }
        ui.horizontal(|ui| {
            ui.spinner().accessible_name("Working");
            ui.add(Label::new(step).truncate());
        });
        if let Some((received, total)) = bytes {
            let bar = ProgressBar::new(received as f32 / total as f32).desired_height(4.0);
            ui.add(bar).accessible_name("Download");
        }
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
