use tab_contracts::{Card, CardFigure, CardSource};
use tab_sdk::prelude::*;

/// Adds a card to the Home tab. A card is only data, which Home draws.
#[derive(Part)]
#[export(CardSource)]
struct Cards {
    /// Call `emit(())` on this when the card changes, and Home asks for it again.
    changed: Event<()>,
}

impl CardSource for Cards {
    fn cards(&self) -> Result<Vec<Card>> {
        // Replace this with your own figures, bars or rows.
        let figure = CardFigure { label: "Answer".into(), value: "42".into() };
        Ok(vec![Card {
            title: "{{title}}".into(),
            icon: Some("sparkles".into()),
            figures: vec![figure],
            ..Default::default()
        }])
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}

// Example permissions: {"read": ["~/Notes"], "network": true}. `{{command}} dev` names missing ones.
plugin!(name = "{{title}}", permissions = {}, Cards);

#[cfg(test)]
mod tests {
    use super::*;
    use tab_sdk::testing::TestHost;

    #[test]
    fn the_card_has_a_figure() {
        let cards = TestHost::new().create::<Cards>().unwrap().cards().unwrap();
        assert_eq!(cards[0].figures[0].value, "42");
    }
}
