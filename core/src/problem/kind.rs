use std::hash::{Hash, Hasher};
use std::{fmt, iter, ptr};

use http::StatusCode;
use tracing::Level;

use super::{Constants, GrpcCode};

/// The static description of one sort of error, and its place in the hierarchy.
///
/// Each base type, derived struct and declared variant has one, named by [`kind!`](crate::kind!).
/// Kinds are equal only to themselves, whatever their codes, so keep a hand-made one in a `static`.
///
/// ```
/// use thisproblem::{Business, BusinessRule, ClientError, kind};
///
/// assert!(kind!(BusinessRule).is_a::<ClientError>());
/// assert_eq!(kind!(BusinessRule).parent(), Some(kind!(Business)));
/// ```
pub struct Kind {
    parent: Option<&'static Kind>,
    /// `Type` or `Type::Variant`.
    pub(crate) name: &'static str,
    /// Set where the code was made from a prefix and the name.
    pub(crate) prefix: Option<&'static str>,
    status: StatusCode,
    code: &'static str,
    /// Other kinds may have the same code, and derived children take it.
    pub(crate) is_code_shared: bool,
    message_key: &'static str,
    title: Option<&'static str>,
    type_uri: Option<&'static str>,
    log_level: Option<Level>,
    grpc_code: Option<GrpcCode>,
    pub(crate) shown: Shown,
    /// The kind has a `message` written for callers. Children do not inherit it.
    pub(crate) has_message: bool,
    pub(crate) constants: Constants,
}

/// At which statuses the caller may see an error's message.
#[derive(Clone, Copy)]
pub(crate) enum Shown {
    Never,
    Below500,
    Always,
}

/// A type whose values all have one [`Kind`]: the base types and derived structs.
///
/// Such a type can be named in `extends = ...`, [`kind!`](crate::kind!) and [`Kind::is_a`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no kind of its own",
    label = "expected a base type or a struct that derives `Problem`",
    note = "an enum has no kind as a whole, and a transparent struct has none; name a variant's with `kind!(Enum::Variant)`"
)]
pub trait HasKind {
    /// The kind of every value.
    const KIND: &'static Kind;
}

impl Kind {
    /// A kind below `parent` that inherits all but the code and the message key.
    pub const fn new(parent: &'static Kind, code: &'static str, message_key: &'static str) -> Self {
        Self {
            parent: Some(parent),
            name: message_key,
            prefix: None,
            code,
            is_code_shared: false,
            message_key,
            has_message: false,
            constants: Constants::NONE,
            ..*parent
        }
    }

    pub(crate) const fn root(status: StatusCode, code: &'static str, key: &'static str) -> Self {
        Self {
            parent: None,
            name: key,
            prefix: None,
            status,
            code,
            is_code_shared: false,
            message_key: key,
            title: None,
            type_uri: None,
            log_level: None,
            grpc_code: None,
            shown: Shown::Below500,
            has_message: false,
            constants: Constants::NONE,
        }
    }

    pub(crate) const fn with_code(self, code: &'static str) -> Self {
        Self { code, prefix: None, ..self }
    }

    /// Sets the status. A new one drops the inherited [gRPC code](Self::with_grpc_code).
    ///
    /// # Panics
    ///
    /// If it is not 400 to 599. In a `static`, that is a compile error.
    #[must_use]
    pub const fn with_status(mut self, status: u16) -> Self {
        if status != self.status.as_u16() {
            self.grpc_code = None;
        }
        self.status = match StatusCode::from_u16(status) {
            Ok(code) if 400 <= status && status <= 599 => code,
            _ => panic!("the status of an error is 400 to 599"),
        };
        self
    }

    /// Sets the RFC 9457 `title`.
    #[must_use]
    pub const fn with_title(mut self, title: &'static str) -> Self {
        self.title = Some(title);
        self
    }

    /// Sets the RFC 9457 `type`.
    #[must_use]
    pub const fn with_type_uri(mut self, type_uri: &'static str) -> Self {
        self.type_uri = Some(type_uri);
        self
    }

    /// Sets the level of the log event.
    #[must_use]
    pub const fn with_log_level(mut self, level: Level) -> Self {
        self.log_level = Some(level);
        self
    }

    /// Sets the code of a gRPC call. Call it after [`with_status`](Self::with_status).
    #[must_use]
    pub const fn with_grpc_code(mut self, code: GrpcCode) -> Self {
        self.grpc_code = Some(code);
        self
    }

    /// Says whether the caller may see the message. Call it after
    /// [`with_status`](Self::with_status): a yes given to a 4xx does not hold for a 5xx.
    #[must_use]
    pub const fn with_user_friendly(mut self, user_friendly: bool) -> Self {
        self.shown = match user_friendly {
            false => Shown::Never,
            true if self.status.as_u16() < 500 => Shown::Below500,
            true => Shown::Always,
        };
        self
    }

    /// The kind above this one. `ClientError` and `Internal` have none.
    pub const fn parent(&self) -> Option<&'static Kind> {
        self.parent
    }

    /// The declared or inherited status.
    pub const fn status(&self) -> StatusCode {
        self.status
    }

    /// The code, such as `NOT_FOUND`.
    pub const fn code(&self) -> &'static str {
        self.code
    }

    /// The message key, such as `NotFound`.
    pub const fn message_key(&self) -> &'static str {
        self.message_key
    }

    /// The declared or inherited `title`.
    pub const fn title(&self) -> Option<&'static str> {
        self.title
    }

    /// The declared or inherited `type`.
    pub const fn type_uri(&self) -> Option<&'static str> {
        self.type_uri
    }

    /// The declared or inherited log level. With none, the status decides.
    pub const fn log_level(&self) -> Option<Level> {
        self.log_level
    }

    /// The declared or inherited gRPC code. With none, the status decides.
    pub const fn grpc_code(&self) -> Option<GrpcCode> {
        self.grpc_code
    }

    /// Whether the caller may see the message, at the kind's own status.
    pub const fn is_user_friendly(&self) -> bool {
        self.is_user_friendly_at(self.status)
    }

    pub(crate) const fn is_user_friendly_at(&self, status: StatusCode) -> bool {
        self.has_message
            || match self.shown {
                Shown::Never => false,
                Shown::Below500 => status.as_u16() < 500,
                Shown::Always => true,
            }
    }

    /// Whether this is the kind of `T`, or lies below it.
    pub fn is_a<T: HasKind + ?Sized>(&self) -> bool {
        self.is_within(T::KIND)
    }

    /// Whether this is `other`, or lies below it.
    pub fn is_within(&self, other: &Kind) -> bool {
        self.lineage().any(|kind| kind == other)
    }

    /// This kind, then each ancestor.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &Kind> {
        iter::successors(Some(self), |kind| kind.parent)
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl Eq for Kind {}

impl Hash for Kind {
    fn hash<H: Hasher>(&self, state: &mut H) {
        ptr::hash(self, state);
    }
}

impl fmt::Debug for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Kind")
            .field("name", &self.name)
            .field("status", &self.status)
            .field("code", &self.code)
            .finish_non_exhaustive()
    }
}

/// Names the [`Kind`] of a base type, a derived struct or a declared variant.
///
/// The name is checked at compile time, and the result is a constant `&'static Kind`.
///
/// ```
/// use thisproblem::{Conflict, Problem, kind};
///
/// #[derive(Debug, thiserror::Error, Problem)]
/// enum OrderError {
///     #[error("This order has already shipped.")]
///     #[problem(status = 409)]
///     Shipped,
/// }
///
/// assert_eq!(OrderError::Shipped.kind(), kind!(OrderError::Shipped));
/// assert_eq!(kind!(OrderError::Shipped).parent(), Some(kind!(Conflict)));
/// ```
///
/// A generic type has the same kinds for all arguments; name any: `kind!(Lookup::<u8>::Missing)`.
#[macro_export]
macro_rules! kind {
    ($path:path) => {{
        // The pattern tells the type, whether the path names a struct or a variant.
        const KIND: &$crate::Kind = $crate::__private::kind_named(
            |error| ::core::matches!(*error.get(), $path { .. }),
            ::core::stringify!($path),
        );
        KIND
    }};
}
