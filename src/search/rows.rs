//! A set of short slices, numbered in the order they came, and stored end to end.
//!
//! A hash only finds the candidates: two rows are one only if all their cells are equal.

use std::hash::{BuildHasher, Hash};

use hashbrown::hash_table::{Entry, HashTable};
use rustc_hash::FxBuildHasher;

use super::budget::Bound;

#[derive(Clone, Copy, Debug)]
struct Bucket {
    start: u32,
    number: u32,
}

#[derive(Clone, Debug)]
pub struct Rows<T> {
    /// Each row, after one cell that holds its length.
    cells: Vec<T>,
    starts: Vec<u32>,
    table: HashTable<Bucket>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { cells: Vec::new(), starts: Vec::new(), table: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash + From<u32> + Into<u64>> Rows<T> {
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    pub fn get(&self, number: u32) -> &[T] {
        row(&self.cells, self.starts[number as usize])
    }

    pub fn find(&self, wanted: &[T]) -> Option<u32> {
        let is_it = |slot: &Bucket| is_row(&self.cells, slot.start, wanted);
        self.table.find(FxBuildHasher.hash_one(wanted), is_it).map(|slot| slot.number)
    }

    pub fn intern(&mut self, wanted: &[T]) -> Result<u32, Bound> {
        let Self { cells, starts, table } = self;
        let is_it = |slot: &Bucket| is_row(cells, slot.start, wanted);
        let hash = |slot: &Bucket| FxBuildHasher.hash_one(row(cells, slot.start));
        match table.entry(FxBuildHasher.hash_one(wanted), is_it, hash) {
            Entry::Occupied(known) => Ok(known.get().number),
            Entry::Vacant(vacant) => {
                let start = u32::try_from(cells.len()).map_err(|_| Bound::Work)?;
                let number = starts.len() as u32;
                vacant.insert(Bucket { start, number });
                starts.push(start);
                cells.push(T::from(wanted.len() as u32));
                cells.extend_from_slice(wanted);
                Ok(number)
            }
        }
    }
}

fn row<T: Copy + Into<u64>>(cells: &[T], start: u32) -> &[T] {
    let start = start as usize;
    &cells[start + 1..][..cells[start].into() as usize]
}

/// Rows are a few cells long, so a plain loop beats a call to compare memory.
fn is_row<T: Copy + Eq + Into<u64>>(cells: &[T], start: u32, wanted: &[T]) -> bool {
    let known = row(cells, start);
    known.len() == wanted.len() && known.iter().zip(wanted).all(|(one, other)| one == other)
}
