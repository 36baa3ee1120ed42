//! The SDK's fonts, which let a separately built plugin draw text as the shell does.
//!
//! A plugin uses the shell's copy of a font if there is one, because all helpers share its memory.
//! Otherwise it uses the copy in its own library.

use crate::{Error, Result, companions::egui_system_font_provider::SystemFontProvider};
use egui::{
    FontData, FontDefinitions, FontFamily, FontTweak,
    epaint::text::{
        FallbackRequest, FontInsert, FontPriority, FontProvider as _, InsertFontFamily,
        VariationCoords,
    },
};
use std::{
    ffi::CStr,
    sync::{Arc, LazyLock},
};
use tab_core::runtime::shell_font;
use tab_fonts::Font;

const EMBEDS_FONTS: bool = cfg!(feature = "_fonts");

const INTER: FontSource = FontSource::embedded(&tab_fonts::INTER);
const LUCIDE: FontSource = FontSource::embedded(&tab_fonts::LUCIDE);
const NOTO_EMOJI: FontSource = FontSource::embedded(&tab_fonts::NOTO_EMOJI);
// In a library that has fonts, egui embeds these three itself.
const HACK: FontSource = FontSource::shell_only(&tab_fonts::HACK);
const UBUNTU: FontSource = FontSource::shell_only(&tab_fonts::UBUNTU);
const EGUI_ICONS: FontSource = FontSource::shell_only(&tab_fonts::EGUI_ICONS);

/// Icons have their own font family, because Inter uses the same private-use code points.
pub(crate) static ICONS: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("icons".into()));
pub(crate) static BOLD: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("bold".into()));

/// Listing the system's fonts is slow, so it is put off until a character is missing from Inter.
static SYSTEM: LazyLock<SystemFontProvider> = LazyLock::new(SystemFontProvider::new);

/// Where to get a font. It is worked out while compiling, so the linker drops the file unless
/// `embedded` refers to it.
struct FontSource {
    name: &'static CStr,
    length: usize,
    embedded: Option<&'static Font>,
}

impl FontSource {
    const fn shell_only(font: &Font) -> Self {
        Self { name: font.name, length: font.bytes.len(), embedded: None }
    }

    /// A font that the library contains, unless it is built with none.
    const fn embedded(font: &'static Font) -> Self {
        Self { embedded: if EMBEDS_FONTS { Some(font) } else { None }, ..Self::shell_only(font) }
    }

    fn bytes(&self) -> Result<&'static [u8]> {
        let bytes = shell_font(self.name, self.length).or(self.embedded.map(|font| font.bytes));
        bytes.ok_or_else(|| {
            Error::new(format!(
                "this build of the plugin has no fonts, and the app lacks the version of {} that it \
                 needs; use the build that came with this app",
                self.name.to_string_lossy()
            ))
        })
    }

    fn load(&self) -> FontData {
        FontData::from_static(self.bytes().expect("no tab is created while a font is missing"))
    }
}

/// Fails if the library was built with no fonts, and the shell does not have them all.
pub(crate) fn check_available() -> Result<()> {
    if !EMBEDS_FONTS {
        for source in [INTER, LUCIDE, NOTO_EMOJI, HACK, UBUNTU, EGUI_ICONS] {
            source.bytes()?;
        }
    }
    Ok(())
}

/// Gives `context` the bundled fonts, with the system's as a fallback.
pub fn install(context: &egui::Context) {
    set_bundled_fonts(context);
    context.add_font_provider(Arc::new(|request: &FallbackRequest<'_>| {
        SYSTEM.font_for(request).or_else(|| fallback_emoji_font(request))
    }));
}

/// The fallback for systems with no emoji font. The bundled font has the older emoji, as outlines.
fn fallback_emoji_font(request: &FallbackRequest<'_>) -> Option<FontInsert> {
    let is_symbol = |c| matches!(c, '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}');
    if !request.cluster.starts_with(is_symbol) {
        return None;
    }
    let smaller = FontTweak { scale: 0.81, ..Default::default() };
    let data = NOTO_EMOJI.load().tweak(smaller);
    let family =
        InsertFontFamily { family: request.family.clone(), priority: FontPriority::Lowest };
    Some(FontInsert::new("Noto Emoji", data, vec![family]))
}

pub(crate) fn set_bundled_fonts(context: &egui::Context) {
    let mut fonts = if EMBEDS_FONTS {
        FontDefinitions::default()
    } else {
        egui_fonts([HACK.load(), UBUNTU.load(), EGUI_ICONS.load()])
    };
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let mut add = |family: &FontFamily, name: &str, data: FontData| {
        fonts.font_data.insert(name.into(), Arc::new(data));
        fonts.families.insert(family.clone(), [&[name.into()], &fallbacks[..]].concat());
    };
    add(&FontFamily::Proportional, "Inter Medium", inter(500.0));
    for (family, name, data) in named_families() {
        add(&family, name, data);
    }
    context.set_fonts(fonts);
}

/// What `FontDefinitions::default` returns when egui is built with its fonts.
fn egui_fonts([hack, ubuntu, icons]: [FontData; 3]) -> FontDefinitions {
    let icons = icons.tweak(FontTweak { scale: 0.9, ..Default::default() });
    let mut fonts = FontDefinitions::empty();
    let mut names = Vec::new();
    for (name, data) in [("Hack", hack), ("Ubuntu-Light", ubuntu), ("egui-icons", icons)] {
        fonts.font_data.insert(name.into(), Arc::new(data));
        names.push(name.to_owned());
    }
    fonts.families.insert(FontFamily::Proportional, names[1..].to_vec());
    fonts.families.insert(FontFamily::Monospace, names);
    fonts
}

/// Adds the families for titles and icons to another app's `context`, and changes none of its own.
pub fn add_named_families(context: &egui::Context) {
    for (family, name, data) in named_families() {
        let family = InsertFontFamily { family, priority: FontPriority::Lowest };
        context.add_font(FontInsert::new(name, data, vec![family]));
    }
}

fn named_families() -> [(FontFamily, &'static str, FontData); 2] {
    // Lucide's glyphs sit a little above the middle of Inter's letters.
    let lowered = FontTweak { y_offset_factor: 0.05, ..Default::default() };
    let icons = LUCIDE.load().tweak(lowered);
    [(BOLD.clone(), "Inter SemiBold", inter(620.0)), (ICONS.clone(), "Lucide", icons)]
}

fn inter(weight: f32) -> FontData {
    let coords = VariationCoords::new([(b"wght", weight)]);
    let tweak = FontTweak { coords, ..Default::default() };
    INTER.load().tweak(tweak)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_with_no_fonts_sets_up_the_same_fonts_as_egui() {
        let files = [&tab_fonts::HACK, &tab_fonts::UBUNTU, &tab_fonts::EGUI_ICONS];
        let fonts = egui_fonts(files.map(|font| FontData::from_static(font.bytes)));
        assert!(fonts == FontDefinitions::default());
    }

    #[test]
    fn with_no_fonts_from_the_shell_only_an_embedded_font_is_found() {
        assert!(INTER.bytes().unwrap() == tab_fonts::INTER.bytes);
        let error = FontSource::shell_only(&tab_fonts::INTER).bytes().err().unwrap().to_string();
        assert!(error.contains("has no fonts") && error.contains("Inter"), "{error}");
    }

    #[test]
    fn emoji_are_drawn_with_no_font_from_the_system() {
        let context = egui::Context::default();
        set_bundled_fonts(&context);
        context.add_font_provider(Arc::new(fallback_emoji_font));
        let check = |ui: &mut egui::Ui| {
            let font = egui::FontId::proportional(12.0);
            assert!(ui.fonts_mut(|fonts| "🎮😀⭐".chars().all(|c| fonts.has_glyph(&font, c))));
        };
        context.run_ui(Default::default(), check).drop_without_applying_deltas();
    }
}
