//! Reads field errors in the shapes that servers send.

use percent_encoding::percent_decode_str;

use super::names::is_named;
use crate::json::{Json, Members};
use crate::text;
use crate::validation::{FieldError, FieldPath, Segment, ValidationErrors};

/// The most bytes of a path. Each message copies its path, so a long one would multiply the body.
const PATH_LIMIT: usize = 1024;

const CONTAINERS: [&str; 4] = ["errors", "violations", "invalid-params", "issues"];

/// Keys that stand for the object around them, and are no field of it.
const WHOLE: [&str; 8] = [
    "errors",
    "errorMessages",
    "fieldErrors",
    "formErrors",
    "generalErrors",
    "globalErrors",
    "nonFieldErrors",
    "validationErrors",
];
/// In a tree, these lead from the `errors` of an object or a list to those of its parts.
const BRANCHES: [&str; 3] = ["properties", "items", "children"];
/// An object that has only these, and a text, is one error and no map of fields.
const PARTS_OF_ONE: [&str; 8] =
    ["message", "detail", "title", "code", "status", "field", "param", "pointer"];

/// The members of an entry that hold its field and its text.
pub(super) struct Names {
    fields: &'static [&'static str],
    texts: &'static [&'static str],
    /// Whether to go by the habits of other stacks too. `relay` shows only what is read without.
    is_lenient: bool,
}

#[rustfmt::skip]
const PROBLEM: Names = Names {
    fields: &[
        "field", "name", "param", "parameter", "header", "pointer", "path", "propertyPath",
        "location",
    ],
    texts: &["message", "detail", "reason"],
    is_lenient: false,
};

#[rustfmt::skip]
pub(super) const ANY_STACK: Names = Names {
    fields: &[
        "field", "name", "param", "parameter", "header", "pointer", "path", "propertyPath",
        "location", "loc", "property", "propertyName", "fieldName", "attr", "attribute",
        "instancePath", "target",
    ],
    texts: &[
        "message", "detail", "msg", "defaultMessage", "errorMessage", "description", "reason",
        "error",
    ],
    is_lenient: true,
};

/// In the failure's own object, a `name` or a `path` is no field.
pub(super) const ONE_ENTRY: Names = Names { fields: &["param", "field", "pointer"], ..ANY_STACK };

/// In a problem of our own, a member such as `issues` is an extension like any other.
pub(super) fn read(
    problem: &Members,
    ignored: &[(String, Json)],
    is_received: bool,
) -> ValidationErrors {
    let containers = CONTAINERS.iter().filter(|name| is_received || **name == "errors");
    let mut reader = Reader::new(&PROBLEM);
    containers.filter_map(|name| problem.get(name)).for_each(|it| reader.container(it));
    reader.names = &ANY_STACK;
    for (name, value) in ignored {
        match (&**name, value) {
            ("errors", _) => reader.container(value),
            ("detail", Json::Array(_)) if reader.errors.is_empty() => reader.container(value),
            _ => {}
        }
    }
    reader.errors
}

/// Whether it is a list of texts, or maps and lists that end in such.
pub(super) fn is_messages(value: &Json) -> bool {
    match value {
        Json::Array(items) => {
            items.iter().all(|it| matches!(it, Json::String(_) | Json::Null) || is_messages(it))
        }
        Json::Object(fields) => fields.iter().all(|(_, value)| is_messages(value)),
        _ => false,
    }
}

pub(super) struct Reader {
    names: &'static Names,
    pub(super) errors: ValidationErrors,
}

impl Reader {
    pub(super) fn new(names: &'static Names) -> Self {
        Self { names, errors: ValidationErrors::new() }
    }

    pub(super) fn container(&mut self, container: &Json) {
        match container {
            Json::Object(entry) if self.names.is_lenient && is_one_error(entry) => {
                let field = ONE_ENTRY.field(entry).unwrap_or_default();
                self.errors.extend(self.names.text(entry).map(|text| (field, text)));
            }
            Json::Object(fields) => self.fields(fields.iter()),
            list => self.collect(&FieldPath::new(), list),
        }
    }

    /// At the top, a member named `message` is a field like any other.
    pub(super) fn fields<'a>(&mut self, fields: impl Iterator<Item = (&'a str, &'a Json)>) {
        let fields = Vec::from_iter(fields);
        let is_tree = fields.iter().any(is_tree_node);
        for (name, value) in fields {
            match self.is_whole(name, is_tree) {
                true => self.whole(&FieldPath::new(), value),
                false => self.collect(&text::start(name, PATH_LIMIT).into(), value),
            }
        }
    }

    pub(super) fn entry_with_field(&mut self, entry: &Json, names: &Names) {
        if let Json::Object(entry) = entry
            && let (Some(field), Some(text)) = (names.field(entry), names.text(entry))
        {
            // These may have `lines.1.qty` or `lines[1][qty]`.
            let steps = field.segments().map(|step| match step {
                Segment::Key(key) => segment(key),
                step => step,
            });
            self.errors.add(FieldPath::from_iter(steps), text);
        }
    }

    fn collect(&mut self, field: &FieldPath, value: &Json) {
        match value {
            Json::String(text) => self.errors.add(field.clone(), text),
            Json::Array(items) => {
                let has_items = self.names.is_lenient || !field.is_empty();
                for (index, item) in items.iter().enumerate() {
                    match item {
                        // The errors of the item at the same place in the request.
                        Json::Object(fields) if has_items && is_messages(item) => {
                            self.nested(&below(field, index.into()), fields);
                        }
                        item => self.collect(field, item),
                    }
                }
            }
            Json::Object(entry) if field.is_empty() => {
                let field = self.names.field(entry);
                // GitHub's entries have only a code.
                let code = entry.text("code").filter(|_| self.names.is_lenient && field.is_some());
                let text = self.names.text(entry).map(|text| keyed(entry, text));
                if let Some(text) = text.or_else(|| Some(entry.text("title").or(code)?.into())) {
                    self.errors.add(field.unwrap_or_default(), text);
                }
            }
            Json::Object(entry) => match self.names.text(entry) {
                Some(text) => self.errors.add(field.clone(), text),
                None => self.nested(field, entry),
            },
            Json::Null | Json::Bool(_) | Json::Number(_) => {}
        }
    }

    /// The single strings of a nested map are more likely codes or values than messages.
    fn nested(&mut self, parent: &FieldPath, fields: &Members) {
        let is_tree = fields.iter().any(|it| is_tree_node(&it));
        for (name, value) in fields.iter().filter(|(_, value)| value.as_str().is_none()) {
            match self.is_whole(name, is_tree) {
                true => self.whole(parent, value),
                false => self.collect(&below(parent, segment(name)), value),
            }
        }
    }

    /// What is under a key that is no field.
    fn whole(&mut self, parent: &FieldPath, value: &Json) {
        match value {
            Json::Object(fields) if parent.is_empty() && is_messages(value) => {
                self.fields(fields.iter())
            }
            value => self.collect(parent, value),
        }
    }

    /// Our own maps may have a field of any name, so they are spared all but `_errors`.
    fn is_whole(&self, name: &str, is_tree: bool) -> bool {
        let is_known = || {
            name == "__all__"
                || WHOLE.iter().any(|known| is_named(name, known))
                || (is_tree && BRANCHES.contains(&name))
        };
        name == "_errors" || (self.names.is_lenient && is_known())
    }
}

fn is_tree_node((name, value): &(&str, &Json)) -> bool {
    *name == "errors" && matches!(value, Json::Array(_))
}

fn is_one_error(object: &Members) -> bool {
    let is_plain = |value: &Json| !matches!(value, Json::Array(_) | Json::Object(_));
    object.text("message").or(object.text("detail")).is_some()
        && object.iter().all(|(name, value)| PARTS_OF_ONE.contains(&name) && is_plain(value))
}

impl Names {
    fn member<'a>(&self, entry: &'a Members, name: &str) -> Option<&'a Json> {
        if self.is_lenient { entry.loosely(name) } else { entry.get(name) }
    }

    fn text<'a>(&self, entry: &'a Members) -> Option<&'a str> {
        self.texts.iter().find_map(|name| self.member(entry, name)?.as_str())
    }

    fn field(&self, entry: &Members) -> Option<FieldPath> {
        let own = self.fields.iter().find_map(|name| match (*name, self.member(entry, name)?) {
            // GraphQL's is a place in the response.
            ("path", _) if entry.get("locations").or(entry.get("extensions")).is_some() => None,
            // The class of an exception.
            ("name", Json::String(name))
                if name.ends_with("Error") && name.starts_with(char::is_uppercase) =>
            {
                None
            }
            ("pointer" | "instancePath", Json::String(pointer)) => Some(pointer_to_path(pointer)),
            (_, Json::String(field)) => Some(field.into()),
            ("loc", Json::Array(steps)) => Some(steps_to_path(within_request(steps, entry))),
            (_, Json::Array(steps)) => Some(steps_to_path(steps)),
            _ => None,
        });
        // JSON:API keeps the field one level down.
        own.or_else(|| match entry.get("source")? {
            Json::Object(source) => self.field(source),
            _ => None,
        })
    }
}

/// Beside a `pointer`, as in the list that this crate writes, a `code` is the message's key.
fn keyed(entry: &Members, text: &str) -> FieldError {
    match entry.text("pointer").and(entry.text("code")) {
        Some(key) => FieldError::new(text).with_key(key.to_owned()),
        None => FieldError::new(text),
    }
}

/// FastAPI's paths begin with the part of the request. For bad JSON, a byte's offset follows.
fn within_request<'a>(steps: &'a [Json], entry: &Members) -> &'a [Json] {
    match (steps.first().and_then(Json::as_str), steps.len()) {
        _ if entry.text("type") == Some("json_invalid") => &[],
        (Some("body"), _) | (Some("query" | "path" | "header" | "cookie"), 2..) => &steps[1..],
        _ => steps,
    }
}

fn steps_to_path(steps: &[Json]) -> FieldPath {
    steps.iter().fold(FieldPath::new(), |path, step| match step {
        Json::Number(index) => path.with(segment(&index.to_string())),
        Json::String(key) => path.with(segment(key)),
        _ => path,
    })
}

/// RFC 6901, as a string or as a URI fragment.
fn pointer_to_path(pointer: &str) -> FieldPath {
    let decoded = match pointer.strip_prefix('#') {
        Some(fragment) => percent_decode_str(fragment).decode_utf8_lossy(),
        None => pointer.into(),
    };
    match decoded.strip_prefix('/') {
        Some(steps) => steps.split('/').fold(FieldPath::new(), |path, step| {
            path.with(segment(&step.replace("~1", "/").replace("~0", "~")))
        }),
        None => decoded.into(),
    }
}

fn below(parent: &FieldPath, step: Segment<'_>) -> FieldPath {
    let path = parent.clone().with(step);
    if path.to_string().len() <= PATH_LIMIT { path } else { parent.clone() }
}

fn segment(step: &str) -> Segment<'_> {
    match step.parse::<usize>() {
        Ok(index) if index.to_string() == step => Segment::Index(index),
        _ => Segment::Key(step),
    }
}
