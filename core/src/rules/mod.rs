//! Says which errors a mapper, catcher, action or recovery handler is for.
//!
//! Each takes a [`kind!`](crate::kind!) or an [`On`]. Where several match, they run most specific
//! first (mappers alone run in the order added):
//!
//! 1. the error's own type;
//! 2. the types that it wraps, outermost first;
//! 3. its code;
//! 4. its kind, then each ancestor below `ClientError` and `Internal`;
//! 5. its status;
//! 6. the framework's failures;
//! 7. `ClientError` or `Internal`;
//! 8. catch-alls.
//!
//! Ties run in the order added, and a rule runs at most once per error.
//!
//! So a rule for a whole enum, `On::problem::<CacheError>()`, runs before one for
//! `kind!(CacheError::Cold)`. To leave a variant to its own rule, decline it with `None`.

mod lookup;
mod on;
mod once;

pub(crate) use self::lookup::{Rule, in_order_added, most_specific_first};
pub use self::on::On;
pub(crate) use self::on::Target;
pub(crate) use self::once::Once;
