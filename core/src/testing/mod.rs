//! For your own tests: [`assert_problem!`](crate::assert_problem!), and [`pin`] for snapshots.

#[doc(hidden)]
pub mod assertion;
mod pinned;
#[doc(hidden)]
#[allow(missing_debug_implementations)]
mod subject;

pub use self::pinned::{Pinned, pin};
