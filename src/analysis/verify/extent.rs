//! How much of a net `verify` takes, and when it walks.
//!
//! Whatever is left out is recorded in the report, so that no verdict says more than was checked.

use super::early::EarlyRules;
use super::exhaustive::{Semantics, check};
use super::report::{Report, Verified};
use super::rules::Rules;
use super::{folding, transactions, walk};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Budget, Watch};
use crate::engine::{Cursor, Footprint, Marking, ModelKind, Run};
use crate::net::Extent;

/// The usual bound on markings, and the bound where the depth is chosen to be quick.
pub const MOST_MARKINGS: usize = 500_000;
pub const QUICK_MARKINGS: usize = 30_000;

/// Without keys, an unfolded net has only as many markings as its file's.
pub fn is_checked_whole(game: &dyn Marking) -> bool {
    game.is_finite() || game.is_without_history()
}

/// Checks the net of `run` from its initial marking, in at most `most` markings.
pub fn verify(run: &Run, depth: Option<usize>, most: usize, watch: Watch) -> Result<Report, Bound> {
    let mut report = exhaust(run, depth, most, watch)?;
    let covered = match report.cut {
        None => Some(None),
        Some(Bound::Depth(depth)) => Some(Some(depth)),
        Some(_) => None,
    };
    if let (Some(depth), Verified::Term) = (covered, report.model) {
        match transactions::check(run, depth, most, &mut report, watch) {
            Err(bound) if bound.is_internal() || bound == Bound::Interrupted => {
                report.cut = Some(bound)
            }
            checked => report.backtracked = Some(checked),
        }
    }
    let may_walk = match report.cut {
        None | Some(Bound::Interrupted) => false,
        Some(Bound::Depth(_)) => true,
        // The walks are under the bound too.
        Some(_) => most >= walk::WALKS * walk::STEPS,
    };
    let walked = match report.model {
        Verified::Term if may_walk => walk::walks(run, &mut report, watch),
        Verified::Unfolding if may_walk => folding::walks(run, &mut report, watch),
        _ => Ok(()),
    };
    if let Err(bound) = walked {
        report.cut = Some(bound);
    }
    unless_broken(report)
}

/// A check that a broken invariant has cut is no report of an incomplete check, but an error.
fn unless_broken(report: Report) -> Result<Report, Bound> {
    match report.cut {
        Some(bound) if bound.is_internal() => Err(bound),
        _ => Ok(report),
    }
}

/// Without a depth, an infinite net is checked as deep as is quick.
pub fn exhaust(
    run: &Run,
    depth: Option<usize>,
    most: usize,
    watch: Watch,
) -> Result<Report, Bound> {
    const DEEPEST: usize = 12;
    const ENOUGH: usize = 1_000;
    let mut game = run.copy_of_game();
    game.reset();
    // Past the limit, taking a subnet fails below.
    let initial = Vec::from_iter(game.marked().0.take(Limit::NetSize.most() + 1));
    let is_finite = is_checked_whole(&*game);
    let mut footprint = Footprint::since(&*game);
    let budget = Budget::default();
    budget.stretch(most, MOST_MARKINGS);
    // The report, and the size of the subnet that it is about.
    let mut check_to = |depth: Option<usize>, most| -> Result<(Report, usize), Bound> {
        let model = match game.kind() {
            ModelKind::Term(_) if game.passes_channels() => Verified::Channels,
            ModelKind::Term(_) => Verified::Term,
            ModelKind::UnravelNet(_) => Verified::UnravelNet,
            ModelKind::Unfolded(_) => {
                let report = folding::check(game.restarted()?, depth, most, &budget, watch);
                return Ok((unless_broken(report)?, 0));
            }
        };
        let subnet = game.subnet(depth.map_or(Extent::Whole, Extent::Depth))?;
        // The net is there once more for the engine, and twice for RCCS.
        let Ok(_lease) = budget.reserve(4 * footprint.bytes(&*game)) else {
            let report = Report { model, cut: Some(Bound::Memory), ..Report::default() };
            return Ok((report, subnet.size()));
        };
        let semantics = Semantics {
            rules: game
                .term()
                .filter(|_| model == Verified::Term)
                .map(|marking| Rules::new(&marking.net, &subnet.frontier, &budget)),
            early: (model == Verified::Channels)
                .then(|| EarlyRules::new(run, &budget))
                .transpose()?,
            engine: Some(Cursor::new(game.clone(), &budget)),
        };
        let mut report = check(game.net(), &subnet, &initial, semantics, most, &budget, watch);
        if report.cut.is_none() && subnet.is_cut {
            report.cut = depth.map(Bound::Depth);
        }
        Ok((unless_broken(report)?, subnet.size()))
    };
    if depth.is_some() || is_finite {
        return check_to(depth, most).map(|(report, _)| report);
    }
    let quick = most.min(QUICK_MARKINGS);
    let (mut report, mut size) = check_to(Some(1), quick)?;
    for depth in 2..=DEEPEST {
        let is_large = report.markings >= ENOUGH || size >= 10 * ENOUGH;
        if is_large || !matches!(report.cut, Some(Bound::Depth(_))) {
            break;
        }
        let (deeper, grown) = match check_to(Some(depth), quick) {
            Ok(checked) => checked,
            Err(bound) if bound.is_internal() => return Err(bound),
            Err(_) => break,
        };
        // A whole check to a lesser depth says more than part of a deeper one.
        if matches!(deeper.cut, Some(Bound::States(_) | Bound::Work(_) | Bound::Memory))
            && deeper.violations.is_empty()
        {
            break;
        }
        (report, size) = (deeper, grown);
    }
    Ok(report)
}
