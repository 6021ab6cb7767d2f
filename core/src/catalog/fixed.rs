//! The values that an entry's responses have whatever the request, found by varying its samples.

use std::collections::BTreeMap;

use http::header::CONTENT_TYPE;
use serde_json::Value;

use super::Entry;
use super::sample::Sample;
use super::sent::Sent;
use super::shape::Shape;
use crate::pipeline::{Mapping, Pipeline};

/// By a header's name, or by a place in the body.
pub(super) type Fixed = BTreeMap<String, Vec<Value>>;

// These stand for what may be reworded.
const MESSAGE: &str = "{message}";
const TITLE: &str = "{title}";

/// Those that two sets of samples have in common, under the names that `renamed` gives.
#[inline]
pub(super) fn values(entry: &Entry, pipeline: &Pipeline, renamed: &Mapping) -> Fixed {
    let [mut fixed, other] = [0, 1].map(|variant| {
        let mut seen = Fixed::new();
        let samples = responses(entry, pipeline, renamed, variant);
        samples.iter().flatten().for_each(|sent| add_values(sent, &mut seen));
        seen
    });
    fixed.retain(|place, values| {
        values.retain(|value| other.get(place).is_some_and(|it| it.contains(value)));
        values.sort_by_key(Value::to_string);
        !values.is_empty()
    });
    fixed
}

/// Whether a response quotes the name that `rename` sets, such as the code.
#[inline]
pub(super) fn quotes(entry: &Entry, pipeline: &Pipeline, rename: &dyn Fn(&str) -> Mapping) -> bool {
    // One word, which no change of case takes apart.
    const NAME: &str = "zqxname";
    let has_it = |sent: &Sent| {
        let shown = format!("{:?} {:?}", sent.headers, sent.text.as_deref());
        sent.text.is_none() || shown.to_lowercase().contains(NAME)
    };
    responses(entry, pipeline, &rename(NAME), 0).iter().any(|it| it.as_ref().is_none_or(has_it))
}

/// `None` where the application's body fails.
#[inline]
fn responses(
    entry: &Entry,
    pipeline: &Pipeline,
    renamed: &Mapping,
    variant: usize,
) -> Vec<Option<Sent>> {
    let send = |(sample, extensions): (Sample, &Vec<_>)| {
        let sample = Sample { message: Some(MESSAGE), ..sample.with_values(extensions, variant) };
        Sent::of(sample, pipeline, renamed.clone().with_message(MESSAGE).with_title(TITLE)).ok()
    };
    // One of an unknown type would look the same in both variants.
    let mut extensions = entry.typed_extensions.clone();
    extensions.retain(|it| !it.is_unknown());
    let samples = entry.cases.iter().flat_map(|case| Sample::each_fill(*case));
    samples.zip(std::iter::repeat(&extensions)).map(send).collect()
}

#[inline]
fn add_values(sent: &Sent, seen: &mut Fixed) {
    let mut add = |place: &str, value: Value| {
        let text = value.as_str().unwrap_or_default();
        let is_of_request = sent.request.iter().any(|it| text.contains(it));
        let values = seen.entry(place.to_owned()).or_default();
        if !(value.is_null() || is_of_request || is_a_time(&value) || values.contains(&value)) {
            values.push(value);
        }
    };
    for (name, value) in sent.headers.iter().filter(|(name, _)| *name != CONTENT_TYPE) {
        add(name.as_str(), String::from_utf8_lossy(value.as_bytes()).into());
    }
    if let Some(body) = sent.value() {
        let mut shape = Shape::default();
        shape.add(&body, &[]);
        shape.each_value(&mut |place, value| match value {
            Value::String(text) => tokens(text).into_iter().for_each(|it| add(place, it)),
            Value::Array(_) | Value::Object(_) => {}
            other => add(place, other.clone()),
        });
    } else if let Some(text) = sent.text.as_ref().filter(|_| !sent.media_type.contains("html")) {
        text.split(['<', '>']).flat_map(tokens).for_each(|it| add("", it));
    }
}

/// What stands around the message, unless it is for people too.
#[inline]
fn tokens(text: &str) -> Vec<Value> {
    let pieces = text.split(MESSAGE).flat_map(|it| it.split(TITLE)).map(str::trim);
    let is_token = |it: &&str| {
        it.bytes().all(|byte| byte.is_ascii_graphic())
            && it.contains(char::is_alphanumeric)
            && !it.ends_with(['.', '!', '?'])
    };
    pieces.filter(is_token).map(Value::from).collect()
}

/// Two samples are sent in the same second, so only its looks tell a clock's reading.
#[inline]
fn is_a_time(value: &Value) -> bool {
    let Some(text) = value.as_str() else { return value.as_f64().is_some_and(|it| it >= 1e9) };
    let numbers: Vec<_> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty()).collect();
    let is_year = |it: &str| it.len() == 4 && it.starts_with("20");
    let has_minutes = text.split(':').zip(text.split(':').skip(1)).any(|(before, after)| {
        let minutes = after.bytes().take_while(u8::is_ascii_digit).count();
        before.ends_with(|c: char| c.is_ascii_digit()) && minutes == 2
    });
    has_minutes || numbers.iter().any(|it| it.len() >= 8 || (is_year(it) && numbers.len() > 1))
}
