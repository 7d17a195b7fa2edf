//! The nominal sizes of what searches store, as a 64-bit machine stores it.

/// What an entry of so many bytes takes in a hash table. A table that has just doubled is less than
/// half full, and while it doubles the old one stands beside it.
pub const fn hashed(entry: usize) -> usize {
    3 * (entry + 1)
}

/// The same in a table that keeps its entries in order, each with its hash, in a list that doubles.
pub const fn indexed(entry: usize) -> usize {
    2 * (entry + 8) + 20
}

/// What a list or a string with so many bytes takes beyond its handle.
pub const fn boxed(bytes: usize) -> usize {
    bytes + 24
}
