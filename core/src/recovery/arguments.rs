//! What a rule is given.

use std::any::{Any, type_name};
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use crate::error::AppError;

/// A request of any type. A rule that names it in place of a request type is for every request.
#[derive(Clone)]
pub struct AnyRequest {
    request: Arc<dyn Any + Send + Sync>,
    type_name: &'static str,
}

impl AnyRequest {
    pub(super) fn new<Req: Send + Sync + 'static>(request: Req) -> Self {
        Self { request: Arc::new(request), type_name: type_name::<Req>() }
    }

    /// The name of the request's type, for a log.
    pub fn type_name(&self) -> &'static str {
        self.type_name
    }

    /// The request, if it is a `Req`.
    pub fn downcast_ref<Req: 'static>(&self) -> Option<&Req> {
        self.request.downcast_ref()
    }

    /// The request as a rule for `Req` takes it, if that rule is for this request.
    pub(super) fn for_rule<Req: Send + Sync + 'static>(&self) -> Option<Arc<Req>> {
        if (self as &dyn Any).is::<Req>() {
            return (Arc::new(self.clone()) as Arc<dyn Any + Send + Sync>).downcast().ok();
        }
        self.request.clone().downcast().ok()
    }
}

impl fmt::Debug for AnyRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyRequest").field(&self.type_name).finish()
    }
}

/// The error that an async handler or action runs for. It dereferences to the `E` that was selected.
pub struct Handle<E = AppError> {
    error: AppError,
    find: fn(&AppError) -> Option<&E>,
}

impl<E> Handle<E> {
    pub(super) fn new(error: &AppError, find: fn(&AppError) -> Option<&E>) -> Option<Self> {
        find(error).map(|_| Self { error: error.clone(), find })
    }

    /// The whole error, of which the `E` may be a part.
    pub fn app_error(&self) -> &AppError {
        &self.error
    }
}

impl<E> Deref for Handle<E> {
    type Target = E;

    fn deref(&self) -> &E {
        (self.find)(&self.error).expect("an error's sources do not change once it is raised")
    }
}

impl<E> Clone for Handle<E> {
    fn clone(&self) -> Self {
        Self { error: self.error.clone(), find: self.find }
    }
}

impl<E: fmt::Debug> fmt::Debug for Handle<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        E::fmt(self, f)
    }
}

impl<E: fmt::Display> fmt::Display for Handle<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        E::fmt(self, f)
    }
}
