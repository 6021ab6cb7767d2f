//! Every error that an API can send, read from its enums.
//!
//! ```
//! use thisproblem::catalog::Catalog;
//! use thisproblem::{Pipeline, Problem, Unauthorized};
//!
//! #[derive(Debug, thiserror::Error, Problem)]
//! enum OrderError {
//!     /// An order cannot be changed once it has left the warehouse.
//!     #[error("This order has already shipped.")]
//!     #[problem(status = 409)]
//!     Shipped,
//! }
//!
//! let pipeline = Pipeline::new().type_template("/errors#{code}");
//! let catalog = Catalog::for_pipeline(&pipeline).with::<OrderError>().with::<Unauthorized>();
//!
//! assert_eq!(catalog.entries()[1].type_uri(), "/errors#SHIPPED");
//! assert!(catalog.to_html("Errors").contains("left the warehouse"));
//! ```

// Few programs make a catalog, and it would be a quarter of this crate's machine code. So what does
// any work here is `#[inline]`, which leaves it to be compiled by a crate that calls it.

mod breaches;
mod check_error;
mod code_spans;
mod collect;
pub(crate) mod constants;
mod contract;
pub(crate) mod document;
mod entry;
mod example;
mod extension;
mod fixed;
mod framework;
mod gather;
mod html;
mod markdown;
mod members;
mod own_body;
mod page;
mod places;
mod promise;
mod reference;
mod response_check;
mod sample;
mod saved;
mod schema;
mod sent;
mod shape;
mod translations;
mod types;

use std::collections::{BTreeMap, BTreeSet};

pub use self::check_error::CheckError;
use self::collect::Collector;
pub use self::document::Extractors;
pub use self::entry::Entry;
use self::gather::gather;
pub use self::response_check::ResponseCheck;
use crate::base::{ClientError, Internal, NotFound, Validation};
use crate::guard::log_fault;
use crate::pipeline::Pipeline;
use crate::problem::{Case, Kind, Outline, Problem, base_kinds, status};
use crate::wire::Format;

/// The kinds that some error types can produce, as one pipeline sends them.
///
/// Private text and the names of undeclared variants are not in it; doc comments are.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Catalog {
    pub(crate) pipeline: Pipeline,
    pub(crate) by_kind: Vec<Entry>,
    /// Those, with one for each shared code and none for a code that is not known.
    listed: Vec<Entry>,
    /// The variants and types whose outcome is known only at run time.
    pub(crate) open_ends: Vec<String>,
    pub(crate) body_schema: Option<serde_json::Value>,
    given: types::Given,
    has_framework_errors: bool,
    extractors: Option<Extractors>,
    operations: Vec<document::Declared>,
    paths: Option<document::Paths>,
}

impl Catalog {
    /// An empty catalog, for errors that are sent as they are declared.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty catalog that follows a pipeline's settings, and its mappers by kind or code.
    #[inline]
    pub fn for_pipeline(pipeline: &Pipeline) -> Self {
        Self { pipeline: pipeline.clone(), ..Self::default() }
    }

    /// Adds every kind that `P` can produce, through its transparent variants too.
    pub fn with<P: Problem>(self) -> Self {
        self.collect(&P::__outline)
    }

    /// Adds one kind, for a type that implements `Problem` by hand.
    #[inline]
    pub fn with_kind(self, kind: &'static Kind) -> Self {
        self.collect(&|outline| outline.cases(&[Case::new(kind, "", "")]))
    }

    /// Adds what a pipeline makes of a framework's own failures: 400, 404, 405, 413, 415, 422, the
    /// `Validation` of an extractor and the 500 of a panic. In OpenAPI, each operation gets those
    /// that it can have.
    #[inline]
    pub fn with_framework_errors(mut self) -> Self {
        self.has_framework_errors = true;
        let known =
            self.with::<ClientError>().with::<Validation>().with::<NotFound>().with::<Internal>();
        known.collect(&|outline| [405, 413, 415, 422].into_iter().for_each(|it| outline.status(it)))
    }

    /// Gives the JSON Schema of the pipeline's [own body](Pipeline::body), for OpenAPI and the
    /// contract. Without it, the shape is taken from samples.
    #[inline]
    pub fn with_body_schema(self, schema: serde_json::Value) -> Self {
        if !self.pipeline.has_own_body() || !schema.is_object() {
            log_fault(
                "`with_body_schema` was ignored: it takes an object, for a pipeline with a `body`",
            );
            return self;
        }
        Self { body_schema: Some(schema), ..self }
    }

    /// Gives the JSON Schema of extensions of type `T`, also in a list or an `Option`. Without it,
    /// a type of your own allows any value, and what your own body makes of it is not seen.
    pub fn with_extension_schema<T: ?Sized>(mut self, schema: serde_json::Value) -> Self {
        if !schema.is_object() {
            log_fault("`with_extension_schema` was ignored: it takes an object");
            return self;
        }
        let schema = reference::inlined(&schema, &schema, &[""]);
        self.given.insert(std::any::type_name::<T>(), schema);
        let cases: Vec<_> = self.by_kind.drain(..).map(|entry| entry.case).collect();
        self.collect(&|outline| outline.cases(&cases))
    }

    /// What the schema of the application's own body allows, if it was given.
    #[inline]
    fn body_places(&self) -> Option<places::Places> {
        self.body_schema.as_ref().map(|it| places::of_schema(&reference::inlined(it, it, &[])))
    }

    #[inline]
    fn collect(mut self, describe: &dyn Fn(&mut dyn Outline)) -> Self {
        let mut collector = Collector::after(self.by_kind.iter().map(Entry::kind));
        describe(&mut collector);
        self.by_kind.extend(
            collector.cases.into_iter().map(|case| Entry::new(case, &self.pipeline, &self.given)),
        );
        self.by_kind.sort_by(|a, b| a.sort_key().cmp(&b.sort_key()));
        self.listed = Entry::listed(&self.by_kind);
        self.open_ends.extend(collector.open_ends);
        self.open_ends.sort();
        self.open_ends.dedup();
        self
    }

    /// The entries, by status and then by code. Kinds that share a code on purpose are one entry,
    /// unless they differ in status, `type` or gRPC code.
    pub fn entries(&self) -> &[Entry] {
        &self.listed
    }

    /// The shape of the bodies, unless the pipeline has [its own](Pipeline::body).
    pub fn format(&self) -> Format {
        self.pipeline.chosen_format()
    }

    /// What the catalog cannot know, one sentence each: variants that hold any error or their
    /// code, rules that decide at run time or are for a code that it lacks, and extensions whose
    /// type it would need to describe your own body.
    #[inline]
    pub fn unknowns(&self) -> Vec<String> {
        let open_ends = self.open_ends.iter();
        let open_ends =
            open_ends.map(|name| format!("What `{name}` sends is known only at run time."));
        let open_codes = self.by_kind.iter().filter(|entry| entry.has_open_code()).map(|entry| {
            format!(
                "The code of `{}` is known only at run time, so it is not listed.",
                entry.name()
            )
        });
        let faults = self.by_kind.iter().filter_map(Entry::own_body_fault);
        let unread = self.listed.iter().flat_map(Entry::untyped_extensions);
        let of_rules = self.pipeline.doubts().into_iter().chain(self.idle_rules());
        open_ends.chain(open_codes).chain(of_rules).chain(faults).chain(unread).collect()
    }

    /// A sentence for each code that a rule waits for, and that no known error has.
    #[inline]
    fn idle_rules(&self) -> Vec<String> {
        let declared = self.by_kind.iter().map(Entry::kind).chain(base_kinds::ALL.iter().copied());
        let mut known: Vec<&str> = declared.map(Kind::code).collect();
        known.extend(status::wordings().map(|it| it.code));
        known.extend(self.by_kind.iter().filter(|it| it.is_code_mapped).map(Entry::code));
        let idle: BTreeSet<_> =
            gather(self.pipeline.codes_of_rules().filter(|it| !known.contains(it)));
        let sentence = |code: &str| {
            let alike = known.iter().find(|it| shape::letters(it) == shape::letters(code)).copied();
            let meant = alike.or_else(|| framework::code_once_called(code));
            let hint = meant.map(|it| format!(" It may be meant for `{it}`.")).unwrap_or_default();
            format!("A rule is for the code `{code}`, which no error in the catalog has.{hint}")
        };
        idle.into_iter().map(sentence).collect()
    }

    /// The pairs of unrelated kinds that share a code. Kinds that take it from one ancestor, or
    /// write it as `shared_code`, are related.
    #[inline]
    pub fn conflicts(&self) -> Vec<(&Entry, &Entry)> {
        let mut conflicts = Vec::new();
        for entries in self.by_code().values() {
            let mut own = entries.iter().copied().filter(|entry| !entry.is_code_mapped);
            let Some(first) = own.next() else { continue };
            let unrelated = own.filter(|other| {
                other.owner_of_code() != first.owner_of_code() && !other.shares_code_with(first)
            });
            conflicts.extend(unrelated.map(|other| (first, other)));
        }
        conflicts
    }

    #[inline]
    fn conflict_reports(&self) -> impl Iterator<Item = String> {
        self.conflicts().into_iter().map(|(a, b)| {
            format!(
                "`{}` and `{}` are unrelated, and both have the code `{}`.",
                a.name(),
                b.name(),
                a.code()
            )
        })
    }

    #[inline]
    fn by_code(&self) -> BTreeMap<&str, Vec<&Entry>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.listed.iter().for_each(|entry| groups.entry(entry.code()).or_default().push(entry));
        groups
    }
}
