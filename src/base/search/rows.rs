//! A set of short slices, numbered in the order they came, and stored end to end.
//!
//! A hash only finds the candidates: two rows are one only if all their cells are equal. Beyond its
//! cells a row takes 7 to 13 bytes, and 4 more unless all rows have one length, as the states of
//! most models do.
//!
//! A large search spends most of its time waiting for memory here. So the table is a plain array
//! with linear probing, which a look-up reads in one place, and which can be read ahead.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::bound::Bound;
use crate::base::id::make_room;

const FEWEST_SLOTS: usize = 8;

#[derive(Clone, Debug)]
enum RowLayout {
    /// Every row has this length.
    Even(usize),
    /// Where each row starts, and then where the last ends.
    Ragged(Vec<u32>),
}

#[derive(Clone, Debug)]
pub struct Rows<T> {
    cells: Vec<T>,
    layout: RowLayout,
    len: u32,
    /// Its length is a power of two, above the number of rows. So the low bits of a slot have room
    /// for a row's number plus one, and the others hold those of its hash. A free slot is 0.
    slots: Vec<u32>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { cells: Vec::new(), layout: RowLayout::Even(0), len: 0, slots: vec![0; FEWEST_SLOTS] }
    }
}

/// The low half chooses the first slot to try, and the high half is kept in the slot.
#[derive(Clone, Copy, Debug)]
pub struct RowHash(u64);

impl RowHash {
    pub fn of<T: Hash>(row: &[T]) -> Self {
        // Cell by cell: reading two at once would stall on a cell that has just been written.
        let mut hasher = FxHasher::with_seed(row.len());
        for cell in row {
            cell.hash(&mut hasher);
        }
        Self(hasher.finish())
    }
}

impl<T: Copy + Eq + Hash> Rows<T> {
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Its nominal size.
    pub fn bytes(&self) -> usize {
        let starts = if let RowLayout::Ragged(starts) = &self.layout { starts.len() } else { 0 };
        size_of_val(&self.cells[..]) + 4 * (self.slots.len() + starts)
    }

    pub fn get(&self, number: u32) -> &[T] {
        self.layout.row(&self.cells, number)
    }

    pub fn find(&self, wanted: &[T]) -> Option<u32> {
        self.probe(RowHash::of(wanted), Some(wanted)).ok()
    }

    pub fn intern(&mut self, wanted: &[T]) -> Result<u32, Bound> {
        self.intern_hashed(RowHash::of(wanted), wanted)
    }

    /// `hash` must be that of `wanted`.
    #[inline]
    pub fn intern_hashed(&mut self, hash: RowHash, wanted: &[T]) -> Result<u32, Bound> {
        debug_assert_eq!(hash.0, RowHash::of(wanted).0);
        self.probe(hash, Some(wanted)).or_else(|free| self.add(hash, wanted, free))
    }

    /// Reads the slots that these look-ups will start at. The reads do not depend on each other, so
    /// the processor waits for them all at once.
    pub fn read_ahead(&self, hashes: impl Iterator<Item = RowHash>) {
        std::hint::black_box(hashes.fold(0, |all, hash| all ^ self.slots[self.first_slot(hash)]));
    }

    /// Forgets the rows, and keeps their memory.
    pub fn clear(&mut self) {
        self.cells.clear();
        self.slots.clear();
        self.slots.resize(FEWEST_SLOTS, 0);
        self.layout = RowLayout::Even(0);
        self.len = 0;
    }

    fn number_bits(&self) -> u32 {
        (self.slots.len() - 1) as u32
    }

    fn first_slot(&self, hash: RowHash) -> usize {
        (hash.0 as u32 & self.number_bits()) as usize
    }

    fn slot_for(&self, hash: RowHash, number: u32) -> u32 {
        ((hash.0 >> 32) as u32 & !self.number_bits()) | (number + 1)
    }

    /// The number of `wanted`, or else the first free slot for its hash. At most five slots in eight
    /// are taken, so it ends after a few on average.
    #[inline]
    fn probe(&self, hash: RowHash, wanted: Option<&[T]>) -> Result<u32, usize> {
        let mut at = self.first_slot(hash);
        while let Some(number) = (self.slots[at] & self.number_bits()).checked_sub(1) {
            if self.slots[at] == self.slot_for(hash, number)
                && wanted.is_some_and(|wanted| are_equal(self.get(number), wanted))
            {
                return Ok(number);
            }
            at = (at + 1) & self.number_bits() as usize;
        }
        Err(at)
    }

    fn add(&mut self, hash: RowHash, row: &[T], free: usize) -> Result<u32, Bound> {
        let end = i32::try_from(self.cells.len() + row.len()).map_err(|_| Bound::Memory)? as u32;
        let number = self.len;
        match &mut self.layout {
            RowLayout::Even(width) if number == 0 || *width == row.len() => *width = row.len(),
            &mut RowLayout::Even(width) => {
                let starts = (0..=number).map(|earlier| earlier * width as u32);
                self.layout = RowLayout::Ragged(starts.chain([end]).collect());
            }
            RowLayout::Ragged(starts) => starts.push(end),
        }
        make_room(&mut self.cells, row.len());
        self.cells.extend_from_slice(row);
        self.slots[free] = self.slot_for(hash, number);
        self.len += 1;
        if 8 * self.len() > 5 * self.slots.len() {
            self.grow();
        }
        Ok(number)
    }

    /// The slots are made again from the rows, so the old never stand beside the new.
    fn grow(&mut self) {
        const BATCH: usize = 16;
        let count = 2 * self.slots.len();
        self.slots.clear();
        self.slots.resize(count, 0);
        let mut hashes = Vec::with_capacity(BATCH);
        for first in (0..self.len).step_by(BATCH) {
            hashes
                .extend((first..self.len).take(BATCH).map(|number| RowHash::of(self.get(number))));
            self.read_ahead(hashes.iter().copied());
            for (number, hash) in (first..).zip(hashes.drain(..)) {
                if let Err(free) = self.probe(hash, None) {
                    self.slots[free] = self.slot_for(hash, number);
                }
            }
        }
    }
}

/// Rows are a few cells long, so a plain loop beats a call to compare memory.
fn are_equal<T: Eq>(one: &[T], other: &[T]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(this, that)| this == that)
}

impl RowLayout {
    #[inline]
    fn row<'a, T>(&self, cells: &'a [T], number: u32) -> &'a [T] {
        let number = number as usize;
        match self {
            Self::Even(width) => &cells[number * width..][..*width],
            Self::Ragged(starts) => &cells[starts[number] as usize..starts[number + 1] as usize],
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::Rows;
    use crate::base::id::IndexSet;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn rows_are_numbered_as_in_a_set(
            even in vec(vec(0..4u32, 3), 0..60),
            ragged in vec(vec(0..3u32, 0..4), 0..40),
        ) {
            let (mut rows, mut set) = (Rows::default(), IndexSet::default());
            for row in even.iter().chain(&ragged) {
                prop_assert_eq!(rows.find(row), set.get_index_of(row).map(|index| index as u32));
                prop_assert_eq!(rows.intern(row), Ok(set.insert_full(row.clone()).0 as u32));
            }
            prop_assert!((0..).zip(&set).all(|(number, row)| rows.get(number) == row));
        }
    }
}
