//! The fonts that Tabshell and its plugins draw with.
//!
//! A helper is the app's own executable, so the fonts in that file are mapped into every plugin's
//! process, read-only and shared. The host offers them to plugins through [`find`]. This crate is
//! internal.

use std::ffi::CStr;

/// A font file, and its name in the protocol.
pub struct Font {
    /// The name by which a plugin asks the shell for it.
    pub name: &'static CStr,
    /// The contents of the file.
    pub bytes: &'static [u8],
}

/// Body text and titles.
pub static INTER: Font = Font { name: c"Inter", bytes: damascene_fonts_inter::INTER_VARIABLE };
/// Icons.
pub static LUCIDE: Font = Font { name: c"Lucide", bytes: lucide_icons::LUCIDE_FONT_BYTES };
/// The older emoji as outlines, for systems with no emoji font.
pub static NOTO_EMOJI: Font =
    Font { name: c"Noto Emoji", bytes: epaint_default_fonts::NOTO_EMOJI_REGULAR };
/// egui's monospace font.
pub static HACK: Font = Font { name: c"Hack", bytes: epaint_default_fonts::HACK_REGULAR };
/// egui's proportional font.
pub static UBUNTU: Font = Font { name: c"Ubuntu-Light", bytes: epaint_default_fonts::UBUNTU_LIGHT };
/// The few icons of `egui::special_emojis`.
pub static EGUI_ICONS: Font = Font { name: c"egui-icons", bytes: epaint_default_fonts::EGUI_ICONS };

/// The font with this name and this length in bytes.
///
/// The length tells the versions of a font apart. That matters because Lucide has moved icons to
/// other code points between its versions.
pub fn find(name: &CStr, length: usize) -> Option<&'static [u8]> {
    let mut fonts = [&INTER, &LUCIDE, &NOTO_EMOJI, &HACK, &UBUNTU, &EGUI_ICONS].into_iter();
    fonts.find(|font| font.name == name && font.bytes.len() == length).map(|font| font.bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_version_of_a_font_is_found() {
        let length = LUCIDE.bytes.len();
        assert!(find(c"Lucide", length) == Some(LUCIDE.bytes));
        assert!(find(c"Lucide", length + 4).is_none());
        assert!(find(c"Inter", length).is_none());
    }
}
