//! Format 1 of a stored failure. `docs/reference/wire-formats.md` lists its members.

use http::{HeaderValue, StatusCode};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::{Record, StoredFailure, Wording};
use crate::args::Args;
use crate::json::{Json, Members};
use crate::problem::{GrpcCode, parse_header, status};
use crate::text;
use crate::validation::{FieldError, FieldPath, RequestPart, Segment, ValidationErrors};

const VERSION: u64 = 1;

const WORDINGS: [(Wording, &str); 3] =
    [(Wording::Stock, "library"), (Wording::Own, "application"), (Wording::None, "none")];

impl Serialize for StoredFailure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let it = &*self.0;
        let text = |value: &HeaderValue| String::from_utf8_lossy(value.as_bytes()).into_owned();
        let headers =
            Vec::from_iter(it.headers.iter().map(|(name, value)| (name.as_str(), text(value))));
        let wording = WORDINGS.iter().find(|(wording, _)| *wording == it.wording).map(|it| it.1);
        let errors = Vec::from_iter(it.errors.field_errors().map(write_field_error));
        let members = Object::default()
            .with("formatVersion", &VERSION)
            .with("status", &it.status.as_u16())
            .with("errorCode", &it.code)
            .with("ancestorCodes", &it.ancestor_codes)
            .with("grpcCode", &(it.grpc_code as i32))
            .with("messageKey", &it.message_key)
            .with("message", &it.message)
            .with("translatedBy", &wording)
            .with_args(&it.args)
            .with("title", &it.title)
            .with("titleKeys", &it.title_keys)
            .with("type", &it.type_uri)
            .with("errors", &errors)
            .with("extensions", &it.extensions)
            .with("headers", &headers)
            .with("traceId", &it.trace_id);
        members.0.serialize(serializer)
    }
}

fn write_field_error((path, error): (FieldPath, &FieldError)) -> Members {
    let segments = path.segments().map(|segment| match segment {
        Segment::Key(key) => Value::from(key),
        Segment::Index(index) => Value::from(index),
    });
    let members = Object::default()
        .with("field", &path.to_string())
        .with("path", &Vec::from_iter(segments))
        .with("message", &error.message())
        .with("key", &error.key())
        .with("rule", &error.code().filter(|_| error.key().is_none()))
        .with("isStock", &error.is_stock().then_some(true))
        .with("part", &error.part());
    members.with_args(error.args()).0
}

impl<'de> Deserialize<'de> for StoredFailure {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let record = read(&Object(Members::deserialize(deserializer)?));
        let record =
            record.map_err(|why| D::Error::custom(format!("this is no stored failure: {why}")))?;
        Ok(Self(record.into()))
    }
}

fn read(it: &Object) -> Result<Record, String> {
    match it.required("formatVersion")? {
        VERSION => {}
        later => {
            return Err(format!(
                "its `formatVersion` is {later}, and this release reads {VERSION}"
            ));
        }
    }
    let status: StatusCode =
        status::error_status(it.required::<u16>("status")?).ok_or("`status` is not 400 to 599")?;
    let wording: String = it.required("translatedBy")?;
    let wording = WORDINGS.iter().find(|(_, name)| *name == wording);
    let wording = wording.ok_or("`translatedBy` is not `library`, `application` or `none`")?.0;
    let trace_id: String = it.required("traceId")?;
    if !text::is_sane_id(&trace_id) {
        return Err("`traceId` could not be sent as a header".to_owned());
    }
    let headers: Vec<(String, String)> = it.or_empty("headers")?;
    let header = |(name, value): &(String, String)| {
        parse_header(name, value).map_err(|_| format!("the header {name:?} could not be sent"))
    };
    let mut errors = ValidationErrors::new();
    for error in it.or_empty::<Vec<Members>>("errors")? {
        let (path, error) =
            read_field_error(&Object(error)).map_err(|why| format!("in `errors`, {why}"))?;
        errors.push(path, error);
    }
    Ok(Record {
        status,
        code: it.required("errorCode")?,
        ancestor_codes: it.or_empty("ancestorCodes")?,
        grpc_code: GrpcCode::numbered(it.required("grpcCode")?)
            .ok_or("`grpcCode` is not 1 to 16")?,
        message_key: it.required("messageKey")?,
        message: it.or_empty("message")?,
        wording,
        args: it.args()?,
        title: it.or_empty("title")?,
        title_keys: it.or_empty("titleKeys")?,
        type_uri: it.or_empty("type")?,
        errors,
        extensions: it.or_empty("extensions")?,
        headers: headers.iter().map(header).collect::<Result<_, _>>()?,
        trace_id,
    })
}

fn read_field_error(it: &Object) -> Result<(FieldPath, FieldError), String> {
    let field: String = it.required("field")?;
    let segments: Vec<Value> = it.or_empty("path")?;
    let path = segments.iter().try_fold(FieldPath::new(), |path, segment| match segment {
        Value::String(key) => Some(path.with(&**key)),
        index => Some(path.with(usize::try_from(index.as_u64()?).ok()?)),
    });
    let path = path.ok_or("`path` holds what is neither a key nor an index")?;
    // A path that was given as text may be spelt another way than its segments, as `a[b]` is.
    let path = if path.to_string() == field { path } else { field.into() };

    let parts = [RequestPart::Body, RequestPart::Query, RequestPart::Path, RequestPart::Form];
    let part = it.or_empty::<Option<String>>("part")?;
    let mut error = FieldError::new(it.required::<String>("message")?).with_args(it.args()?);
    error.part = parts.into_iter().find(|known| part.as_ref() == Some(&known.to_string()));
    Ok((path, error.restored(it.or_empty("key")?, it.or_empty("rule")?, it.or_empty("isStock")?)))
}

#[derive(Default)]
struct Object(Members);

impl Object {
    /// What is `null` or empty is left out.
    fn with(mut self, name: &str, value: &impl Serialize) -> Self {
        match Json::of(value) {
            Ok(Json::Array(items)) if items.is_empty() => {}
            Ok(Json::Object(members)) if members.iter().next().is_none() => {}
            // Each is made of text, numbers and JSON that was read.
            value => self.0.set(name, value.unwrap_or(Json::Null)),
        }
        self
    }

    fn with_args(self, args: &Args) -> Self {
        let args =
            args.iter().filter_map(|(name, value)| Some((name.to_owned(), Json::of(value).ok()?)));
        self.with("args", &Members::from_iter(args))
    }

    fn args(&self) -> Result<Args, String> {
        let args: Members = self.or_empty("args")?;
        Ok(args.iter().fold(Args::new(), |args, (name, value)| args.with(name, value)))
    }

    fn required<T: DeserializeOwned>(&self, name: &str) -> Result<T, String> {
        self.or_empty::<Option<T>>(name)?.ok_or_else(|| format!("it has no `{name}`"))
    }

    fn or_empty<T: DeserializeOwned + Default>(&self, name: &str) -> Result<T, String> {
        let value = self.0.get(name).filter(|value| **value != Json::Null).map(Json::read_as);
        value
            .unwrap_or_else(|| Ok(T::default()))
            .map_err(|why| format!("`{name}` does not fit: {why}"))
    }
}
