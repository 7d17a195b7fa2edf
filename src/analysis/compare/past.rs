//! What two states have done, matched by their keys.
//!
//! The relations that see history start from this matching. If there is none, the states differ
//! before any move is made.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use crate::base::id::closure;
use crate::engine::Run;
use crate::net::Transition;
use crate::syntax::term::{KeyName, Side};

/// Why the pasts of two states do not match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PastMismatch {
    /// Only this side has the key.
    Key(Side, KeyName),
    /// The key's label on the left, and on the right.
    Labels(KeyName, [String; 2]),
    /// On this side alone, the action with the first key is a cause of that with the second.
    Cause(Side, [KeyName; 2]),
}

impl Display for PastMismatch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Key(side, key) => {
                let (one, other) = side.order("P", "Q");
                write!(f, "{one} has done an action with the key [{key}], and {other} has not")
            }
            Self::Labels(key, [left, right]) => {
                write!(f, "the action with the key [{key}] is {left} in P, but {right} in Q")
            }
            Self::Cause(side, [cause, effect]) => {
                let (one, other) = side.order("P", "Q");
                write!(
                    f,
                    "the action [{cause}] is a cause of the action [{effect}] in {one}, but not in {other}"
                )
            }
        }
    }
}

/// A key, and the position of its action among those done on each side.
pub type MatchedKey = (KeyName, [usize; 2]);

/// In the order of the left side. Two orders are the same exactly when each direct cause on one
/// side is a cause on the other, and checking one costs at most the past of its consequence.
pub fn matched_pasts(runs: [&Run; 2]) -> Result<Vec<MatchedKey>, PastMismatch> {
    let keys = runs.map(Run::written_keys);
    for side in Side::BOTH {
        let (here, there) = (&keys[side as usize], &keys[side.other() as usize]);
        if let Some(key) = here.keys().find(|&key| !there.contains_key(key)) {
            return Err(PastMismatch::Key(side, key.clone()));
        }
    }
    for key in keys[0].keys() {
        let labels =
            [0, 1].map(|side| runs[side].net().label(keys[side][key]).observed().to_string());
        if labels[0] != labels[1] {
            return Err(PastMismatch::Labels(key.clone(), labels));
        }
    }
    for side in Side::BOTH {
        let (here, there) = (side as usize, side.other() as usize);
        let names = FxHashMap::from_iter(keys[here].iter().map(|(key, &done)| (done, key)));
        for (key, &done) in &keys[here] {
            for cause in
                runs[here].game().causes(done).iter().filter_map(|cause| names.get(cause).copied())
            {
                if !precedes(runs[there], keys[there][cause], keys[there][key]) {
                    return Err(PastMismatch::Cause(side, [cause.clone(), key.clone()]));
                }
            }
        }
    }
    let pairs = keys[0]
        .keys()
        .zip(0..)
        .filter_map(|(key, left)| Some((key.clone(), [left, keys[1].get_index_of(key)?])));
    Ok(pairs.collect())
}

/// Nothing with a smaller key than `cause` can lie between the two.
fn precedes(run: &Run, cause: Transition, effect: Transition) -> bool {
    let between = |done| {
        Vec::from_iter(
            run.game()
                .causes(done)
                .into_iter()
                .filter(|&earlier| run.key(earlier) >= run.key(cause)),
        )
    };
    closure([effect], between).contains(&cause)
}
