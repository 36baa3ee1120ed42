//! Converts egui's platform output: the cursor, the clipboard, links and the input method (IME).

use crate::{
    geometry::{rect_from_wire, rect_to_wire},
    images::image_to_wire,
    logging,
    names::Names,
    nodes,
};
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

/// Returns a frame that holds only the platform output. The caller fills in the other fields.
pub fn platform_output_to_wire(output: egui::PlatformOutput) -> Frame {
    let egui::PlatformOutput {
        commands,
        cursor_icon,
        cursor_image,
        ime,
        accesskit_update,
        #[cfg(feature = "egui-0-38")]
        embedded_views,
        // The first two of these are for browsers, and the last two are for egui itself.
        events: _,
        mutable_text_under_cursor: _,
        num_completed_passes: _,
        request_discard_reasons: _,
    } = output;
    if cursor_image.is_some() {
        logging::warn_unsupported("PlatformOutput::cursor_image");
    }
    #[cfg(feature = "egui-0-38")]
    if !embedded_views.is_empty() {
        logging::warn_unsupported("PlatformOutput::embedded_views");
    }
    Frame {
        cursor: cursor_to_wire(cursor_icon),
        ime: ime.map(ime_to_wire),
        commands: commands.into_iter().filter_map(command_to_wire).collect(),
        accessibility: accesskit_update.and_then(nodes::tree_to_wire),
        ..Frame::default()
    }
}

fn command_to_wire(command: OutputCommand) -> Option<Command> {
    Some(match command {
        OutputCommand::CopyText(text) => Command::Copy { text },
        OutputCommand::TextSelectionSettled(text) => Command::CopyPrimary { text },
        OutputCommand::OpenUrl(egui::OpenUrl { url, new_tab: _ }) => Command::OpenUrl { url },
        OutputCommand::CopyImage(image) => {
            let Some(image) = image_to_wire(&image) else {
                logging::warn_unsupported("copying an image of more than 16 megapixels");
                return None;
            };
            Command::CopyImage { image }
        }
    })
}

pub(super) fn cursor_to_wire(cursor: Cursor) -> Option<String> {
    if cursor == Cursor::Default { None } else { Some(CURSORS.name(cursor)) }
}

pub(super) fn ime_to_wire(ime: IMEOutput) -> Ime {
    let IMEOutput { purpose, rect, cursor_rect, should_interrupt_composition: interrupt } = ime;
    let (password, terminal) = match purpose {
        IMEPurpose::Normal => (false, false),
        IMEPurpose::Password => (true, false),
        IMEPurpose::Terminal => (false, true),
    };
    Ime {
        rect: rect_to_wire(rect),
        cursor: rect_to_wire(cursor_rect),
        password,
        interrupt,
        terminal,
    }
}

/// The cursor with this CSS name, or the default cursor if the name is unknown.
pub fn cursor_from_wire(name: &str) -> Cursor {
    CURSORS.value(name).unwrap_or_default()
}

/// Converts the IME state of a tab whose top left corner is at `origin`.
pub fn ime_from_wire(ime: &Ime, origin: egui::Pos2) -> IMEOutput {
    IMEOutput {
        purpose: match (ime.password, ime.terminal) {
            (true, _) => IMEPurpose::Password,
            (_, true) => IMEPurpose::Terminal,
            _ => IMEPurpose::Normal,
        },
        rect: rect_from_wire(ime.rect, origin),
        cursor_rect: rect_from_wire(ime.cursor, origin),
        should_interrupt_composition: ime.interrupt,
    }
}
