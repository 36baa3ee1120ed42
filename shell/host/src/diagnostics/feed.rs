//! Hands news to readers that may be slow, and never waits for one.

use parking_lot::Mutex;
use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU64, Ordering},
    mpsc::{self, Receiver, SyncSender, TrySendError},
};

/// How far a reader may fall behind before it misses something.
const BACKLOG: usize = 4096;

#[derive(Debug, PartialEq)]
pub enum FeedItem<T> {
    Item(T),
    Missed(u64),
}

struct Tap<T> {
    sender: SyncSender<(u64, T)>,
    /// Whichever end finds it above zero first reports it.
    missed: Arc<AtomicU64>,
}

pub struct Feed<T> {
    is_read: AtomicBool,
    /// Guards the list of readers.
    taps: Mutex<Vec<Tap<T>>>,
}

impl<T> Default for Feed<T> {
    fn default() -> Self {
        Self { is_read: AtomicBool::new(false), taps: Mutex::default() }
    }
}

impl<T: Clone> Feed<T> {
    /// A reader that has gone counts until the next item.
    pub fn is_read(&self) -> bool {
        self.is_read.load(Ordering::Acquire)
    }

    pub fn publish(&self, item: impl FnOnce() -> T) {
        if !self.is_read() {
            return;
        }
        let (item, mut taps) = (item(), self.taps.lock());
        taps.retain(|tap| {
            let missed = tap.missed.swap(0, Ordering::Relaxed);
            let sent = tap.sender.try_send((missed, item.clone()));
            if sent.is_err() {
                tap.missed.fetch_add(missed + 1, Ordering::Relaxed);
            }
            !matches!(sent, Err(TrySendError::Disconnected(_)))
        });
        self.is_read.store(!taps.is_empty(), Ordering::Release);
    }

    pub fn read(&self) -> Reader<T> {
        let ((sender, receiver), missed) =
            (mpsc::sync_channel(BACKLOG), Arc::<AtomicU64>::default());
        let mut taps = self.taps.lock();
        taps.push(Tap { sender, missed: missed.clone() });
        self.is_read.store(true, Ordering::Release);
        Reader { receiver, missed, held: None }
    }
}

/// Waits for each item, and ends with the feed.
pub struct Reader<T> {
    receiver: Receiver<(u64, T)>,
    missed: Arc<AtomicU64>,
    /// The item after a gap, while the gap is being reported.
    held: Option<T>,
}

impl<T> Iterator for Reader<T> {
    type Item = FeedItem<T>;

    fn next(&mut self) -> Option<FeedItem<T>> {
        if let Some(item) = self.held.take() {
            return Some(FeedItem::Item(item));
        }
        let (missed, item) = match self.receiver.try_recv() {
            Ok(next) => next,
            Err(_) => match self.missed.swap(0, Ordering::Relaxed) {
                0 => self.receiver.recv().ok()?,
                missed => return Some(FeedItem::Missed(missed)),
            },
        };
        if missed == 0 {
            return Some(FeedItem::Item(item));
        }
        self.held = Some(item);
        Some(FeedItem::Missed(missed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_reader_is_told_what_it_missed_and_where() {
        let feed = Feed::default();
        let mut reader = feed.read();
        (0..BACKLOG + 3).for_each(|item| feed.publish(|| item));
        assert_eq!(reader.next(), Some(FeedItem::Item(0)));
        (7..10).for_each(|item| feed.publish(|| item));
        let end: Vec<_> = reader.by_ref().skip(BACKLOG - 2).take(4).collect();
        assert_eq!(
            end,
            [
                FeedItem::Item(BACKLOG - 1),
                FeedItem::Missed(3),
                FeedItem::Item(7),
                FeedItem::Missed(2)
            ]
        );

        drop(reader);
        feed.publish(|| 0);
        assert!(!feed.is_read());
    }
}
