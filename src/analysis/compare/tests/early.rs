//! Early bisimilarity, against its definition.

use proptest::prelude::*;

use super::compared;
use crate::analysis::compare::verdict::Verdict;
use crate::base::search::Bounds;
use crate::engine::Random;
use crate::syntax::logic::{Relation, Symmetry};
use crate::testing::pi::{Pi, pi_term};
use crate::testing::{open, seeded};

/// `term` with one small change. Some keep its behaviour, and some keep it only weakly.
fn changed(term: &Pi, random: &mut Random) -> Pi {
    let mut copy = term.clone();
    let mut part = &mut copy;
    for _ in 0..random.below(6) {
        part = match part {
            Pi::Nil => break,
            Pi::Sum(p, q) | Pi::Par(p, q) => {
                if random.below(2) == 0 {
                    p
                } else {
                    q
                }
            }
            Pi::Tau(p)
            | Pi::Out(.., p)
            | Pi::In(.., p)
            | Pi::New(_, p)
            | Pi::Match(.., p)
            | Pi::Bang(p) => p,
        };
    }
    *part = match (random.below(4), part.clone()) {
        (0, old) => Pi::Tau(old.into()),
        (1, old) => Pi::Sum(old.clone().into(), old.into()),
        (_, Pi::Par(p, q)) => Pi::Par(q, p),
        (2, Pi::Out(_, sent, p)) => Pi::Out("a".to_owned(), sent, p),
        (2, Pi::Match(.., p)) => *p,
        (_, old) => Pi::New("x".to_owned(), old.into()),
    };
    copy
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn early_bisimilarity_is_as_defined(term in pi_term(2, false).prop_filter("the definition would take long", |term| term.to_string().matches('.').count() <= 6), seed: u64) {
        let other = changed(&term, &mut Random::new(seed));
        let runs = [&term, &other].map(|side| open(&side.model()));
        for (relation, is_weak) in [(Relation::Strong, false), (Relation::Weak, true)] {
            let holds = match compared(&runs, relation, Symmetry::Equivalence, Bounds::default()) {
                Verdict::Equivalent(_) => Some(true),
                Verdict::Different(_) => Some(false),
                _ => None,
            };
            prop_assert_eq!(holds, Some(term.is_bisimilar(&other, is_weak, 0)), "{:?}: {} and {}", relation, term, other);
        }
    }
}
