//! Opens a transition system from an `.aut` file.

use super::{OpenError, Opened, Setup};
use crate::base::source::Fault;
use crate::engine::{Run, UnfoldedMarking};
use crate::net::Explicit;
use crate::read::aut;

impl Setup {
    /// Its net is always run as an unfolding. That is right with or without cycles, and spares the
    /// search that decides whether a net is an unravel net.
    pub(super) fn open_aut(&self) -> Result<Opened, OpenError> {
        let source = &self.source;
        let mut net = aut::read(&source.text).map_err(|fault| source.locate(fault))?;
        let doubt =
            source.doubt(net.transitions.iter().map(|transition| transition.label.as_str()));
        net.notes.extend(doubt);
        if self.process.is_some() || self.syntax.is_some() {
            net.notes.push(Fault::general("-p and --syntax do not apply to an .aut file"));
        }
        let marking = UnfoldedMarking::initial(Explicit::new(&net, &self.reversal)?);
        let notes = net.notes.into_iter().map(|note| source.locate(note)).collect();
        Ok(Opened {
            run: Run::new(Box::new(marking)),
            name: None,
            notes,
            undefined: None,
            level: None,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::sample::select;

    use crate::analysis::space::Exploration;
    use crate::base::id::Id;
    use crate::base::search::Lts;
    use crate::engine::Run;
    use crate::export::Aut;
    use crate::syntax::logic::Labels;
    use crate::syntax::term::History;
    use crate::testing::{model, open, satisfies, seeded, skip, valued_model};

    type Triples = BTreeSet<(String, String, String)>;

    fn explored(run: &Run) -> Option<(Exploration, Lts)> {
        let (mut found, mut lts) = (Exploration::of(run, History::Forgotten).ok()?, Lts::default());
        found.run(300, Some(&mut lts), &mut |_| Ok(())).ok()?;
        Some((found, lts))
    }

    fn triples(found: &Exploration, lts: &Lts, name: impl Fn(usize) -> String) -> Triples {
        let named = lts.triples().map(|(from, label, to)| {
            (name(from.index()), found.space.label(label), name(to.index()))
        });
        named.collect()
    }

    /// State `n` of the model must come back as the state that the file calls `n`.
    fn check_reads_back(model: &str) -> Result<(), TestCaseError> {
        let Some((found, lts)) = explored(&open(model)) else {
            return skip("too many states, or an error in a value");
        };
        let written = triples(&found, &lts, |state| format!("state {state}"));
        for silent in ["tau", "i"] {
            let text = Aut { lts: &lts, space: &*found.space, silent }.to_string();
            let run = open(&text);
            let (again, graph) = explored(&run).unwrap();
            let name = |state| again.space.describe(Id::new(state), 40);
            prop_assert_eq!(name(0), "state 0");
            prop_assert_eq!(again.census.states, found.census.states, "{}", text);
            prop_assert_eq!(&triples(&again, &graph, name), &written, "{}", text);
            for (_, label, _) in written.iter().take(5) {
                let formula = format!("possibly <{}>tt", Labels::one(label));
                prop_assert_eq!(satisfies(&run, &formula), Some(true), "{}", formula);
            }
        }
        Ok(())
    }

    /// A net whose transitions fire one after another. Its labels can be any text.
    fn chain(labels: &[String]) -> String {
        let mut text = "<pnml><net id='n'><place id='p0' initialMarking='1'/>".to_owned();
        for (from, label) in labels.iter().enumerate() {
            let name = String::from_iter(label.chars().map(|c| format!("&#{};", c as u32)));
            let to = from + 1;
            text += &format!(
                "<place id='p{to}'/><transition id='t{to}' name='{name}'/>\
                 <arc source='p{from}' target='t{to}'/><arc source='t{to}' target='p{to}'/>"
            );
        }
        text + "</net></pnml>"
    }

    fn awkward_label() -> impl Strategy<Value = String> {
        #[rustfmt::skip]
        const PIECES: &[&str] = &[
            "i", "i", "tau", "'", "é", "茶", "\"", "\\", "%", "%69;", ";", ",", " ", "(", ")",
            "a(1, 2)", "a(1,2)", ",1) (1,", "a(\"x\", 1)",
        ];
        prop::collection::vec(select(PIECES), 1..3).prop_map(|pieces| pieces.concat())
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_graph_of_a_process_reads_back(
            text in prop_oneof![model(), valued_model(&["0", "X", "Y"]).prop_map(|model| model.text())],
        ) {
            check_reads_back(&text)?;
        }

        #[test]
        fn any_label_reads_back(labels in prop::collection::vec(awkward_label(), 1..4)) {
            check_reads_back(&chain(&labels))?;
        }
    }

    #[test]
    fn a_visible_i_stays_visible_with_and_without_tau() {
        for model in ["i.a", "i.tau.'i", "'é(1, \"a, \\\"b\\\"\").i"] {
            check_reads_back(model).unwrap();
        }
    }
}
