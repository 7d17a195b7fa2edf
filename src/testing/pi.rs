//! The π-calculus by its textbook rules, with renaming and moving scopes, and random terms of it.
//!
//! It shares no code with the engine. It has the early rules of Sangiorgi and Walker's book. The free
//! channels are `a` and `b`. Those that the outside learns or invents are `n0`, `n1` and so on.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt;

use proptest::prelude::*;
use proptest::sample::select;

type Name = String;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pi {
    Nil,
    Tau(Box<Pi>),
    Out(Name, Vec<Name>, Box<Pi>),
    In(Name, Vec<Name>, Box<Pi>),
    New(Name, Box<Pi>),
    /// With whether the names must be equal.
    Match(Name, Name, bool, Box<Pi>),
    Sum(Box<Pi>, Box<Pi>),
    Par(Box<Pi>, Box<Pi>),
    /// Of a prefix.
    Bang(Box<Pi>),
}

/// The names are the channel, and then what is sent or bound.
#[derive(Clone)]
enum Commitment {
    Silent,
    Output { names: Vec<Name>, opened: Vec<Name> },
    Input { names: Vec<Name> },
}

/// A name that no term has.
fn unused() -> Name {
    thread_local!(static COUNT: Cell<usize> = const { Cell::new(0) });
    format!("t{}", COUNT.replace(COUNT.get() + 1))
}

impl Pi {
    /// Nothing binds `new`, so nothing can capture it.
    fn with(&self, old: &str, new: &str) -> Self {
        let name = |name: &Name| if name == old { new.to_owned() } else { name.clone() };
        let under = |binders: &[Name], inner: &Self| {
            Box::new(if binders.iter().any(|bound| bound == old) {
                inner.clone()
            } else {
                inner.with(old, new)
            })
        };
        let go = |inner: &Self| under(&[], inner);
        match self {
            Self::Nil => Self::Nil,
            Self::Tau(p) => Self::Tau(go(p)),
            Self::Out(on, sent, p) => Self::Out(name(on), sent.iter().map(name).collect(), go(p)),
            Self::In(on, bound, p) => Self::In(name(on), bound.clone(), under(bound, p)),
            Self::New(x, p) => Self::New(x.clone(), under(std::slice::from_ref(x), p)),
            Self::Match(x, y, equal, p) => Self::Match(name(x), name(y), *equal, go(p)),
            Self::Sum(p, q) => Self::Sum(go(p), go(q)),
            Self::Par(p, q) => Self::Par(go(p), go(q)),
            Self::Bang(p) => Self::Bang(go(p)),
        }
    }

    fn with_all(&self, old: &[Name], new: &[Name]) -> Self {
        old.iter().zip(new).fold(self.clone(), |term, (old, new)| term.with(old, new))
    }

    fn commitments(&self) -> Vec<(Commitment, Self)> {
        let par = |p: &Self, q: &Self| Self::Par(p.clone().into(), q.clone().into());
        match self {
            Self::Nil => Vec::new(),
            Self::Tau(p) => vec![(Commitment::Silent, *p.clone())],
            Self::Out(on, sent, p) => {
                let names = [std::slice::from_ref(on), sent].concat();
                vec![(Commitment::Output { names, opened: Vec::new() }, *p.clone())]
            }
            Self::In(on, bound, p) => {
                let renamed = Vec::from_iter(bound.iter().map(|_| unused()));
                let names = [std::slice::from_ref(on), &renamed].concat();
                vec![(Commitment::Input { names }, p.with_all(bound, &renamed))]
            }
            Self::Match(x, y, equal, p) => {
                if (x == y) == *equal {
                    p.commitments()
                } else {
                    Vec::new()
                }
            }
            Self::Sum(p, q) => [p.commitments(), q.commitments()].concat(),
            Self::Bang(p) => {
                p.commitments().into_iter().map(|(act, next)| (act, par(&next, self))).collect()
            }
            Self::New(x, p) => {
                let private = unused();
                let inside = p.with(x, &private).commitments().into_iter();
                let outside = inside.filter_map(|(act, next)| match act {
                    Commitment::Output { names, .. } | Commitment::Input { names }
                        if names[0] == private =>
                    {
                        None
                    }
                    // The rule (open).
                    Commitment::Output { names, opened } if names.contains(&private) => Some((
                        Commitment::Output {
                            names,
                            opened: [opened, vec![private.clone()]].concat(),
                        },
                        next,
                    )),
                    _ => Some((act, Self::New(private.clone(), next.into()))),
                });
                outside.collect()
            }
            Self::Par(p, q) => {
                let (left, right) = (p.commitments(), q.commitments());
                let mut all =
                    Vec::from_iter(left.iter().map(|(act, next)| (act.clone(), par(next, q))));
                all.extend(right.iter().map(|(act, next)| (act.clone(), par(p, next))));
                for (senders, receivers) in [(&left, &right), (&right, &left)] {
                    for ((output, sender), (input, receiver)) in senders
                        .iter()
                        .flat_map(|one| receivers.iter().map(move |other| (one, other)))
                    {
                        if let (
                            Commitment::Output { names, opened },
                            Commitment::Input { names: wanted },
                        ) = (output, input)
                            && (&names[0], names.len()) == (&wanted[0], wanted.len())
                        {
                            // The rules (comm) and (close).
                            let both = par(sender, &receiver.with_all(&wanted[1..], &names[1..]));
                            let closed = opened
                                .iter()
                                .fold(both, |inner, x| Self::New(x.clone(), inner.into()));
                            all.push((Commitment::Silent, closed));
                        }
                    }
                }
                all
            }
        }
    }

    /// Each step's label and target, and how many fresh channels the outside knows after it.
    fn steps(&self, known: usize) -> Vec<(String, Self, usize)> {
        let label = |quote: &str, names: &[Name]| format!("{quote}{}", names.join(" "));
        let mut steps = Vec::new();
        for (act, next) in self.commitments() {
            match act {
                Commitment::Silent => steps.push(("tau".to_owned(), next, known)),
                Commitment::Output { mut names, opened } => {
                    let (mut next, mut known) = (next, known);
                    while let Some(private) =
                        names.iter().find(|name| opened.contains(name)).cloned()
                    {
                        let public = format!("n{known}");
                        names
                            .iter_mut()
                            .filter(|name| **name == private)
                            .for_each(|name| name.clone_from(&public));
                        (next, known) = (next.with(&private, &public), known + 1);
                    }
                    steps.push((label("'", &names), next, known));
                }
                Commitment::Input { names } => {
                    let mut choices = vec![(vec![names[0].clone()], known)];
                    for _ in &names[1..] {
                        let longer = |(taken, known): (Vec<Name>, usize)| {
                            let old = ["a", "b"].map(|free| (free.to_owned(), known));
                            let fresh =
                                (0..=known).map(move |n| (format!("n{n}"), known.max(n + 1)));
                            old.into_iter().chain(fresh).map(move |(name, known)| {
                                ([taken.clone(), vec![name]].concat(), known)
                            })
                        };
                        choices = choices.into_iter().flat_map(longer).collect();
                    }
                    let step = |(taken, known): (Vec<Name>, usize)| {
                        (label("", &taken), next.with_all(&names[1..], &taken[1..]), known)
                    };
                    steps.extend(choices.into_iter().map(step));
                }
            }
        }
        steps
    }

    /// All traces of at most `length` steps. A label is its channel and its values, with spaces between.
    pub fn traces(&self, length: usize, known: usize) -> BTreeSet<Vec<String>> {
        let mut all = BTreeSet::from([Vec::new()]);
        for (label, next, known) in if length == 0 { Vec::new() } else { self.steps(known) } {
            all.extend(
                next.traces(length - 1, known)
                    .into_iter()
                    .map(|rest| [vec![label.clone()], rest].concat()),
            );
        }
        all
    }

    /// This term, and all that it can become by silent steps.
    fn settled(&self) -> Vec<Self> {
        let silent =
            self.commitments().into_iter().filter(|(act, _)| matches!(act, Commitment::Silent));
        silent.flat_map(|(_, next)| next.settled()).chain([self.clone()]).collect()
    }

    /// Early bisimilarity, by its definition. Neither term has a replication, so every play ends.
    pub fn is_bisimilar(&self, other: &Self, is_weak: bool, known: usize) -> bool {
        let answers = |defender: &Self, label: &str| {
            let after = |term: &Self| {
                term.steps(known).into_iter().filter(|step| step.0 == label).map(|step| step.1)
            };
            match (is_weak, label) {
                (false, _) => Vec::from_iter(after(defender)),
                (true, "tau") => defender.settled(),
                (true, _) => defender
                    .settled()
                    .iter()
                    .flat_map(after)
                    .flat_map(|next| next.settled())
                    .collect(),
            }
        };
        [(self, other), (other, self)].into_iter().all(|(attacker, defender)| {
            attacker.steps(known).into_iter().all(|(label, next, known)| {
                answers(defender, &label)
                    .iter()
                    .any(|answer| next.is_bisimilar(answer, is_weak, known))
            })
        })
    }

    /// The text of a model, to which the outside may send `a` and `b`.
    pub fn model(&self) -> String {
        format!("chan a, b; {self}")
    }
}

impl fmt::Display for Pi {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Nil => write!(f, "0"),
            Self::Tau(p) => write!(f, "tau.{p}"),
            Self::Out(on, sent, p) if sent.is_empty() => write!(f, "'{on}.{p}"),
            Self::Out(on, sent, p) => write!(f, "'{on}({}).{p}", sent.join(", ")),
            Self::In(on, bound, p) if bound.is_empty() => write!(f, "{on}.{p}"),
            Self::In(on, bound, p) => write!(f, "{on}({}).{p}", bound.join(", ")),
            Self::New(x, p) => write!(f, "(new {x}) {p}"),
            Self::Match(x, y, equal, p) => {
                write!(f, "([{x}{}{y}] {p})", if *equal { "=" } else { "!=" })
            }
            Self::Sum(p, q) => write!(f, "({p} + {q})"),
            Self::Par(p, q) => write!(f, "({p} | {q})"),
            Self::Bang(p) => write!(f, "(!{p})"),
        }
    }
}

/// Terms whose binders are `x` and `y`, so that they often hide each other. What is left free of those is
/// made private, or else is `a` or `b`.
pub fn pi_term(size: u32, may_replicate: bool) -> BoxedStrategy<Pi> {
    const BOUND: &[&[&str]] = &[&[], &["x"], &["x"], &["y"], &["y"], &["x", "y"]];
    let name = || select(&["a", "a", "b", "x", "x", "y"][..]).prop_map(str::to_owned);
    let prefix = move |then: BoxedStrategy<Pi>| {
        let bound = select(BOUND);
        let sent = prop_oneof![1 => Just(0), 4 => Just(1), 1 => Just(2)]
            .prop_flat_map(move |count| proptest::collection::vec(name(), count));
        prop_oneof![
            1 => then.clone().prop_map(|p| Pi::Tau(p.into())),
            4 => (name(), sent, then.clone()).prop_map(|(on, sent, p)| Pi::Out(on, sent, p.into())),
            4 => (name(), bound, then).prop_map(|(on, bound, p)| Pi::In(on, bound.iter().map(|&x| x.to_owned()).collect(), p.into())),
        ]
    };
    let open = prefix(Just(Pi::Nil).boxed()).prop_recursive(3, size, 2, move |inner| {
        let two = || (inner.clone(), inner.clone());
        prop_oneof![
            4 => prefix(inner.clone()),
            5 => two().prop_map(|(p, q)| Pi::Par(p.into(), q.into())),
            2 => two().prop_map(|(p, q)| Pi::Sum(p.into(), q.into())),
            2 => (select(&["x", "y"][..]), inner.clone()).prop_map(|(x, p)| Pi::New(x.to_owned(), p.into())),
            1 => (name(), name(), any::<bool>(), inner.clone()).prop_map(|(x, y, equal, p)| Pi::Match(x, y, equal, p.into())),
            1 => prefix(inner.clone()).prop_map(move |p| if may_replicate { Pi::Bang(p.into()) } else { p }),
        ]
    });
    let closed = |(p, q, is_private): (Pi, Pi, bool)| {
        let both = Pi::Par(p.into(), q.into());
        let inner =
            if is_private { Pi::New("y".to_owned(), both.into()) } else { both.with("y", "b") };
        Pi::New("x".to_owned(), inner.into())
    };
    let open = open.boxed();
    (open.clone(), open, any::<bool>()).prop_map(closed).boxed()
}

pub fn pi_model() -> BoxedStrategy<String> {
    pi_term(6, true).prop_map(|term| term.model()).boxed()
}
