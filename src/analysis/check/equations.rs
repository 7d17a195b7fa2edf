//! A formula as the rules of a game: without negation, and with every abbreviation written out.
//!
//! The verifier moves at an `or` and a ⟨ ⟩, and the refuter at an `and` and a [ ]. A negation
//! trades their parts. Whoever cannot move loses, and an endless play goes to the player whom its
//! outermost fixed point favours: a greatest one favours the verifier.

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IndexMap, Table, id};
use crate::base::search::{Adjacency, Bound, Budget, strong_components};
use crate::syntax::logic::{
    ComparisonId, Connective, Fixpoint, Formula, FormulaId, Junction, KeyId, Labels, Modality,
    Quantifier, Temporal, Variable,
};
use crate::syntax::term::Matching;

id!(
    /// A subformula, or a part of an abbreviation, under an even or an odd number of `not`.
    Clause
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    Verifier,
    Refuter,
}

impl Player {
    pub fn other(self) -> Self {
        if self == Self::Verifier { Self::Refuter } else { Self::Verifier }
    }

    /// The clause at which this player has won, since the other is to move and cannot.
    pub fn victory(self) -> Clause {
        Clause::new(self as usize)
    }
}

/// Of the fixed points on a cycle, the one with the highest rank is the outermost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Priority {
    pub rank: usize,
    pub favours: Player,
}

#[derive(Clone, Debug)]
pub enum Choices {
    /// To one of these, in the same state.
    Clauses(Vec<Clause>),
    /// To this clause, after a step. The modality is not weak.
    Steps(Modality, Clause),
    /// To victory, if this is so of the state.
    Test(StateTest),
}

#[derive(Clone, Copy, Debug)]
pub enum StateTest {
    Deadlock,
    Comparison(ComparisonId),
}

#[derive(Clone, Debug)]
pub struct ClauseRule {
    pub mover: Player,
    pub choices: Choices,
    pub priority: Option<Priority>,
    /// The subformula, and the player who wins here exactly when it holds.
    pub origin: Option<(FormulaId, Player)>,
    /// The keys that may be undone from here on, before they are bound anew; ascending.
    pub keys: Vec<KeyId>,
    /// Whether anything may be undone from here on.
    pub undoes: bool,
}

impl ClauseRule {
    pub fn next(&self) -> &[Clause] {
        match &self.choices {
            Choices::Clauses(clauses) => clauses,
            Choices::Steps(_, next) => std::slice::from_ref(next),
            Choices::Test(_) => &[],
        }
    }
}

pub struct Equations {
    pub rules: Table<Clause, ClauseRule>,
    pub root: Clause,
    /// The strongly connected set of each clause. No clause leads to a later one.
    pub cycle: Table<Clause, usize>,
    /// Which of those sets hold a fixed point that the user wrote or named, and not only those of
    /// weak modalities.
    pub is_written: Vec<bool>,
}

struct Translation<'a> {
    formula: &'a Formula,
    rules: Table<Clause, ClauseRule>,
    /// Each subformula that has been met, by the player who holds that it is true.
    clauses: IndexMap<(FormulaId, Player), Clause>,
    ranks: FxHashMap<Variable, usize>,
    written: Vec<Clause>,
}

impl Equations {
    /// `state_key` says which key of the state a word is, if it is one.
    pub fn of(formula: &Formula, state_key: impl Fn(&str) -> Option<KeyId>) -> Result<Self, Bound> {
        // A binder is stored after all that it holds, so a later one is further out.
        let binders = (0..formula.len()).filter_map(|rank| match formula[FormulaId::new(rank)] {
            Connective::Binder(variable) => Some((variable, rank)),
            _ => None,
        });
        let mut translation = Translation {
            formula,
            rules: Table::default(),
            clauses: IndexMap::default(),
            ranks: binders.collect(),
            written: Vec::new(),
        };
        // The first two clauses are the victories.
        for loser in [Player::Refuter, Player::Verifier] {
            translation.add(loser, Choices::Clauses(Vec::new()));
        }
        let root = translation.clause(formula.root, Player::Verifier);
        let mut done = 0;
        while let Some((&(part, proponent), &clause)) = translation.clauses.get_index(done) {
            translation.translate(part, proponent, clause, &state_key);
            done += 1;
        }
        let Translation { mut rules, written, .. } = translation;
        let cycle = strong_components(rules.len(), |clause| rules[clause].next().iter().copied());
        let mut is_written = vec![false; rules.len()];
        for clause in written {
            is_written[cycle[clause]] = true;
        }
        spread_undos(&mut rules)?;
        Ok(Self { rules, root, cycle, is_written })
    }

    pub fn share_cycle(&self, one: Clause, other: Clause) -> bool {
        self.cycle[one] == self.cycle[other]
    }

    pub fn is_on_cycle(&self, clause: Clause) -> bool {
        self.rules[clause].next().iter().any(|&next| self.share_cycle(clause, next))
    }
}

impl Translation<'_> {
    fn add(&mut self, mover: Player, choices: Choices) -> Clause {
        self.rules.push(ClauseRule {
            mover,
            choices,
            priority: None,
            origin: None,
            keys: Vec::new(),
            undoes: false,
        })
    }

    fn step(&mut self, mover: Player, labels: Labels, next: Clause) -> Clause {
        self.add(mover, Choices::Steps(Modality::Step(labels, None), next))
    }

    /// The clause of a subformula that `proponent` holds to be true. Its rule is filled in later.
    fn clause(&mut self, mut part: FormulaId, mut proponent: Player) -> Clause {
        while let Connective::Not(inner) = self.formula[part] {
            (part, proponent) = (inner, proponent.other());
        }
        if let Connective::Truth(value) = self.formula[part] {
            return if value { proponent } else { proponent.other() }.victory();
        }
        if let Some(&known) = self.clauses.get(&(part, proponent)) {
            return known;
        }
        let clause = self.add(proponent, Choices::Clauses(Vec::new()));
        self.rules[clause].origin = Some((part, proponent));
        self.clauses.insert((part, proponent), clause);
        clause
    }

    /// Makes `clause` the fixed point `Z = first, or second`, at which `mover` chooses and must not
    /// go round for ever. Nothing that the user wrote inside it leads back to Z, except through a
    /// variable further out, so it has the lowest rank.
    fn reach(&mut self, clause: Clause, mover: Player, options: Vec<Clause>) {
        let rule = &mut self.rules[clause];
        rule.mover = mover;
        rule.choices = Choices::Clauses(options);
        rule.priority = Some(Priority { rank: 0, favours: mover.other() });
    }

    /// Fills in the rule of `clause`, at which `proponent` holds `part` to be true.
    fn translate(
        &mut self,
        part: FormulaId,
        proponent: Player,
        clause: Clause,
        state_key: impl Fn(&str) -> Option<KeyId>,
    ) {
        let (formula, opponent) = (self.formula, proponent.other());
        let signed = formula.signed_operands(part);
        let operands = Vec::from_iter(signed.map(|(inner, is_negated)| {
            self.clause(inner, if is_negated { opponent } else { proponent })
        }));
        let mover = match formula[part] {
            Connective::Junction(Junction::And, ..)
            | Connective::Modal(Quantifier::Every, ..)
            | Connective::Temporal(Temporal::Always, _) => opponent,
            _ => proponent,
        };
        self.rules[clause].mover = mover;
        self.rules[clause].choices = match &formula[part] {
            Connective::Deadlock => Choices::Test(StateTest::Deadlock),
            &Connective::Comparison(comparison) => Choices::Test(StateTest::Comparison(comparison)),
            Connective::Modal(_, Modality::Weak(labels), _) => {
                return self.weak(clause, mover, labels, operands[0]);
            }
            Connective::Modal(_, modality, _) => {
                let key = match modality {
                    Modality::Undo(Labels::Only(listed)) if listed.len() == 1 => {
                        state_key(&listed[0])
                    }
                    _ => None,
                };
                Choices::Steps(key.map_or(modality.clone(), Modality::UndoKey), operands[0])
            }
            Connective::Temporal(Temporal::Eventually, _) => {
                return self.until(clause, proponent, None, operands[0]);
            }
            Connective::Until(..) => {
                return self.until(clause, proponent, Some(operands[0]), operands[1]);
            }
            Connective::Temporal(..) => {
                let onward = self.step(mover, Labels::ALL, clause);
                self.written.push(clause);
                return self.reach(clause, mover, vec![operands[0], onward]);
            }
            Connective::Binder(variable) | Connective::Variable(variable) => {
                let favours = if formula.equations[*variable].fixpoint == Fixpoint::Greatest {
                    proponent
                } else {
                    opponent
                };
                let rank = self.ranks.get(variable).map_or(usize::MAX, |rank| rank + 1);
                self.rules[clause].priority = Some(Priority { rank, favours });
                self.written.push(clause);
                Choices::Clauses(operands)
            }
            Connective::Junction(..)
            | Connective::Implies(..)
            | Connective::Not(_)
            | Connective::Truth(_) => Choices::Clauses(operands),
        };
    }

    /// `F until G` is `Z = G or (F and <->tt and [-]Z)`, and `eventually G` the same without F.
    fn until(&mut self, clause: Clause, proponent: Player, before: Option<Clause>, goal: Clause) {
        let opponent = proponent.other();
        let again = self.step(opponent, Labels::ALL, clause);
        let goes_on = self.step(proponent, Labels::ALL, proponent.victory());
        let conditions = before.into_iter().chain([goes_on, again]).collect();
        let onward = self.add(opponent, Choices::Clauses(conditions));
        self.written.push(clause);
        self.reach(clause, proponent, vec![goal, onward]);
    }

    /// `<<K>>F` is `Before = <K>After or <tau>Before`, with `After = F or <tau>After`. If K has τ,
    /// Before may also become After without a step.
    fn weak(&mut self, before: Clause, mover: Player, labels: &Labels, operand: Clause) {
        let after = self.add(mover, Choices::Clauses(Vec::new()));
        let [early, late] = [before, after].map(|next| self.step(mover, Labels::one("tau"), next));
        let visible = self.step(mover, labels.clone(), after);
        self.reach(after, mover, vec![operand, late]);
        if labels.contains("tau", Matching::Verbatim) {
            self.reach(before, mover, vec![after, visible, early]);
        } else {
            self.reach(before, mover, vec![visible, early]);
        }
    }
}

/// Passes each undo, and each key up to its binder, back to the clauses that lead to it. A clause
/// passes each key on once, so the cost is at most the number of keys times the size of the rules.
fn spread_undos(rules: &mut Table<Clause, ClauseRule>) -> Result<(), Bound> {
    let sources = Adjacency::reversed(rules.len(), |clause| rules[clause].next().iter().copied());
    let mut pending =
        Vec::from_iter(rules.ids().filter_map(|clause| match rules[clause].choices {
            Choices::Steps(Modality::Undo(_), _) => Some((clause, None)),
            Choices::Steps(Modality::UndoKey(key), _) => Some((clause, Some(key))),
            _ => None,
        }));
    let mut budget = Budget::of_steps(20_000_000);
    while let Some((clause, key)) = pending.pop() {
        let rule = &mut rules[clause];
        let bound_here = match rule.choices {
            Choices::Steps(Modality::Step(_, binder), _) => binder,
            _ => None,
        };
        let key = if key == bound_here { None } else { key };
        let mut is_news = !rule.undoes;
        rule.undoes = true;
        if let Some(key) = key
            && let Err(position) = rule.keys.binary_search(&key)
        {
            rule.keys.insert(position, key);
            is_news = true;
        }
        if is_news {
            budget.spend(1 + sources.targets(clause).len())?;
            pending.extend(sources.targets(clause).iter().map(|&source| (source, key)));
        }
    }
    Ok(())
}
