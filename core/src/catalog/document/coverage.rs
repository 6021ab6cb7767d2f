//! Lets catalogs of several shapes share a document, each with its own paths.

use std::fmt;
use std::sync::Arc;

use crate::base::Internal;
use crate::catalog::{Catalog, own_body};

#[derive(Clone)]
pub(in crate::catalog) struct Paths(pub(super) Arc<dyn Fn(&str) -> bool + Send + Sync>);

impl fmt::Debug for Paths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paths").finish_non_exhaustive()
    }
}

impl Catalog {
    /// Limits what the catalog writes into an OpenAPI document to the paths that `covers` accepts,
    /// as the document has them. This is for a service with several pipelines.
    ///
    /// ```
    /// use thisproblem::catalog::Catalog;
    ///
    /// let old = Catalog::new().with_paths(|path| path.starts_with("/v1/"));
    /// ```
    pub fn with_paths(self, covers: impl Fn(&str) -> bool + Send + Sync + 'static) -> Self {
        Self { paths: Some(Paths(Arc::new(covers))), ..self }
    }

    #[inline]
    pub(super) fn covers(&self, path: &str) -> bool {
        self.paths.as_ref().is_none_or(|paths| paths.0(path))
    }

    /// Tells its failures from those of another pipeline: `application/json {error, code}`.
    #[inline]
    pub(super) fn shape_in_words(&self) -> String {
        if !self.pipeline.has_own_body() {
            return format!("{:?}", self.format());
        }
        let generic = Self::for_pipeline(&self.pipeline).with::<Internal>();
        let shapes = own_body::shapes(&Vec::from_iter(&generic.by_kind)).into_iter();
        let words = shapes.map(|(media_type, shape)| {
            let places = shape.map(|it| it.places("")).unwrap_or_default();
            let members = Vec::from_iter(places.keys().filter_map(|it| it.strip_prefix('/')));
            format!("{media_type} {{{}}}", members.join(", "))
        });
        Vec::from_iter(words).join(" or ")
    }
}
