//! What CLDR knows of languages and regions, through ICU4X.

use icu_locale::subtags::{Language, Region, Script};
use icu_locale::{LanguageIdentifier, LocaleExpander, LocaleFallbacker};

use super::negotiate::Distance;
use super::tag::{Subtag, Tag};

/// `None` for a language that CLDR does not know.
pub(super) fn likely_script(tag: &Tag<'_>) -> Option<Subtag> {
    let mut id = identifier(tag)?;
    LocaleExpander::new_extended().maximize(&mut id);
    Some(Subtag::new(id.script?.as_str().as_bytes()))
}

/// Whether the language is one of the two hundred or so that software is often translated to.
#[cfg(any(test, feature = "fluent"))]
pub(super) fn is_common(tag: &Tag<'_>) -> bool {
    identifier(tag).is_some_and(|id| {
        let mut id = LanguageIdentifier::from(id.language);
        LocaleExpander::new_common().maximize(&mut id);
        id.script.is_some()
    })
}

/// Whether CLDR has the language under another code, as it has `prs` under `fa-AF`.
#[cfg(feature = "fluent")]
pub(super) fn is_alias(tag: &Tag<'_>) -> bool {
    identifier(tag).is_some_and(|id| {
        let mut locale = icu_locale::Locale::from(id.language);
        icu_locale::LocaleCanonicalizer::new_common().canonicalize(&mut locale);
        locale.id.language != id.language
    })
}

#[cfg(feature = "fluent")]
pub(super) fn is_script(script: Subtag) -> bool {
    script.read(Script::try_from_utf8).is_ok_and(|script| {
        let mut id = LanguageIdentifier::from(Some(script));
        LocaleExpander::new_extended().maximize(&mut id);
        id.region.is_some()
    })
}

/// How far the region of `offered` is from the one that is wanted.
pub(super) fn region_distance(wanted: &Tag<'_>, offered: &Tag<'_>) -> Option<Distance> {
    if let Some(wider) = wider_region(wanted) {
        let outwards = |from| std::iter::successors(Some(from), |it| wider_region(it));
        if outwards(wider).any(|it| it.region == offered.region) {
            return Some(Distance::WiderRegion);
        }
        let widest = |from| outwards(from).last().map(|it| it.region);
        if widest(wider) == widest(*offered) {
            return Some(Distance::NearRegion);
        }
    }
    let mut id = identifier(offered)?;
    // The region may be all that tells the script.
    LocaleExpander::new_common().maximize(&mut id);
    id.region = None;
    LocaleExpander::new_common().maximize(&mut id);
    (subtag(id.region?) == offered.region).then_some(Distance::MainRegion)
}

/// `es-419` for `es-MX`, and `pt-PT` for `pt-AO`.
fn wider_region<'a>(tag: &Tag<'a>) -> Option<Tag<'a>> {
    let id = identifier(tag).filter(|id| id.region.is_some())?;
    let mut steps = LocaleFallbacker::new().for_config(Default::default()).fallback_for(id.into());
    let mut wider = *tag;
    wider.region = match (tag.language, tag.region) {
        // CLDR has this under `zh-Hant-MO`, whose script ICU4X drops before it looks.
        tag if tag == (Subtag::new(b"zh"), Subtag::new(b"mo")) => Subtag::new(b"hk"),
        _ => subtag(steps.step().get().region?),
    };
    Some(wider)
}

fn identifier(tag: &Tag<'_>) -> Option<LanguageIdentifier> {
    let language = tag.language.read(Language::try_from_utf8).ok()?;
    let script = tag.script.read(Script::try_from_utf8).ok();
    Some((language, script, tag.region.read(Region::try_from_utf8).ok()).into())
}

fn subtag(region: Region) -> Subtag {
    Subtag::new(region.as_str().as_bytes())
}
