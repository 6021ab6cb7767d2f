//! The macro, and the checks that it calls.

use std::fmt::Display;

pub use super::subject::Subject;
use super::subject::{Failure, Found};
use crate::error::chain::{self, Node};
use crate::problem::{self, Inner, Kind, Problem};
use crate::validation::ValidationErrors;

/// Asserts which failure a `Result`, an error or an HTTP response holds, and else prints the one
/// that it does hold.
///
/// ```
/// use thisproblem::{AppError, NotFound, Problem, assert_problem};
///
/// #[derive(Debug, thiserror::Error, Problem)]
/// enum OrderError {
///     #[error("Order {id} does not exist.")]
///     #[problem(status = 404)]
///     Missing { id: u64 },
///
///     #[error("That coupon has expired.")]
///     #[problem(field = "coupon")]
///     CouponExpired,
/// }
///
/// let result: Result<(), AppError> = Err(OrderError::Missing { id: 7 }.into());
/// assert_problem!(result, OrderError::Missing { id: 7 });
/// assert_problem!(result, OrderError::Missing { id } if *id < 10);
/// assert_problem!(result, kind = NotFound);
///
/// let response = thisproblem::http::Response::from(AppError::from(OrderError::CouponExpired));
/// assert_problem!(response, field = "coupon");
/// assert_problem!(response, field = "coupon", message = "That coupon has expired.");
/// ```
///
/// A pattern matches the error that decides the response, also through `transparent` variants and
/// `anyhow`. It does not match one that is hidden inside a 500, or is only the cause of another.
/// A `kind` is anything that [`kind!`](crate::kind!) takes, and includes the kinds below it.
///
/// A response must come from this process, as from `oneshot` or actix-web's `call_service`. For one
/// that came over a socket, pass the [`RemoteError`](crate::client::RemoteError): its `kind` is
/// compared by code, and no pattern matches it.
#[macro_export]
macro_rules! assert_problem {
    (@check $check:ident $subject:expr, $($expected:expr),+) => {{
        use $crate::__private::assertion::Subject as _;
        $subject.as_error_result_or_response().$check($($expected),+);
    }};
    ($subject:expr, kind = $kind:path $(,)?) => {
        $crate::assert_problem!(@check assert_kind $subject, $crate::kind!($kind), ::core::stringify!($kind))
    };
    ($subject:expr, field = $field:expr $(, message = $message:expr)? $(,)?) => {
        $crate::assert_problem!(@check assert_field $subject, &$field, &[$(&$message)?])
    };
    ($subject:expr, $pattern:pat $(if $guard:expr)? $(,)?) => {
        $crate::assert_problem!(
            @check assert_variant $subject,
            |error| ::core::matches!(error, $pattern $(if $guard)?),
            ::core::stringify!($pattern $(if $guard)?)
        )
    };
}

impl Found<'_> {
    #[track_caller]
    pub fn assert_variant<P: Problem + 'static>(
        self,
        is_match: impl Fn(&P) -> bool,
        pattern: &str,
    ) {
        let matches = |node: Node<'_>| node.downcast().is_some_and(&is_match);
        let remark = match self.error() {
            Some(error) if !became_5xx(error) && deciding(error).any(matches) => return,
            Some(error) if chain::by_meaning_from(error).any(matches) => {
                ", which is there but hidden from the caller"
            }
            None if matches!(self.failure, Failure::Remote(_)) => {
                ", but only a `kind` or a `field` can match a `RemoteError`"
            }
            _ => "",
        };
        self.fail(format_args!("`{pattern}`{remark}"));
    }

    #[track_caller]
    pub fn assert_kind(self, kind: &Kind, name: &str) {
        let holds = match self.failure {
            Failure::Remote(remote) => remote.is(kind),
            _ => self.error().is_some_and(|it| it.kind().is_within(kind) && !became_5xx(it)),
        };
        if !holds {
            self.fail(format_args!("the kind `{name}`"));
        }
    }

    #[track_caller]
    pub fn assert_field(self, field: &str, message: &[&str]) {
        let errors = self.field_errors().unwrap_or_default();
        if !errors.get(field).iter().any(|it| message.iter().all(|text| it.message() == *text)) {
            let message: String = message.iter().map(|it| format!(" that says {it:?}")).collect();
            self.fail(format_args!("an error at the field `{field}`{message}"));
        }
    }

    fn error(&self) -> Option<Inner<'_, 'static>> {
        match &self.failure {
            Failure::Lent(error) => Some(*error),
            Failure::Owned(error) => Some(error.as_inner()),
            Failure::Remote(_) | Failure::None => None,
        }
    }

    fn field_errors(&self) -> Option<ValidationErrors> {
        if let Failure::Remote(remote) = self.failure {
            return remote.validation_errors();
        }
        let error = self.error().filter(|it| problem::is_public(it.problem))?;
        Some(error.problem.validation_errors()?.into_owned())
    }

    #[track_caller]
    fn fail(&self, expected: impl Display) -> ! {
        let head = self.error().map(|Inner { problem, .. }| {
            let fields = self.field_errors().map(|it| format!(" ({it})")).unwrap_or_default();
            format!("{} {}{fields}: ", problem::wire_status(problem).as_u16(), problem.code())
        });
        panic!("expected {expected}\nfound {}{}", head.unwrap_or_default(), self.text);
    }
}

/// The error that gives the meaning, and the wrappers that pass it on.
fn deciding<'a>(error: Inner<'a, 'static>) -> impl Iterator<Item = Node<'a>> {
    let decides = move |problem: &dyn Problem| problem.kind() == error.kind();
    chain::by_meaning_from(error).filter(move |it| !it.is_hidden && it.problem.is_some_and(decides))
}

/// A rule can give an error another status, and leave it its kind.
fn became_5xx(error: Inner<'_, 'static>) -> bool {
    let mut problems = deciding(error).filter_map(|node| node.problem);
    !error.problem.status().is_client_error() && problems.any(|it| it.status().is_client_error())
}
