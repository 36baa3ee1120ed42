//! The import dialog's controls for resolving ambiguities and assigning columns.

use clap::ValueEnum as _;
use encoding_rs::*;
use std::collections::BTreeSet;
use tab_sdk::egui::{CollapsingHeader, ComboBox, Label, RichText, Ui};
use tab_sdk::prelude::*;

use super::controls::text_field;
use crate::import::{
    Ambiguity, Column, ColumnMapping, DateOrder, DecimalMark, Document, Field, FormatOverrides,
    ValueOptions,
};
use crate::model::money::parse_currency;

const CODE_PAGES: [(&Encoding, &str); 15] = [
    (WINDOWS_1252, "Western"),
    (MACINTOSH, "Western, old Mac"),
    (WINDOWS_1250, "Central European"),
    (ISO_8859_2, "Central European"),
    (WINDOWS_1257, "Baltic"),
    (WINDOWS_1251, "Cyrillic"),
    (WINDOWS_1253, "Greek"),
    (WINDOWS_1254, "Turkish"),
    (WINDOWS_1255, "Hebrew"),
    (WINDOWS_1256, "Arabic"),
    (WINDOWS_874, "Thai"),
    (SHIFT_JIS, "Japanese"),
    (GBK, "Simplified Chinese"),
    (BIG5, "Traditional Chinese"),
    (EUC_KR, "Korean"),
];
const COLUMNS_SHOWN: usize = 60;

/// The user's choices on how to read the imported file.
#[derive(Default)]
pub struct ImportOptionsForm {
    pub options: ValueOptions,
    pub overrides: FormatOverrides,
    /// The ambiguities that have a control. A control stays after it is used, so that the choice
    /// can be changed.
    pub ambiguities: BTreeSet<Ambiguity>,
    currency: String,
}

impl ImportOptionsForm {
    /// Returns whether a choice changed.
    pub fn show(&mut self, ui: &mut Ui, document: &Document) -> bool {
        let before = (self.options, self.overrides.clone());
        for ambiguity in self.ambiguities.clone() {
            self.show_ambiguity(ui, ambiguity, document);
        }
        self.columns(ui, document);
        (self.options, &self.overrides) != (before.0, &before.1)
    }

    fn show_ambiguity(&mut self, ui: &mut Ui, ambiguity: Ambiguity, document: &Document) {
        let options = &mut self.options;
        match ambiguity {
            Ambiguity::DateOrder => widgets::property(ui, "01/02/2024 is", |ui| {
                ui.radio_value(&mut options.dates, Some(DateOrder::DayFirst), "1 February");
                ui.radio_value(&mut options.dates, Some(DateOrder::MonthFirst), "2 January");
            }),
            Ambiguity::DecimalMark => widgets::property(ui, "Decimal mark", |ui| {
                ui.radio_value(&mut options.decimal, Some(DecimalMark::Point), "Point: 1,299.50");
                ui.radio_value(&mut options.decimal, Some(DecimalMark::Comma), "Comma: 1.299,50");
            }),
            Ambiguity::Currency => widgets::property(ui, "Currency", |ui| {
                text_field(ui, "Currency", "Such as EUR", &mut self.currency, 110.0);
                options.currency = parse_currency(&self.currency, &[options.market.local]).ok();
                ui.weak("For targets that have none");
            }),
            Ambiguity::Encoding => widgets::property(ui, "Encoding", |ui| {
                let current = self.overrides.encoding.or(document.code_page);
                let combo = ComboBox::from_id_salt("encoding")
                    .selected_text(current.map_or("", Encoding::name));
                let shown = combo.width(160.0).show_ui(ui, |ui| {
                    for (encoding, region) in CODE_PAGES {
                        let label = format!("{region} ({})", encoding.name());
                        if ui.selectable_label(current == Some(encoding), label).clicked() {
                            self.overrides.encoding = Some(encoding);
                        }
                    }
                });
                shown.response.accessible_name("Encoding");
            }),
        }
    }

    fn columns(&mut self, ui: &mut Ui, document: &Document) {
        if document.columns.is_empty() {
            return;
        }
        let header =
            CollapsingHeader::new("Assign columns").default_open(document.refusal.is_some());
        header.show_unindented(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            for (index, column) in document.columns.iter().enumerate().take(COLUMNS_SHOWN) {
                let same_title = document.columns.iter().filter(|it| it.heading == column.heading);
                let is_named = !column.heading.is_empty() && same_title.count() == 1;
                let name =
                    if is_named { column.heading.clone() } else { format!("Column {}", index + 1) };
                if let Some(field) = ui.horizontal(|ui| choose_field(ui, &name, column)).inner {
                    let column = if is_named { name } else { (index + 1).to_string() };
                    self.overrides.columns.push(ColumnMapping { column, field });
                }
            }
        });
    }
}

/// Returns the user's new choice for the column, if there is one. The inner `None` means "Not
/// imported".
fn choose_field(ui: &mut Ui, name: &str, column: &Column) -> Option<Option<Field>> {
    let label = |field: Option<Field>| field.map_or("Not imported", Field::label);
    ui.scope(|ui| {
        ui.set_width(104.0);
        ui.add(Label::new(name).truncate());
    });
    let mut field = column.field;
    let combo = ComboBox::from_id_salt(name).selected_text(label(field)).width(160.0).height(400.0);
    let shown = combo.show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for choice in [None].into_iter().chain(Field::value_variants().iter().copied().map(Some)) {
            ui.selectable_value(&mut field, choice, label(choice));
        }
    });
    shown.response.accessible_name(format!("Read {name} as"));
    ui.add(Label::new(RichText::new(&column.example).weak()).truncate());
    (field != column.field).then_some(field)
}
