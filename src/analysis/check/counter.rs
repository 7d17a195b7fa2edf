//! `count(X)` in a state: the tokens on the place X, or the threads that are now the body of X.
//!
//! A constant and its body are one state, so a state cannot tell two calls with the same body apart.
//! Where the formula would, it is refused.
//!
//! `A(_)` covers infinitely many calls. A thread is compared with those that the search has made, and
//! with those whose values can be read from the thread's own text.

use rustc_hash::FxHashSet;

use crate::analysis::space::{Holder, Space};
use crate::base::id::{Id, IndexMap, Table};
use crate::base::search::{Bound, State};
use crate::base::source::Fault;
use crate::base::text::{counted, head, nearest, quoted};
use crate::engine::{NetMarking, Run};
use crate::net::{Net, Place, Purpose};
use crate::syntax::logic::{ComparisonId, CountTest, Counted, Formula};
use crate::syntax::term::{
    Call, Constant, Expression, Parameter, Range, Term, TermId, Terms, Value,
};

/// A thread is compared with no more calls than this, beside those that the search has made.
const MOST_GUESSES: usize = 1_000;

pub struct Counter {
    formula: Formula,
    /// Each thing that is counted, once, by its spelling.
    tallies: IndexMap<String, CountOf>,
    /// For each comparison, the position among those of all that it counts.
    positions: Table<ComparisonId, Vec<usize>>,
    /// How many of the model's constants, and of the calls that are reached, have been looked at.
    known: [usize; 2],
    /// The bodies that have been found not to count, for some tally.
    passed_over: FxHashSet<(usize, TermId)>,
    /// Whether one of those has turned out to count after all, so that earlier counts were too low.
    pub is_stale: bool,
}

enum CountOf {
    Tokens(Place),
    Threads(Calls),
}

/// The calls that `A(1, _)` covers, and their bodies as far as they are known.
struct Calls {
    written: Counted,
    family: Constant,
    bodies: FxHashSet<TermId>,
}

impl Counter {
    pub fn new(formula: &Formula, run: &Run, space: &mut dyn Space) -> Result<Self, Bound> {
        let (mut tallies, mut positions) = (IndexMap::default(), Table::default());
        for comparison in formula.comparisons.ids() {
            let mut own = Vec::new();
            for written in formula.comparisons[comparison].counted() {
                let name = written.spelled();
                if !tallies.contains_key(&name) {
                    let tally = CountOf::of(written, run, space)
                        .map_err(|fault| refusal(formula, fault))?;
                    tallies.insert(name.clone(), tally);
                }
                own.extend(tallies.get_index_of(&name));
            }
            positions.push(own);
        }
        let passed_over = FxHashSet::default();
        Ok(Self {
            formula: formula.clone(),
            tallies,
            positions,
            known: [0; 2],
            passed_over,
            is_stale: false,
        })
    }

    /// Takes in the calls that the search has made and reached since the last time.
    pub fn update(&mut self, space: &mut dyn Space) -> Result<(), Bound> {
        let Some((terms, reached)) = space.calls() else { return Ok(()) };
        let [made_before, reached_before] = self.known;
        if self.tallies.is_empty() || self.known == [terms.constants.len(), reached.len()] {
            return Ok(());
        }
        let reached = &reached[reached_before..];
        let made = (made_before..terms.constants.len()).map(Constant::new);
        let new =
            Vec::from_iter(made.chain(reached.iter().flat_map(|&term| calls_in(term, terms))));
        for (position, tally) in self.tallies.values_mut().enumerate() {
            let CountOf::Threads(calls) = tally else { continue };
            for &call in &new {
                // A call with an error has no body. If it is reached, the search reports that.
                if calls.covers(call, terms)
                    && let Some(body) = body_of(call, terms)
                    && calls.bodies.insert(body)
                {
                    self.is_stale |= self.passed_over.remove(&(position, body));
                }
            }
            let checked = reached.iter().try_for_each(|&term| calls.check_reached(term, terms));
            checked.map_err(|fault| refusal(&self.formula, fault))?;
        }
        // The calls in the bodies that were made just now are passed over, or this would never end.
        self.known = [terms.constants.len(), reached_before + reached.len()];
        Ok(())
    }

    /// The value of each `count` in a comparison.
    pub fn counts(
        &mut self,
        comparison: ComparisonId,
        state: State,
        space: &mut dyn Space,
    ) -> Result<Vec<usize>, Bound> {
        self.update(space)?;
        let mut holders = Vec::new();
        space.each_holder(state, &mut |holder, amount| holders.push((holder, amount)));
        let mut counts = Vec::new();
        for &position in &self.positions[comparison] {
            let mut count = 0;
            for &(holder, amount) in &holders {
                let is_counted = match (&mut self.tallies[position], holder) {
                    (&mut CountOf::Tokens(place), _) => holder == Holder::Place(place),
                    (CountOf::Threads(calls), Holder::Body(body)) => {
                        calls.bodies.contains(&body)
                            || (calls.has_wildcard()
                                && self.passed_over.insert((position, body))
                                && space.calls().is_some_and(|(terms, _)| calls.guess(body, terms)))
                    }
                    _ => false,
                };
                count += if is_counted { amount } else { 0 };
            }
            counts.push(count);
        }
        Ok(counts)
    }

    pub fn holds(
        &mut self,
        comparison: ComparisonId,
        state: State,
        space: &mut dyn Space,
    ) -> Result<bool, Bound> {
        let counts = self.counts(comparison, state, space)?;
        let CountTest::Test(test, counted) = &self.formula.comparisons[comparison] else {
            return Ok(counts != [0]);
        };
        let variables = Vec::from_iter(counted.iter().map(Counted::variable));
        let values = Vec::from_iter(counts.iter().map(|&count| Value::Integer(count as i64)));
        match test.with(&Vec::from_iter(variables.iter().zip(&values))).value() {
            Ok(value) => Ok(*value == Value::Boolean(true)),
            Err((mistake, at)) => Err(refusal(&self.formula, at.fault(mistake))),
        }
    }
}

fn refusal(formula: &Formula, fault: Fault) -> Bound {
    Bound::Formula(formula.locate(fault))
}

impl CountOf {
    fn of(written: &Counted, run: &Run, space: &mut dyn Space) -> Result<Self, Fault> {
        match (run.game().drawn(), space.calls()) {
            (Some(marking), _) => place(written, marking).map(Self::Tokens),
            (None, Some((terms, _))) => {
                let process = run.term().map_or(terms.nil(), |marking| marking.net.process());
                Calls::of(written, process, terms).map(Self::Threads)
            }
            (None, None) => Err(written.at.fault("nothing can be counted in this model")),
        }
    }
}

/// A name wins over an id, since the names are what the screen shows.
fn place(written: &Counted, NetMarking { net, .. }: &NetMarking) -> Result<Place, Fault> {
    let wanted = written.spelled();
    let own = || net.places().filter(|&(place, _)| net.purpose(place) == Purpose::Own);
    let by_name = own().find(|(_, drawn)| drawn.name == wanted);
    let found = by_name.or_else(|| own().find(|(_, drawn)| drawn.id == wanted));
    found.map(|(place, _)| place).ok_or_else(|| {
        let fault = written.at.fault(format!("the net has no place {}", quoted(&wanted)));
        let names = own().flat_map(|(_, drawn)| [drawn.name.as_str(), drawn.id.as_str()]);
        match nearest(&wanted, names) {
            Some(near) => fault.help(format!("did you mean {}?", quoted(near))),
            None => fault.help(
                "write a place's name, or its id if several places have that name. Put a name \
                 with spaces in double quotes",
            ),
        }
    })
}

impl Calls {
    fn of(written: &Counted, process: TermId, terms: &mut Terms) -> Result<Self, Fault> {
        let family = definition(written, terms)?;
        let arguments = written.arguments.iter().map(|value| match value {
            Value::Name(name) if terms.declarations.value(name).is_some() => Ok(value.clone()),
            Value::Name(name) if terms.channels.find(name).is_some() => {
                Ok(Value::Channel(name.clone()))
            }
            Value::Name(name) => Err(written
                .at
                .fault(format!("the variable {} is not defined here", quoted(name)))
                .help(match nearest(name, terms.declarations.values.keys().map(String::as_str)) {
                    Some(near) => format!("did you mean {}?", quoted(near)),
                    None => "write `_` for any value, or bind the variable with `forall` or `exists`. \
                        Those cover only what follows them directly, so put brackets around `F and G`"
                        .to_owned(),
                })),
            _ => Ok(value.clone()),
        });
        let written =
            &Counted { arguments: arguments.collect::<Result<_, _>>()?, ..written.clone() };
        let mut calls = Self { written: written.clone(), family, bodies: FxHashSet::default() };
        let name = quoted(&written.name);
        if calls.has_wildcard() {
            let mut called =
                terms.reachable([process]).into_iter().filter_map(|term| terms.as_constant(term));
            if !called.any(|constant| terms.family(constant) == family) {
                let fault = written
                    .at
                    .fault(format!("the process never calls {name}, so `_` has no value here"));
                return Err(fault.help("write a value, or use `exists` with a range"));
            }
            return Ok(calls);
        }
        let arguments = written.arguments.iter().cloned().map(Expression::Value).collect();
        let call = if written.arguments.is_empty() {
            family
        } else {
            terms.call(Call { family, arguments })
        };
        let term = terms.intern(Term::Constant(call));
        if !calls.covers(call, terms) {
            let message = format!(
                "{} is outside the range of a parameter of {name}",
                quoted(&written.spelled())
            );
            return Err(written.at.fault(message));
        }
        terms.reach(term).map_err(|halt| written.at.fault(halt))?;
        calls.check_shape(call, terms.head(term), terms)?;
        calls.bodies.insert(terms.head(term));
        Ok(calls)
    }

    fn has_wildcard(&self) -> bool {
        self.written.arguments.contains(&Value::Nothing)
    }

    /// Whether the text of `body` leads to a covered call that has this body. If so, it is added.
    fn guess(&mut self, body: TermId, terms: &mut Terms) -> bool {
        let (family, guesses) = (self.family, terms.guess_arguments(self.family, body));
        let mut lists = vec![Vec::new()];
        let parameters = terms.constants[family].parameters.iter();
        for (wanted, Parameter { variable, range, .. }) in
            self.written.arguments.iter().zip(parameters)
        {
            let values: Vec<Value> = match (wanted, guesses.get(variable)) {
                (Value::Nothing, Some(values)) => values.iter().cloned().collect(),
                (Value::Nothing, None) if guesses.is_empty() => Vec::new(),
                (Value::Nothing, None) => {
                    range.iter().flat_map(Range::values).take(MOST_GUESSES).collect()
                }
                _ => vec![wanted.clone()],
            };
            let longer = lists.iter().flat_map(|list: &Vec<Expression>| {
                values.iter().map(|value| [&list[..], &[Expression::Value(value.clone())]].concat())
            });
            lists = longer.take(MOST_GUESSES).collect();
        }
        let has_body = |arguments: Vec<Expression>| {
            let call = terms.call(Call { family, arguments: arguments.into() });
            self.covers(call, terms) && body_of(call, terms) == Some(body)
        };
        lists.into_iter().any(has_body) && self.bodies.insert(body)
    }

    fn covers(&self, constant: Constant, terms: &Terms) -> bool {
        let (given, wanted) =
            (terms.first_arguments(constant, usize::MAX), &self.written.arguments);
        let parameters = terms.constants[self.family].parameters.iter();
        terms.family(constant) == self.family
            && given.len() == wanted.len()
            && given.iter().zip(wanted.iter()).zip(parameters).all(
                |((given, wanted), parameter)| {
                    let Expression::Value(given) = given else { return false };
                    (given == wanted || *wanted == Value::Nothing)
                        && parameter.range.as_ref().is_none_or(|range| range.contains(given))
                },
            )
    }

    /// Refuses a body that no single thread can be.
    fn check_shape(&self, call: Constant, body: TermId, terms: &Terms) -> Result<(), Fault> {
        let name = head(&terms.constants[call].name, 60);
        let (what, help) = match terms[body] {
            Term::Par(..) => ("a parallel composition", "name one of its components".to_owned()),
            Term::New(..) => ("a `new`", "name a component inside it".to_owned()),
            Term::Scope(..) => {
                ("a restriction or a relabelling", "name a component inside it".to_owned())
            }
            _ if terms.width(body).prefixes > 0 => return Ok(()),
            _ => (
                "`0`",
                format!(
                    "a component that has finished is gone. Give it an action, as in `{name} = done.{name}`"
                ),
            ),
        };
        let message = format!("`{name}` is {what}, so no component is ever `{name}`");
        Err(self.written.at.fault(message).help(help))
    }

    /// Refuses a term that a thread has come to, if its count would mislead.
    fn check_reached(&self, term: TermId, terms: &Terms) -> Result<(), Fault> {
        let (calls, body) = (calls_in(term, terms), terms.head(term));
        let named = calls.iter().rfind(|&&call| !terms.constants[call].is_bound_by_rec);
        match (calls.iter().find(|&&call| self.covers(call, terms)), named) {
            (Some(&covered), _) => self.check_shape(covered, body, terms),
            (None, Some(&other)) if self.bodies.contains(&body) => {
                let [other, wanted] = [&terms.constants[other].name, &self.written.spelled()]
                    .map(|name| quoted(name));
                let message =
                    format!("{other} has the same body as {wanted}, so the two are one state");
                Err(self.written.at.fault(message).help(
                    "give each an action of its own. If they differ only in a value, write `_` for that value",
                ))
            }
            _ => Ok(()),
        }
    }
}

/// The definition that `written` names, with the right number of values.
fn definition(written: &Counted, terms: &Terms) -> Result<Constant, Fault> {
    let is_defined = |&constant: &Constant| {
        terms.constants[constant].call.is_none() && terms.constants[constant].body.is_some()
    };
    let defined = || terms.constants.ids().filter(is_defined);
    let name = |constant: Constant| terms.constants[constant].name.as_str();
    let Some(family) = defined().find(|&constant| name(constant) == written.name) else {
        let help = match nearest(&written.name, defined().map(name)) {
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => "`at` and `count` need a constant, such as the `Wait` of `Wait = go.Run;`"
                .to_owned(),
        };
        let message = format!("the model defines no process {}", quoted(&written.name));
        return Err(written.at.fault(message).help(help));
    };
    let (takes, given) = (terms.constants[family].parameters.len(), written.arguments.len());
    if takes != given {
        let message = format!(
            "{} takes {}, but is given {given} here",
            quoted(&written.name),
            counted(takes, "value")
        );
        return Err(written.at.fault(message).help("write `_` for any value"));
    }
    Ok(family)
}

/// The head of a call, unless it has an error.
fn body_of(call: Constant, terms: &mut Terms) -> Option<TermId> {
    let term = terms.intern(Term::Constant(call));
    terms.reach(term).ok()?;
    Some(terms.head(term))
}

/// The calls on the way from `term` to its head. With `A = B;`, a thread that is A is B too.
fn calls_in(mut term: TermId, terms: &Terms) -> Vec<Constant> {
    let (mut calls, body) = (Vec::new(), terms.head(term));
    while term != body {
        calls.extend(terms.as_constant(term));
        let next = match terms[term] {
            Term::Constant(call) => terms.constants[call].body,
            ref sum => sum.operands().find(|&summand| terms.head(summand) == body),
        };
        let Some(next) = next else { break };
        term = next;
    }
    calls
}
