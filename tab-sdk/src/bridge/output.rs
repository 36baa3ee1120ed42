//! Cursor, clipboard, links and IME.

use super::{Names, nodes, rect_from_wire, rect_to_wire};
use egui::{CursorIcon as Cursor, IMEPurpose, OutputCommand, output::IMEOutput};
use tab_protocol::frame::{Command, Frame, Ime};

/// The names are those of CSS.
const CURSORS: Names<Cursor> = Names(&[
    (Cursor::Default, "default"),
    (Cursor::None, "none"),
    (Cursor::ContextMenu, "context-menu"),
    (Cursor::Help, "help"),
    (Cursor::PointingHand, "pointer"),
    (Cursor::Progress, "progress"),
    (Cursor::Wait, "wait"),
    (Cursor::Cell, "cell"),
    (Cursor::Crosshair, "crosshair"),
    (Cursor::Text, "text"),
    (Cursor::VerticalText, "vertical-text"),
    (Cursor::Alias, "alias"),
    (Cursor::Copy, "copy"),
    (Cursor::Move, "move"),
    (Cursor::NoDrop, "no-drop"),
    (Cursor::NotAllowed, "not-allowed"),
    (Cursor::Grab, "grab"),
    (Cursor::Grabbing, "grabbing"),
    (Cursor::AllScroll, "all-scroll"),
    (Cursor::ResizeHorizontal, "ew-resize"),
    (Cursor::ResizeNeSw, "nesw-resize"),
    (Cursor::ResizeNwSe, "nwse-resize"),
    (Cursor::ResizeVertical, "ns-resize"),
    (Cursor::ResizeEast, "e-resize"),
    (Cursor::ResizeSouthEast, "se-resize"),
    (Cursor::ResizeSouth, "s-resize"),
    (Cursor::ResizeSouthWest, "sw-resize"),
    (Cursor::ResizeWest, "w-resize"),
    (Cursor::ResizeNorthWest, "nw-resize"),
    (Cursor::ResizeNorth, "n-resize"),
    (Cursor::ResizeNorthEast, "ne-resize"),
    (Cursor::ResizeColumn, "col-resize"),
    (Cursor::ResizeRow, "row-resize"),
    (Cursor::ZoomIn, "zoom-in"),
    (Cursor::ZoomOut, "zoom-out"),
]);

pub fn platform_output_to_wire(output: egui::PlatformOutput) -> Frame {
    let command = |command| match command {
        OutputCommand::CopyText(text) => Some(Command::Copy { text }),
        OutputCommand::TextSelectionSettled(text) => Some(Command::CopyPrimary { text }),
        OutputCommand::OpenUrl(link) => Some(Command::OpenUrl { url: link.url }),
        OutputCommand::CopyImage(_) => {
            eprintln!("a tab cannot copy an image to the clipboard");
            None
        }
    };
    Frame {
        cursor: (output.cursor_icon != Cursor::Default).then(|| CURSORS.name(output.cursor_icon)),
        ime: output.ime.map(|ime| Ime {
            rect: rect_to_wire(ime.rect),
            cursor: rect_to_wire(ime.cursor_rect),
            password: ime.purpose == IMEPurpose::Password,
            interrupt: ime.should_interrupt_composition,
        }),
        commands: output.commands.into_iter().filter_map(command).collect(),
        accessibility: output.accesskit_update.and_then(nodes::tree_to_wire),
        ..Frame::default()
    }
}

pub fn cursor_from_wire(name: &str) -> Cursor {
    CURSORS.value(name).unwrap_or_default()
}

pub fn ime_from_wire(ime: &Ime, origin: egui::Pos2) -> IMEOutput {
    IMEOutput {
        purpose: if ime.password { IMEPurpose::Password } else { IMEPurpose::Normal },
        rect: rect_from_wire(ime.rect, origin),
        cursor_rect: rect_from_wire(ime.cursor, origin),
        should_interrupt_composition: ime.interrupt,
    }
}
