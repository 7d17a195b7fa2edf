//! Answers the questions about one model, for `unravel check` and for the screen.
//!
//! Each process is opened and explored once, and kept for as long as a later question names it,
//! unless another question needs the memory.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::analysis::check::{Finding, check, for_run, observation_for, remarks};
use crate::analysis::compare::{Sides, Unsuitable, Verdict, compare_by};
use crate::analysis::space::{Observation, StateGraph, growth};
use crate::base::id::IndexSet;
use crate::base::search::{Bound, Bounds, Budget, Watch};
use crate::base::source::{Diagnostic, Source};
use crate::base::text::{listed, quoted};
use crate::engine::Run;
use crate::net::{KeyPlaces, Reversal, Undoer};
use crate::read::{Program, Vocabulary, for_model};
use crate::syntax::logic::{Definitions, Foreign, Formula, Query, Question, Relation, backtracked};
use crate::work::setup::{OpenError, Setup};

const NO_PROCESS: &str =
    "this question does not say which process it is about; name one, as in `check P: <a>tt;`";

#[derive(Clone, Debug)]
pub enum Response {
    Checked(Finding),
    Compared(Verdict),
    Unsupported(Foreign),
    /// What is wrong with the question, with a process that it names, or with Unravel.
    Refused(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    Holds,
    Fails,
    /// A bound was met.
    Undecided,
    /// Another tool asks this, and we do not.
    Unsupported,
    Refused,
}

impl Outcome {
    /// `yes`, `no`, or why it is neither.
    pub fn word(self) -> &'static str {
        match self {
            Self::Holds => "yes",
            Self::Fails => "no",
            Self::Undecided | Self::Unsupported => "unknown",
            Self::Refused => "error",
        }
    }
}

impl Response {
    pub fn outcome(&self) -> Outcome {
        match (self, self.holds()) {
            (_, Some(true)) => Outcome::Holds,
            (_, Some(false)) => Outcome::Fails,
            (Self::Refused(_), _) => Outcome::Refused,
            (Self::Unsupported(_), _) => Outcome::Unsupported,
            (Self::Checked(_) | Self::Compared(_), None) => Outcome::Undecided,
        }
    }

    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Checked(finding) => finding.holds.clone().ok(),
            Self::Compared(verdict) => verdict.holds(),
            Self::Unsupported(_) | Self::Refused(_) => None,
        }
    }

    /// Whether wider bounds would give the same.
    pub fn is_final(&self) -> bool {
        self.bound().is_none()
            && !matches!(self, Self::Checked(Finding { may_be_shorter: true, .. }))
    }

    /// What cut the search, if that is why there is no verdict.
    pub fn bound(&self) -> Option<Bound> {
        match self {
            Self::Checked(Finding { holds: Err(bound), .. })
            | Self::Compared(Verdict::Unknown(bound)) => Some(bound.clone()),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Answered {
    pub response: Response,
    pub notes: Vec<String>,
}

/// The states that a question needs.
#[derive(Clone, PartialEq, Eq, Hash)]
struct About {
    process: AskedProcess,
    observation: Observation,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum AskedProcess {
    /// The model's own, where its run stands. A question may ask it to backtrack from there.
    Present(Undoer),
    /// A term at its start, the definitions that it sees, and how much of it can be undone.
    Start { term: String, context: Context, reversal: Reversal },
}

/// What the names in a question mean. By default, what they do in the model as a whole.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Context {
    /// The question's own file of definitions.
    definitions: Option<Definitions>,
    /// Where the last text ends for it.
    model_end: Option<usize>,
}

pub struct Inquiry {
    setup: Setup,
    /// The model's own process, and its name.
    present: Option<(Run, Option<String>)>,
    programs: FxHashMap<Context, Program>,
    graphs: FxHashMap<About, StateGraph>,
    /// The memory of all those graphs, and of the question at hand.
    budget: Budget,
}

impl Question {
    /// Whether it is a formula about the process called `name`, and so is asked where a run of that
    /// stands. Any other question is about the start of its processes.
    pub fn follows(&self, name: Option<&str>) -> bool {
        let is_named = |process: &Source| {
            Some(backtracked(&process.text).unwrap_or(&process.text)) == name
                && self.has_models_definitions()
        };
        matches!(&self.query, Query::Check(process, _) if process.as_ref().is_none_or(is_named))
    }

    /// Whether a name means in this question what it means in the model as a whole.
    pub fn has_models_definitions(&self) -> bool {
        self.context() == Context::default()
    }

    fn context(&self) -> Context {
        Context { definitions: self.definitions.clone(), model_end: self.model_end }
    }
}

impl Inquiry {
    pub fn new(setup: Setup, present: Option<(Run, Option<String>)>) -> Self {
        Self {
            setup,
            present,
            programs: FxHashMap::default(),
            graphs: FxHashMap::default(),
            budget: Budget::default(),
        }
    }

    /// Makes it draw on the memory of `budget`, which other searches share.
    pub fn share_memory(&mut self, budget: &Budget) {
        self.budget = budget.part(0);
    }

    /// Gives `tell` the position and the answer of every question, in order.
    pub fn answer_all(
        &mut self,
        questions: &[&Question],
        bounds: Bounds,
        watch: Watch,
        mut tell: impl FnMut(usize, Answered),
    ) {
        let named = questions.iter().enumerate().flat_map(|(index, question)| {
            self.about(question).into_iter().map(move |about| (about, index))
        });
        let last_use = FxHashMap::from_iter(named);
        for (index, question) in questions.iter().enumerate() {
            let mut notes = Vec::new();
            let response =
                self.respond(question, bounds, &mut notes, watch).unwrap_or_else(Response::Refused);
            let response = match response.bound() {
                Some(fault) if fault.is_internal() => Response::Refused(fault.to_string()),
                _ => response,
            };
            if let Some(recorded) = question.recorded
                && response.holds() == Some(!recorded)
            {
                let claim = if recorded { "holds" } else { "fails" };
                notes.push(format!("the file is wrong: it says that this {claim}"));
            }
            self.graphs.retain(|about, _| last_use.get(about).is_some_and(|&last| last > index));
            tell(index, Answered { response, notes });
        }
    }

    fn about(&self, question: &Question) -> Vec<About> {
        let observation = match &question.query {
            Query::Check(_, formula) => observation_for(formula),
            _ => Observation::Outside,
        };
        self.processes(question).into_iter().map(|process| About { process, observation }).collect()
    }

    fn processes(&self, question: &Question) -> Vec<AskedProcess> {
        let start = |term: &Source, reversal| AskedProcess::Start {
            term: term.text.clone(),
            context: question.context(),
            reversal,
        };
        match (&question.query, &self.present) {
            (_, Some((_, name)))
                if question.follows(name.as_deref()) && !self.is_at_start(question) =>
            {
                let backtracks = question.query.backtracks();
                vec![AskedProcess::Present(if backtracks { Undoer::Process } else { Undoer::User })]
            }
            (Query::Check(Some(term), _), _) => vec![start(term, self.setup.reversal.clone())],
            (Query::Compare(sides, ..), _) => {
                let reversal =
                    Reversal { key_places: KeyPlaces::Kept, ..self.setup.reversal.clone() };
                sides.iter().map(|term| start(term, reversal.clone())).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Before any step, a question that names the model's process shares the states of its start.
    fn is_at_start(&self, question: &Question) -> bool {
        matches!(question.query, Query::Check(Some(_), _))
            && self.present.as_ref().is_some_and(|(run, _)| run.log().is_empty())
    }

    /// An error says why the question is refused.
    pub fn respond(
        &mut self,
        question: &Question,
        bounds: Bounds,
        notes: &mut Vec<String>,
        watch: Watch,
    ) -> Result<Response, String> {
        let about = self.about(question);
        let most = bounds.states;
        if question.query.processes().iter().any(|term| term.text == "backtracking") {
            notes.push("`backtracking` alone is read as an action. Name a process after it, as in `backtracking Sys`".to_owned());
        }
        if self.budget.is_burdened() {
            self.graphs.retain(|kept, _| about.contains(kept));
        }
        Ok(match (&question.query, &about[..]) {
            (Query::Unsupported(why), _) => Response::Unsupported(why.clone()),
            (Query::Unreadable(error), _) => {
                return Err(self.setup.advised(error.clone()).to_string());
            }
            (Query::Check(term, formula), [about]) => {
                let mut graph = self.graph(question, about, term.as_ref(), most, notes)?;
                if formula.undoes() && graph.run.net().key_places() == KeyPlaces::Dropped {
                    return Err(
                        "a formula with `undo` needs the key places, which record what was done. Leave out --no-keys"
                            .to_owned(),
                    );
                }
                let whole = self.for_model(question, formula, &graph.run, notes);
                let formula = &whole.map_err(|error| self.setup.advised(error).to_string())?;
                let finding = check(&mut graph, formula, bounds, watch);
                if let Err(Bound::Formula(error)) = &finding.holds {
                    return Err(error.to_string());
                }
                notes.extend(remarks(formula, &mut graph));
                if finding.holds.is_err() {
                    notes.extend(growth(&graph.run));
                }
                self.graphs.insert(about.clone(), graph);
                Response::Checked(finding)
            }
            (Query::Compare([p, q], relation, symmetry), [left, right]) => {
                let opened = [(left, p), (right, q)]
                    .map(|(about, term)| self.graph(question, about, Some(term), most, notes));
                let sides = match opened {
                    [Ok(left), Ok(right)] => Sides::new([left, right]),
                    // One may open only beside the other, which passes channels.
                    [Err(error), _] | [_, Err(error)] => Sides::of(
                        self.setup.open_sides(question, &[p.clone(), q.clone()]).or(Err(error))?,
                        bounds,
                    ),
                };
                let mut sides = sides.map_err(|bound| bound.to_string())?;
                notes.extend(self.heed_reversal(*relation, sides.runs())?);
                let verdict = compare_by(&mut sides, *relation, *symmetry, bounds, watch);
                notes.extend(IndexSet::from_iter(
                    sides.runs().into_iter().filter_map(Run::stopped_call),
                ));
                // Where channels are passed, each side has got to know those of the other.
                if Run::shared_channels(sides.runs()).is_none() {
                    self.graphs.extend(about.iter().cloned().zip(sides.graphs));
                }
                Response::Compared(verdict)
            }
            _ => {
                return Err(NO_PROCESS.to_owned());
            }
        })
    }

    /// Refuses a relation that cannot be asked, and notes the options that it does not use.
    fn heed_reversal(
        &self,
        relation: Relation,
        sides: [&Run; 2],
    ) -> Result<Option<String>, String> {
        Unsuitable::check(relation, sides).map_err(|why| why.to_string())?;
        let Reversal { irreversible, key_places, .. } = &self.setup.reversal;
        let note = if relation.sees_history() && *key_places == KeyPlaces::Dropped {
            Some("hp and fr always use the key places, so --no-keys does not apply")
        } else if relation == Relation::Fr && !irreversible.is_empty() {
            Some("neither process uses an irreversible channel, so --irreversible does not apply")
        } else {
            None
        };
        Ok(note.map(str::to_owned))
    }

    /// Takes the states of a process out of the store, or starts them.
    fn graph(
        &mut self,
        question: &Question,
        about: &About,
        term: Option<&Source>,
        most: usize,
        notes: &mut Vec<String>,
    ) -> Result<StateGraph, String> {
        if let Some(known) = self.graphs.remove(about) {
            return Ok(known);
        }
        let run = match (&about.process, term, &self.present) {
            (AskedProcess::Start { reversal, .. }, Some(term), _) => {
                self.open(question, term, reversal, notes).map_err(|error| error.to_string())?
            }
            (&AskedProcess::Present(undoer), _, Some((run, _))) => run
                .with_commits(&Reversal { undoer, ..Reversal::default() })
                .map_err(|error| error.to_string())?,
            _ => return Err(NO_PROCESS.to_owned()),
        };
        run.closed().map_err(|why| why.to_string())?;
        StateGraph::within(run, most, &self.budget).map_err(|bound| bound.to_string())
    }

    /// `formula` with the values of the names in it. Those of the question's own file come first.
    fn for_model<'a>(
        &mut self,
        question: &Question,
        formula: &'a Formula,
        run: &Run,
        notes: &mut Vec<String>,
    ) -> Result<Cow<'a, Formula>, Diagnostic> {
        if formula.text.is_none() || question.definitions.is_none() {
            return for_run(formula, run);
        }
        let declared =
            program_for(question, &self.setup, &mut self.programs, notes)?.declarations();
        for_model(formula, Vocabulary { declared, is_of_net: run.term().is_none() })
    }

    fn open(
        &mut self,
        question: &Question,
        term: &Source,
        reversal: &Reversal,
        notes: &mut Vec<String>,
    ) -> Result<Run, OpenError> {
        let program = program_for(question, &self.setup, &mut self.programs, notes)?;
        match question.query {
            Query::Compare(..) => self.setup.open_side(program, term.clone()),
            _ => Ok(self.setup.open_with(program, term.clone(), reversal)?.run),
        }
    }
}

/// The definitions that `question` sees. They are read once, and then kept in `programs`.
fn program_for<'a>(
    question: &Question,
    setup: &Setup,
    programs: &'a mut FxHashMap<Context, Program>,
    notes: &mut Vec<String>,
) -> Result<&'a Program, Diagnostic> {
    Ok(match programs.entry(question.context()) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(unread) => {
            let (program, hidden) = setup.definitions_for(question)?;
            if !hidden.is_empty() {
                notes.push(format!(
                    "both the model and the questions define {}. The model and the questions each use their own definition",
                    listed(hidden.iter().map(|name| quoted(name)), 4)
                ));
            }
            unread.insert(program)
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::halt::Halt;
    use crate::read::typed_formula;
    use crate::syntax::logic::Symmetry;
    use crate::testing::open;

    #[test]
    fn an_internal_error_is_an_error_and_never_unknown() {
        let formula = typed_formula(&Source::new("formula", "always <a>tt")).unwrap();
        let mut questions = vec![formula.clone()];
        for relation in Relation::all() {
            let sides = ["a.b + a.c", "a.(b + c)"].map(|term| Source::new("side", term));
            let query = Query::Compare(sides, relation, Symmetry::Equivalence);
            questions.push(Question { query, ..formula.clone() });
        }
        let setup = Setup::new(Source::new("model", "A = a.A"));
        let mut inquiry = Inquiry::new(setup, Some((open("A = a.A"), None)));
        let fault = Halt::internal_for_test();
        let mut responses = Vec::new();
        inquiry.answer_all(
            &Vec::from_iter(&questions),
            Bounds::default(),
            &mut |_| Err(fault.clone().into()),
            |_, answered| responses.push(answered.response),
        );
        assert_eq!(responses.len(), questions.len());
        for response in responses {
            assert_eq!(response.outcome().word(), "error");
            assert!(matches!(response, Response::Refused(why) if why == fault.to_string()));
        }
    }
}
