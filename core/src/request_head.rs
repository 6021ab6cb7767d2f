//! The parts of a request's head that each server keeps in a way of its own.

use std::any::Any;

use http::uri::PathAndQuery;
use http::{Extensions, Uri};

/// The whole original path and query.
#[derive(Clone)]
pub(crate) enum Target {
    /// The work is no HTTP request, or nobody told of it.
    Unknown,
    Shared(Option<PathAndQuery>),
    #[cfg(feature = "actix")]
    Copied(Box<str>),
}

impl Target {
    pub(crate) fn of(uri: &Uri, _extensions: &Extensions) -> Self {
        // A nested axum router strips its prefix from the URI.
        #[cfg(feature = "axum")]
        let uri = _extensions.get().map_or(uri, |axum::extract::OriginalUri(whole)| whole);
        Self::Shared(uri.path_and_query().cloned())
    }

    pub(crate) fn path(&self) -> &str {
        match self {
            Self::Unknown | Self::Shared(None) => "",
            Self::Shared(Some(target)) => target.path(),
            #[cfg(feature = "actix")]
            Self::Copied(target) => target.split('?').next().unwrap_or_default(),
        }
    }

    pub(crate) fn query(&self) -> Option<&str> {
        match self {
            Self::Unknown => None,
            Self::Shared(target) => target.as_ref()?.query(),
            #[cfg(feature = "actix")]
            Self::Copied(target) => Some(target.split_once('?')?.1),
        }
    }
}

/// The template of the route.
#[derive(Clone)]
pub(crate) enum Route {
    Unknown,
    #[cfg(feature = "axum")]
    Shared(axum::extract::MatchedPath),
    Copied(Box<str>),
}

impl Route {
    pub(crate) fn of(_extensions: &Extensions) -> Self {
        #[cfg(feature = "axum")]
        if let Some(route) = _extensions.get::<axum::extract::MatchedPath>() {
            return Self::Shared(route.clone());
        }
        Self::Unknown
    }

    pub(crate) fn as_str(&self) -> Option<&str> {
        match self {
            Self::Unknown => None,
            #[cfg(feature = "axum")]
            Self::Shared(route) => Some(route.as_str()),
            Self::Copied(route) => Some(route),
        }
    }
}

/// The `T` in a server's own map of extensions.
pub(crate) fn extension<T: Send + Sync + 'static>(map: &dyn Any) -> Option<&T> {
    #[cfg(feature = "actix")]
    if let Some(map) = map.downcast_ref::<actix_web::dev::Extensions>() {
        return map.get();
    }
    map.downcast_ref::<Extensions>()?.get()
}
