//! A broadcast channel whose publisher never blocks. A slow subscriber misses items instead, and is
//! told how many.

use parking_lot::Mutex;
use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU64, Ordering},
    mpsc::{self, Receiver, SyncSender, TrySendError},
};

/// How many unread items a subscriber may have before it misses new ones.
const MAX_BACKLOG: usize = 4096;

/// What a subscriber receives.
#[derive(Debug, PartialEq)]
pub enum FeedItem<T> {
    Item(T),
    /// This many items were dropped here, because the subscriber's backlog was full.
    Missed(u64),
}

/// An item on its way to one subscriber.
struct Delivery<T> {
    missed_before: u64,
    item: T,
}

/// The publisher's end of a [`Subscription`].
struct Subscriber<T> {
    sender: SyncSender<Delivery<T>>,
    /// The number of dropped items that have not been reported yet. The publisher sends it with the
    /// next item, unless the subscription empties its backlog and takes the number first.
    missed: Arc<AtomicU64>,
}

/// Sends a copy of each item to every subscriber.
pub struct Feed<T> {
    /// Lets `publish` skip the lock when nobody is subscribed.
    has_subscribers: AtomicBool,
    subscribers: Mutex<Vec<Subscriber<T>>>,
}

impl<T> Default for Feed<T> {
    fn default() -> Self {
        Self { has_subscribers: AtomicBool::new(false), subscribers: Mutex::default() }
    }
}

impl<T: Clone> Feed<T> {
    /// A dropped subscription still counts until the next item is published.
    pub fn has_subscribers(&self) -> bool {
        self.has_subscribers.load(Ordering::Acquire)
    }

    /// Publishes the result of `make_item`, which is called only if there are subscribers.
    pub fn publish(&self, make_item: impl FnOnce() -> T) {
        if !self.has_subscribers() {
            return;
        }
        let item = make_item();
        let mut subscribers = self.subscribers.lock();
        subscribers.retain(|subscriber| {
            let missed = subscriber.missed.swap(0, Ordering::Relaxed);
            let sent =
                subscriber.sender.try_send(Delivery { missed_before: missed, item: item.clone() });
            if sent.is_err() {
                subscriber.missed.fetch_add(missed + 1, Ordering::Relaxed);
            }
            !matches!(sent, Err(TrySendError::Disconnected(_)))
        });
        self.has_subscribers.store(!subscribers.is_empty(), Ordering::Release);
    }

    /// Subscribes to the items that are published from now on.
    pub fn subscribe(&self) -> Subscription<T> {
        let (sender, receiver) = mpsc::sync_channel(MAX_BACKLOG);
        let missed = Arc::new(AtomicU64::new(0));
        let mut subscribers = self.subscribers.lock();
        subscribers.push(Subscriber { sender, missed: missed.clone() });
        self.has_subscribers.store(true, Ordering::Release);
        Subscription { receiver, missed, after_gap: None }
    }
}

/// A blocking iterator over a feed's items. It ends when the feed is dropped.
pub struct Subscription<T> {
    receiver: Receiver<Delivery<T>>,
    missed: Arc<AtomicU64>,
    /// The item to return next, after a [`FeedItem::Missed`] has been returned in its place.
    after_gap: Option<T>,
}

impl<T> Iterator for Subscription<T> {
    type Item = FeedItem<T>;

    fn next(&mut self) -> Option<FeedItem<T>> {
        if let Some(item) = self.after_gap.take() {
            return Some(FeedItem::Item(item));
        }
        let Delivery { missed_before, item } = match self.receiver.try_recv() {
            Ok(delivery) => delivery,
            Err(_) => {
                // Report a gap before blocking, because the next item may never come.
                let missed = self.missed.swap(0, Ordering::Relaxed);
                if missed > 0 {
                    return Some(FeedItem::Missed(missed));
                }
                self.receiver.recv().ok()?
            }
        };
        if missed_before == 0 {
            return Some(FeedItem::Item(item));
        }
        self.after_gap = Some(item);
        Some(FeedItem::Missed(missed_before))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_reader_is_told_what_it_missed_and_where() {
        let feed = Feed::default();
        let mut reader = feed.subscribe();
        for item in 0..MAX_BACKLOG + 3 {
            feed.publish(|| item);
        }
        assert_eq!(reader.next(), Some(FeedItem::Item(0)));
        for item in 7..10 {
            feed.publish(|| item);
        }
        let end: Vec<_> = reader.by_ref().skip(MAX_BACKLOG - 2).take(4).collect();
        assert_eq!(
            end,
            [
                FeedItem::Item(MAX_BACKLOG - 1),
                FeedItem::Missed(3),
                FeedItem::Item(7),
                FeedItem::Missed(2)
            ]
        );

        drop(reader);
        feed.publish(|| 0);
        assert!(!feed.has_subscribers());
    }
}
