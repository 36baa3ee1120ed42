//! Types that messages in both directions use. `input` and `message` re-export them.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// A part's `#[state]` fields, by name.
pub type StateValues = Map<String, Value>;

/// The direction in which the Tab key moves the keyboard focus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    Next,
    Previous,
}
