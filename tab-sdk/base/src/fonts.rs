//! The SDK's bundled fonts, which let a separately built plugin draw text as the shell does.

use crate::companions::{egui_system_font_provider::SystemFontProvider, epaint_default_fonts};
use egui::{
    FontData, FontDefinitions, FontFamily, FontTweak,
    epaint::text::{
        FallbackRequest, FontInsert, FontPriority, FontProvider as _, InsertFontFamily,
        VariationCoords,
    },
};
use std::sync::{Arc, LazyLock};

/// Icons have their own font family, because Inter uses the same private-use code points.
pub(crate) static ICONS: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("icons".into()));
pub(crate) static BOLD: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("bold".into()));

/// Listing the system's fonts is slow, so it is put off until a character is missing from Inter.
static SYSTEM: LazyLock<SystemFontProvider> = LazyLock::new(SystemFontProvider::new);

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
    let data = FontData::from_static(epaint_default_fonts::NOTO_EMOJI_REGULAR).tweak(smaller);
    let family =
        InsertFontFamily { family: request.family.clone(), priority: FontPriority::Lowest };
    Some(FontInsert::new("Noto Emoji", data, vec![family]))
}

pub(crate) fn set_bundled_fonts(context: &egui::Context) {
    let mut fonts = FontDefinitions::default();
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
    let icons = FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES).tweak(lowered);
    [(BOLD.clone(), "Inter SemiBold", inter(620.0)), (ICONS.clone(), "Lucide", icons)]
}

fn inter(weight: f32) -> FontData {
    let coords = VariationCoords::new([(b"wght", weight)]);
    let tweak = FontTweak { coords, ..Default::default() };
    FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak)
}

#[cfg(test)]
mod tests {
    use super::*;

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
