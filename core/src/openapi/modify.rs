//! A catalog as a modifier of a whole document.

use super::utoipa::Modify;
use super::utoipa::openapi::OpenApi;
use super::{operations, typed};
use crate::catalog::Catalog;
use crate::catalog::document::read::pointer_to;
use crate::guard::log_fault;

/// Rewrites the error responses in a document to what the catalog's pipeline sends: its format or
/// own body, `type`, codes and statuses, with a component for each code. A catalog
/// [with the framework's errors](Catalog::with_framework_errors) adds those too. An operation with
/// an error that the catalog lacks is logged and left as it is. A schema that is referred to and
/// missing is logged too, and so is an operation that a catalog of another shape
/// [covers](Catalog::with_paths) as well. A response with no description gets one.
impl Modify for Catalog {
    fn modify(&self, document: &mut OpenApi) {
        let before = match serde_json::to_value(&*document) {
            Ok(json) => json,
            Err(why) => return log_fault(&format!("the document was left alone: {why}")),
        };
        let mut after = before.clone();
        self.write_into(&mut after).iter().for_each(|fault| log_fault(fault));

        // Only what changed is read back, since `utoipa` cannot read all that it writes.
        let changed = |pointer: &str| {
            let old = before.pointer(pointer).unwrap_or_default();
            let new = after.pointer(pointer).and_then(|it| it.as_object()).into_iter().flatten();
            let new = new.filter(move |(name, it)| old.get(name) != Some(it));
            new.map(|(name, it)| (name.clone(), it.clone())).collect::<Vec<_>>()
        };
        for (name, schema) in changed("/components/schemas") {
            document.components.get_or_insert_default().schemas.insert(name, typed::schema(schema));
        }
        for (name, it) in changed("/components/responses") {
            document.components.get_or_insert_default().responses.insert(name, typed::response(it));
        }
        for (path, item) in &mut document.paths.paths {
            for (method, operation) in operations(item) {
                let at = format!("{}/{method}/responses", pointer_to(path));
                let responses = &mut operation.responses.responses;
                responses.retain(|status, _| after.pointer(&format!("{at}/{status}")).is_some());
                responses.extend(
                    changed(&at).into_iter().map(|(status, it)| (status, typed::response(it))),
                );
            }
        }
    }
}
