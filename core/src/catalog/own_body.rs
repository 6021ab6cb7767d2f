//! What the application's own body makes of the samples of one case.

use std::collections::BTreeMap;

use super::Entry;
use super::example::VARIANTS;
use super::extension::Extension;
use super::sample::{Fill, Sample, placeholder};
use super::sent::Sent;
use super::shape::Shape;
use crate::pipeline::{Mapping, Pipeline};
use crate::problem::{Case, base_kinds};

/// The usual sample comes first.
#[inline]
pub(super) fn samples(
    case: Case,
    extensions: &[Extension],
    pipeline: &Pipeline,
) -> Result<Vec<Sent>, String> {
    let send = |sample| Sent::of(sample, pipeline, Mapping::new());
    let basic: Vec<_> = Sample::each_fill(case).map(send).collect::<Result<_, _>>()?;

    let variants = (0..VARIANTS).filter(|_| extensions.iter().any(|it| it.is_given));
    let typed = variants.map(|it| Sample::new(case, Fill::Usual).with_values(extensions, it));
    let blank = Sample::each_fill(case).filter(|_| can_be_blank(case));
    // The body may refuse these with reason, as a value that fits the schema and not the type.
    let further = |sample| Some(Sent { is_basic: false, ..send(sample).ok()? });
    let blank = blank.filter_map(|it| further(Sample { message: Some(""), ..it }));
    Ok(typed.filter_map(further).chain(basic).chain(blank).collect())
}

/// Whether its message may have no text of its own, as with `#[error("{0}")]`.
#[inline]
fn can_be_blank(case: Case) -> bool {
    let mut outside_braces = case.message.split(['{', '}']).step_by(2);
    base_kinds::ALL.contains(&case.kind) || outside_braces.all(str::is_empty)
}

/// Each media type that the entries are sent as, with its shape if it is JSON.
#[inline]
pub(super) fn shapes<'a>(entries: &[&'a Entry]) -> BTreeMap<&'a str, Option<Shape>> {
    shapes_among(entries, |_| true)
}

#[inline]
pub(super) fn shapes_among<'a>(
    entries: &[&'a Entry],
    counts: fn(&&Sent) -> bool,
) -> BTreeMap<&'a str, Option<Shape>> {
    let mut shapes = BTreeMap::<_, Option<Shape>>::new();
    for entry in entries {
        let open = entry.typed_extensions.iter().filter(|it| it.is_given || it.is_unknown());
        let placeholders: Vec<_> = open.map(|it| placeholder(it.name)).collect();
        for sent in entry.own_bodies().iter().filter(counts) {
            let shape = shapes.entry(sent.media_type.as_str()).or_default();
            sent.value().iter().for_each(|it| shape.get_or_insert_default().add(it, &placeholders));
        }
    }
    shapes
}
