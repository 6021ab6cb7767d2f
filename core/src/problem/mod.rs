//! The lowest floor: what an error says about itself.

pub(crate) mod base_kinds;
#[doc(hidden)]
#[allow(missing_debug_implementations)]
mod constants;
#[doc(hidden)]
pub mod defaults;
mod extensions;
mod extras;
#[doc(hidden)]
mod foreign;
mod grpc_code;
mod kind;
#[doc(hidden)]
#[allow(missing_debug_implementations)]
mod link;
mod outline;
mod pointers;
pub(crate) mod status;

use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};

use http::StatusCode;

pub use self::constants::{Computed, Constant, Constants};
pub(crate) use self::extensions::Extensions;
pub use self::extras::Extras;
pub(crate) use self::extras::{BUILT_IN_MEMBERS, FREE_IN_OWN_BODY, Wanted, parse_header};
pub use self::foreign::Foreign;
pub(crate) use self::foreign::Meaning;
pub use self::grpc_code::GrpcCode;
pub(crate) use self::kind::Shown;
pub use self::kind::{HasKind, Kind};
pub use self::link::{About, Inner, Link, Speaker};
pub(crate) use self::link::{Origin, Stack};
pub use self::outline::{Case, Outline};
use crate::validation::ValidationErrors;

/// What an error means to a caller: its status, its code, and what of it may be shown.
///
/// Most types [derive](macro@crate::Problem) it. By hand, only [`kind`](Self::kind) is required:
///
/// ```
/// use thisproblem::declare::Extras;
/// use thisproblem::{Conflict, Kind, Problem, ProblemDetails, kind};
///
/// #[derive(Debug, thiserror::Error)]
/// #[error("This invoice is locked.")]
/// struct InvoiceLocked {
///     owner: String,
/// }
///
/// static LOCKED: Kind =
///     Kind::new(kind!(Conflict), "INVOICE_LOCKED", "InvoiceLocked").with_status(423);
///
/// impl Problem for InvoiceLocked {
///     fn kind(&self) -> &'static Kind {
///         &LOCKED
///     }
///
///     fn extras(&self, extras: &mut Extras<'_>) {
///         extras.extension("owner", &self.owner);
///     }
/// }
///
/// let problem = ProblemDetails::from(&InvoiceLocked { owner: "Mai".into() });
/// assert_eq!(problem.title(), Some("Locked"));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say what it means to a caller",
    note = "if the type is yours, add `#[derive(Problem)]` to it",
    note = "any other error gets a meaning with `.or_problem(...)?` or becomes a 500 with `.or_internal()?`, and rules select it with `On::foreign`"
)]
pub trait Problem: Error {
    /// The error's place in the hierarchy, which supplies every default below.
    fn kind(&self) -> &'static Kind;

    /// The HTTP status. Anything outside 400 to 599 is sent as a private 500.
    fn status(&self) -> StatusCode {
        defaults::status(self)
    }

    /// The stable code that clients branch on, such as `NOT_FOUND`.
    fn code(&self) -> &str {
        defaults::code(self)
    }

    /// The key that selects a translation, such as `NotFound`.
    fn message_key(&self) -> &str {
        defaults::message_key(self)
    }

    /// The RFC 9457 `title`. With none, the status's phrase is sent.
    fn title(&self) -> Option<&str> {
        match forwarded(self) {
            Some(inner) => inner.title(),
            None => self.kind().title(),
        }
    }

    /// The RFC 9457 `type`. With none, `about:blank` is sent.
    fn type_uri(&self) -> Option<&str> {
        match forwarded(self) {
            Some(inner) => inner.type_uri(),
            None => self.kind().type_uri(),
        }
    }

    /// Whether the caller may see [the message](Self::fmt_message).
    fn is_user_friendly(&self) -> bool {
        defaults::is_user_friendly(self)
    }

    /// Writes the message meant for the caller: by default, `Display`.
    ///
    /// It is sent only if the error [is user-friendly](Self::is_user_friendly).
    fn fmt_message(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        defaults::fmt_message(self, f)
    }

    /// The errors of single fields, if there are any.
    fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        defaults::validation_errors(self)
    }

    /// Hands over the extensions, headers and translation arguments.
    fn extras(&self, extras: &mut Extras<'_>) {
        defaults::extras(self, extras);
    }

    #[doc(hidden)]
    fn __speaker<'a>(&self) -> Speaker<'_, 'a>
    where
        Self: 'a,
    {
        Speaker::Itself
    }

    #[doc(hidden)]
    fn __about<'a>(&self) -> About<'_, 'a>
    where
        Self: 'a,
    {
        About::named(std::any::type_name::<Self>())
    }

    /// Tells the catalog what the type can produce.
    #[doc(hidden)]
    fn __outline(outline: &mut dyn Outline)
    where
        Self: Sized,
    {
        outline.unknown(std::any::type_name::<Self>());
    }
}

fn forwarded<P: Problem + ?Sized>(problem: &P) -> Option<&dyn Problem> {
    Some(problem.__speaker().inner()?.problem)
}

/// The status to send, which is an error status whatever a hand-written impl answers.
pub(crate) fn wire_status(problem: &dyn Problem) -> StatusCode {
    status::error_status(problem.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

pub(crate) fn is_public(problem: &dyn Problem) -> bool {
    problem.is_user_friendly() && status::is_error(problem.status())
}

/// [`Problem::fmt_message`] as a value.
pub(crate) fn message_of<P: Problem + ?Sized>(problem: &P) -> impl Display {
    struct Message<'a, P: ?Sized>(&'a P);

    impl<P: Problem + ?Sized> Display for Message<'_, P> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.fmt_message(f)
        }
    }

    Message(problem)
}

/// The problem's own message if it may be shown and can be written, else its status's.
pub(crate) fn public_message(problem: &dyn Problem) -> String {
    let own = is_public(problem).then(|| crate::guard::try_text(message_of(problem)).ok());
    own.flatten()
        .unwrap_or_else(|| status::wording(wire_status(problem).as_u16()).message.to_owned())
}
