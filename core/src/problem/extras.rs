use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::mem;

use http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING};
use http::{HeaderName, HeaderValue};
use serde::Serialize;

use super::{Extensions, Problem};
use crate::args::Args;
use crate::guard;

/// The members of a problem that no extension may be named after.
/// The derive refuses the same, but for [`FREE_IN_OWN_BODY`].
pub(crate) const BUILT_IN_MEMBERS: [&str; 10] = [
    "type",
    "title",
    "status",
    "detail",
    "instance",
    "errorCode",
    "messageKey",
    "traceId",
    "errors",
    "__DEBUG__",
];

/// Those of them that many other shapes have a use of their own for.
pub(crate) const FREE_IN_OWN_BODY: [&str; 2] = ["type", "status"];

/// Takes an error's extensions, headers and translation arguments in [`Problem::extras`].
///
/// What cannot be sent is left out and logged; the response is still made.
pub struct Extras<'a> {
    wanted: Wanted,
    pub(crate) extensions: Extensions,
    pub(crate) headers: Vec<(HeaderName, HeaderValue)>,
    pub(crate) args: Args,
    pub(crate) faults: Vec<String>,
    /// The message is the library's own for the key, so a built-in translation may replace it.
    pub(crate) has_stock_message: bool,
    /// A mapper replaced the message, and the key still names the old one.
    pub(crate) has_stale_key: bool,
    lifetime: PhantomData<&'a mut ()>,
}

/// What is worth the work of taking.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) extensions: bool,
    pub(crate) headers: bool,
    pub(crate) args: bool,
    /// The extensions are for an own body, which may give one the name `type` or `status`.
    pub(crate) own_members: bool,
}

impl Wanted {
    pub(crate) const HEADERS: Self = Self { extensions: false, ..Self::SENT };
    pub(crate) const EXTENSIONS: Self = Self { headers: false, ..Self::SENT };
    pub(crate) const SENT: Self =
        Self { extensions: true, headers: true, args: false, own_members: false };
}

impl Extras<'_> {
    pub(crate) fn new(wanted: Wanted) -> Self {
        Self {
            wanted,
            extensions: Extensions::default(),
            headers: Vec::new(),
            args: Args::new(),
            faults: Vec::new(),
            has_stock_message: false,
            has_stale_key: false,
            lifetime: PhantomData,
        }
    }

    pub(crate) fn gather(&mut self, problem: &dyn Problem) {
        if let Err(why) = guard::contain(|| {
            problem.extras(self);
            self.add_constants(problem.kind());
        }) {
            self.faults.push(format!("`Problem::extras` {why}"));
        }
    }

    pub(crate) fn of(problem: &dyn Problem, wanted: Wanted) -> Self {
        let mut extras = Self::new(wanted);
        extras.gather(problem);
        extras
    }

    /// Collects what a translation needs.
    pub(crate) fn for_translation(problem: &dyn Problem) -> Self {
        Self::of(problem, Wanted { headers: false, args: true, ..Wanted::HEADERS })
    }

    /// Adds a member to the body. A `null` is left out, and the first value for a name wins.
    pub fn extension<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) {
        if !self.wanted.extensions {
            return;
        }
        let added = match BUILT_IN_MEMBERS.contains(&name) {
            true if !(self.wanted.own_members && FREE_IN_OWN_BODY.contains(&name)) => {
                Err("a built-in member has that name".to_owned())
            }
            _ => self.extensions.add(name, value),
        };
        if let Err(why) = added {
            self.faults.push(format!("extension `{name}` was left out: {why}"));
        }
    }

    /// Adds a response header. A name given twice is sent twice.
    pub fn header(&mut self, name: &str, value: impl Display) {
        if self.wanted.headers {
            match parse_header(name, value) {
                Ok(header) => self.headers.push(header),
                Err(fault) => self.faults.push(fault),
            }
        }
    }

    /// Adds an argument for translations. It is sent only where a translation uses it.
    pub fn arg<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) {
        if self.wanted.args {
            self.args = mem::take(&mut self.args).with(name, value);
        }
    }
}

impl fmt::Debug for Extras<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Extras").finish_non_exhaustive()
    }
}

/// A header that an error may set, or the fault to log.
pub(crate) fn parse_header(
    name: &str,
    value: impl Display,
) -> Result<(HeaderName, HeaderValue), String> {
    header_of(name, &value)
}

/// Compiled once, and not for each type of value.
fn header_of(name: &str, value: &dyn Display) -> Result<(HeaderName, HeaderValue), String> {
    let parse = || {
        let name = HeaderName::try_from(name).map_err(|_| "its name is not legal")?;
        if [CONTENT_TYPE, CONTENT_LENGTH, CONTENT_ENCODING, TRANSFER_ENCODING].contains(&name) {
            return Err("it describes the body".to_owned());
        }
        let value = HeaderValue::try_from(guard::try_text(value)?);
        Ok((name, value.map_err(|_| "its value holds a control character, or is not ASCII")?))
    };
    parse().map_err(|why| format!("header `{name}` was left out: {why}"))
}
