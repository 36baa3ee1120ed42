//! The thread that turns files into textures.

use super::decode::decode;
use parking_lot::Mutex;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use tab_sdk::egui::{self, ColorImage, TextureHandle, TextureOptions};

/// Returns the path at which a picture can be read.
pub type Resolver = Arc<dyn Fn(&Path) -> Option<PathBuf> + Send + Sync>;

/// A file, and the size in points that its picture must fit into.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub path: PathBuf,
    pub size: [u32; 2],
}

/// A picture to decode.
pub struct Request {
    pub key: Key,
    /// How many downloads had finished when the request was made.
    pub downloads_seen: u64,
}

#[derive(Default)]
struct Queue {
    /// The most urgent request is last.
    wanted: Vec<Request>,
    /// The pictures that are being decoded, or whose results have not been collected.
    in_flight: HashSet<Key>,
}

/// A handle to the thread, which ends when this is dropped.
pub struct DecoderThread {
    queue: Arc<Mutex<Queue>>,
    wake: SyncSender<()>,
    results: Receiver<(Request, Option<TextureHandle>)>,
}

impl DecoderThread {
    pub fn start(context: egui::Context, resolver: Option<Resolver>) -> Self {
        let queue = Arc::<Mutex<Queue>>::default();
        let (wake, wakeups) = sync_channel(1);
        let (deliver, results) = channel();
        let work = queue.clone();
        std::thread::spawn(move || {
            for () in wakeups {
                while let Some(request) = take_next(&work) {
                    let texture = load(&context, resolver.as_ref(), &request.key);
                    if deliver.send((request, texture)).is_err() {
                        return;
                    }
                    context.request_repaint();
                }
            }
        });
        Self { queue, wake, results }
    }

    /// Replaces the requests that have not been started. The most urgent one is first.
    pub fn set_queue(&self, mut requests: Vec<Request>) {
        requests.reverse();
        let has_work = !requests.is_empty();
        self.queue.lock().wanted = requests;
        if has_work {
            _ = self.wake.try_send(());
        }
    }

    pub fn next_result(&self) -> Option<(Request, Option<TextureHandle>)> {
        let (request, texture) = self.results.try_recv().ok()?;
        let mut queue = self.queue.lock();
        queue.in_flight.remove(&request.key);
        queue.wanted.retain(|other| other.key != request.key);
        Some((request, texture))
    }
}

fn take_next(queue: &Mutex<Queue>) -> Option<Request> {
    let mut queue = queue.lock();
    loop {
        let request = queue.wanted.pop()?;
        if queue.in_flight.insert(request.key.clone()) {
            return Some(request);
        }
    }
}

fn load(context: &egui::Context, resolver: Option<&Resolver>, key: &Key) -> Option<TextureHandle> {
    let path = match resolver {
        Some(resolve) => resolve(&key.path)?,
        None => key.path.clone(),
    };
    // Opening a pipe or a device could block for ever.
    if !path.is_file() {
        return None;
    }
    let file = std::io::BufReader::new(std::fs::File::open(path).ok()?);
    let scale = context.pixels_per_point().clamp(1.0, 3.0);
    let max_side = context.input(|input| input.max_texture_side) as u32;
    let image = decode(file, key.size.map(|side| ((side as f32 * scale) as u32).min(max_side)))?;
    let size = [image.width(), image.height()].map(|side| side as usize);
    let image = ColorImage::from_rgba_unmultiplied(size, &image.into_rgba8());
    Some(context.load_texture("picture", image, TextureOptions::LINEAR))
}
