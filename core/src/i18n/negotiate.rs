//! Orders languages by `Accept-Language` (RFC 9110, section 12.5.4; RFC 4647).
//!
//! The crates for this leave out `q=0` and `*`, or would double the default dependency tree.

use std::cmp::Reverse;

/// The most ranges read from a header.
const RANGE_LIMIT: usize = 64;

struct Range<'a> {
    tag: &'a str,
    /// In thousandths.
    weight: u16,
}

/// The `supported` languages that the header accepts, best first. Ties keep the order of
/// `supported`, whose first is the default. A malformed header accepts none.
pub(crate) fn accepted<'s>(header: &str, supported: &[&'s str]) -> Vec<&'s str> {
    let items = header.split(',').map(trim).filter(|item| !item.is_empty()).take(RANGE_LIMIT);
    let mut ranges = items.map(parse_range).collect::<Option<Vec<_>>>().unwrap_or_default();
    ranges.sort_by_key(|range| Reverse(range.weight));

    let closest_range = |language: &str| {
        let covering = ranges.iter().filter(|range| extends(language, range.tag));
        covering.min_by_key(|range| Reverse(range.tag.len()))
    };
    let mut accepted = Vec::new();
    for range in ranges.iter().filter(|range| range.weight > 0) {
        let matches = match range.tag {
            // "Any language" is no reason to go past the default, which the source code is in.
            "*" => match supported.first() {
                Some(default) if accepted.contains(default) => Vec::new(),
                Some(default) if closest_range(default).is_none() => vec![*default],
                _ => supported.iter().copied().filter(|it| closest_range(it).is_none()).collect(),
            },
            tag => relatives(tag, supported),
        };
        for language in matches {
            let is_refused = closest_range(language).is_some_and(|range| range.weight == 0);
            if !is_refused && !accepted.contains(&language) {
                accepted.push(language);
            }
        }
    }
    accepted
}

/// For `pt-BR`: itself, then `pt`, then `pt-PT`. Another script is no relative.
fn relatives<'s>(tag: &str, supported: &[&'s str]) -> Vec<&'s str> {
    let mut found = Vec::new();
    let mut rest = Some((tag, ""));
    while let Some((stem, dropped)) = rest {
        found.extend(supported.iter().filter(|it| it.eq_ignore_ascii_case(stem)));
        let is_script = dropped.len() == 4;
        found.extend(supported.iter().filter(|it| !is_script && extends(it, stem)));
        rest = stem.rsplit_once('-');
    }
    found
}

/// Whether `tag` is `stem`, or `stem` with more subtags.
fn extends(tag: &str, stem: &str) -> bool {
    tag.split_at_checked(stem.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(stem) && (rest.is_empty() || rest.starts_with('-'))
    })
}

fn parse_range(item: &str) -> Option<Range<'_>> {
    let (tag, weight) = match item.split_once(';') {
        Some((tag, weight)) => (trim(tag), parse_weight(trim(weight))?),
        None => (item, 1000),
    };
    (tag == "*" || is_tag(tag)).then_some(Range { tag, weight })
}

pub(crate) fn is_tag(tag: &str) -> bool {
    let is_subtag =
        |it: &str| (1..=8).contains(&it.len()) && it.bytes().all(|b| b.is_ascii_alphanumeric());
    // RFC 5646, section 4.4.1 asks for room for 35 characters.
    tag.len() <= 64
        && tag.starts_with(|c: char| c.is_ascii_alphabetic())
        && tag.split('-').all(is_subtag)
}

fn parse_weight(parameter: &str) -> Option<u16> {
    let value = parameter.strip_prefix(['q', 'Q'])?.strip_prefix('=')?;
    let (whole, fraction) = value.split_once('.').unwrap_or((value, ""));
    let is_legal = matches!(whole, "0" | "1")
        && fraction.len() <= 3
        && fraction.bytes().all(|byte| byte.is_ascii_digit());
    format!("{whole}{fraction:0<3}").parse().ok().filter(|weight| is_legal && *weight <= 1000)
}

fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t'])
}
