use super::*;

fn switch_gog(bench: &Bench, is_on: bool) {
    bench.set(|it| _ = it.sources.insert("GOG".into(), is_on));
}

fn prices(item: &Item) -> Vec<String> {
    item.ranked_quotes().iter().map(|it| format!("{} {}", it.store, it.availability)).collect()
}

#[test]
fn gog_is_asked_only_once_it_is_on_and_searched_only_once() {
    let mut bench = Bench::new();
    bench.server.gog();
    let (id, other) = (bench.wish("Portal 2", 620), bench.scratch.add(Wish::titled("Portal")));
    bench.later_costs(999, 0);
    assert!(bench.server.requests("catalog").is_empty());

    switch_gog(&bench, true);
    assert_eq!(
        bench.round().alerts[0].detail(),
        "It costs 4.00 EUR on GOG. Your target is 5.00 EUR."
    );
    assert_eq!(prices(&bench.item(other)), ["GOG Not sold"]);
    bench.later();
    assert_eq!(prices(&bench.item(id)), ["GOG 3.00 EUR", "Steam 9.99 EUR"]);
    assert!(bench.item(id).best_quote().unwrap().link.as_ref().unwrap().ends_with("portal_2"));
    assert_eq!(bench.server.requests("catalog").len(), 2);

    switch_gog(&bench, false);
    assert_eq!(prices(&bench.item(id)), ["Steam 9.99 EUR"]);
}

#[test]
fn a_gog_id_gets_its_title_and_joins_its_twin() {
    let mut bench = Bench::new();
    bench.server.gog();
    let id = bench.wish("Portal 2", 620);
    bench.scratch.add(Wish { gog_id: Some(123), ..Wish::titled("") });
    switch_gog(&bench, true);
    bench.later_costs(999, 0);
    assert_eq!((bench.scratch.names().len(), bench.item(id).wish.gog_id), (1, Some(123)));
    assert_eq!(prices(&bench.item(id)), ["GOG 3.00 EUR", "Steam 9.99 EUR"]);
}

#[test]
fn a_store_that_has_stopped_answering_does_not_keep_the_best_price() {
    let mut bench = Bench::new();
    bench.server.gog();
    let id = bench.wish("Portal 2", 620);
    switch_gog(&bench, true);
    bench.later_costs(999, 0);
    bench.server.on("/products", Reply::new(500, ""));
    bench.now += SignedDuration::from_hours(48);
    bench.round();
    assert_eq!(
        (bench.item(id).best_quote().unwrap().store.as_str(), bench.deal(id)),
        ("Steam", None)
    );
}

#[test]
fn cheapshark_answers_only_a_question_and_its_dollars_are_not_compared() {
    let mut bench = Bench::new();
    bench.server.cheapshark();
    bench.set(|it| _ = it.sources.insert("CheapShark".into(), true));
    let id = bench.wish("Portal 2", 620);
    bench.later_costs(999, 0);
    assert!(bench.server.requests("/api/1.0").is_empty());

    bench.checker.ask(id, "CheapShark".into());
    assert!(bench.round().alerts.is_empty());
    let item = bench.item(id);
    assert_eq!(
        prices(&item),
        ["Steam 9.99 EUR", "Humble Store via CheapShark 1.50 USD", "Steam via CheapShark 2.00 USD"]
    );
    assert_eq!(item.lowest_ever().unwrap().to_string(), "0.99 USD on 2020-09-13");
    assert_eq!(
        item.ranked_quotes()[1].link.as_deref(),
        Some("https://www.cheapshark.com/redirect?dealID=a%3D")
    );

    bench.server.on("/api/1.0", Reply::new(500, ""));
    bench.checker.ask(id, "CheapShark".into());
    assert!(bench.round().status.unanswered[0].1.contains("status 500"));
    bench.later();
    assert_eq!(bench.server.requests("/api/1.0").len(), 4);
}
