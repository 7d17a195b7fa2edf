//! The questions that come with a model, and the processes that they speak of.

use super::{NO_DEFINITIONS, OpenError, Setup};
use crate::base::id::IndexSet;
use crate::base::source::{Diagnostic, Fault, Source};
use crate::base::text::quoted;
use crate::engine::Run;
use crate::net::{DrawnTransition, PetriNet, Reversal};
use crate::read::{ModelError, Program, aut, pnml, read_stored};
use crate::syntax::logic::{Definitions, Labels, Query, Question, Relation};

impl Setup {
    /// A `compare` without `by` leaves out `fr` where a channel is irreversible. Says whether one did.
    pub fn leave_out_default_fr(&self, questions: &mut Vec<Question>) -> bool {
        let count = questions.len();
        if !self.reversal.irreversible.is_empty() {
            questions.retain(|question| {
                !(question.is_by_default
                    && matches!(question.query, Query::Compare(_, Relation::Fr, _)))
            });
        }
        questions.len() < count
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
        self.leave_out_default_fr(&mut questions);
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
        let open = |name, side: &Source| {
            self.open_with(&definitions, Source::new(name, &side.text), &Reversal::default())
        };
        Ok([open("P", &sides[0])?.run, open("Q", &sides[1])?.run])
    }
}

/// How a formula can speak of `word`, if that is a place or a transition of `net`.
fn advice_on(word: &str, net: &PetriNet) -> Option<String> {
    let mut places = net.places.iter().zip(&net.place_ids);
    let Some(place) = places.position(|(place, id)| place.name == word || id == word) else {
        let is_meant = |other: &&DrawnTransition| other.name == word || other.label == word;
        let label = Labels::one(&net.transitions.iter().find(is_meant)?.label);
        return Some(format!(
            "{} is a transition; `<{label}>tt` says that it can fire",
            quoted(word)
        ));
    };
    let touches = |side: &[(usize, u32)]| side.iter().any(|&(other, _)| other == place);
    let giver = net.transitions.iter().find(|transition| touches(&transition.post));
    let taker = net.transitions.iter().find(|transition| touches(&transition.pre));
    let help = format!("{} is a place, and a formula can name only transitions", quoted(word));
    let (example, verb) = match (giver, taker) {
        (Some(giver), _) => (giver, "puts a token there"),
        (None, Some(taker)) => (taker, "takes a token from there"),
        (None, None) => return Some(help),
    };
    let label = Labels::one(&example.label);
    Some(format!("{help}. Try `<{label}>tt`: that transition {verb}"))
}
