//! Events that a service emits, and subscriptions to them.

use crate::repaint::wake;
use parking_lot::Mutex;
use std::sync::{
    Arc, Weak,
    atomic::{AtomicU64, Ordering},
};

type Handler<T> = dyn Fn(&T) + Send + Sync;

struct Shared<T> {
    count: AtomicU64,
    handlers: Mutex<Vec<Weak<Handler<T>>>>,
}

/// An event that a service emits, so that its users need not poll. Clones share their subscribers.
///
/// A provider keeps one in a field and returns it from a contract's method. The shell forwards the
/// event to importers in other plugins, and their tabs are repainted.
pub struct Event<T>(Arc<Shared<T>>);

impl<T: 'static> Event<T> {
    /// Notifies every subscriber. Subscribers in this plugin run before this returns.
    pub fn emit(&self, value: T) {
        self.0.count.fetch_add(1, Ordering::AcqRel);
        let handlers: Vec<_> = self.0.handlers.lock().iter().filter_map(Weak::upgrade).collect();
        for handler in handlers.iter() {
            handler(&value);
        }
        wake();
    }

    /// Calls `handler` for each event, until the subscription is dropped.
    ///
    /// Events from other plugins arrive in order, on a thread that may call services.
    pub fn subscribe(&self, handler: impl Fn(&T) + Send + Sync + 'static) -> Subscription {
        let handler: Arc<Handler<T>> = Arc::new(handler);
        let mut handlers = self.0.handlers.lock();
        handlers.retain(|handler| handler.strong_count() > 0);
        handlers.push(Arc::downgrade(&handler));
        Subscription { _handler: Box::new(handler) }
    }

    /// The number of events so far. Use it as the key of
    /// [`Background::track`](crate::Background::track).
    pub fn count(&self) -> u64 {
        self.0.count.load(Ordering::Acquire)
    }
}

impl<T> Default for Event<T> {
    fn default() -> Self {
        Self(Arc::new(Shared { count: AtomicU64::new(0), handlers: Mutex::default() }))
    }
}

impl<T> Clone for Event<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Keeps a handler subscribed to an [`Event`].
#[must_use = "the handler is unsubscribed when this is dropped"]
pub struct Subscription {
    _handler: Box<dyn Send + Sync>,
}
