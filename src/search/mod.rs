//! What every search shares, whatever it is a search of.

mod budget;
mod closure;
mod lts;
mod refine;
mod rows;

pub use budget::{Bound, Fuel, Watch};
pub use closure::closure;
pub use lts::{LabelId, Lts, State, Successor};
pub use refine::Partition;
pub use rows::Rows;
