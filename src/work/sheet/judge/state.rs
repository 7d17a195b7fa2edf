//! A term with keys, or with memories, that must be the state after some steps.
//!
//! Two states are the same if they come from the same process, and have done the same transitions
//! of its net. The names of keys play no part in either.

use rustc_hash::FxHashMap;

use super::{Miss, Shares, open};
use crate::base::source::Source;
use crate::base::text::{counted, head, quoted};
use crate::engine::{Run, Step};
use crate::net::{Direction, Move, Reversal};
use crate::rccs::{self, StartError};
use crate::read::{Given, Syntax};
use crate::syntax::term::Notation;
use crate::work::setup::{NO_RUN, OpenError};
use crate::work::sheet::mark::{Grounds, MarkStatus, Remark};
use crate::work::store::Address;

pub(super) fn judge(
    process: &Source,
    steps: &str,
    given: &Given,
    answer: &Source,
) -> Result<Shares, Miss> {
    let mut wanted = open(&given.program, process)?;
    Step::all(steps).try_for_each(|step| wanted.take(step)).map_err(Miss::undecided)?;
    // The answer is read after the process, so that one table has the terms of both.
    let before = given.with_process(process.clone())?;
    let start = before.model(None).map_err(OpenError::from)?.start.term;
    let program = before.with_term(answer.clone(), Some(Syntax::Ccs))?;
    let model = program.model(None).map_err(OpenError::from)?;
    if let Some(undefined) = model.undefined {
        return Err(undefined.into());
    }
    let written = rccs::resume(model, &Reversal::default()).map_err(|error| match error {
        StartError::Unreachable(fault) => {
            let error = program.locate(fault.meaning(NO_RUN));
            Miss(MarkStatus::Wrong, Remark::on(Grounds::Error(error), ""))
        }
        StartError::Net(error) => OpenError::from(error).into(),
    })?;
    let net = &written.term().ok_or_else(|| Miss::unread("This is not a term."))?.net;
    let mut terms = net.terms.clone();
    if terms.settle([start]).is_err() || !terms.same_when_reached(start, net.process()) {
        let print = |term| head(terms.print(Notation::Ascii).term(term), 100);
        return Err(Miss::wrong(format!(
            "With every action undone, your term is `{}`. It must be `{}`: a state keeps all of its process.",
            print(net.process()),
            print(start)
        )));
    }
    check_done(&written, &mut wanted)?;
    Ok(Shares::right("This is the state after those steps."))
}

/// Whether two runs of one process have done the same. An address names a transition by the keys of
/// its causes, so the actions are matched in the order of their keys.
fn check_done(written: &Run, wanted: &mut Run) -> Result<(), Miss> {
    let mut keys = FxHashMap::default();
    for (key, done) in written.done() {
        let addresses = Address::of(written, Move::reverse(done)).into_iter();
        let addresses: Option<Vec<_>> =
            addresses.map(|address| address.rekeyed(|key| keys.get(&key).copied())).collect();
        let same = addresses
            .and_then(|addresses| Address::resolve(&addresses, Direction::Reverse, wanted));
        let Some(same) = same.and_then(|same| wanted.key(same)) else {
            let label = quoted(&written.net().label(done).to_string());
            let alone = if done.prefixes().count() == 1 { " alone" } else { "" };
            return Err(Miss::wrong(format!(
                "Your term has done {label}{alone}, with the key {}. After those steps, that is not so.",
                written.shown(key)
            )));
        };
        keys.insert(key, same);
    }
    if keys.len() < wanted.done().len() {
        let (has, needs) = (counted(keys.len(), "done action"), wanted.done().len());
        return Err(Miss::wrong(format!(
            "Your term has {has}, and the state has {needs}. A synchronisation counts as one."
        )));
    }
    Ok(())
}
