//! Holds this version to what each release wrote: stored files keep opening, and plugins and
//! scripts keep working. `tests/released/README.md` describes the recordings.
//!
//! `recording` finds a release's files, and `compare` checks that new JSON keeps all of the old.
//! `conversations` replays the protocol for every release, and each release has a module for the rest.

mod commit_4341395;
mod commit_957a8b8;
mod compare;
mod conversations;
mod recording;
