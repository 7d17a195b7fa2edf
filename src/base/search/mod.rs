//! What every search shares, whatever it is a search of.
//!
//! A semantics numbers its states as it finds them, usually by storing them in [`Rows`]. [`Search`]
//! says which to expand next and remembers the ways, and a [`Budget`] is charged for the steps and
//! the bytes. The client runs the loop, so it can stop at any state and go on later.

mod adjacency;
mod bound;
mod breadth_first;
mod budget;
mod lts;
mod minimal;
mod refine;
mod rows;
mod sizes;
pub mod weak;

pub use adjacency::{Adjacency, COMPONENT_BYTES, strong_components};
pub use bound::{Bound, Bounds, Watch};
pub use breadth_first::Search;
pub use budget::{Budget, Lease};
pub use lts::{LabelId, Lts, State, Successor};
pub use minimal::{Minimisation, Quotient};
pub use refine::{Bisimilarity, Partition};
pub use rows::{RowHash, Rows};
pub use sizes::{boxed, hashed, indexed};
