//! A step that is named by who takes it: `tau(room)@Bob`.
//!
//! A number such as `tau(room)@2` depends on the order of the model's text. A component's name
//! does not, so such a script still works after an edit.

use super::components::{Components, sender_first};
use super::run::Run;
use super::term_marking::TermMarking;
use crate::base::id::IndexSet;
use crate::base::text::{listed, quoted};
use crate::net::{Node, Transition, Unfolding};
use crate::syntax::term::value::{outside_brackets, split_label};

/// What a step says after its verb, as in `tau(put)@Ann@2`.
pub(super) struct Selector<'a> {
    pub label: &'a str,
    /// The components that must take part.
    pub parties: Vec<&'a str>,
    /// Which of the transitions that fit, counted from 1.
    pub rank: Option<usize>,
}

impl Run {
    /// A net from a file has no components, and its labels may hold an `@`.
    pub(super) fn selector<'a>(&self, target: &'a str) -> Selector<'a> {
        let (mut label, mut rank) = (target, None);
        if let Some((before, number)) = target.rsplit_once('@')
            && let Ok(number) = number.trim().parse()
        {
            (label, rank) = (before.trim(), Some(number));
        }
        let mut parties = Vec::new();
        if self.term().is_some() {
            let signs = Vec::from_iter(outside_brackets(label).filter(|&(_, c)| c == '@'));
            for &(at, _) in signs.iter().rev() {
                parties.push(label[at + 1..].trim());
                label = label[..at].trim_end();
            }
            parties.reverse();
        }
        Selector { label, parties, rank }
    }

    /// A test of whether all of `parties` take part in a transition. Making it costs a pass over
    /// the running threads, unless there are no parties.
    pub(super) fn taken_by<'a>(&'a self, parties: &'a [&str]) -> impl Fn(Transition) -> bool {
        let marking = if parties.is_empty() { None } else { self.term() };
        let components = Components::of(marking);
        move |transition| {
            let Some(TermMarking { net, .. }) = marking else { return true };
            parties.iter().all(|name| {
                transition.prefixes().any(|prefix| is_called(&components, net, prefix, name))
            })
        }
    }

    /// The error for the first of `parties` that no component is or was called.
    pub(super) fn unknown_party(&self, parties: &[&str]) -> Option<String> {
        let TermMarking { net, .. } = self.term()?;
        let components = Components::of(self.term());
        let running = || components.threads.iter().copied();
        let is_known = |name: &str| {
            let mut all = running().chain(self.actions().flat_map(Transition::prefixes));
            all.any(|node| is_called(&components, net, node, name))
        };
        let unknown = parties.iter().find(|name| !is_known(name))?;
        let names = listed(running().filter_map(|thread| components.name(net, thread)), 12);
        Some(format!("no component is called {}; the components are {names}", quoted(unknown)))
    }

    /// Whether a component may be called `name`, now or after more steps.
    pub(super) fn may_be_party(&self, name: &str) -> bool {
        let Some(TermMarking { net, .. }) = self.term() else { return false };
        let (call, number) = name.split_once('#').unwrap_or((name, ""));
        let (constant, _) = split_label(call);
        (constant.is_empty() && !number.is_empty())
            || net.terms.constants.ids().any(|known| net.terms.constants[known].name == constant)
    }

    /// For each of `fitting`, what to write after its label so that no other of them fits: `@Bob`,
    /// or `@Bob@Room`, or else its number.
    pub(super) fn selectors(&self, fitting: &[Transition]) -> impl Iterator<Item = String> {
        let components = Components::of(self.term());
        let by_parties = move |transition: Transition| {
            let TermMarking { net, .. } = self.term()?;
            let prefixes = sender_first(net, transition).into_iter();
            // A thread that started as no constant is called by its position, which is no better
            // than a number.
            let named = prefixes.filter(|&prefix| net.started_as(prefix).is_some());
            let names = IndexSet::from_iter(named.filter_map(|node| components.name(net, node)));
            let all = Vec::from_iter(names.iter().map(String::as_str));
            let is_enough = |parties: &&[&str]| {
                let is_taken = self.taken_by(parties);
                fitting.iter().all(|&other| is_taken(other) == (other == transition))
            };
            let enough = all.chunks(1).chain([&all[..]]).find(is_enough)?;
            Some(enough.join("@")).filter(|text| !text.is_empty())
        };
        fitting.iter().zip(1_usize..).map(move |(&transition, rank)| {
            format!("@{}", by_parties(transition).unwrap_or_else(|| rank.to_string()))
        })
    }
}

/// Whether the thread of `node` has this name on the screen, or started as this constant. So `Fork`
/// is any of `Fork#1` and `Fork(2)`. Blanks do not count.
fn is_called(components: &Components, net: &Unfolding, node: Node, name: &str) -> bool {
    let is_name = |known: &str| {
        let letters = |text| str::chars(text).filter(|c| !c.is_whitespace());
        letters(known).eq(letters(name))
    };
    if components.name(net, node).is_some_and(|shown| is_name(&shown)) {
        return true;
    }
    let Some(start) = net.started_as(node) else { return false };
    let arguments = net.terms.first_arguments(start, usize::MAX).len();
    (0..=arguments).any(|count| is_name(&net.terms.abridged(start, count)))
}

#[cfg(test)]
mod tests {
    use crate::engine::Step;
    use crate::export::keyed_term;
    use crate::testing::after;

    const HOTEL: &str = "Ann = 'room.a.Ann; Bob = 'room.b.Bob; Room = room.Room;";

    fn labels(model: &str, steps: &str) -> Vec<String> {
        let run = after(model, steps);
        run.actions().map(|done| run.net().label(done).to_string()).collect()
    }

    fn refusal(model: &str, steps: &str, step: &str) -> String {
        after(model, steps).take(Step::all(step).next().unwrap()).unwrap_err().to_string()
    }

    #[test]
    fn a_script_that_names_who_acts_survives_an_edit() {
        for system in ["Ann | Bob | Room", "Room | Bob | Ann", "x | Bob | (Room | Ann) | 'room"] {
            let model = format!("{HOTEL} ({system}) \\ room");
            assert_eq!(labels(&model, "tau(room)@Bob; b"), ["tau(room)", "b"]);
            assert_eq!(
                labels(&model, "tau@Bob; b; tau @ Ann; a; rollback tau@Ann; undo b@Bob; b"),
                ["tau(room)", "b"]
            );
        }
    }

    #[test]
    fn a_component_is_named_as_on_the_screen_or_by_its_constant() {
        let term = |model, steps| keyed_term(&after(model, steps)).unwrap().unwrap();
        let twins = "C = a.C; D = 'a.D; C | C | D | a.x";
        assert_eq!(term(twins, "a@C#2"), term(twins, "a@2"));
        assert_eq!(term(twins, "a@C@2"), term(twins, "a@2"));
        assert_eq!(term(twins, "a@#4"), term(twins, "a@3"));
        assert_eq!(term(twins, "tau@D@C#2"), term(twins, "tau@2"));
        let calls = "F(i, b) = a.F(i, b); F(0, true) | F(1, true)";
        assert_eq!(term(calls, "a@F(1)"), term(calls, "a@2"));
        assert_eq!(term(calls, "a@F(1, true)"), term(calls, "a@2"));
        let mail = "M = 'to(\"a@b\").M; M | M";
        assert_eq!(term(mail, "'to(\"a@b\")@M#2"), term(mail, "'to@2"));
        let split = "P = a.P; Main = a.(P | x); Main";
        assert_eq!(labels(split, "a@Main; a@P; rollback a@Main"), [""; 0]);
    }

    #[test]
    fn a_refusal_says_who_could_act() {
        let model = format!("{HOTEL} (Ann | Bob | Room) \\ room");
        assert_eq!(
            refusal(&model, "", "tau@Bo"),
            "cannot fire tau@Bo: no component is called `Bo`; the components are Ann, Bob and Room"
        );
        assert_eq!(
            refusal(&model, "tau@Bob", "tau@Bob"),
            "cannot fire tau@Bob: no possible `tau` involves Bob; you can write tau@Ann"
        );
        let blocked = refusal(&model, "tau@Bob; b; tau@Ann", "undo tau@Bob");
        assert!(blocked.contains("b [2]"), "{blocked}");
        let several = refusal(&model, "", "tau");
        assert!(several.contains("\n  tau@Ann ") && several.contains("\n  tau@Bob "), "{several}");
        let several = refusal("C = a.x + a.y; C | a", "", "a");
        assert!(["a@1 ", "a@2 ", "a@3 "].iter().all(|step| several.contains(step)), "{several}");
    }
}
