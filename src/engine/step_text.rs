//! Moves as the steps of a script: the inverse of `script`.
//!
//! Whatever is written here reads back as the same move, for any name that a net can hold.

use rustc_hash::FxHashMap;

use super::run::Run;
use super::script::{Verb, name_as_step, reads_as_itself};
use crate::base::text::when;
use crate::net::{Direction, Move, Transition};

impl Run {
    /// A step that names an enabled move, short and without its history: `b`, `undo tau(a)@2`.
    pub fn step_for(&self, step: Move) -> String {
        let verb = if step.direction == Direction::Forward { Verb::Do } else { Verb::Undo };
        let target = self.by_label(verb, step.transition).unwrap_or_else(|| {
            let name = name_as_step(self.net(), step.transition);
            self.numbered(verb, &name, step.transition).unwrap_or(name)
        });
        format!("{}{target}", when(verb == Verb::Undo, "undo "))
    }

    /// `None` if the label would not pick `transition`.
    fn by_label(&self, verb: Verb, transition: Transition) -> Option<String> {
        let label = self.net().written_label(transition);
        let listed = if verb == Verb::Do { self.game().listed(transition) } else { transition };
        // An input that is relabelled to τ has its value only in its name.
        if !reads_as_itself(&label) || (listed != transition && label == "tau") {
            return None;
        }
        let target = self.numbered(verb, &label, transition)?;
        // In a file's net, the text may be the name of another transition, and a name wins.
        let named = self.game().drawn().and_then(|file| file.net.find(&target));
        named.is_none_or(|named| named == self.net().origin(transition)).then_some(target)
    }

    /// `word`, with the number of `transition` if several fit. `None` if that is not among them.
    fn numbered(&self, verb: Verb, word: &str, transition: Transition) -> Option<String> {
        let listed = if verb == Verb::Do { self.game().listed(transition) } else { transition };
        let (mut count, mut rank) = (0, None);
        for other in self.meant(verb, word) {
            let ways = self.term().and_then(|marking| {
                let ways = marking.fitting_ways(marking.with_ways(other)?, &self.pattern(word));
                Some((
                    ways.len(),
                    ways.iter().position(|way| Some(way) == marking.net.way(transition)),
                ))
            });
            let (more, position) = ways.unwrap_or((1, None));
            if other == listed {
                rank = Some(count + position.unwrap_or(0) + 1);
            }
            count += more;
        }
        let rank = rank?;
        // A bare `undo` is the verb, so an action of that name always takes its number.
        Some(if count > 1 || word == "undo" { format!("{word}@{rank}") } else { word.to_owned() })
    }

    /// The full name of each of `enabled`, which is [`Run::enabled`]. Where several events of a
    /// file's transition are among them, each also has its number: `take@2`.
    pub fn names_for(&self, enabled: &[Move]) -> Vec<String> {
        let folded = |step: &Move| (self.net().origin(step.transition), step.direction);
        let mut counts = FxHashMap::<_, usize>::default();
        let mut ranks = Vec::with_capacity(enabled.len());
        for step in enabled {
            let count = counts.entry(folded(step)).or_default();
            *count += 1;
            ranks.push(*count);
        }
        let name = |(step, rank): (&Move, usize)| match name_as_step(self.net(), step.transition) {
            name if counts[&folded(step)] > 1 => format!("{name}@{rank}"),
            name => name,
        };
        enabled.iter().zip(ranks).map(name).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use crate::base::source::Source;
    use crate::base::text::when;
    use crate::engine::{Operation, Random, Run, Step};
    use crate::export::keyed_term;
    use crate::net::{Direction, KeyPlaces, Reversal};
    use crate::syntax::term::Value;
    use crate::testing::{after, open, seeded, setup, tokens};
    use crate::work::setup::Setup;
    use crate::work::store::{load, save};

    /// Pieces of everything that means something in a script.
    fn awkward_name() -> impl Strategy<Value = String> {
        const PIECES: &[&str] = &[
            "a",
            "a",
            "t0",
            "t1",
            "undo",
            "undo ",
            "rollback ",
            "redo",
            "tau",
            "τ",
            "'",
            "ā",
            "\"",
            "\"a\"",
            "\\",
            ";",
            "#",
            "*",
            "//",
            "@",
            "@1",
            "@2",
            "[1]",
            " ",
            "\t",
            "\n",
            "(",
            ")",
            ",",
            " at ",
            "%",
            "_",
            "|0:",
        ];
        prop::collection::vec(select(PIECES), 0..3).prop_map(|pieces| pieces.concat())
    }

    /// A transition for each id and name. With one token each, it is an unravel net; with two,
    /// it is run as its unfolding, and a transition may have several events.
    fn net(transitions: &[(String, String)], tokens: u32) -> String {
        let escaped =
            |text: &str| String::from_iter(text.chars().map(|c| format!("&#{};", c as u32)));
        let parts = transitions.iter().enumerate().map(|(number, (id, name))| {
            let (id, name) = (escaped(id), escaped(name));
            format!(
                "<place id='p-{number}' initialMarking='{tokens}'/><transition id='{id}' name='{name}'/>\
                 <arc source='p-{number}' target='{id}'/>"
            )
        });
        format!("<pnml><net id='the-net'>{}</net></pnml>", String::from_iter(parts))
    }

    /// Walks at random. Each step that is printed on the way must mean the move that it was printed
    /// for, alone and in a script, and the run must reopen.
    fn check_walk(setup: &Setup, seed: u64) -> Result<(), TestCaseError> {
        let mut run = setup.open().unwrap().run;
        let mut replay = run.clone();
        let mut random = Random::new(seed);
        let mut script = Vec::new();
        for _ in 0..6 {
            let moves = run.every_move().unwrap();
            for (&step, name) in moves.iter().zip(run.names_for(&moves)) {
                let undo = when(step.direction == Direction::Reverse, "undo ");
                for text in [run.step_for(step), format!("{undo}{name}")] {
                    let steps = Vec::from_iter(Step::all(&text));
                    prop_assert_eq!(steps.len(), 1, "{}", text);
                    let meant = run.operation_of(steps[0]).map_err(|why| why.to_string());
                    prop_assert_eq!(meant, Ok(Operation::Fire(step)), "{}", text);
                }
            }
            let Some(step) = random.choose(&mut run, 0.25) else { break };
            script.push(run.step_for(step));
            run.perform(Operation::Fire(step)).unwrap();
        }
        crate::testing::take(&mut replay, &script.join("; "));
        prop_assert_eq!(tokens(&replay), tokens(&run));
        let saved = Source::new("saved", &save(setup, &run, run.log()).unwrap());
        prop_assert_eq!(tokens(&load(&saved).unwrap().opened.run), tokens(&run));
        if let Some(term) = keyed_term(&run).unwrap() {
            prop_assert_eq!(tokens(&open(&term)), tokens(&run));
        }
        Ok(())
    }

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn every_step_of_a_net_reads_back(
            transitions in prop::collection::btree_map(awkward_name(), awkward_name(), 1..5),
            tokens in 1..3_u32,
            key_places in select(&[KeyPlaces::Kept, KeyPlaces::Kept, KeyPlaces::Dropped][..]),
            seed: u64,
        ) {
            let reversal = Reversal { key_places, ..Reversal::default() };
            check_walk(&Setup { reversal, ..setup(&net(&Vec::from_iter(transitions), tokens)) }, seed)?;
        }

        #[test]
        fn every_step_with_a_string_reads_back(one in awkward_name(), other in awkward_name(), seed: u64) {
            let [one, other] = [one, other].map(|text| Value::Text(text.into()));
            let model = format!("'say({one}).'say({other}, {one}) | say({one}).undo | 'say({other})");
            check_walk(&setup(&model), seed)?;
        }
    }

    fn first_step(run: &Run) -> String {
        run.step_for(run.enabled()[0])
    }

    #[test]
    fn a_step_is_a_label_where_that_is_enough_and_else_a_name() {
        let step = |transitions: &[(&str, &str)]| {
            let owned = transitions.iter().map(|&(id, name)| (id.to_owned(), name.to_owned()));
            first_step(&open(&net(&Vec::from_iter(owned), 1)))
        };
        assert_eq!(step(&[("t1", "pay now")]), "pay now");
        assert_eq!(step(&[("t1", "t2"), ("t2", "go")]), "t1");
        assert_eq!(step(&[("t1", "5\" disk")]), "t1");
        assert_eq!(step(&[("a;b", "#1")]), "\"a;b\"");
    }

    #[test]
    fn a_refusal_lists_steps_that_read_back() {
        let named = [("t1", "a@1"), ("t2", "a"), ("t3", "undo order")];
        let mut run = open(&net(&named.map(|(id, name)| (id.to_owned(), name.to_owned())), 1));
        let refusal = run.take(Step::all("zebra").next().unwrap()).unwrap_err().to_string();
        assert!(refusal.ends_with("Possible now: t1, a and t3."), "{refusal}");
    }

    #[test]
    fn an_action_is_undone_by_its_key_as_messages_name_it() {
        let done = |model, steps| keyed_term(&after(model, steps)).unwrap().unwrap();
        assert_eq!(done("a.b | a", "a@1; a; b; rollback [1]"), "a.b.0 | a[2].0");
        assert_eq!(done("a.b | a", "a@1; a; undo a [1]"), "a.b.0 | a[2].0");
        assert_eq!(done("a[k] | b[m]", "undo [k]"), "a.0 | b[m].0");
        for (step, why) in [
            ("undo [1]", "cannot undo [1]: undo c [2] first, because it depends on this action"),
            ("rollback", "cannot fire rollback: say what to roll back, as in `rollback a`"),
            ("rollback [7]", "cannot roll back [7]: no done action has the key [7]"),
            ("undo b [2]", "cannot undo b [2]: the key [2] belongs to c"),
            ("rollback 1", "cannot roll back 1: a key goes in square brackets, as in [1]"),
            ("undo zebra", "cannot undo zebra: the model has no action `zebra`"),
            (
                "undo 'a",
                "cannot undo 'a: it is one half of the synchronisation tau(a) [1], so undo that instead",
            ),
            ("undo b", "cannot undo b: it has not happened"),
        ] {
            let refusal = after("a.b | 'a.c", "tau; c").take(Step::all(step).next().unwrap());
            assert_eq!(refusal.unwrap_err().to_string(), why);
        }
    }
}
