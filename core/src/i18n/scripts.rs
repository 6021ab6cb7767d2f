//! The script that a tag is written in, whether it says so or not.

use super::tag::{Subtag, Tag};

const LATIN: Subtag = Subtag::new(b"latn");

/// For two tags of one language.
pub(super) fn are_same(one: &Tag<'_>, other: &Tag<'_>) -> bool {
    if (one.script, one.region) == (other.script, other.region) {
        return true;
    }
    match (known(one), known(other)) {
        (None, None) => true,
        (Some(one), Some(other)) => one == other,
        (Some(script), None) => script == likely(other),
        (None, Some(script)) => script == likely(one),
    }
}

fn known(tag: &Tag<'_>) -> Option<Subtag> {
    if !tag.script.is_none() {
        return Some(tag.script);
    }
    tag.language.read(|language| tag.region.read(|region| listed(language, region)))
}

#[cfg(feature = "cldr")]
fn likely(tag: &Tag<'_>) -> Subtag {
    super::cldr::likely_script(tag).unwrap_or(LATIN)
}

#[cfg(not(feature = "cldr"))]
fn likely(_: &Tag<'_>) -> Subtag {
    LATIN
}

/// What CLDR says of the languages in common use, where that is not always Latin. A test holds
/// this to CLDR's data.
#[rustfmt::skip]
fn listed(language: &[u8], region: &[u8]) -> Option<Subtag> {
    Some(Subtag::new(match (language, region) {
        (b"zh", b"tw" | b"hk" | b"mo" | b"au" | b"bn" | b"gb" | b"gf" | b"id" | b"pa" | b"pf"
            | b"ph" | b"sr" | b"th" | b"us" | b"vn") => b"hant",
        (b"zh", _) | (b"yue", b"cn") => b"hans",
        (b"yue", _) => b"hant",
        (b"az", b"iq" | b"ir") | (b"ha", b"cm" | b"sd") | (b"kk", b"af" | b"cn" | b"ir" | b"mn")
            | (b"ku", b"iq" | b"ir" | b"lb") | (b"ky", b"cn") | (b"ms", b"cc")
            | (b"pa" | b"tg", b"pk") | (b"uz", b"af") => b"arab",
        (b"az", b"ru") | (b"ku", b"am" | b"az" | b"ge" | b"tm") | (b"ug", b"kz" | b"mn")
            | (b"uz", b"cn") => b"cyrl",
        (b"ky", b"tr") | (b"sr", b"me" | b"ro" | b"tr") => b"latn",
        (b"mn", b"cn") => b"mong",
        (b"sd", b"in") => b"deva",
        (b"ar" | b"bal" | b"ckb" | b"fa" | b"ks" | b"ps" | b"sd" | b"ug" | b"ur", _) => b"arab",
        (b"ady" | b"ba" | b"be" | b"bg" | b"bua" | b"cv" | b"kbd" | b"kk" | b"ky" | b"mk" | b"mn"
            | b"ru" | b"sah" | b"sr" | b"tg" | b"tt" | b"tyv" | b"uk", _) => b"cyrl",
        (b"bgc" | b"bho" | b"brx" | b"doi" | b"hi" | b"kok" | b"mai" | b"mr" | b"ne" | b"raj"
            | b"sa" | b"suz" | b"xnr", _) => b"deva",
        (b"as" | b"bn" | b"mni", _) => b"beng",
        (b"am" | b"ti", _) => b"ethi", (b"he" | b"yi", _) => b"hebr", (b"my" | b"shn", _) => b"mymr",
        (b"chr", _) => b"cher", (b"cop", _) => b"copt", (b"csw", _) => b"cans", (b"el", _) => b"grek",
        (b"gu", _) => b"gujr", (b"hy", _) => b"armn", (b"ii", _) => b"yiii", (b"ja", _) => b"jpan",
        (b"ka", _) => b"geor", (b"km", _) => b"khmr", (b"kn", _) => b"knda", (b"ko", _) => b"kore",
        (b"lo", _) => b"laoo", (b"ml", _) => b"mlym", (b"nqo", _) => b"nkoo", (b"or", _) => b"orya",
        (b"pa", _) => b"guru", (b"sat", _) => b"olck", (b"si", _) => b"sinh",
        (b"syr", _) => b"syrc", (b"ta", _) => b"taml", (b"te", _) => b"telu", (b"th", _) => b"thai",
        (b"bo" | b"dz", _) => b"tibt", (b"dv", _) => b"thaa", (b"iu", _) => b"cans",
        _ => return None,
    }))
}

#[cfg(all(test, feature = "cldr"))]
mod tests {
    use super::*;
    use crate::i18n::cldr;

    #[test]
    fn the_list_agrees_with_cldr() {
        let longer = |starts: &[String]| -> Vec<String> {
            starts.iter().flat_map(|it| ('a'..='z').map(move |end| format!("{it}{end}"))).collect()
        };
        let pairs = longer(&longer(&[String::new()]));
        let mut compared = 0;
        for language in pairs.iter().chain(&longer(&pairs)) {
            let bare = Tag::parse(language).unwrap();
            if known(&bare).is_none() && !cldr::is_common(&bare) {
                continue;
            }
            for text in pairs.iter().map(|region| format!("{language}-{region}")) {
                let tag = Tag::parse(&text).unwrap();
                assert!(known(&tag).unwrap_or(LATIN) == likely(&tag), "{text}");
                compared += 1;
            }
        }
        assert!(compared > 100_000);
    }
}
