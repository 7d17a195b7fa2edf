//! The questions that come with a model, and the processes that they speak of.

use super::{NO_DEFINITIONS, OpenError, Setup};
use crate::analysis::compare::Unsuitable;
use crate::base::id::IndexSet;
use crate::base::source::{Diagnostic, Fault, Source, Span};
use crate::base::text::quoted;
use crate::engine::Run;
use crate::net::{DrawnTransition, PetriNet, Reversal, Undoer};
use crate::read::{ModelError, Program, Vocabulary, aut, for_model, pnml, read_stored};
use crate::syntax::logic::{Counted, Definitions, Labels, Query, Question, Relation};
use crate::syntax::term::Side;

impl Setup {
    /// A `compare` without `by` leaves out the relations that cannot be asked. It says why it has.
    pub fn leave_out_unsuitable(&self, questions: &mut Vec<Question>) -> Vec<Unsuitable> {
        if !questions.iter().any(|question| question.is_by_default) {
            return Vec::new();
        }
        let is_declared =
            self.program().is_ok_and(|program| !program.declarations().irreversible.is_empty());
        let mut reasons = Vec::new();
        questions.retain(|question| {
            let Query::Compare(sides, relation, _) = &question.query else { return true };
            let backtracks = self.reversal.undoer == Undoer::Process || question.query.backtracks();
            let reason = match *relation {
                _ if !question.is_by_default || !relation.sees_history() => return true,
                _ if backtracks => Unsuitable::Backtracking(Relation::Hp),
                Relation::Fr if is_declared || !self.reversal.irreversible.is_empty() => {
                    Unsuitable::Irreversible
                }
                _ => {
                    let runs = self.open_sides(question, sides).ok();
                    match runs.map(|runs| Unsuitable::check(*relation, runs.each_ref())) {
                        Some(Err(Unsuitable::Channels(_))) => Unsuitable::Channels(Relation::Hp),
                        _ => return true,
                    }
                }
            };
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
            false
        });
        reasons
    }

    /// The questions that the model's file holds, and then the typed ones.
    pub fn questions(&self) -> Result<Vec<Question>, Diagnostic> {
        let mut all =
            if self.source.is_net() { Vec::new() } else { self.program()?.questions()? };
        let typed = read_stored(&self.typed_questions);
        all.extend(typed.map_err(|limit| self.source.locate(Fault::general(limit)))?.concat());
        Ok(all)
    }

    /// The same for a list: if they cannot be read, one question stands for them and says why.
    pub fn listed_questions(&self) -> Vec<Question> {
        let unreadable = |error| vec![Question::new("its questions", Query::Unreadable(error))];
        let mut questions = self.questions().unwrap_or_else(unreadable);
        self.leave_out_unsuitable(&mut questions);
        questions
    }

    /// What is wrong with the first faulty question in the model's text, as far as reading shows.
    pub fn question_flaw(&self, program: &Program) -> Option<Diagnostic> {
        let questions = match program.questions() {
            Ok(questions) => questions,
            Err(error) => return Some(error),
        };
        // A name that is defined needs no reading, and nor does a term that has been read before.
        let mut sound = IndexSet::from_iter(program.names_without_parameters());
        questions.iter().find_map(|question| {
            if let Query::Unreadable(error) = &question.query {
                return Some(error.clone());
            }
            let model = Vocabulary { declared: program.declarations(), is_of_net: false };
            if let Query::Check(_, formula) = &question.query
                && let Err(error) = for_model(formula, model)
            {
                return Some(error);
            }
            let mut new = question.query.processes().iter().filter(|term| sound.insert(&term.text));
            new.find_map(|term| match self.open_with(program, term.clone(), &Reversal::default()) {
                Err(OpenError::Model(ModelError::Invalid(error))) => Some(error),
                _ => None,
            })
        })
    }

    /// `error`, which a formula has, with advice that fits this model if it is a net.
    pub fn advised(&self, error: Diagnostic) -> Diagnostic {
        let text = &self.source.text;
        let read =
            || if self.source.is_aut() { aut::read(text) } else { pnml::read(text, self.edition) };
        if self.source.is_net()
            && let Some(word) = error.unknown_word()
            && let Ok(net) = read()
            && let Some(help) = advice_on(word, &net)
        {
            return error.with_help(help);
        }
        error
    }

    /// The definitions that the processes of `question` may use, and the names among them that its
    /// own file takes from the model.
    pub fn definitions_for(
        &self,
        question: &Question,
    ) -> Result<(Program, Vec<String>), Diagnostic> {
        let cut = |source: &Source| {
            let mut text = source.model_text();
            text.truncate(question.model_end.unwrap_or(usize::MAX));
            Source { text, ..source.clone() }
        };
        match (&question.definitions, self.source.is_net()) {
            (Some(Definitions(file)), true) => {
                Self::default().program()?.with_definitions(cut(file))
            }
            (Some(Definitions(file)), false) => self.program()?.with_definitions(cut(file)),
            (None, true) => Err(self.source.locate(Fault::general(NO_DEFINITIONS))),
            (None, false) if question.model_end.is_none() => Ok((self.program()?, Vec::new())),
            (None, false) => {
                let earlier =
                    Self { source: cut(&self.source), syntax: self.syntax(), ..self.clone() };
                Ok((earlier.program()?, Vec::new()))
            }
        }
    }

    /// The two sides of the game of `question`, a comparison of `sides`.
    pub fn open_sides(
        &self,
        question: &Question,
        sides: &[Source; 2],
    ) -> Result<[Run; 2], OpenError> {
        let (definitions, _) = self.definitions_for(question)?;
        let open = |model: &Self, side: Side| {
            let (name, _) = side.order("P", "Q");
            model.open_side(&definitions, Source::new(name, &sides[side as usize].text))
        };
        self.open_both(open, |run| run)
    }
}

/// How a formula can speak of `word`, if that is a place or a transition of `net`.
fn advice_on(word: &str, net: &PetriNet) -> Option<String> {
    let mut places = net.places.iter().zip(&net.place_ids);
    if places.any(|(place, id)| place.name == word || id == word) {
        let place = Counted { name: word.to_owned(), arguments: [].into(), at: Span::default() };
        return Some(format!(
            "{} is a place; write `at {place}`, or `count({place}) >= 1`",
            quoted(word)
        ));
    }
    let is_meant = |other: &&DrawnTransition| other.name == word || other.label == word;
    let label = Labels::one(&net.transitions.iter().find(is_meant)?.label);
    Some(format!("{} is a transition; `<{label}>tt` says that it can fire", quoted(word)))
}
