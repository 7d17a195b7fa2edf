//! The order within each row, and then the columns: each slot is drawn towards its neighbours.
//!
//! This is the barycentre heuristic of Sugiyama, Tagawa and Toda (1981). No two slots of a row
//! ever overlap.

/// A node, or a point at which an arc passes through a row.
#[derive(Clone, Debug, Default)]
pub struct Slot {
    /// The columns that it needs on either side of its middle.
    pub left: i32,
    pub right: i32,
    pub above: Vec<usize>,
    pub below: Vec<usize>,
    /// How hard it pulls at its row, to keep its arcs straight.
    pub weight: f64,
}

#[derive(Clone, Copy)]
enum Sweep {
    Down,
    Up,
}

impl Sweep {
    fn rows(self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).map(move |row| match self {
            Self::Down => row,
            Self::Up => count - 1 - row,
        })
    }

    /// The neighbours in the row that was set just before.
    fn settled(self, slot: &Slot) -> &[usize] {
        match self {
            Self::Down => &slot.above,
            Self::Up => &slot.below,
        }
    }
}

fn mean(neighbours: &[usize], at: &[f64]) -> Option<f64> {
    let sum: f64 = neighbours.iter().map(|&other| at[other]).sum();
    (!neighbours.is_empty()).then(|| sum / neighbours.len() as f64)
}

/// Sorts rows by barycentres. The given order, which is the term's, yields only to fewer crossings.
/// The heuristic can get stuck, so a small graph also starts from a few rotations of its rows.
pub fn untangle(slots: &[Slot], rows: &mut Vec<Vec<usize>>) {
    const SMALL: usize = 120;
    let turns = if slots.len() <= SMALL { 4 } else { 1 };
    let given = rows.clone();
    let mut best = usize::MAX;
    for turn in 0..turns {
        let mut trial = given.clone();
        for row in trial.iter_mut().filter(|row| !row.is_empty()) {
            let by = turn % row.len();
            row.rotate_right(by);
        }
        sweep(slots, trial, rows, &mut best);
        if best == 0 {
            return;
        }
    }
}

/// Sweeps `trial` down and up. Each order with fewer than `best` crossings goes into `rows`.
fn sweep(slots: &[Slot], mut trial: Vec<Vec<usize>>, rows: &mut Vec<Vec<usize>>, best: &mut usize) {
    // Where each slot stands in its row, from 0 to 1, so that rows of any length compare.
    let mut rank = vec![0.0; slots.len()];
    let number = |row: &[usize], rank: &mut [f64]| {
        for (position, &slot) in row.iter().enumerate() {
            rank[slot] = (position as f64 + 0.5) / row.len() as f64;
        }
    };
    for row in trial.iter() {
        number(row, &mut rank);
    }
    for sweep in [Sweep::Down, Sweep::Up].into_iter().cycle().take(9) {
        for row in sweep.rows(trial.len()) {
            let pull = |&slot: &usize| {
                (mean(sweep.settled(&slots[slot]), &rank).unwrap_or(rank[slot]), slot)
            };
            let mut pulled = Vec::from_iter(trial[row].iter().map(pull));
            pulled.sort_by(|(one, _), (other, _)| one.total_cmp(other));
            trial[row] = pulled.into_iter().map(|(_, slot)| slot).collect();
            number(&trial[row], &mut rank);
        }
        let crossings = trial.iter().map(|row| crossings(slots, row, &rank)).sum();
        if crossings < *best {
            *best = crossings;
            rows.clone_from(&trial);
        }
        if *best == 0 {
            return;
        }
    }
}

/// The pairs of arcs that cross below `row`: the inversions among their lower ends. They are
/// counted by an insertion sort, which moves one number for each crossing.
fn crossings(slots: &[Slot], row: &[usize], rank: &[f64]) -> usize {
    let mut ends = Vec::<f64>::new();
    let mut count = 0;
    for &slot in row {
        let mut lower = Vec::from_iter(slots[slot].below.iter().map(|&other| rank[other]));
        lower.sort_by(f64::total_cmp);
        for end in lower {
            let position = ends.partition_point(|&earlier| earlier <= end);
            count += ends.len() - position;
            ends.insert(position, end);
        }
    }
    count
}

/// The middle column of each slot. Slots of a row stay `gap` columns apart.
/// Each round of `relaxing` trades straight arcs for evenly slanted ones.
pub fn columns(slots: &[Slot], rows: &[Vec<usize>], gap: i32, relaxing: usize) -> Vec<i32> {
    let mut at = vec![0.0; slots.len()];
    for row in rows.iter() {
        settle(slots, row, gap, &mut at, |_, _| Some(0.0));
    }
    for sweep in [Sweep::Down, Sweep::Up].into_iter().cycle().take(7) {
        for row in sweep.rows(rows.len()) {
            settle(slots, &rows[row], gap, &mut at, |slot, at| {
                mean(sweep.settled(slot), at).or(mean(&slot.below, at)).or(mean(&slot.above, at))
            });
        }
    }
    for row in rows.iter().cycle().take(relaxing * rows.len()) {
        settle(slots, row, gap, &mut at, |slot, at| {
            match (mean(&slot.above, at), mean(&slot.below, at)) {
                (Some(above), Some(below)) => Some(above.midpoint(below)),
                (above, below) => above.or(below),
            }
        });
    }
    let edge = slots.iter().zip(&at).map(|(slot, &x)| x as i32 - slot.left).min().unwrap_or(0);
    at.into_iter().map(|x| x as i32 - edge).collect()
}

/// Brings a row as near to its wishes as its order allows: slots that would collide move as one.
/// With each slot's least offset taken off, that is isotonic regression. Pooling adjacent violators
/// (Ayer and others, 1955) solves it in linear time.
fn settle(
    slots: &[Slot],
    row: &[usize],
    gap: i32,
    at: &mut [f64],
    wish: impl Fn(&Slot, &[f64]) -> Option<f64>,
) {
    /// Neighbouring slots that move as one, to the weighted mean `moment / weight`.
    struct Pool {
        weight: f64,
        moment: f64,
        size: usize,
    }
    let mut pools = Vec::<Pool>::new();
    let mut offsets = Vec::new();
    let mut offset = 0.0;
    for &index in row {
        let slot = &slots[index];
        offset += f64::from(slot.left);
        offsets.push(offset);
        // A slot without arcs only keeps close to the others.
        let (weight, wanted) = wish(slot, at).map_or((0.01, at[index]), |x| (slot.weight, x));
        let mut pool = Pool { weight, moment: weight * (wanted - offset), size: 1 };
        while let Some(left) =
            pools.pop_if(|left| left.moment / left.weight > pool.moment / pool.weight)
        {
            pool.weight += left.weight;
            pool.moment += left.moment;
            pool.size += left.size;
        }
        pools.push(pool);
        offset += f64::from(slot.right + 1 + gap);
    }
    let shifts = pools
        .iter()
        .flat_map(|pool| std::iter::repeat_n((pool.moment / pool.weight).round(), pool.size));
    for ((&slot, offset), shift) in row.iter().zip(offsets).zip(shifts) {
        at[slot] = shift + offset;
    }
}
