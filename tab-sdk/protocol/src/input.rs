//! The input that the shell sends for one frame. Positions are in points from the tab's top left
//! corner.

pub use crate::shared_types::Direction;
use crate::{
    frame::{Image, Rect, TextSelection},
    serde_helpers::is_default,
    shared_types::StateValues,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// `[x, y]`.
pub type Point = [f32; 2];

/// Everything that a tab needs to draw one frame.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Input {
    pub size: Point,
    pub pixels_per_point: f32,
    /// Seconds since an arbitrary start.
    pub time: f64,
    pub max_texture_side: usize,
    #[serde(skip_serializing_if = "is_default")]
    pub focused: bool,
    /// Whether the frame should carry accessibility nodes.
    #[serde(skip_serializing_if = "is_default")]
    pub accessibility: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<InputEvent>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hovered_files: Vec<String>,
    /// Sent with the first frame and after each change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theme: Option<Theme>,
    /// Sent with the first frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<StateValues>,
    /// The last `memory` that a frame of this tab carried. Sent with the first frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub memory: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub window: Window,
    /// Whether the shell accepts a frame with `same_meshes`.
    #[serde(skip_serializing_if = "is_default")]
    pub takes_repeats: bool,
    /// Whether the shell accepts a frame with `lent`.
    #[serde(skip_serializing_if = "is_default")]
    pub takes_lent: bool,
    /// Whether the shell may still be reading the tab's previous frame.
    #[serde(skip_serializing_if = "is_default")]
    pub is_ahead: bool,
}

/// Information about the window and the desktop. Rectangles are in the monitor's points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Window {
    /// The desktop's preference, which the user's choice of theme may overrule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub system_dark: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monitor_size: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tab_rect: Option<Rect>,
    #[serde(skip_serializing_if = "is_default")]
    pub maximized: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub fullscreen: bool,
}

/// The shell's colour theme.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Theme {
    pub dark: bool,
    /// `#rrggbb` or `#rrggbbaa`, by token name.
    pub colors: BTreeMap<String, String>,
}

/// The modifier keys that are held down. `command` is Ctrl, or Cmd on macOS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Modifiers {
    #[serde(skip_serializing_if = "is_default")]
    pub alt: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub ctrl: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub shift: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub mac_cmd: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub command: bool,
}

/// One input event. Values from sets that may grow, such as keys and buttons, are strings, and a
/// plugin skips those that it does not know.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum InputEvent {
    PointerMoved {
        pos: Point,
    },
    PointerButton {
        pos: Point,
        button: String,
        pressed: bool,
        modifiers: Modifiers,
    },
    PointerGone,
    MouseMoved {
        delta: Point,
    },
    Wheel {
        unit: String,
        delta: Point,
        phase: String,
        source: String,
        modifiers: Modifiers,
    },
    Zoom {
        factor: f32,
    },
    Rotate {
        radians: f32,
    },
    Touch {
        id: u64,
        phase: String,
        pos: Point,
        force: Option<f32>,
        #[serde(default, skip_serializing_if = "is_default")]
        device: u64,
    },
    Key {
        key: String,
        physical_key: Option<String>,
        pressed: bool,
        modifiers: Modifiers,
    },
    Modifiers {
        modifiers: Modifiers,
    },
    Text {
        text: String,
    },
    Copy,
    Cut,
    Paste {
        text: String,
    },
    PasteImage {
        image: Image,
    },
    Screenshot {
        image: Image,
    },
    PastePrimary {
        pos: Point,
        text: String,
    },
    ImePreedit {
        text: String,
        active: Option<[usize; 2]>,
    },
    ImeCommit {
        text: String,
    },
    ImeDelete {
        before: usize,
        after: usize,
    },
    FileDropped {
        path: String,
    },
    FocusEntered {
        direction: Direction,
    },
    FocusLost,
    Navigate {
        location: String,
    },
    Action {
        node: u64,
        action: String,
        data: Option<ActionData>,
    },
    #[serde(other)]
    Unknown,
}

/// The argument of a screen reader's action.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ActionData {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selection: Option<TextSelection>,
    /// Any other data, as AccessKit writes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other: Option<serde_json::Value>,
}
