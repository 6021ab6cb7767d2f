//! The failures of an OpenAPI document, as plain JSON, whoever made it.

mod components;
mod coverage;
mod descriptions;
mod extractors;
mod merge;
pub(crate) mod read;
pub(crate) mod responses;
pub(crate) mod schemas;

use std::collections::BTreeSet;

use http::Method;
use serde_json::{Map, Value};

use self::components::Components;
pub(super) use self::coverage::Paths;
pub use self::extractors::Extractors;
pub(crate) use self::read::{Operation, operations};
use self::responses::{Failures, MARK, identity};
use super::gather::gather;
use super::{Catalog, CheckError, Entry, framework};
use crate::base::Unauthorized;
use crate::problem::Problem;

/// The errors that [`Catalog::with_operation`] gave to one operation.
#[derive(Clone, Debug)]
pub(super) struct Declared {
    method: Method,
    path: String,
    kinds: Vec<String>,
    is_open: bool,
}

impl Declared {
    #[inline]
    fn is_for(&self, operation: &Operation<'_>) -> bool {
        self.path == operation.path && self.method.as_str() == operation.method
    }
}

impl Catalog {
    /// Adds `P` as [`with`](Self::with) does, and says that an operation can fail with it. This is
    /// for documents in which `responses(P)` cannot be written. The path is as the document has it.
    pub fn with_operation<P: Problem>(mut self, method: Method, path: &str) -> Self {
        let own = Self::new().with::<P>();
        let (kinds, is_open) =
            (own.by_kind.iter().map(identity).collect(), !own.open_ends.is_empty());
        self.operations.push(Declared { method, path: path.to_owned(), kinds, is_open });
        self.with::<P>()
    }

    /// Adds the [framework's errors](Self::with_framework_errors), and says whose extractors the
    /// handlers use. A document then lists only the failures that those send.
    #[inline]
    pub fn with_extractors(self, extractors: Extractors) -> Self {
        Self { extractors: Some(extractors), ..self.with_framework_errors() }
    }

    /// Writes the failures into an OpenAPI 3 document from any source: each operation's own, and
    /// those of the framework and the pipeline that it can have. What the document says already
    /// stays allowed, and a second call changes nothing.
    ///
    /// # Errors
    ///
    /// If it is no OpenAPI 3 document, lacks an operation that `with_operation` names or a schema
    /// that it refers to, names an error that the catalog lacks, or has an operation that a catalog
    /// of another shape covers too. The rest is still written.
    #[inline]
    pub fn modify_json(&self, document: &mut Value) -> Result<(), CheckError> {
        let faults = self.clone().with_framework_errors().write_into(document);
        CheckError::unless_empty("the OpenAPI document is not complete:".to_owned(), faults)
    }

    /// Gives what could not be written.
    #[inline]
    pub(crate) fn write_into(&self, document: &mut Value) -> Vec<String> {
        let Some(version) = document["openapi"].as_str().filter(|it| it.starts_with("3.")) else {
            return vec!["it does not say `\"openapi\": \"3.x.y\"`".to_owned()];
        };
        let is_object = |it: &Value| it.is_null() || it.is_object();
        if !is_object(&document["components"]) || !is_object(&document["components"]["schemas"]) {
            return vec!["its `components` or their `schemas` are no object".to_owned()];
        }
        let mut known = self.clone();
        if self.has_framework_errors {
            known = known.with::<Unauthorized>().collect(&|outline| outline.status(411));
        }
        let source = document.clone();
        let mut components = Components::of(&source, version.starts_with("3.0"));
        self.body_schema.iter().for_each(|schema| components.add_body(schema));

        let (mut faults, shape) = (Vec::new(), self.shape_in_words());
        let mut covered = operations(&source);
        covered.retain(|it| self.covers(it.path));
        for operation in &covered {
            let written = operation.fields["responses"].as_object().into_iter().flatten();
            let mut shapes = written.filter_map(|(_, response)| response[MARK]["shape"].as_str());
            faults.extend(shapes.find(|it| *it != shape).map(|other| {
                format!(
                    "`{} {}` had its failures as `{other}`, and now has them as `{shape}`; give \
                     each catalog its own paths with `with_paths`",
                    operation.method, operation.path,
                )
            }));
            match self.responses_of(operation, &source, &known, &mut components) {
                Ok(responses) if responses.is_empty() => {}
                Ok(mut responses) => {
                    let marks = responses.values_mut().filter_map(|it| it.get_mut(MARK));
                    marks.for_each(|mark| mark["shape"] = shape.as_str().into());
                    if let Some(fields) = document.pointer_mut(&operation.pointer) {
                        fields["responses"] = responses.into();
                    }
                }
                Err(name) => faults.push(format!(
                    "the responses of `{}` were left alone: the catalog lacks `{name}`",
                    operation.path
                )),
            }
        }
        components.write(document);
        descriptions::fill(document, &source);

        let add = |name| format!("it refers to the schema `{name}`; add that to its `components`");
        faults.extend(components::missing(document).into_iter().map(add));
        let among = if self.paths.is_some() { " among the catalog's paths" } else { "" };
        let unmet =
            self.operations.iter().filter(|it| !covered.iter().any(|other| it.is_for(other)));
        faults.extend(
            unmet.map(|it| format!("it has no operation `{} {}`{among}", it.method, it.path)),
        );
        if self.paths.is_some() && covered.is_empty() {
            faults.push("it has no path that `with_paths` accepts".to_owned());
        }
        faults
    }

    /// Those that it has with ours made anew, or the name of a kind that is not `known`.
    #[inline]
    fn responses_of(
        &self,
        operation: &Operation<'_>,
        document: &Value,
        known: &Self,
        components: &mut Components,
    ) -> Result<Map<String, Value>, String> {
        let mut responses = operation.fields["responses"].as_object().cloned().unwrap_or_default();
        let declared = self.operations.iter().filter(|it| it.is_for(operation)).collect();
        let mut failures = self.own_failures(known, &responses, declared)?;
        if self.has_framework_errors {
            let kinds = extractors::failures(self.extractors, document, operation);
            failures.stock = known.by_kind.iter().filter(|it| kinds.contains(&it.kind())).collect();
        }
        responses.retain(|_, response| response.get(MARK).is_none());
        merge::add(document, &mut responses, failures.responses(known, Some(components)));
        if self.pipeline.leaves_plain_errors() && self.extractors != Some(Extractors::Thisproblem) {
            let statuses = failures.stock.iter().map(|it| it.kind().status());
            statuses
                .filter(|it| it.is_client_error())
                .for_each(|it| merge::allow_text(&mut responses, it));
        }
        Ok(responses)
    }

    /// What the handler itself can return, or the name of a kind that is not `known`.
    #[inline]
    fn own_failures<'a>(
        &self,
        known: &'a Self,
        responses: &Map<String, Value>,
        declared: Vec<&Declared>,
    ) -> Result<Failures<'a>, String> {
        let marks = || responses.values().map(|response| &response[MARK]);
        let says = |flag: &str| marks().any(|mark| mark[flag] == true);
        let marked = marks().filter_map(|mark| mark["kinds"].as_array()).flatten();
        let mut kinds: BTreeSet<String> =
            gather(marked.filter_map(Value::as_str).map(str::to_owned));
        kinds.extend(declared.iter().flat_map(|it| it.kinds.iter().cloned()));

        let is_any = says("any");
        if is_any {
            let thrown = self.by_kind.iter().filter(|it| !framework::has_kind(it.kind()));
            kinds.extend(thrown.map(identity));
        }
        let mut own: Vec<&Entry> = known.by_kind.iter().collect();
        own.retain(|entry| kinds.contains(&identity(entry)));
        for entry in &own {
            kinds.remove(&identity(entry));
        }
        kinds.pop_first().map_or(Ok(()), Err)?;
        let is_open = match is_any {
            true => own.is_empty() || !self.open_ends.is_empty(),
            false => says("open") || declared.iter().any(|it| it.is_open),
        };
        Ok(Failures { own, stock: Vec::new(), is_envelope: says("envelope"), is_open, is_any })
    }
}
