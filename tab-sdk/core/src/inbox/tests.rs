//! Each test forces one order of events, and checks which thread read or served a message.

use super::*;
use parking_lot::Condvar;
use std::{
    collections::{HashMap, VecDeque},
    io,
    sync::mpsc::{Sender, channel},
    thread::{JoinHandle, ThreadId},
};

const TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Default)]
struct PipeState {
    bytes: VecDeque<u8>,
    is_closed: bool,
    is_armed: bool,
    /// Whether a thread is in `wait_readable`.
    is_awaited: bool,
}

impl PipeState {
    fn is_readable(&self) -> bool {
        self.is_closed || !self.bytes.is_empty()
    }
}

/// A stream in memory, and its watch.
#[derive(Clone, Default)]
struct Pipe(Arc<(Mutex<PipeState>, Condvar)>);

impl Pipe {
    /// Waits for `condition`, and then applies `change` under the same lock.
    fn when<T>(
        &self,
        condition: impl Fn(&PipeState) -> bool,
        change: impl FnOnce(&mut PipeState) -> T,
    ) -> T {
        let (state, changed) = &*self.0;
        let mut state = state.lock();
        changed.wait_while(&mut state, |state| !condition(state));
        changed.notify_all();
        change(&mut state)
    }

    fn change(&self, change: impl FnOnce(&mut PipeState)) {
        self.when(|_| true, change);
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.when(PipeState::is_readable, |state| state.bytes.read(buffer))
    }
}

impl Watch for Pipe {
    fn wait_readable(&self, timeout: Duration) -> bool {
        self.change(|state| state.is_awaited = true);
        let (state, changed) = &*self.0;
        let mut state = state.lock();
        changed.wait_while_for(&mut state, |state| !state.is_readable(), timeout);
        state.is_awaited = false;
        state.is_readable()
    }

    fn set_armed(&self, is_armed: bool) {
        self.change(|state| state.is_armed = is_armed);
    }

    fn wait_armed(&self) -> bool {
        self.when(|state| state.is_armed && state.is_readable(), |state| state.is_armed = false);
        true
    }
}

/// What a numbered message does. It is given the thread that read the message.
type Action = Box<dyn FnOnce(ThreadId) -> Option<Job> + Send>;

struct Fixture {
    pipe: Pipe,
    inbox: Arc<Inbox>,
    actions: Sender<(u64, Action)>,
}

impl Fixture {
    fn new(has_watch: bool) -> Self {
        let pipe = Pipe::default();
        let inbox = Inbox::new(if has_watch { Some(Box::new(pipe.clone())) } else { None });
        let (actions, new_actions) = channel::<(u64, Action)>();
        let mut known = HashMap::new();
        inbox.start(pipe.clone(), move |message| {
            known.extend(new_actions.try_iter());
            let Message::Drop { instance } = message else { panic!("{message:?}") };
            known.remove(&instance).unwrap()(thread::current().id())
        });
        Self { pipe, inbox, actions }
    }

    /// Makes these messages arrive together.
    fn send(&self, numbers: &[u64]) {
        self.pipe.change(|state| {
            let mut bytes = Vec::new();
            for &instance in numbers {
                tab_protocol::wire::encode(&mut bytes, &Message::Drop { instance }, 0).unwrap();
                state.bytes.extend(&bytes);
            }
        });
    }

    /// Makes the message a reply. The mailbox gets the thread that read it.
    fn reply(&self, number: u64) -> Receiver<ThreadId> {
        let (sender, mailbox) = channel();
        let action = move |reader| {
            sender.send(reader).unwrap();
            None
        };
        self.actions.send((number, Box::new(action))).unwrap();
        mailbox
    }

    /// Makes the message a call. Once `serve` has returned, the result gets the threads that read
    /// and served the call.
    fn call(&self, number: u64, serve: impl FnOnce() + Send + 'static) -> Receiver<[ThreadId; 2]> {
        let (sender, served) = channel();
        let action = move |reader| -> Option<Job> {
            Some(Box::new(move || {
                serve();
                sender.send([reader, thread::current().id()]).unwrap();
            }))
        };
        self.actions.send((number, Box::new(action))).unwrap();
        served
    }

    /// Starts a thread that waits for the reply `number`, and returns once it has the stream.
    fn caller(&self, number: u64) -> JoinHandle<Result<ThreadId, RecvTimeoutError>> {
        let mailbox = self.reply(number);
        let inbox = self.inbox.clone();
        let caller = thread::spawn(move || inbox.receive(&mailbox, TIMEOUT));
        self.pipe.when(|state| state.is_awaited, |_| ());
        caller
    }
}

fn next<T>(receiver: &Receiver<T>) -> T {
    receiver.recv_timeout(TIMEOUT).unwrap()
}

#[test]
fn a_caller_reads_its_own_reply() {
    let fixture = Fixture::new(true);
    let caller = fixture.caller(1);
    let id = caller.thread().id();
    fixture.send(&[1]);
    assert_eq!(caller.join().unwrap(), Ok(id));
}

#[test]
fn a_call_is_served_by_the_thread_that_read_it_only_where_there_is_a_watch() {
    for has_watch in [true, false] {
        let fixture = Fixture::new(has_watch);
        let served = fixture.call(1, || ());
        fixture.send(&[1]);
        let [reader, server] = next(&served);
        assert_eq!(reader == server, has_watch);
    }
}

#[test]
fn a_caller_passes_on_the_messages_of_others_and_serves_no_call() {
    let fixture = Fixture::new(true);
    let caller = fixture.caller(1);
    let id = caller.thread().id();
    let other_reply = fixture.reply(2);
    let served = fixture.call(3, || ());
    fixture.send(&[2, 3]);
    assert_eq!(next(&other_reply), id);
    assert_eq!(next(&served).map(|thread| thread == id), [true, false]);
    fixture.send(&[1]);
    assert!(caller.join().unwrap().is_ok());
}

#[test]
fn messages_that_arrive_together_with_a_reply_are_not_left_in_the_buffer() {
    let fixture = Fixture::new(true);
    let caller = fixture.caller(1);
    let served = [2, 3].map(|number| fixture.call(number, || ()));
    fixture.send(&[1, 2, 3]);
    let reader = caller.join().unwrap().unwrap();
    assert_eq!(served.map(|served| next(&served)[0]), [reader; 2]);
}

#[test]
fn a_reply_that_was_read_before_the_wait_began_is_returned() {
    let fixture = Fixture::new(true);
    let mailbox = fixture.reply(1);
    let served = fixture.call(2, || ());
    fixture.send(&[1, 2]);
    let [reader, _] = next(&served);
    assert_eq!(fixture.inbox.receive(&mailbox, Duration::MAX), Ok(reader));
}

#[test]
fn nested_calls_leave_a_thread_to_read() {
    for has_watch in [true, false] {
        let fixture = Fixture::new(has_watch);
        let (sender, started) = channel();
        let calls = [1, 2, 3, 4].map(|number| {
            let mailbox = fixture.reply(10 + number);
            let inbox = fixture.inbox.clone();
            let sender = sender.clone();
            let served = fixture.call(number, move || {
                sender.send(number).unwrap();
                inbox.receive(&mailbox, TIMEOUT).unwrap();
            });
            fixture.send(&[number]);
            assert_eq!(next(&started), number);
            (number, served)
        });
        for (number, served) in calls.iter().rev() {
            fixture.send(&[10 + number]);
            next(served);
        }
    }
}

#[test]
fn messages_are_still_read_after_a_timeout_or_a_panic() {
    let fixture = Fixture::new(true);
    let mailbox = fixture.reply(1);
    let timed_out = fixture.inbox.receive(&mailbox, Duration::from_millis(1));
    assert_eq!(timed_out, Err(RecvTimeoutError::Timeout));
    for number in [2, 3, 4] {
        let served = fixture.call(number, || panic!("as asked"));
        fixture.send(&[number]);
        assert_eq!(served.recv_timeout(TIMEOUT), Err(RecvTimeoutError::Disconnected));
    }
    fixture.send(&[1]);
    assert_ne!(next(&mailbox), thread::current().id());
}

#[test]
fn a_closed_stream_ends_the_wait_of_the_reader_and_of_everyone_else() {
    let fixture = Fixture::new(true);
    let caller = fixture.caller(1);
    let mailbox = fixture.reply(2);
    fixture.pipe.change(|state| state.is_closed = true);
    assert_eq!(fixture.inbox.receive(&mailbox, TIMEOUT), Err(RecvTimeoutError::Disconnected));
    assert_eq!(caller.join().unwrap(), Err(RecvTimeoutError::Disconnected));
}
