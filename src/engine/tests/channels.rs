//! Channel passing, against the early rules as a textbook has them.

use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::base::id::IndexSet;
use crate::base::search::Budget;
use crate::engine::Cursor;
use crate::syntax::term::Notation;
use crate::testing::pi::pi_term;
use crate::testing::{after, open, seeded};

/// The traces of the net, with each fresh channel called `n0`, `n1` and so on as it first shows.
fn traces(text: &str, length: usize) -> BTreeSet<Vec<String>> {
    let mut cursor = Cursor::new(open(text).copy_of_game(), &Budget::default());
    let (mut all, mut pending) = (BTreeSet::new(), vec![Vec::new()]);
    while let Some(way) = pending.pop() {
        cursor.go_to(&way).unwrap();
        let mut fresh = IndexSet::default();
        let mut label = |&transition| {
            let shown = cursor.game.net().label(transition).observed().to_string();
            let names = shown
                .trim_start_matches('\'')
                .split(['(', ',', ')'])
                .filter(|name| !name.is_empty());
            let names = names.map(|name| match name {
                "a" | "b" | "tau" => name.to_owned(),
                _ => format!("n{}", fresh.insert_full(name.to_owned()).0),
            });
            format!(
                "{}{}",
                if shown.starts_with('\'') { "'" } else { "" },
                Vec::from_iter(names).join(" ")
            )
        };
        all.insert(way.iter().map(&mut label).collect());
        if way.len() < length {
            pending.extend(
                cursor
                    .every_forward()
                    .unwrap()
                    .into_iter()
                    .map(|next| [&way[..], &[next]].concat()),
            );
        }
    }
    all
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_net_has_the_traces_of_the_early_rules(term in pi_term(6, true)) {
        prop_assert_eq!(traces(&term.model(), 3), term.traces(3, 0), "{}", term);
    }
}

#[test]
fn why_not_names_the_opener() {
    let run = after("(new x)('a(x) | 'b(x) | x)", "'a(x); 'b(x); x@2");
    let undo = |key| crate::net::Move::reverse(run.action(crate::engine::Key(key)).unwrap());
    assert!(run.is_enabled(undo(1)) && !run.is_enabled(undo(2)));
    let why = run.words(Notation::Ascii).why_not(undo(2));
    assert!(
        why.contains("'b(x) [2]") && why.contains("opened x") && why.contains("x [3]"),
        "{why}"
    );
}
