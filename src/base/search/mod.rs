//! What every search shares, whatever it is a search of.
//!
//! A semantics numbers its states as it finds them, usually by storing them in [`Rows`]. [`Search`]
//! says which to expand next and remembers the ways, and a [`Budget`] is charged for the work. Each
//! store holds a [`Lease`] on the search's one [`Allowance`] of memory. The client runs the loop, so
//! it can stop at any state and go on later.

mod adjacency;
mod allowance;
mod breadth_first;
mod budget;
mod instances;
mod lts;
mod refine;
mod rows;

pub use adjacency::{Adjacency, COMPONENT_BYTES, strong_components};
pub use allowance::{Allowance, Lease, boxed, hashed, indexed};
pub use breadth_first::Search;
pub use budget::{Bound, Budget, Watch};
pub use instances::Instances;
pub use lts::{LabelId, Lts, State, Successor};
pub use refine::{Bisimilarity, Partition};
pub use rows::{RowHash, Rows};
