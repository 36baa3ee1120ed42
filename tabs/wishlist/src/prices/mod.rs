//! Keeps prices, store pages and a followed Steam wishlist up to date, and raises alerts.
//!
//! [`Checker`] works in steps. In each step, a `SourceChecker` for each price source and one
//! `PageChecker` send their next request, unless their `RetrySchedule` says to wait. The window
//! runs the steps on the [`PriceWorker`] thread, and the command line runs them directly.

mod alerts;
mod checker;
mod deal_review;
mod failure;
mod page_checker;
mod quotes;
mod retry_schedule;
mod source;
mod source_checker;
mod step;
#[cfg(test)]
mod tests;
mod worker;

pub use alerts::{Alert, AlertReason};
pub use checker::Checker;
pub use failure::{Failure, failure_messages};
pub use source::{DescribedSource, ImportedSource};
pub use step::CheckStatus;
pub use worker::{PriceWorker, WorkerMessage};
