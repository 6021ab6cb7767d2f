//! Everything that generated code names. None of it is public API.

mod decoding;
mod fields;
mod held_errors;
pub mod impls;
mod kinds;
mod links;
mod log_fields;

pub use core::any::type_name;
pub use core::convert::AsRef;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, str};
pub use core::result::Result::{self, Ok};
pub use core::str::FromStr;
pub use core::{assert, concat, fmt, write};
pub use std::borrow::Cow;
pub use std::error::Error;

pub use http::StatusCode;
pub use serde::Serialize;
pub use serde::de::DeserializeOwned;
pub use tracing::Level;

pub use self::decoding::{Forwarded, FromHeader, FromSent, NotDecoded, assert_apart};
pub use self::fields::{
    CodeField, ErrorsField, HeaderField, InnerMessage, ShowAsIs, Shown, StatusField, check_status,
    field_error, is_user_friendly_at, status_of,
};
pub use self::held_errors::{Holds, HoldsNoError, is_user_friendly_unless, with_private_if};
pub use self::kinds::{
    Declares, Subject, base, declare, generic, kind_named, with_code_shared_by_parent,
    with_constants, with_message, with_prefix, with_private_5xx, with_shared_code,
    with_shown_from_enum,
};
pub use self::links::{AsError, Candidate, IsPlain, IsProblem, TypeProbe, typed_source};
pub use self::log_fields::{LogField, is_free_log_name, log_fields};
pub use crate::__integrate as integrate;
pub use crate::base::{Business, Validation};
pub use crate::client::decode::{Decodable, Decode, DecodeError, Source};
pub use crate::error::registry::{Carrier, Finder, Found, find, linked};
pub use crate::foreign::Transparent;
pub use crate::problem::{
    About, Case, Computed, Constant, Constants, Extras, Foreign, GrpcCode, HasKind, Inner, Kind,
    Link, Outline, Problem, Speaker, defaults,
};
pub use crate::testing::assertion;
pub use crate::validation::ValidationErrors;
