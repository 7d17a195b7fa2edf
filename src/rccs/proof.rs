//! The derivation of a step in the calculus that a course uses, as the screen and the exports show
//! it.
//!
//! The rules of each calculus find it. Here they all become the same lines, whose judgements are
//! spelled only on demand, since each is as long as its process.

use super::excerpt::{Abstraction, Excerpt};
use super::keyed_proof::{KeyedProof, Moment, Typography, bracketed};
use super::process::{Calculus, Item, Process};
use super::readback;
use crate::base::id::IndexMap;
use crate::base::text::{Grouped, Named, listed, when};
use crate::engine::Level;
use crate::engine::{Naming, Run, TermMarking};
use crate::net::{Direction, KeyPlaces, Move, Net};
use crate::syntax::term::{
    BAR, History, KeyName, Notation, Print, Printout, Token, clipped, print_tokens, printed,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ProofSystem {
    Ccs,
    Ccsk,
    #[default]
    Rccs,
}

impl Named for ProofSystem {
    const NAMES: &[(Self, &str)] =
        &[(Self::Ccs, "ccs"), (Self::Ccsk, "ccsk"), (Self::Rccs, "rccs")];
}

impl ProofSystem {
    pub fn next(self) -> Self {
        match self {
            Self::Rccs => Self::Ccsk,
            Self::Ccsk => Self::Ccs,
            Self::Ccs => Self::Rccs,
        }
    }

    /// The lowest level that has it.
    pub fn level(self) -> Level {
        match self {
            Self::Ccs => Level::Ccs,
            Self::Ccsk => Level::Ccsk,
            Self::Rccs => Level::Rccs,
        }
    }

    /// The last one that `level` has.
    pub fn of(level: Level) -> Self {
        match level {
            Level::Ccs => Self::Ccs,
            Level::Ccsk => Self::Ccsk,
            Level::Rccs | Level::Net => Self::Rccs,
        }
    }

    pub fn title(self) -> String {
        self.name().to_uppercase()
    }
}

/// Why a step that is enabled has no derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Underived {
    #[error("this model is a net and not a CCS term, so the rules of CCS do not apply to it")]
    NoTerm,
    #[error("the rules need the history of the run, and --no-keys does not record it")]
    NoKeys,
    #[error("Milner's CCS has no backward rules")]
    NoBackwardRules,
    #[error("this derivation is too large to show: it has thousands of operators")]
    TooLarge,
}

pub struct ProofLine {
    pub rule: &'static str,
    /// Earlier lines.
    pub premises: Vec<usize>,
    /// Whether it only carries the step past something that takes no part.
    pub is_contextual: bool,
}

/// A stretch of a term, and whether it stands for operands that take no part.
pub type Stretch = (Printout, bool);

/// The two sides of an arrow, and what stands on it.
pub struct Sequent {
    pub source: Vec<Stretch>,
    pub label: Printout,
    pub target: Vec<Stretch>,
}

enum ProofBody {
    Keyed(KeyedProof, Option<KeyName>),
    Rccs(Box<Excerpt>),
}

pub struct Proof {
    /// Each after its premises. The last is the conclusion.
    pub lines: Vec<ProofLine>,
    pub direction: Direction,
    body: ProofBody,
}

impl Proof {
    /// The derivation of an enabled move.
    pub fn of(
        run: &Run,
        step: Move,
        system: ProofSystem,
        extent: Abstraction,
    ) -> Result<Self, Underived> {
        let marking = run.term().ok_or(Underived::NoTerm)?;
        let history = if system == ProofSystem::Ccs { History::Forgotten } else { History::Kept };
        if history == History::Forgotten && step.direction == Direction::Reverse {
            return Err(Underived::NoBackwardRules);
        } else if marking.net.key_places() == KeyPlaces::Dropped {
            return Err(Underived::NoKeys);
        }
        let (lines, body) = if system == ProofSystem::Rccs {
            let key = run.key(step.transition).unwrap_or(run.next_key());
            let number = |prefix| readback::memory_number(key, step.transition, prefix) as u32;
            // An opener has no partner, so the second number of its key is free.
            let of_opener = |opener| run.key_at(opener).map_or(0, |key| 2 * key.0);
            let excerpt = Excerpt::of(marking, step, extent, number, &of_opener)
                .ok_or(Underived::TooLarge)?;
            let lines = excerpt.inferences.iter().map(|inference| ProofLine {
                rule: inference.rule.name(),
                premises: inference.premises.clone(),
                is_contextual: inference.rule.is_contextual(),
            });
            (lines.collect(), ProofBody::Rccs(Box::new(excerpt)))
        } else {
            let proof = KeyedProof::of(run, marking, step, history).ok_or(Underived::TooLarge)?;
            let lines = proof.deductions.iter().zip(&proof.is_contextual).map(
                |(deduction, &is_contextual)| ProofLine {
                    rule: deduction.rule.name(),
                    premises: deduction.premises.clone(),
                    is_contextual,
                },
            );
            let key = (history == History::Kept).then(|| run.key_name(step.transition));
            (lines.collect(), ProofBody::Keyed(proof, key))
        };
        Ok(Self { lines, direction: step.direction, body })
    }

    /// In RCCS, what the names m and R stand for.
    pub fn excerpt(&self) -> Option<&Excerpt> {
        if let ProofBody::Rccs(excerpt) = &self.body { Some(excerpt) } else { None }
    }

    /// The contextual rules, each with how often it is used: `par-l ×2 and res`.
    pub fn context(&self, notation: Notation) -> Option<String> {
        let mut counts = IndexMap::<&str, usize>::default();
        for line in self.lines.iter().filter(|line| line.is_contextual) {
            *counts.entry(line.rule).or_default() += 1;
        }
        let rules = counts.iter().map(|(rule, &times)| repeated(rule, times, notation));
        (!counts.is_empty()).then(|| listed(rules, counts.len()))
    }

    /// What a line concludes, with at most about so many `bytes` in each stretch. `run` is still
    /// where the step starts.
    pub fn sequent(&mut self, run: &Run, line: usize, how: Typography, bytes: usize) -> Sequent {
        match &mut self.body {
            ProofBody::Rccs(excerpt) => monitored_sequent(excerpt, line, how, bytes),
            ProofBody::Keyed(proof, key) => {
                let name = key.clone().unwrap_or(KeyName::Number(0));
                let term = |moment| {
                    vec![(Printout::of(proof.term(run, line, moment, &name, how), bytes), false)]
                };
                let label = printed(|out| {
                    let Some(TermMarking { net, .. }) = run.term() else { return Ok(()) };
                    net.terms
                        .print(how.notation)
                        .action(proof.deductions[line].label)
                        .print(out)?;
                    match key.as_ref() {
                        Some(key) => bracketed(key).print(out),
                        None => Ok(()),
                    }
                });
                let (source, target) = match self.direction {
                    Direction::Forward => (term(Moment::Before), term(Moment::After)),
                    Direction::Reverse => (term(Moment::After), term(Moment::Before)),
                };
                Sequent { source, label: Printout::of(label, bytes), target }
            }
        }
    }
}

pub fn repeated(rule: &str, times: usize, notation: Notation) -> String {
    if times == 1 {
        rule.to_owned()
    } else {
        format!("{rule} {}{}", notation.pick("x", "×"), Grouped(times))
    }
}

fn monitored_sequent(excerpt: &mut Excerpt, line: usize, how: Typography, bytes: usize) -> Sequent {
    let Excerpt { calculus, steps, step, inferences, .. } = excerpt;
    let judgement = calculus.judgement(steps, *step, &inferences[line]);
    let written = calculus.in_place(&judgement.source, how.notation, how.room);
    let label = printed(|out| {
        for (position, &memory) in judgement.memories.iter().enumerate() {
            out.signs(when(position > 0, ","))?;
            clipped(written.memory(memory), how.room).print(out)?;
        }
        out.signs(":")?;
        calculus.terms.print(how.notation).action(judgement.label).print(out)
    });
    let [source, target] = [&judgement.source, &judgement.target].map(|process| match how.naming {
        Naming::Exact => operands(calculus, process, how, bytes),
        Naming::Components => operands(calculus, &process.acting(), how, bytes),
    });
    Sequent { source, label: Printout::of(label, bytes), target }
}

/// A process, parted at its bars. A long row of operands that take no part is shortened.
fn operands(calculus: &Calculus, process: &Process, how: Typography, bytes: usize) -> Vec<Stretch> {
    let written = calculus.in_place(process, how.notation, how.room);
    let tokens = Vec::from_iter(written.tokens());
    let operands = Vec::from_iter(tokens.split(|&token| token == Token::Sign(BAR)));
    let sign = |sign: &'static str| Printout::of(printed(|out| out.signs(sign)), bytes);
    let is_idle = |operand: &[Token<Item>]| matches!(operand, [Token::Atom(Item::Idle(_))]);
    let spelled = |operand: &&[Token<Item>]| {
        let text = printed(|out| {
            print_tokens(operand.iter().copied(), out, |out, item| written.item(item).print(out))
        });
        let acts = operand.iter().any(|token| matches!(token, Token::Atom(Item::Monitored(..))));
        (Printout::of(text, bytes), !acts)
    };
    let shown =
        operands.chunk_by(|one, other| is_idle(one) && is_idle(other)).flat_map(|row| match row {
            [first, _, _, ..] if how.room.is_some() => vec![spelled(first), (sign("…"), true)],
            _ => row.iter().map(spelled).collect(),
        });
    let bar = (sign(how.notation.pick(BAR, " ‖ ")), false);
    shown.flat_map(|operand| [bar.clone(), operand]).skip(1).collect()
}
