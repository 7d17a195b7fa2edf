//! Definitions that must meet some requirements.

use super::{Miss, Shares, ask};
use crate::base::search::Bounds;
use crate::base::source::Source;
use crate::base::text::{listed, quoted};
use crate::read::{Given, GivenError};
use crate::syntax::logic::Question;
use crate::work::sheet::exercise::Specification;
use crate::work::sheet::mark::{Grounds, MarkStatus, Remark};

pub(super) fn judge(
    specification: &Specification,
    given: &Given,
    answer: &Source,
    bounds: Bounds,
) -> Result<Shares, Miss> {
    let Specification { names, uses, requirements, .. } = specification;
    let whole = given.with(answer.clone()).map_err(|error| match error {
        GivenError::Changed(error) => {
            Miss(MarkStatus::Wrong, Remark::on(Grounds::Error(error), ""))
        }
        GivenError::Invalid(error) => error.into(),
    })?;
    whole.check_harmless(given)?;
    whole.check(names)?;
    let ingredients = whole.ingredients(names);
    if let Some(forbidden) = ingredients.given.iter().find(|&name| !uses.contains(name)) {
        let allowed = match &uses[..] {
            [] => "You may use no given constant here".to_owned(),
            _ => format!("You may use only {}", listed(uses.iter().map(|name| quoted(name)), 9)),
        };
        return Err(Miss::wrong(format!("Your definitions use {}. {allowed}.", quoted(forbidden))));
    }
    if let Some(action) = ingredients.prefix.filter(|_| !specification.may_have_prefixes) {
        return Err(Miss::wrong(format!(
            "Your definitions have the prefix {}. Here you may only put given processes together.",
            quoted(&action)
        )));
    }
    if requirements.is_empty() {
        return Err(Miss::undecided("this copy of the sheet has no requirement to check"));
    }
    let mut remarks = Vec::new();
    for line in requirements {
        remarks.extend(failure(line, &whole, bounds)?);
    }
    let (met, all) = (requirements.len() - remarks.len(), requirements.len());
    if met == all {
        remarks.push(Remark::new("Your definitions meet every requirement."));
    } else if all > 1 {
        remarks
            .insert(0, Remark::new(format!("Your definitions meet {met} of {all} requirements.")));
    }
    Ok(Shares { met, all, remarks })
}

/// Why a `require` line does not hold, if it does not.
fn failure(line: &[Question], whole: &Given, bounds: Bounds) -> Result<Option<Remark>, Miss> {
    for question in line {
        let lead = format!("`{}` fails.", question.as_statement());
        match ask(question, whole, bounds) {
            Ok((true, _)) => {}
            Ok((false, grounds)) => return Ok(Some(Remark::on(grounds, lead))),
            Err(Miss(MarkStatus::Wrong, why)) => {
                return Ok(Some(Remark::new(format!("{lead} {}", why.text))));
            }
            Err(other) => return Err(other),
        }
    }
    Ok(None)
}
