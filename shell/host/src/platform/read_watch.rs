//! Lets several threads of a helper wait for its channel, and wakes only one of them. Linux only.

#[cfg(target_os = "linux")]
pub use linux::ReadWatch;
#[cfg(not(target_os = "linux"))]
pub use unsupported::ReadWatch;

#[cfg(target_os = "linux")]
mod linux {
    use rustix::{
        event::{
            PollFd, PollFlags,
            epoll::{self, CreateFlags, EventData, EventFlags},
            poll,
        },
        io::retry_on_intr,
    };
    use std::{fs::File, mem::MaybeUninit, os::fd::OwnedFd, time::Duration};

    /// Implements `tab_protocol::entry::Watch`, which describes the methods.
    pub struct ReadWatch {
        input: &'static File,
        epoll: OwnedFd,
    }

    impl ReadWatch {
        pub fn new(input: &'static File) -> Option<Self> {
            let epoll = epoll::create(CreateFlags::CLOEXEC).ok()?;
            epoll::add(&epoll, input, EventData::new_u64(0), EventFlags::ONESHOT).ok()?;
            Some(Self { input, epoll })
        }

        pub fn wait_readable(&self, timeout: Duration) -> bool {
            let timeout = timeout.try_into().ok();
            poll(&mut [PollFd::new(self.input, PollFlags::IN)], timeout.as_ref()) == Ok(1)
        }

        pub fn set_armed(&self, is_armed: bool) {
            let mut flags = EventFlags::ONESHOT;
            flags.set(EventFlags::IN, is_armed);
            // This fails only if the plugin has closed one of the two descriptors.
            let _ = epoll::modify(&self.epoll, self.input, EventData::new_u64(0), flags);
        }

        pub fn wait_armed(&self) -> bool {
            let mut events = [MaybeUninit::uninit()];
            retry_on_intr(|| epoll::wait(&self.epoll, &mut events, None).map(drop)).is_ok()
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod unsupported {
    use std::{fs::File, time::Duration};

    /// This system has no watch, so the type has no values.
    pub enum ReadWatch {}

    impl ReadWatch {
        pub fn new(_input: &'static File) -> Option<Self> {
            None
        }

        pub fn wait_readable(&self, _timeout: Duration) -> bool {
            match *self {}
        }

        pub fn set_armed(&self, _is_armed: bool) {
            match *self {}
        }

        pub fn wait_armed(&self) -> bool {
            match *self {}
        }
    }
}
