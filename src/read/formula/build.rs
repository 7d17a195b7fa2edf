//! From tokens to a formula: brackets, precedences and the scopes of names, with a stack of its
//! own.
//!
//! The grammar has already made operands and operators alternate. Every infix groups to the right.

use rustc_hash::FxHashMap;

use super::tokens::{FormulaName, FormulaToken, Joint, Lexeme, Mood};
use crate::base::id::{Id, Table};
use crate::base::search::strong_components;
use crate::base::source::{Fault, Span};
use crate::base::text::{head, nearest, quoted};
use crate::syntax::logic::{
    Connective, Equation, Fixpoint, Formula, FormulaId, Junction, KeyBinder, KeyId, Labels,
    Modality, Quantifier, Temporal, Variable,
};
use crate::syntax::term::KeyName;

/// An operator that waits for its last operand.
enum Waiting {
    Not,
    Temporal(Temporal),
    Modal(Quantifier, Modality),
    Binder(FormulaName, Variable),
    Infix(Joint, FormulaId),
    Open(Option<Quantifier>),
}

impl Waiting {
    fn precedence(&self) -> u8 {
        match self {
            Self::Open(_) => 0,
            Self::Infix(Joint::Until(_), _) => 1,
            Self::Binder(..) => 2,
            Self::Infix(Joint::Implies | Joint::PlainUntil, _) => 3,
            Self::Infix(Joint::Or, _) => 4,
            Self::Infix(Joint::And | Joint::TightOr, _) => 5,
            Self::Not | Self::Temporal(_) | Self::Modal(..) => 6,
        }
    }
}

#[derive(Default)]
pub struct FormulaAssembler {
    pub formula: Formula,
    /// What each name means, the innermost last.
    variables: FxHashMap<FormulaName, Vec<Variable>>,
    keys: FxHashMap<KeyName, Vec<KeyId>>,
    /// Where each variable is bound or defined.
    origins: Table<Variable, Span>,
    /// How many variables are definitions. They are the first.
    definitions: usize,
    waiting: Vec<(Waiting, Span)>,
}

impl FormulaAssembler {
    /// Makes a definition known, so that it can be used before its body is read.
    pub fn declare(
        &mut self,
        name: FormulaName,
        fixpoint: Fixpoint,
        at: Span,
    ) -> Result<Variable, Fault> {
        if let Some(&first) = self.variables.get(&name).and_then(|all| all.first()) {
            return Err(at
                .fault(format!("{} is defined twice", quoted(&name.text)))
                .also_at(self.origins[first]));
        }
        self.definitions += 1;
        Ok(self.bind(name, fixpoint, at))
    }

    pub fn expression(&mut self, tokens: Vec<FormulaToken>) -> Result<FormulaId, Fault> {
        let mut operand = self.formula.root;
        for (lexeme, at) in tokens {
            let next = match lexeme {
                Lexeme::Atom(atom) => {
                    operand = self.formula.add(atom);
                    continue;
                }
                Lexeme::Comparison(comparison) => {
                    let comparison = self.formula.comparisons.push(*comparison);
                    operand = self.formula.add(Connective::Comparison(comparison));
                    continue;
                }
                Lexeme::Name(name) => {
                    operand = self.variable(&name, at)?;
                    continue;
                }
                Lexeme::Close => {
                    operand = self.close(operand, at)?;
                    continue;
                }
                Lexeme::Not => Waiting::Not,
                Lexeme::Temporal(word) => Waiting::Temporal(word),
                Lexeme::Modal(quantifier, mood, labels) => {
                    Waiting::Modal(quantifier, self.modality(mood, labels))
                }
                Lexeme::Binder(fixpoint, name) => {
                    Waiting::Binder(name.clone(), self.bind(name, fixpoint, at))
                }
                Lexeme::Open(runs) => Waiting::Open(runs),
                Lexeme::Infix(joint) => {
                    let precedence = Waiting::Infix(joint, operand).precedence();
                    Waiting::Infix(joint, self.reduce(operand, precedence))
                }
                Lexeme::Call(_) | Lexeme::Comma | Lexeme::Argument(_) => {
                    let help =
                        "to say that `a` can happen, write `<a>T`; only a prop can have arguments";
                    return Err(at.fault("a formula is needed here").help(help));
                }
            };
            self.waiting.push((next, at));
        }
        let whole = self.reduce(operand, 1);
        match self.waiting.pop() {
            None => Ok(whole),
            Some((Waiting::Open(_), at)) => Err(at.fault("this bracket is never closed")),
            Some((_, at)) => Err(misplaced_until(at)),
        }
    }

    fn bind(&mut self, name: FormulaName, fixpoint: Fixpoint, at: Span) -> Variable {
        let variable = self.equation(&name.text, fixpoint, at);
        self.variables.entry(name).or_default().push(variable);
        variable
    }

    fn equation(&mut self, name: &str, fixpoint: Fixpoint, at: Span) -> Variable {
        self.origins.push(at);
        self.formula.equations.push(Equation {
            name: name.to_owned(),
            fixpoint,
            body: self.formula.root,
        })
    }

    /// `T` and `F` are true and false, unless they are variables.
    fn variable(&mut self, name: &FormulaName, at: Span) -> Result<FormulaId, Fault> {
        let innermost = self.variables.get(name).and_then(|all| all.last());
        let connective = match (innermost, name.text.as_str()) {
            (Some(&variable), _) => Connective::Variable(variable),
            (None, "T") => Connective::Truth(true),
            (None, "F") => Connective::Truth(false),
            (None, text) => return Err(self.undefined(text, at)),
        };
        Ok(self.formula.add(connective))
    }

    fn undefined(&self, name: &str, at: Span) -> Fault {
        let words = ["deadlock", "possibly", "always", "eventually", "tt", "ff"];
        let equations = &self.formula.equations;
        let variables = equations.ids().map(|variable| equations[variable].name.as_str());
        let short = head(name, 40);
        let help = match nearest(name, variables.chain(words).filter(|&known| known != name)) {
            Some(near) => format!("did you mean {}?", quoted(near)),
            None if ["at", "count", "forall", "exists"].contains(&name) => {
                "write `at Wait(1)`, `count(p) <= 1`, `forall (x:0..3) F` or `exists (v:Vote) F`"
                    .to_owned()
            }
            None if name.starts_with(char::is_lowercase) => {
                format!("to say that this action can happen, write `<{short}>tt`")
            }
            None => format!(
                "to say that a component is now {short}, write `at {short}`. To define a variable, \
                 write `max {short}. F` or `{short} max= F;`"
            ),
        };
        at.fault(format!("{} is not defined here", quoted(name))).about_word(name).help(help)
    }

    /// What is undone is a key if it is a number or is bound, and else a label.
    fn modality(&mut self, mood: Mood, labels: Labels) -> Modality {
        let mut new_key = |name| self.formula.keys.push(KeyBinder { name, label: None });
        match (mood, &labels) {
            (Mood::Strong(None), _) => Modality::Step(labels, None),
            (Mood::Strong(Some(name)), _) => {
                let key = new_key(name.clone());
                self.keys.entry(name).or_default().push(key);
                Modality::Step(labels, Some(key))
            }
            (Mood::Weak, _) => Modality::Weak(labels),
            (Mood::Undo, Labels::Only(listed)) if listed.len() == 1 => {
                let name = KeyName::read(&listed[0]);
                match (self.keys.get(&name).and_then(|all| all.last()), &name) {
                    (Some(&key), _) => Modality::UndoKey(key),
                    (None, KeyName::Number(_)) => Modality::UndoKey(new_key(name)),
                    (None, KeyName::Word(_)) => Modality::Undo(labels),
                }
            }
            (Mood::Undo | Mood::UndoLabels, _) => Modality::Undo(labels),
        }
    }

    /// Applies the waiting operators that bind more tightly than `precedence`.
    fn reduce(&mut self, mut operand: FormulaId, precedence: u8) -> FormulaId {
        while let Some((operator, _)) =
            self.waiting.pop_if(|(top, _)| top.precedence() > precedence)
        {
            let connective = match operator {
                Waiting::Not => Connective::Not(operand),
                Waiting::Temporal(word) => Connective::Temporal(word, operand),
                Waiting::Modal(quantifier, modality) => {
                    if let Modality::Step(_, Some(key)) = modality {
                        self.keys.get_mut(&self.formula.keys[key].name).and_then(Vec::pop);
                    }
                    Connective::Modal(quantifier, modality, operand)
                }
                Waiting::Binder(name, variable) => {
                    self.variables.get_mut(&name).and_then(Vec::pop);
                    self.formula.equations[variable].body = operand;
                    Connective::Binder(variable)
                }
                Waiting::Infix(Joint::And, left) => {
                    Connective::Junction(Junction::And, left, operand)
                }
                Waiting::Infix(Joint::Implies, left) => Connective::Implies(left, operand),
                Waiting::Infix(Joint::PlainUntil, left) => Connective::Until(left, operand),
                Waiting::Infix(_, left) => Connective::Junction(Junction::Or, left, operand),
                Waiting::Open(_) => continue,
            };
            operand = self.formula.add(connective);
        }
        operand
    }

    fn close(&mut self, operand: FormulaId, at: Span) -> Result<FormulaId, Fault> {
        let inner = self.reduce(operand, 1);
        match self.waiting.pop() {
            None => Err(at.fault("this `)` has no matching `(`")),
            Some((Waiting::Open(None), _)) => Ok(inner),
            Some((Waiting::Infix(Joint::Until(fixpoint), left), at)) => match self.waiting.pop() {
                Some((Waiting::Open(Some(runs)), _)) => {
                    Ok(self.until(runs, fixpoint, [left, inner], at))
                }
                _ => Err(misplaced_until(at)),
            },
            Some((_, at)) => {
                Err(at.fault("these brackets need a `U` or a `W`").help("write `A(F U G)`"))
            }
        }
    }

    /// CTL's until, on complete runs: `X = G or (F and next X)`. A run that ends before G breaks
    /// `U`, and keeps `W`.
    fn until(
        &mut self,
        runs: Quantifier,
        fixpoint: Fixpoint,
        [before, goal]: [FormulaId; 2],
        at: Span,
    ) -> FormulaId {
        let variable = self.equation("Until", fixpoint, at);
        let formula = &mut self.formula;
        let mut step = |quantifier, operand| {
            let operand = formula.add(operand);
            formula.add(Connective::Modal(quantifier, Modality::Step(Labels::ALL, None), operand))
        };
        let again = step(runs, Connective::Variable(variable));
        let goes_on = step(Quantifier::Some, Connective::Truth(true));
        let ends = step(Quantifier::Every, Connective::Truth(false));
        let next = match (runs, fixpoint) {
            (Quantifier::Every, Fixpoint::Least) => formula.join(Junction::And, [goes_on, again]),
            (Quantifier::Some, Fixpoint::Greatest) => formula.join(Junction::Or, [ends, again]),
            _ => again,
        };
        let later = formula.join(Junction::And, [before, next]);
        formula.equations[variable].body = formula.join(Junction::Or, [goal, later]);
        formula.add(Connective::Binder(variable))
    }

    /// Checks that each fixed point exists, and that the definitions on a cycle are of one kind.
    /// Both are a matter of counting negations within each strongly connected set of subformulas.
    /// Each subformula is given its sign once, so the cost is linear.
    pub fn finish(self, root: FormulaId) -> Result<Formula, Fault> {
        let Self { mut formula, origins, definitions, .. } = self;
        let uses = Vec::from_iter(
            formula.equations.ids().map(|variable| formula.add(Connective::Variable(variable))),
        );
        let component = strong_components(formula.len(), |part| formula.operands(part).into_iter());
        // Whether each subformula is negated, as seen from the first variable of its component.
        let mut is_negated = FxHashMap::default();
        // Whether the definitions of each component are least fixed points, seen from there too.
        let mut kinds = FxHashMap::default();
        for (variable, start) in formula.equations.ids().zip(uses) {
            let Equation { name, fixpoint, .. } = &formula.equations[variable];
            let mut pending =
                if is_negated.contains_key(&start) { Vec::new() } else { vec![(start, false)] };
            while let Some((part, negated)) = pending.pop() {
                match is_negated.insert(part, negated) {
                    Some(before) if before != negated => {
                        let message = format!(
                            "{} depends on its own negation, so it has no fixed point",
                            quoted(name)
                        );
                        return Err(origins[variable]
                            .fault(message)
                            .help("a recursive variable must be inside an even number of `not`s. The left side of `implies` counts as one"));
                    }
                    Some(_) => continue,
                    None => {}
                }
                for (operand, negates) in formula.signed_operands(part) {
                    if component[operand] == component[part] {
                        pending.push((operand, negated != negates));
                    }
                }
            }
            let is_least = (*fixpoint == Fixpoint::Least) != is_negated[&start];
            if variable.index() < definitions
                && kinds.insert(component[start], is_least) == Some(!is_least)
            {
                let message = format!(
                    "{} is part of a cycle of definitions that mixes `min=` and `max=`",
                    quoted(name)
                );
                return Err(origins[variable].fault(message).help(
                    "nest the fixed points to show which is the outer one, as in `max X. min Y. F`",
                ));
            }
        }
        Ok(formula.rooted(root))
    }
}

fn misplaced_until(at: Span) -> Fault {
    at.fault("`U` and `W` must be directly inside `A( )` or `E( )`, as in `A(F U G)`")
}
