//! Orders languages by `Accept-Language` (RFC 9110, section 12.5.4; RFC 4647).
//!
//! The crates for this leave out `q=0` and `*`, or would double the default dependency tree.

use std::cmp::Reverse;

use super::tag::{Subtag, Tag};
use super::{recent, scripts};

/// The most ranges read from a header.
const RANGE_LIMIT: usize = 64;

struct Range<'a> {
    /// It has no language for `*`.
    tag: Tag<'a>,
    /// In thousandths.
    weight: u16,
}

/// From the tag that was asked for to another of its language, nearest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Distance {
    Exact,
    SameRegion,
    /// `es-419` for `es-MX`.
    #[cfg(feature = "cldr")]
    WiderRegion,
    NoRegion,
    /// `en-GB` for `en-AU`.
    #[cfg(feature = "cldr")]
    NearRegion,
    /// That of the default language, or where the language is spoken most.
    MainRegion,
    OtherRegion,
    OtherScript,
}

/// The `supported` languages that the header accepts, best first. Ties keep the order of
/// `supported`, whose first is the default. A range that cannot be read is skipped.
pub(crate) fn accepted<'s>(header: &str, supported: &[&'s str]) -> Vec<&'s str> {
    recent::ranked(header, supported, rank)
}

fn rank(header: &str, supported: &[&str]) -> Vec<usize> {
    // A client that prints its weights in the user's locale sends `q=0,8`, which is no refusal.
    let mut end = 0;
    let is_separator = |c: char| {
        end += c.len_utf8();
        let (before, after) = header.split_at(end);
        c == ',' && !(before.ends_with("=0,") && after.starts_with(|c: char| c.is_ascii_digit()))
    };
    let items = header.split(is_separator).map(str::trim_ascii).filter(|item| !item.is_empty());
    let mut ranges = Vec::<Range<'_>>::new();
    for range in items.take(RANGE_LIMIT).filter_map(parse_range) {
        ranges.insert(ranges.partition_point(|it| it.weight >= range.weight), range);
    }
    add_norwegian(&mut ranges);

    let mut wildcard = ranges.iter().position(|it| it.tag.language.is_none() && it.weight > 0);
    let mut placed = Vec::new();
    for (index, &text) in supported.iter().enumerate() {
        let Some(offered) = Tag::parse(text) else { continue };
        let closest = closest_range(&ranges, &offered);
        let by_name = first_served(&ranges, &offered, closest);
        let by_wildcard = wildcard.filter(|_| closest.is_none() && !offered.is_pseudo());
        let place = by_name.into_iter().chain(by_wildcard).min();
        // "Any language" is no reason to go past the default, which the source code is in.
        if index == 0 && place.is_some() && place <= wildcard {
            wildcard = None;
        }
        if let Some(place) = place {
            let key = (place, distance(&ranges[place].tag, &offered, index == 0), index);
            placed.insert(placed.partition_point(|it| *it < key), key);
        }
    }
    placed.into_iter().map(|(.., index)| index).collect()
}

/// CLDR has `no` as the parent of Nynorsk. Where it is listed, it keeps its own weight.
fn add_norwegian(ranges: &mut Vec<Range<'_>>) {
    let place_of = |code| ranges.iter().position(|it| it.tag.language == Subtag::new(code));
    if let (Some(at), None) = (place_of(b"nn"), place_of(b"nb"))
        && let Some(tag) = Tag::parse("no").filter(|_| ranges[at].weight > 0)
    {
        ranges.insert(at + 1, Range { tag, weight: ranges[at].weight });
    }
}

/// The most specific of the ranges that `offered` falls under.
fn closest_range<'r>(ranges: &'r [Range<'r>], offered: &Tag<'_>) -> Option<&'r Range<'r>> {
    let covering = ranges.iter().filter(|Range { tag, .. }| {
        tag.language == offered.language
            && tag.includes(offered)
            && (tag.is_bare() || scripts::are_same(tag, offered))
    });
    covering.min_by_key(|range| Reverse(range.tag.detail()))
}

/// The place of the first range that `offered` is an answer to.
fn first_served(
    ranges: &[Range<'_>],
    offered: &Tag<'_>,
    closest: Option<&Range<'_>>,
) -> Option<usize> {
    if closest.is_some_and(|range| range.weight == 0) {
        return None;
    }
    let is_kin = |range: &Range<'_>| range.tag.language == offered.language;
    // A region that is listed keeps its own weight, so it stands in for no other.
    let is_reserved =
        || offered.is_pseudo() || closest.is_some_and(|range| offered.includes(&range.tag));
    // `zh` alone takes any script, but not after `zh-CN`, where browsers add it unasked.
    let takes_any_script = || ranges.iter().all(|range| !is_kin(range) || range.tag.is_bare());
    ranges.iter().position(|range| {
        is_kin(range)
            && range.weight > 0
            && (offered.includes(&range.tag) || !is_reserved())
            && (scripts::are_same(&range.tag, offered) || takes_any_script())
    })
}

fn distance(wanted: &Tag<'_>, offered: &Tag<'_>, is_default: bool) -> (Distance, bool) {
    let distance = if wanted.language.is_none() || wanted.text.eq_ignore_ascii_case(offered.text) {
        return (Distance::Exact, false);
    } else if !scripts::are_same(wanted, offered) {
        Distance::OtherScript
    } else if wanted.region == offered.region {
        Distance::SameRegion
    } else if offered.region.is_none() {
        Distance::NoRegion
    } else {
        let unrelated = if is_default { Distance::MainRegion } else { Distance::OtherRegion };
        #[cfg(feature = "cldr")]
        let unrelated = super::cldr::region_distance(wanted, offered).unwrap_or(unrelated);
        unrelated
    };
    (distance, !offered.includes_variants(wanted))
}

fn parse_range(item: &str) -> Option<Range<'_>> {
    let (tag, weight) = item.split_at(item.bytes().position(|it| it == b';').unwrap_or(item.len()));
    let weight = match weight.as_bytes() {
        [] | [b';'] => 1000,
        [_, weight @ ..] => parse_weight(weight)?,
    };
    match tag.trim_ascii_end() {
        "*" => Some(Range { tag: Tag::default(), weight }),
        tag => Some(Range { tag: Tag::parse(tag)?, weight }),
    }
}

/// Also reads `q=.5`, and the long fractions that come of printing a float.
fn parse_weight(parameter: &[u8]) -> Option<u16> {
    let [b'q' | b'Q', rest @ ..] = parameter.trim_ascii_start() else { return None };
    let (whole, fraction) = match rest.trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start() {
        [whole @ (b'0' | b'1')] => (*whole, &[][..]),
        [whole @ (b'0' | b'1'), b'.' | b',', fraction @ ..] => (*whole, fraction),
        [b'.', fraction @ ..] if !fraction.is_empty() => (b'0', fraction),
        _ => return None,
    };
    let mut weight = u16::from(whole - b'0') * 1000;
    for (place, digit) in fraction.iter().enumerate() {
        let digit = char::from(*digit).to_digit(10)? as u16;
        // However small, a weight above zero is no refusal.
        weight = (weight + digit * [100, 10, 1].get(place).unwrap_or(&0)).max(digit.min(1));
    }
    (weight <= 1000).then_some(weight)
}

/// Whether it may be sent as `Content-Language`.
pub(crate) fn is_tag(tag: &str) -> bool {
    Tag::parse(tag).is_some() && !tag.contains('_')
}
