//! A formula that must be true of some processes and false of others.
//!
//! Bisimilar processes satisfy the same formulas of Hennessy-Milner logic, and weakly bisimilar ones
//! the same with weak modalities. So only a formula of that logic proves that two are different.

use super::{Doubt, Miss, Shares, ask};
use crate::base::search::Bounds;
use crate::base::source::{Source, Span, Texts};
use crate::base::text::{Named, head, one_line, quoted};
use crate::read::{Given, read_formula_in};
use crate::syntax::logic::{Connective, Formula, Modality, Question};
use crate::syntax::term::Notation;
use crate::work::sheet::exercise::{Logic, RelationClaim};
use crate::work::sheet::mark::{Grounds, MarkStatus, Remark};

pub(super) fn judge(
    [holds, fails]: [&[Source]; 2],
    logic: Logic,
    given: &Given,
    answer: &Source,
    bounds: Bounds,
) -> Result<Shares, Miss> {
    let formula = read(answer, logic)?;
    let mut doubt = Doubt::default();
    for (processes, wanted) in [(holds, true), (fails, false)] {
        for process in processes {
            if let Some((value, grounds)) =
                doubt.defer(value_at(process, &formula, given, bounds))?
                && value != wanted
            {
                let text = format!(
                    "Your formula is {value} of {}, but it must be {wanted}.",
                    shown(process)
                );
                return Err(Miss(MarkStatus::Wrong, Remark::on(grounds, text)));
            }
        }
    }
    doubt.or(Shares::right("Your formula has the right value for each process."))
}

pub(super) fn tells_apart(
    RelationClaim { sides: [left, right], .. }: &RelationClaim,
    logic: Logic,
    given: &Given,
    answer: &Source,
    bounds: Bounds,
) -> Result<Shares, Miss> {
    let formula = read(answer, logic)?;
    let (first, _) = value_at(left, &formula, given, bounds)?;
    let (second, grounds) = value_at(right, &formula, given, bounds)?;
    if first == second {
        let text = format!(
            "Your formula is {first} of both processes, so it does not show that they differ."
        );
        return Err(Miss(MarkStatus::Wrong, Remark::on(grounds, text)));
    }
    Ok(Shares::right(format!(
        "Your formula is {first} of {}, and {second} of {}.",
        shown(left),
        shown(right)
    )))
}

fn shown(process: &Source) -> String {
    format!("`{}`", head(one_line(&process.text), 80))
}

fn value_at(
    process: &Source,
    formula: &Formula,
    given: &Given,
    bounds: Bounds,
) -> Result<(bool, Grounds), Miss> {
    let text = head(formula.print(formula.root, Notation::Ascii), 200);
    ask(&Question::check(Some(process.clone()), &text, Ok(formula.clone())), given, bounds)
}

fn read(answer: &Source, logic: Logic) -> Result<Formula, Miss> {
    // A formula never ends in a dot, but a student's sentence does.
    let text = answer.text.trim_end().trim_end_matches('.');
    let file = Texts::of(answer.clone()).into();
    let formula = read_formula_in(&file, Span { start: 0, end: text.len() })?;
    let mut forbidden =
        formula.reached().into_iter().find_map(|part| outside(&formula[part], logic));
    if !logic.has_the_rest && formula.text.as_ref().is_some_and(|text| text.has_quantifier) {
        forbidden = Some("`forall` or `exists`".to_owned());
    }
    if let Some(what) = forbidden {
        return Err(Miss::wrong(format!(
            "Your formula has {what}, which this question does not allow."
        )));
    }
    match (formula.modality_count(), logic.most_modalities) {
        (count, Some(most)) if count > most => Err(Miss::wrong(format!(
            "Your formula has too many modalities: it has {count}, and the most is {most}."
        ))),
        _ => Ok(formula),
    }
}

/// What `connective` is, if `logic` lacks it.
fn outside(connective: &Connective, logic: Logic) -> Option<String> {
    let (is_allowed, what) = match connective {
        Connective::Truth(_) | Connective::Not(_) | Connective::Junction(..) => return None,
        Connective::Implies(..) => (logic.has_the_rest, "`implies`".to_owned()),
        Connective::Until(..) => (logic.has_fixpoints, "`until`".to_owned()),
        Connective::Comparison(_) => (logic.has_the_rest, "`at` or a comparison".to_owned()),
        Connective::Deadlock => (logic.has_the_rest, "`deadlock`".to_owned()),
        Connective::Temporal(temporal, _) => (logic.has_fixpoints, quoted(temporal.name())),
        Connective::Binder(_) | Connective::Variable(_) => {
            (logic.has_fixpoints, "a fixed point".to_owned())
        }
        Connective::Modal(_, modality, _)
            if !logic.has_the_rest && modality.names_synchronisations() =>
        {
            (false, "a synchronisation such as `tau(a)`".to_owned())
        }
        Connective::Modal(_, Modality::Undo(_) | Modality::UndoKey(_), _) => {
            (logic.has_undo, "`undo`".to_owned())
        }
        Connective::Modal(_, Modality::Step(_, Some(_)), _) => (logic.has_undo, "a key".to_owned()),
        Connective::Modal(_, Modality::Step(_, None), _) => {
            (!logic.is_weak_only, "a strong modality, `<a>` or `[a]`".to_owned())
        }
        Connective::Modal(_, Modality::Weak(_), _) => return None,
    };
    (!is_allowed).then_some(what)
}
