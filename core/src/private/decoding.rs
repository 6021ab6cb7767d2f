//! What the code for `#[problem(decode)]` calls.

use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use http::StatusCode;

use crate::client::decode::{Decodable, Decode, DecodeError, Sent, Source};
use crate::problem::{Kind, Problem};
use crate::validation::ValidationErrors;
use crate::wire::RemoteError;

/// `Way` tells the impls apart, since `Option` and `Duration` might one day be `FromStr`.
#[diagnostic::on_unimplemented(
    message = "`decode` cannot read a header into `{Self}`",
    label = "expected a `FromStr` type, a `Duration`, or an `Option` of one"
)]
pub trait FromHeader<Way>: Sized {
    fn read(sent: &Sent<'_>, name: &'static str) -> Result<Self, DecodeError>;
}

#[diagnostic::do_not_recommend]
impl<T: FromStr> FromHeader<()> for T {
    fn read(sent: &Sent<'_>, name: &'static str) -> Result<Self, DecodeError> {
        sent.header(name)
    }
}

#[diagnostic::do_not_recommend]
impl FromHeader<Duration> for Duration {
    fn read(sent: &Sent<'_>, name: &'static str) -> Result<Self, DecodeError> {
        sent.wait(name)
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromHeader<Way>, Way> FromHeader<Option<Way>> for Option<T> {
    fn read(sent: &Sent<'_>, name: &'static str) -> Result<Self, DecodeError> {
        sent.has_header(name)?.then(|| T::read(sent, name)).transpose()
    }
}

/// The value of an `errors` or a `status` field. Other types have their compile error already.
pub trait FromSent<Value> {
    fn from_sent(value: Value) -> Self;
}

impl<T> FromSent<T> for T {
    fn from_sent(value: T) -> Self {
        value
    }
}

impl FromSent<StatusCode> for u16 {
    fn from_sent(status: StatusCode) -> Self {
        status.as_u16()
    }
}

macro_rules! errors_in {
    ($($holder:ident: $make:expr;)*) => {$(
        impl<T: FromSent<ValidationErrors>> FromSent<ValidationErrors> for $holder<T> {
            fn from_sent(errors: ValidationErrors) -> Self {
                $make(errors)
            }
        }
    )*};
}

errors_in! {
    Option: |it: ValidationErrors| (!it.is_empty()).then(|| T::from_sent(it));
    Box: |it| Self::new(T::from_sent(it));
    Arc: |it| Self::new(T::from_sent(it));
}

/// The type of a `transparent` field. An inherent item, where its bound holds, wins over
/// [`NotDecoded`]'s, which is what a foreign error or an `AppError` gets.
pub struct Forwarded<T>(PhantomData<T>);

impl<T: Decode> Forwarded<T> {
    pub const DECODES: bool = true;
    pub const DECODABLE: &'static [Decodable] = T::__DECODABLE;

    pub fn decode(kind: &Kind, source: &Source<'_>) -> Result<Option<T>, DecodeError> {
        T::__decode(kind, source)
    }
}

impl<T: Problem> Forwarded<T> {
    pub const IS_PROBLEM: bool = true;
}

impl Forwarded<RemoteError> {
    pub const IS_PRIVATE: bool = true;
}

impl Forwarded<DecodeError> {
    pub const IS_PRIVATE: bool = true;
}

pub trait NotDecoded<T> {
    const DECODES: bool = false;
    const DECODABLE: &'static [Decodable] = &[];
    const IS_PROBLEM: bool = false;
    const IS_PRIVATE: bool = false;

    fn decode(_: &Kind, _: &Source<'_>) -> Result<Option<T>, DecodeError> {
        Ok(None)
    }
}

impl<T> NotDecoded<T> for Forwarded<T> {}

/// Fails to compile if the variant at `place` has a code that an earlier one has.
#[track_caller]
pub const fn assert_apart(variants: &[Decodable], place: usize) {
    let (earlier, rest) = variants.split_at(place);
    let Some((first, second)) = clash(earlier, rest.split_at(1).0) else { return };
    let remedy = "`; give one a `code` of its own, or add `#[problem(decode = false)]` to it";
    let between = "` apart, which both have the code `";
    let parts = [
        "`decode` cannot tell `",
        first.name,
        "` and `",
        second.name,
        between,
        first.code(),
        remedy,
    ];

    // A constant can panic with one `&str`, and cannot format.
    let (mut text, mut length, mut parts) = ([0; 1024], 0, parts.as_slice());
    while let [part, rest @ ..] = parts
        && length + part.len() <= text.len()
    {
        text.split_at_mut(length).1.split_at_mut(part.len()).0.copy_from_slice(part.as_bytes());
        (length, parts) = (length + part.len(), rest);
    }
    match str::from_utf8(text.split_at(length).0) {
        Ok(text) => panic!("{}", text),
        Err(_) => panic!("`decode` cannot tell two variants apart"),
    }
}

const fn clash(
    mut left: &[Decodable],
    right: &[Decodable],
) -> Option<(&'static Kind, &'static Kind)> {
    while let [one, left_rest @ ..] = left {
        let mut right = right;
        while let [other, right_rest @ ..] = right {
            let found = match (one, other) {
                (Decodable::Own(a), Decodable::Own(b)) if is_same(a.code(), b.code()) => {
                    Some((*a, *b))
                }
                (Decodable::Own(a), Decodable::Private(b))
                | (Decodable::Private(a), Decodable::Own(b))
                    if is_same(a.code(), b.code()) && !(a.is_code_shared && b.is_code_shared) =>
                {
                    Some((*a, *b))
                }
                (Decodable::Forwarded(inner), _) => clash(inner, std::slice::from_ref(other)),
                (_, Decodable::Forwarded(inner)) => clash(std::slice::from_ref(one), inner),
                _ => None,
            };
            if found.is_some() {
                return found;
            }
            right = right_rest;
        }
        left = left_rest;
    }
    None
}

/// From the end, since codes share a prefix.
const fn is_same(left: &str, right: &str) -> bool {
    let (mut left, mut right) = (left.as_bytes(), right.as_bytes());
    while let ([left_rest @ .., a], [right_rest @ .., b]) = (left, right)
        && *a == *b
    {
        (left, right) = (left_rest, right_rest);
    }
    left.is_empty() && right.is_empty()
}
