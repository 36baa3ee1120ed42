//! Describes columns, and fits them into a width.

use tab_sdk::egui::{Align, Rangef};

/// A flexible column is never narrower than this, even if the table then overflows.
const SMALLEST_WIDTH: f32 = 48.0;

/// A column, which `K` identifies. Its width is in points, and includes its padding.
#[derive(Clone, Copy, Debug)]
pub struct Column<K> {
    pub(super) key: K,
    pub(super) title: &'static str,
    pub(super) name: &'static str,
    pub(super) align: Align,
    width: f32,
    /// Its share of the spare width. It is zero for a fixed column.
    weight: f32,
    priority: Option<u8>,
}

impl<K: Copy + PartialEq> Column<K> {
    /// A column of constant width.
    pub const fn fixed(key: K, title: &'static str, width: f32) -> Self {
        Self { key, title, name: title, align: Align::Min, width, weight: 0.0, priority: None }
    }

    /// A column that shares the width which the fixed ones leave. Optional columns are hidden to
    /// give it `wanted_width`.
    pub const fn flexible(key: K, title: &'static str, wanted_width: f32) -> Self {
        Self::fixed(key, title, wanted_width).weight(1.0)
    }

    /// Sets a flexible column's share, relative to the others. The default is 1.
    pub const fn weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }

    /// Aligns the column to the right, as for numbers.
    pub const fn right_aligned(self) -> Self {
        Self { align: Align::Max, ..self }
    }

    /// Lets a narrow table hide the column, unless it is sorted by it. The lowest priority goes first.
    pub const fn optional(self, priority: u8) -> Self {
        Self { priority: Some(priority), ..self }
    }

    /// Names the column for tooltips and screen readers, where its title is a symbol.
    pub const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }
}

/// The columns that fit into `extent`, each with its own extent.
pub fn fit<K: Copy + PartialEq>(
    columns: &[Column<K>],
    extent: Rangef,
    sorted_by: Option<K>,
) -> Vec<(Column<K>, Rangef)> {
    let mut shown = columns.to_vec();
    while shown.iter().map(|column| column.width).sum::<f32>() > extent.span() {
        let unsorted = shown.iter().enumerate().filter(|(_, column)| Some(column.key) != sorted_by);
        let optional = unsorted.filter_map(|(index, column)| Some((column.priority?, index)));
        let Some((_, index)) = optional.min() else { break };
        shown.remove(index);
    }
    let fixed: f32 = shown.iter().filter(|it| it.weight == 0.0).map(|it| it.width).sum();
    let weights: f32 = shown.iter().map(|column| column.weight).sum();
    let mut left = extent.min;
    let place = |column: Column<K>| {
        let width = if column.weight == 0.0 {
            column.width
        } else {
            ((extent.span() - fixed) * column.weight / weights).max(SMALLEST_WIDTH)
        };
        left += width;
        (column, Rangef::new(left - width, left))
    };
    shown.into_iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_table_hides_its_least_useful_columns_but_not_the_sorted_one() {
        let columns = [
            Column::flexible('a', "", 100.0),
            Column::fixed('b', "", 50.0).optional(1),
            Column::fixed('c', "", 50.0).optional(2),
        ];
        let widths = |width, sorted_by| -> Vec<_> {
            let fitted = fit(&columns, Rangef::new(0.0, width), sorted_by);
            fitted.iter().map(|(column, extent)| (column.key, extent.span())).collect()
        };
        assert_eq!(widths(300.0, None), [('a', 200.0), ('b', 50.0), ('c', 50.0)]);
        assert_eq!(widths(160.0, None), [('a', 110.0), ('c', 50.0)]);
        assert_eq!(widths(120.0, Some('b')), [('a', 70.0), ('b', 50.0)]);
    }
}
