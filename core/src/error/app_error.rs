use std::backtrace::Backtrace;
use std::borrow::Cow;
use std::error::Error;
use std::fmt::{self, Display};
use std::ops::Deref;
use std::panic::Location;
use std::sync::Arc;

use http::StatusCode;
use serde::Serialize;

use super::note::Note;
use super::one_off::PANIC;
use super::{OneOff, Overlay, Story, chain, log_names, origin, overlay};
use crate::problem::{self, GrpcCode, Inner, Kind, Origin, Problem};
use crate::validation::ValidationErrors;
use crate::{guard, remedy};

/// Any [`Problem`](trait@Problem), with the place where it was raised: the error type of services.
///
/// It is two words wide and cheap to clone, and dereferences to `dyn Problem`. `?` converts any
/// `Problem`, an `io::Error`, a `serde_json::Error`, a `Box<dyn Error + Send + Sync>` and the errors
/// of the enabled integrations. Other errors take [`or_problem`](crate::ResultExt::or_problem) or
/// [`or_internal`](crate::ResultExt::or_internal).
///
/// ```
/// use thisproblem::{AppError, NotFound, OptionExt, ResultExt};
///
/// fn price(id: &str) -> Result<u32, AppError> {
///     let stored = [("tea", "4")].into_iter().find(|(name, _)| *name == id);
///     stored.or_not_found("Product", id)?.1.parse().or_internal()
/// }
///
/// let error = price("milk").unwrap_err();
/// assert_eq!(error.status(), 404);
/// assert!(error.kind().is_a::<NotFound>());
/// ```
///
/// `Display` and `Debug` are for logs, and may hold private text. `{:#}` adds context and causes.
/// async-graphql sends that text, unless the schema has a [`Pipeline`](crate::Pipeline) as an extension.
#[derive(Clone)]
pub struct AppError(Arc<Raised<dyn Problem + Send + Sync>>);

struct Raised<P: ?Sized> {
    origin: Origin,
    problem: P,
}

impl AppError {
    /// A one-off error with no type of its own, below the base type with that status.
    ///
    /// The message of a 5xx goes only to the log. A status outside 400 to 599 gives a private 500.
    ///
    /// ```
    /// let error = thisproblem::AppError::new(402, "NO_CREDIT", "NoCredit", "Top up first.");
    /// assert_eq!(error.code(), "NO_CREDIT");
    /// ```
    #[track_caller]
    pub fn new(
        status: impl TryInto<StatusCode>,
        code: impl Into<Cow<'static, str>>,
        message_key: impl Into<Cow<'static, str>>,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        OneOff::new(status, code.into(), message_key.into(), message.into()).into()
    }

    /// A generic 500 that keeps `source` for the log, even if `source` is a 404.
    #[track_caller]
    pub fn internal(source: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        OneOff::caused_by(source).into()
    }

    /// An error that the library made, which has no line worth naming.
    pub(crate) fn unlocated(problem: impl Problem + Send + Sync + 'static) -> Self {
        Self::raised_at(Origin::default(), problem)
    }

    pub(crate) fn raised_at(origin: Origin, problem: impl Problem + Send + Sync + 'static) -> Self {
        Self(Arc::new(Raised { origin, problem }))
    }

    /// Adds a line for the log. The caller never sees it.
    #[must_use]
    pub fn with_log_context(self, context: impl Display) -> Self {
        self.annotate(Note::Context(guard::text(context)))
    }

    /// Adds a field to the log event, in place of any of that name. The caller never sees it.
    ///
    /// ```
    /// # use thisproblem::{AppError, Forbidden};
    /// let error = AppError::from(Forbidden::default()).with_log_field("user_id", 7);
    /// ```
    ///
    /// A name is 1 to 48 letters, digits or marks of `_.-`, and none of the event's own, such as
    /// `path`. Any other is logged as a fault, with the value as a line of `context`.
    #[must_use]
    pub fn with_log_field(self, name: &'static str, value: impl Display) -> Self {
        let error = self.annotate(Note::LogField(name, guard::text(value)));
        if log_names::is_free(name) {
            return error;
        }
        let why = "its name is taken or not legal";
        error.annotate(Note::Fault(format!("log field `{name}` is in `context`: {why}")))
    }

    /// Sets the level of the log event, in place of the declared one or the status's.
    #[must_use]
    pub fn with_log_level(self, level: tracing::Level) -> Self {
        self.annotate(Note::Level(level))
    }

    /// Sets the code of a gRPC call, in place of the declared one or the status's.
    #[must_use]
    pub fn with_grpc_code(self, code: GrpcCode) -> Self {
        self.annotate(Note::GrpcCode(code))
    }

    /// Adds a member to the body, in place of any of that name. The caller sees it, even in a 5xx.
    #[must_use]
    pub fn with_extension(self, name: impl Into<String>, value: impl Serialize) -> Self {
        self.annotate(Note::extension(name.into(), value))
    }

    /// Adds a response header, in place of the error's own of that name.
    #[must_use]
    pub fn with_header(self, name: impl AsRef<str>, value: impl Display) -> Self {
        self.annotate(Note::header(name.as_ref(), value))
    }

    /// The error's place in the hierarchy.
    pub fn kind(&self) -> &'static Kind {
        self.0.problem.kind()
    }

    /// Whether the error is of this [`kind!`](crate::kind!), or of one below it.
    ///
    /// So your own 404 is a `kind!(NotFound)` here. It is not for
    /// [`ProblemDetails::is`](crate::ProblemDetails::is) and
    /// [`RemoteError::is`](crate::client::RemoteError::is), which compare only the code. To ask for a
    /// Rust type, as `anyhow::Error::is` does, use [`downcast_ref`](Self::downcast_ref).
    pub fn is(&self, kind: &Kind) -> bool {
        self.kind().is_within(kind)
    }

    /// The HTTP status, 400 to 599.
    pub fn status(&self) -> StatusCode {
        problem::wire_status(&self.0.problem)
    }

    /// The code, such as `NOT_FOUND`.
    pub fn code(&self) -> &str {
        self.0.problem.code()
    }

    /// The message key, such as `NotFound`.
    pub fn message_key(&self) -> &str {
        self.0.problem.message_key()
    }

    /// Whether the caller may see the error's own message.
    pub fn is_user_friendly(&self) -> bool {
        problem::is_public(&self.0.problem)
    }

    /// The message that is safe to show: the error's own if it is user-friendly, else a generic one.
    ///
    /// Use this, and not `to_string`, for any text that a caller sees.
    pub fn public_message(&self) -> String {
        problem::public_message(&self.0.problem)
    }

    /// The errors of single fields, if there are any.
    pub fn validation_errors(&self) -> Option<Cow<'_, ValidationErrors>> {
        self.0.problem.validation_errors()
    }

    /// The error as an `E`, or else the outermost `E` that it wraps, at any depth.
    pub fn downcast_ref<E: Error + 'static>(&self) -> Option<&E> {
        chain::by_meaning(self).find_map(|node| node.downcast())
    }

    /// The error and its sources, outermost first. A chain that loops is cut off.
    pub fn chain(&self) -> impl Iterator<Item = &(dyn Error + 'static)> {
        chain::sources(&**self.notes().map_or(self, |overlay| &overlay.error))
    }

    /// The `?` or helper call that first raised the error, unless that is a library's line.
    pub fn location(&self) -> Option<&'static Location<'static>> {
        origin::location(&self.nodes())
    }

    /// The stack where the error was raised: for a 5xx under `RUST_BACKTRACE` or
    /// `RUST_LIB_BACKTRACE`, and for any error while a pipeline is in debug mode.
    pub fn backtrace(&self) -> Option<&Backtrace> {
        origin::backtrace(&self.nodes())
    }

    /// The level that was set or declared. With none, the status decides.
    pub(crate) fn log_level(&self) -> Option<tracing::Level> {
        overlay::log_level(&self.0.problem)
    }

    /// The gRPC code that was set or declared. With none, the status decides.
    pub(crate) fn grpc_code(&self) -> Option<GrpcCode> {
        overlay::grpc_code(&self.0.problem)
    }

    pub(crate) fn type_name(&self) -> &'static str {
        self.__about().type_name
    }

    /// Whether a panic is behind it, whatever has been made of that.
    pub(crate) fn is_panic(&self) -> bool {
        chain::by_meaning(self).any(|node| node.about.is_some_and(|it| it.type_name == PANIC))
    }

    pub(crate) fn as_inner<'a>(&self) -> Inner<'_, 'a> {
        Inner { problem: &self.0.problem, origin: Some(&self.0.origin) }
    }

    pub(super) fn nodes(&self) -> Vec<chain::Node<'_>> {
        chain::by_meaning(self).collect()
    }

    fn notes(&self) -> Option<&Overlay> {
        Overlay::of(&self.0.problem).filter(|overlay| overlay.has_only_notes())
    }

    /// Notes gather in one wrapper, so that many of them never make a deep chain.
    fn annotate(mut self, note: Note) -> Self {
        if let Some(raised) = Arc::get_mut(&mut self.0)
            && let Some(own) = (&mut raised.problem as &mut dyn Error).downcast_mut::<Overlay>()
            && own.has_only_notes()
        {
            own.notes.push(note);
            return self;
        }
        let shared = self.notes().map(|overlay| (overlay.error.clone(), overlay.notes.clone()));
        let (error, mut notes) = shared.unwrap_or((self, Vec::new()));
        notes.push(note);
        Self::unlocated(Overlay::new(error, notes))
    }
}

/// For every [`Problem`](trait@Problem). The bound's name is what a failed `?` prints.
impl<P> From<P> for AppError
where
    P: remedy::derive_Problem__or_call__or_problem__or__or_internal__or_match_our_version
        + Send
        + Sync
        + 'static,
{
    #[track_caller]
    fn from(problem: P) -> Self {
        Self(Arc::new(Raised { origin: origin::capture(&problem), problem }))
    }
}

impl From<std::convert::Infallible> for AppError {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

impl Deref for AppError {
    type Target = dyn Problem + Send + Sync;

    fn deref(&self) -> &Self::Target {
        &self.0.problem
    }
}

impl Display for AppError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate() {
            return f.pad(&guard::text(&self.0.problem));
        }
        let story = Story::of(self);
        let context = story.context.iter().map(|line| &**line);
        f.write_str(
            &context.chain([story.error()]).chain(story.causes()).collect::<Vec<_>>().join(": "),
        )
    }
}

impl fmt::Debug for AppError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let story = Story::of(self);
        let mut out = f.debug_struct("AppError");
        out.field("status", &self.status()).field("code", &self.code());
        out.field("type", &self.type_name()).field("error", &story.error());
        if !story.context.is_empty() {
            out.field("context", &story.context);
        }
        if let causes @ [_, ..] = &story.causes()[..] {
            out.field("causes", &causes);
        }
        if let Some(location) = self.location() {
            out.field("location", &format_args!("{location}"));
        }
        out.finish()
    }
}

impl Error for AppError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.problem.source()
    }
}

// An error is never changed once it is shared, so a panic cannot leave it half-changed.
impl std::panic::UnwindSafe for AppError {}
impl std::panic::RefUnwindSafe for AppError {}
