//! A game's price history as a small step plot.

use jiff::{Timestamp, tz::TimeZone};
use rust_decimal::{Decimal, prelude::ToPrimitive as _};
use tab_sdk::egui::{
    Align2, FontId, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, remap, vec2,
};
use tab_sdk::theme::{Colors, RADIUS};

use crate::database::PricePoint;
use crate::model::{Currency, Money};

/// The data for one plot.
pub struct PricePlot<'a> {
    /// Oldest first.
    pub points: &'a [PricePoint],
    /// When the latest price was last confirmed.
    pub until: Timestamp,
    pub currency: Currency,
    /// The target price, if it is in the plot's currency.
    pub target: Option<Decimal>,
}

impl PricePlot<'_> {
    pub fn show(&self, ui: &mut Ui) {
        let amounts = || self.points.iter().map(|point| point.amount);
        let (Some(lowest), Some(highest)) = (amounts().min(), amounts().max()) else {
            return;
        };
        let colors = Colors::of(ui);
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), 116.0), Sense::hover());
        let range = match (self.money(lowest), self.money(highest)) {
            (lowest, highest) if lowest == highest => "No change of price seen yet".to_owned(),
            (lowest, highest) => format!("Lowest {lowest} · highest {highest}"),
        };
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Price history"));
        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, RADIUS, colors.surface_sunken);

        let area = Rect::from_min_max(rect.min + vec2(10.0, 20.0), rect.max - vec2(10.0, 30.0));
        let target = self.target.unwrap_or(lowest);
        let y = |amount| height_in(area, amount, lowest.min(target), highest.max(target));
        let line = self.steps(area, y);
        let label = |at, anchor, text: &str, color| {
            painter.text(at, anchor, text, FontId::proportional(11.0), color);
        };
        if let Some(y) = self.target.map(y) {
            let ends = [pos2(area.left(), y), pos2(area.right(), y)];
            painter.extend(Shape::dashed_line(&ends, Stroke::new(1.0, colors.success), 3.0, 3.0));
            label(ends[0] - vec2(0.0, 2.0), Align2::LEFT_BOTTOM, "Target", colors.success);
        }
        painter.line(line.clone(), Stroke::new(1.5, colors.accent));
        painter.circle_filled(line[line.len() - 1], 3.0, colors.accent);
        let foot = rect.shrink2(vec2(10.0, 5.0));
        label(
            foot.left_bottom(),
            Align2::LEFT_BOTTOM,
            &day(self.points[0].seen),
            colors.text_subdued,
        );
        label(foot.right_bottom(), Align2::RIGHT_BOTTOM, &day(self.until), colors.text_subdued);

        if let Some(pointer) = response.hover_pos() {
            let index = line.chunks(2).rposition(|step| step[0].x <= pointer.x).unwrap_or(0);
            let point = self.points[index];
            painter.circle_filled(line[2 * index], 3.0, colors.text_strong);
            let text = format!("{} from {}", self.money(point.amount), day(point.seen));
            response.on_hover_text_at_pointer(text);
        }
        ui.weak(range);
    }

    /// The line's points: two for each price, which holds until the next price.
    fn steps(&self, area: Rect, y: impl Fn(Decimal) -> f32) -> Vec<Pos2> {
        let start = self.points[0].seen.as_second();
        let length = (self.until.as_second() - start).max(1) as f32;
        let x = |time: Timestamp| {
            area.left() + area.width() * (time.as_second() - start) as f32 / length
        };
        let ends = self.points.iter().skip(1).map(|next| x(next.seen));
        let steps = self.points.iter().zip(ends.chain([area.right()]));
        steps
            .flat_map(|(point, end)| {
                [pos2(x(point.seen), y(point.amount)), pos2(end, y(point.amount))]
            })
            .collect()
    }

    fn money(&self, amount: Decimal) -> Money {
        let currency = self.currency;
        Money { amount, currency }
    }
}

fn height_in(area: Rect, amount: Decimal, low: Decimal, high: Decimal) -> f32 {
    let [amount, low, high] = [amount, low, high].map(|it| it.to_f32().unwrap_or(0.0));
    if low == high {
        return area.center().y;
    }
    remap(amount, low..=high, area.bottom()..=area.top())
}

fn day(time: Timestamp) -> String {
    TimeZone::system().to_datetime(time).date().to_string()
}
