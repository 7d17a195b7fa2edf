//! The props of the workbenches, which expand like macros.
//!
//! A parameter in upper case stands for a formula, and one in lower case for a whole list of
//! actions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::{FormulaName, FormulaToken, Lexeme, Mood};
use crate::base::id::{IndexMap, IndexSet};
use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};
use crate::base::text::{counted, nearest, quoted};
use crate::syntax::logic::Labels;

pub struct Prop {
    pub parameters: Vec<String>,
    pub body: Vec<FormulaToken>,
}

/// What a file has defined so far. An unreadable prop affects only the formulas that use it.
#[derive(Default)]
pub struct Macros {
    pub props: IndexMap<String, Result<Prop, Fault>>,
    pub sets: FxHashMap<String, Vec<String>>,
}

/// One use of a prop. The first is the formula itself.
struct PropExpansion<'a> {
    prop: &'a str,
    /// The expansion that its call was written in.
    caller: usize,
}

impl Macros {
    /// `tokens` with every prop replaced by its body, in brackets. A variable that is bound hides a
    /// prop of its name. A body goes back on the stack of tokens, so its own calls expand in turn.
    pub fn expand(&self, mut tokens: Vec<FormulaToken>) -> Result<Vec<FormulaToken>, Fault> {
        let mut done = Vec::new();
        let mut bound = FxHashSet::default();
        let mut work = 0;
        let mut expansions = vec![PropExpansion { prop: "", caller: 0 }];
        tokens.reverse();
        while let Some((lexeme, at)) = tokens.pop() {
            let (name, arguments) = match lexeme {
                Lexeme::Call(name) => (name, arguments(&mut tokens, at)?),
                Lexeme::Name(name)
                    if !bound.contains(&name) && self.props.contains_key(&name.text) =>
                {
                    (name, Vec::new())
                }
                other => {
                    if let Lexeme::Binder(_, name) = &other {
                        bound.insert(name.clone());
                    }
                    done.push((other, at));
                    continue;
                }
            };
            let Some((prop_name, prop)) = self.props.get_key_value(&name.text) else {
                let fault = at.fault(format!(
                    "the prop {} is not defined above this line",
                    quoted(&name.text)
                ));
                return Err(match nearest(&name.text, self.props.keys().map(String::as_str)) {
                    Some(near) => fault.help(format!("did you mean {}?", quoted(near))),
                    None => fault,
                });
            };
            let callers = std::iter::successors(Some(name.expansion), |&inner| {
                (inner > 0).then(|| expansions[inner].caller)
            });
            if callers.take(100).any(|caller| expansions[caller].prop == prop_name) {
                let help = "write the recursion as a fixed point, with `min` or `max`";
                return Err(at
                    .fault(format!("the prop {} refers to itself", quoted(prop_name)))
                    .help(help));
            }
            let prop = prop.as_ref().map_err(Fault::clone)?;
            let body = Self::instance(prop, arguments, expansions.len(), at)?;
            expansions.push(PropExpansion { prop: prop_name, caller: name.expansion });
            work += body.len();
            Limit::Formula.check(work).map_err(|limit| at.beyond(limit))?;
            tokens.extend(bracketed(body, at).into_iter().rev());
        }
        Ok(done)
    }

    /// The body of `prop` with its arguments put in. Its own names get the number `expansion`.
    fn instance(
        prop: &Prop,
        mut arguments: Vec<Vec<FormulaToken>>,
        expansion: usize,
        call: Span,
    ) -> Result<Vec<FormulaToken>, Fault> {
        let is_list = |parameter: &String| !parameter.starts_with(char::is_uppercase);
        let surplus = arguments.len().saturating_sub(prop.parameters.len());
        let mut lists =
            prop.parameters.iter().enumerate().filter(|(_, parameter)| is_list(parameter));
        // The commas of the only list need no braces around them.
        if let (Some((first, _)), None) = (lists.next(), lists.next())
            && surplus > 0
        {
            let joined = arguments.drain(first..=first + surplus).flatten().collect();
            arguments.insert(first, joined);
        }
        if arguments.len() != prop.parameters.len() {
            let wanted = counted(prop.parameters.len(), "argument");
            return Err(
                call.fault(format!("this prop takes {wanted}, but is given {}", arguments.len()))
            );
        }
        let given = IndexMap::from_iter(prop.parameters.iter().zip(arguments));
        let list = |name: &String| match given.get(name) {
            Some(argument) if is_list(name) => Some(list_in(argument, call)),
            _ => None,
        };
        // Within a longer list, the parameter's word is an action.
        let whole_list = |labels: &Labels, at| match labels.listed() {
            [_] => substituted(labels, list, at),
            _ => Ok(labels.clone()),
        };
        let fresh = |name: &FormulaName| FormulaName { expansion, ..name.clone() };
        let mut body = Vec::new();
        for (lexeme, at) in &prop.body {
            let lexeme = match lexeme {
                Lexeme::Name(name) if given.contains_key(&name.text) => {
                    body.extend(bracketed(given[&name.text].clone(), *at));
                    Limit::Formula.check(body.len()).map_err(|limit| call.beyond(limit))?;
                    continue;
                }
                Lexeme::Name(name) => Lexeme::Name(fresh(name)),
                Lexeme::Call(name) => Lexeme::Call(fresh(name)),
                Lexeme::Binder(fixpoint, name) => Lexeme::Binder(*fixpoint, fresh(name)),
                Lexeme::Modal(quantifier, mood, labels) => {
                    Lexeme::Modal(*quantifier, mood.clone(), whole_list(labels, *at)?)
                }
                Lexeme::Argument(labels) => Lexeme::Argument(whole_list(labels, *at)?),
                other => other.clone(),
            };
            body.push((lexeme, *at));
        }
        Ok(body)
    }

    /// Reads the lists as the Edinburgh Workbench does: a name in upper case is a set, and in a
    /// weak modality `eps` is our `tau`.
    pub fn resolve_lists(&self, tokens: &mut [FormulaToken]) -> Result<(), Fault> {
        for (lexeme, at) in tokens {
            let Lexeme::Modal(_, mood, labels) = lexeme else { continue };
            let meaning = |name: &String| match (self.sets.get(name), &*mood) {
                (Some(members), _) => Some(Ok(Labels::Only(members.clone()))),
                (None, Mood::Weak) if name == "eps" => Some(Ok(Labels::one("tau"))),
                (None, _) if name.starts_with(char::is_uppercase) => {
                    Some(Err(at
                        .fault(format!("the set {} is not defined above this line", quoted(name)))))
                }
                (None, _) => None,
            };
            *labels = substituted(labels, meaning, *at)?;
        }
        Ok(())
    }
}

/// Takes the arguments of a call off `tokens`, whose next is the last, and the closing bracket too.
fn arguments(tokens: &mut Vec<FormulaToken>, call: Span) -> Result<Vec<Vec<FormulaToken>>, Fault> {
    let mut all = Vec::new();
    let mut argument = Vec::new();
    let mut depth = 0_usize;
    while let Some((lexeme, at)) = tokens.pop() {
        match lexeme {
            Lexeme::Close if depth == 0 => {
                all.push(argument);
                return Ok(all);
            }
            Lexeme::Comma if depth == 0 => {
                all.push(std::mem::take(&mut argument));
                continue;
            }
            Lexeme::Open(_) | Lexeme::Call(_) => depth += 1,
            Lexeme::Close => depth -= 1,
            _ => {}
        }
        argument.push((lexeme, at));
    }
    Err(call.fault("this bracket is never closed"))
}

fn bracketed(inner: Vec<FormulaToken>, at: Span) -> Vec<FormulaToken> {
    [vec![(Lexeme::Open(None), at)], inner, vec![(Lexeme::Close, at)]].concat()
}

/// The list of actions that an argument is. Its first part says whether it is a complement.
fn list_in(argument: &[FormulaToken], call: Span) -> Result<Labels, Fault> {
    let mut listed = Vec::new();
    for (position, (lexeme, _)) in argument.iter().enumerate() {
        match lexeme {
            Lexeme::Name(set) => listed.push(set.text.clone()),
            Lexeme::Argument(labels) if position == 0 || matches!(labels, Labels::Only(_)) => {
                listed.extend_from_slice(labels.listed())
            }
            _ => {
                return Err(call.fault(
                    "this call of a prop needs a list of actions, such as `{a, b}`. A \
                         parameter whose name is in lower case stands for actions",
                ));
            }
        }
    }
    Ok(match argument.first() {
        Some((Lexeme::Argument(Labels::AllBut(_)), _)) => Labels::AllBut(listed),
        _ => Labels::Only(listed),
    })
}

/// `labels`, with each name that has a `meaning` replaced by it.
fn substituted(
    labels: &Labels,
    meaning: impl Fn(&String) -> Option<Result<Labels, Fault>>,
    at: Span,
) -> Result<Labels, Fault> {
    let mut listed = Vec::new();
    let mut is_complement = matches!(labels, Labels::AllBut(_));
    for name in labels.listed() {
        match meaning(name).transpose()? {
            None => listed.push(name.clone()),
            Some(Labels::Only(members)) => listed.extend(members),
            Some(Labels::AllBut(members)) if labels.listed().len() == 1 => {
                listed = members;
                is_complement = !is_complement;
            }
            Some(Labels::AllBut(_)) => {
                return Err(at.fault(
                    "a list of actions that starts with `-` cannot be part of another list",
                ));
            }
        }
        Limit::Formula.check(listed.len()).map_err(|limit| at.beyond(limit))?;
    }
    let listed = Vec::from_iter(IndexSet::from_iter(listed));
    Ok(if is_complement { Labels::AllBut(listed) } else { Labels::Only(listed) })
}
