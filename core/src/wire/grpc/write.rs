use std::collections::HashMap;
use std::iter;

use http::{HeaderMap, HeaderName, HeaderValue};
use tonic::Status;
use tonic::metadata::MetadataMap;
use tonic_types::{
    BadRequest, DebugInfo, ErrorDetail, ErrorInfo, FieldViolation, Help, LocalizedMessage,
    RequestInfo, RetryInfo, StatusExt,
};

use super::headers::{PUSHBACK, drop_forbidden, pushback, wait};
use super::{ERROR_CODE, OMITTED_BYTES, OMITTED_ENTRIES, OMITTED_VIOLATIONS, names};
use crate::json::member_spans;
use crate::problem::GrpcCode;
use crate::validation::FieldError;
use crate::wire::Failure;

/// nginx answers a larger head with a 502, which a client takes for `UNAVAILABLE` and retries.
const DEFAULT_HEAD_LIMIT: usize = 4 << 10;
/// For the request's id, and what the server and other layers add.
const RESERVE: usize = 1 << 10;
/// What HTTP/2 counts for each header beside its name and value.
const HEADER_OVERHEAD: usize = 32;
const DOMAIN_LIMIT: usize = 256;

/// All that a status would say if it had the room.
pub(crate) struct Draft<'a> {
    pub(crate) failure: &'a Failure<'a>,
    /// With none, the status decides.
    pub(crate) code: Option<GrpcCode>,
    pub(crate) domain: Option<&'a str>,
    pub(crate) head_limit: Option<usize>,
    pub(crate) headers: &'a HeaderMap,
    pub(crate) translated: Option<LocalizedMessage>,
    pub(crate) translate: &'a dyn Fn(&FieldError) -> Option<LocalizedMessage>,
    pub(crate) debug: Option<DebugInfo>,
}

/// The parts that are the same in any room.
struct Lists {
    headers: HeaderMap,
    forbidden_headers: u64,
    metadata: Vec<(String, String)>,
    violations: Vec<FieldViolation>,
}

impl Draft<'_> {
    /// Gives each part less and less room, until the trailers fit. Only writing tells their size:
    /// the message travels twice, in two encodings.
    pub(crate) fn write(&self, faults: &mut Vec<String>) -> Status {
        let (mut headers, faults_before) = (self.headers.clone(), faults.len());
        drop_forbidden(&mut headers, faults);
        let forbidden_headers = (faults.len() - faults_before) as u64;
        let (metadata, violations) = (self.metadata(), self.violations());
        let lists = Lists { headers, forbidden_headers, metadata, violations };

        let limit = self.head_limit.unwrap_or(DEFAULT_HEAD_LIMIT).saturating_sub(RESERVE);
        let mut room = limit;
        loop {
            let status = self.within(room, &lists);
            let mut trailers = HeaderMap::new();
            let fits = status.add_header(&mut trailers).is_ok()
                && trailers.iter().map(|it| header_size(&it)).sum::<usize>() <= limit;
            if fits || room == 0 {
                return status;
            }
            room = room / 8 * 7;
        }
    }

    /// Text as it is, and any other value as JSON.
    fn metadata(&self) -> Vec<(String, String)> {
        let Failure { code, extensions, .. } = self.failure;
        let object = extensions.to_json().unwrap_or_default();
        let text = |json: &str| serde_json::from_str(json).unwrap_or_else(|_| json.to_owned());
        let extensions = member_spans(&object)
            .map(|(name, value)| (names::metadata_key(&text(&object[name])), text(&object[value])));
        let code = (names::reason(code) != *code).then(|| (ERROR_CODE.into(), code.to_string()));
        code.into_iter().chain(extensions).collect()
    }

    fn violations(&self) -> Vec<FieldViolation> {
        let listed = self.failure.field_errors().filter(|(_, error)| error.left_out().is_none());
        let violations = listed.map(|(path, error)| FieldViolation {
            field: path.to_string(),
            description: error.message().to_owned(),
            reason: error.key().map(names::reason).unwrap_or_default(),
            localized_message: (self.translate)(error).filter(|it| it.message != error.message()),
        });
        violations.collect()
    }

    fn within(&self, room: usize, lists: &Lists) -> Status {
        let (failure, Lists { headers, metadata, violations, .. }) = (self.failure, lists);
        let (mut omitted_bytes, mut omitted_entries) = (0, lists.forbidden_headers);
        let mut omitted_violations = failure
            .errors
            .iter()
            .flat_map(|all| all.get(""))
            .filter_map(FieldError::left_out)
            .sum();
        let mut details = Vec::<ErrorDetail>::new();

        let message = cut(failure.message(), room, &mut omitted_bytes);
        let violations = fitting(violations, room, violation_size, &mut omitted_violations);
        if !violations.is_empty() {
            details.push(BadRequest::new(Vec::from_iter(violations.into_iter().cloned())).into());
        }
        let wait = wait(self.headers);
        details.extend(wait.map(|wait| RetryInfo::new(Some(wait)).into()));
        details.extend(failure.request.map(|it| RequestInfo::new(it.trace_id(), "").into()));
        if let Some(translated) =
            self.translated.as_ref().filter(|it| it.message != failure.message)
        {
            let message = cut(&translated.message, room, &mut omitted_bytes);
            details.push(LocalizedMessage::new(&translated.locale, message).into());
        }
        let link = Some((failure.title(), failure.type_uri()));
        let link =
            link.filter(|(_, url)| url.starts_with("https://") || url.starts_with("http://"));
        let link =
            fitting(link, room, |(title, url)| title.len() + url.len(), &mut omitted_entries);
        details.extend(link.into_iter().map(|(title, url)| Help::with_link(title, url).into()));
        if let Some(DebugInfo { stack_entries, detail }) = &self.debug {
            let stack = fitting(stack_entries, room, |line| line.len(), &mut omitted_entries);
            let stack = Vec::from_iter(stack.into_iter().cloned());
            details.push(DebugInfo::new(stack, cut(detail, room, &mut omitted_bytes)).into());
        }

        let headers = fitting(headers, room, header_size, &mut omitted_entries);
        let headers = headers.into_iter().map(|(name, value)| (name.clone(), value.clone()));
        let mut headers: HeaderMap = headers.collect();
        if let (Some(wait), Ok(entry)) = (wait, headers.try_entry(PUSHBACK)) {
            _ = entry.or_try_insert(pushback(wait));
        }

        let mut kept = HashMap::new();
        let size = |(key, value): &&(String, String)| key.len() + value.len();
        for (key, value) in fitting(metadata, room, size, &mut omitted_entries) {
            omitted_entries += u64::from(kept.contains_key(key));
            kept.entry(key.clone()).or_insert_with(|| value.clone());
        }
        let counts = [
            (OMITTED_BYTES, omitted_bytes),
            (OMITTED_VIOLATIONS, omitted_violations),
            (OMITTED_ENTRIES, omitted_entries),
        ];
        let counts = counts.into_iter().filter(|(_, count)| *count > 0);
        kept.extend(counts.map(|(key, count)| (key.to_owned(), count.to_string())));
        let domain = cut(self.domain.unwrap_or("unspecified"), DOMAIN_LIMIT, &mut 0);
        let info = ErrorInfo::new(names::reason(failure.code()), domain, kept);

        let code = self.code.unwrap_or_else(|| GrpcCode::of_status(failure.status));
        Status::with_error_details_vec_and_metadata(
            (code as i32).into(),
            message,
            iter::once(info.into()).chain(details),
            MetadataMap::from_headers(headers),
        )
    }
}

/// Those that fit, in order. One that does not leaves its room to later ones.
fn fitting<T>(
    items: impl IntoIterator<Item = T>,
    mut room: usize,
    size: impl Fn(&T) -> usize,
    omitted: &mut u64,
) -> Vec<T> {
    let fits = |item: &T| {
        let rest = room.checked_sub(size(item).max(1));
        *omitted += u64::from(rest.is_none());
        rest.map(|rest| room = rest).is_some()
    };
    items.into_iter().filter(fits).collect()
}

fn cut(text: &str, room: usize, omitted: &mut u64) -> String {
    *omitted += (text.len() - crate::text::start(text, room).len()) as u64;
    crate::text::cut(text, room).into_owned()
}

/// As it is read or as it is sent, whichever is more: h2 always uses HPACK's Huffman code, in which
/// a rare mark takes up to 19 bits.
fn header_size((name, value): &(&HeaderName, &HeaderValue)) -> usize {
    let is_rare = |byte: &&u8| !byte.is_ascii_alphanumeric() && !b" %&*,-./:;=_".contains(byte);
    let rare = value.as_bytes().iter().filter(is_rare).count();
    name.as_str().len() + value.len() + rare * 3 / 2 + HEADER_OVERHEAD
}

fn violation_size(violation: &&FieldViolation) -> usize {
    let FieldViolation { field, description, reason, localized_message } = violation;
    let translation = localized_message.as_ref().map_or(0, |it| it.locale.len() + it.message.len());
    field.len() + description.len() + reason.len() + translation
}
