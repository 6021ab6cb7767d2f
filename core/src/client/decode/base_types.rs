//! The base types decode, since enums forward to them.

use super::{Decodable, Decode, DecodeError, Sent, Source};
use crate::base::{
    BadGateway, Business, BusinessRule, Cancelled, ClientError, Conflict, Forbidden,
    GatewayTimeout, Internal, NotFound, NotImplemented, Timeout, TooManyRequests, Unauthorized,
    Unavailable, Validation,
};
use crate::problem::{HasKind, Kind};
use crate::validation::ValidationErrors;

const RESOURCE: [&str; 2] = ["resourceName", "resourceKey"];

macro_rules! base_types {
    ($($($name:ident),+ => $make:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Decode for $name {
            const __DECODABLE: &'static [Decodable] = &[Decodable::Own(Self::KIND)];

            fn __decode(kind: &Kind, source: &Source<'_>) -> Result<Option<Self>, DecodeError> {
                if kind != Self::KIND {
                    return Ok(None);
                }
                let make: fn(&Sent<'_>) -> Result<Self, DecodeError> = $make;
                let error = make(&source.sent(&RESOURCE))?;
                // The default message stays one, so that it can still be translated.
                Ok(Some(match source.message() {
                    Some(own) if own != error.to_string() => error.with_message(own.to_owned()),
                    _ => error,
                }))
            }
        }
    )+)*};
}

base_types! {
    BadGateway, Business, BusinessRule, Cancelled, ClientError, Conflict, Forbidden, GatewayTimeout,
    Internal, NotImplemented, Timeout => |_| Ok(Self::default());

    NotFound => |sent| {
        let [name, key] = RESOURCE.map(|it| sent.extension::<Option<String>>(it));
        Ok(name?.zip(key?).map_or_else(Self::default, |(name, key)| Self::new(name, key)))
    };

    TooManyRequests, Unavailable => |sent| {
        Ok(sent.wait("retry-after").into_iter().fold(Self::default(), Self::with_retry_after))
    };

    Unauthorized => |sent| {
        let challenge = sent.header::<String>("www-authenticate");
        Ok(challenge.into_iter().fold(Self::default(), Self::with_challenge))
    };

    Validation => |sent| Ok(Self::new(sent.errors()));
}

#[diagnostic::do_not_recommend]
impl Decode for ValidationErrors {
    const __DECODABLE: &'static [Decodable] = Validation::__DECODABLE;

    fn __decode(kind: &Kind, source: &Source<'_>) -> Result<Option<Self>, DecodeError> {
        Ok((kind == Validation::KIND).then(|| source.sent(&[]).errors()))
    }
}
