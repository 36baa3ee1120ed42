//! Which items the tab shows, and in which order.

use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::sync::Arc;
use tab_kit::text;

use crate::database::Snapshot;
use crate::model::Item;
use crate::ownership::Ownership;

/// The column that the table is sorted by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum SortKey {
    /// The user's own order.
    #[default]
    Manual,
    Title,
    Priority,
    Target,
    Price,
    Release,
    Added,
}

/// The subset of the wishlist that the table shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Filter {
    #[default]
    All,
    Deals,
    Owned,
}

/// The table's search text, filter and sort order. It is saved as part of the tab's state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Query {
    pub search: String,
    pub filter: Filter,
    pub sort: SortKey,
    pub descending: bool,
}

impl Query {
    /// Whether the rows are in the user's own order. Only then can they be reordered.
    pub fn is_manual(&self) -> bool {
        self.sort == SortKey::Manual && !self.descending
    }

    /// Returns the matching items, sorted.
    pub fn apply(&self, snapshot: &Snapshot, ownership: &Ownership) -> Vec<Arc<Item>> {
        let rule = snapshot.settings.deal_rule(jiff::Timestamp::now());
        let search = text::Query::new(&self.search);
        let candidates = snapshot
            .items
            .iter()
            .filter(|item| match self.filter {
                Filter::All => true,
                Filter::Deals => ownership.deal(item, rule).is_some(),
                Filter::Owned => ownership.find(item).is_some(),
            })
            .map(|item| (item, &item.search_key));
        let mut rows: Vec<_> = search.search(candidates).into_iter().cloned().collect();
        rows.sort_by(|a, b| self.compare(a, b).then(a.position.cmp(&b.position)));
        rows
    }

    /// Amounts are grouped by currency, because different currencies cannot be compared.
    fn compare(&self, a: &Item, b: &Item) -> Ordering {
        match self.sort {
            SortKey::Manual => self.compare_by(a, b, |item| Some(item.position)),
            SortKey::Title => {
                self.compare_by(a, b, |item| Some(&item.title_key).filter(|key| !key.is_empty()))
            }
            SortKey::Priority => self.compare_by(a, b, |item| Some(item.wish.priority)),
            SortKey::Release => self.compare_by(a, b, |item| item.release()?.date),
            SortKey::Added => self.compare_by(a, b, |item| Some(item.wish.added)),
            SortKey::Target => self.compare_by(a, b, |item| {
                Some((item.wish.currency.map(|it| it.code()), item.wish.target?))
            }),
            SortKey::Price => self.compare_by(a, b, |item| {
                let price = item.best_offer()?.price;
                Some((price.currency.code(), price.amount))
            }),
        }
    }

    /// Items without a value come last in both directions.
    fn compare_by<'a, K: Ord>(
        &self,
        a: &'a Item,
        b: &'a Item,
        key: fn(&'a Item) -> Option<K>,
    ) -> Ordering {
        match (key(a), key(b)) {
            (Some(a), Some(b)) if self.descending => b.cmp(&a),
            (Some(a), Some(b)) => a.cmp(&b),
            (a, b) => a.is_none().cmp(&b.is_none()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::TempWishlist;
    use crate::model::Wish;

    fn shown(query: Query) -> Vec<String> {
        let wishlist = TempWishlist::new();
        for (title, target, tag) in
            [("Ōkami", Some(10), ""), ("Hades", None, "Rogue-like"), ("Tunic", Some(9), "")]
        {
            wishlist.add(Wish {
                target: target.map(Into::into),
                tags: vec![tag.to_owned()],
                ..Wish::titled(title)
            });
        }
        let rows = query.apply(&wishlist.database.snapshot(), &Ownership::default());
        rows.iter().map(|item| item.wish.title.clone()).collect()
    }

    #[test]
    fn search_ignores_case_and_accents_and_reaches_tags() {
        let search = |text: &str| shown(Query { search: text.to_owned(), ..Query::default() });
        assert_eq!(search("OKA"), ["Ōkami"]);
        assert_eq!(search("rogue had"), ["Hades"]);
        assert_eq!(search("ŌKÅMı"), ["Ōkami"]);
        assert_eq!(search("tunci"), ["Tunic"]);
        assert_eq!(search("had 2"), [""; 0]);
        assert!(search("%").is_empty());
    }

    #[test]
    fn targets_sort_as_numbers_with_the_missing_last() {
        let sorted =
            |descending| shown(Query { sort: SortKey::Target, descending, ..Query::default() });
        assert_eq!(sorted(false), ["Tunic", "Ōkami", "Hades"]);
        assert_eq!(sorted(true), ["Ōkami", "Tunic", "Hades"]);
    }
}
