//! Tells the names of languages from other names of files and folders.
//!
//! Nearly any three letters are the code of some language. Where in doubt, a name is taken for a
//! language: the other mistake would send one language's text to the callers of all.

use crate::i18n::cldr;
use crate::i18n::tag::{Subtag, Tag};

/// Programmers' words that have the form of a language's code.
const WORDS: &str = "acl ads all api app aux bak bar biz bot cfg cli cms com crm css csv db def dev \
    doc dto env err etc ext faq fmt foo ftl gen geo git gql gui hub img inc job jwt key lib log map \
    min msg mul nav net new old ops org orm otp pay pdf pkg raw ref res rpc sdk seo sql src srv sso \
    std str svc sys tag tax tmp tos tpl txt ui und url usr ux val var web www xml";

/// Names that callers can ask for although CLDR lacks them: pseudo-locales, Mozilla's codes, and
/// those of families of languages.
const UNLISTED: &str =
    "accented ber bidi hye klingon myn nah pirate smi son tlh wen xx xxx zxx zz zzz";

/// The long codes of languages that browsers ask for by their short ones.
const LONG_CODES: &str = "ara ces chi cze dan deu dut ell eng fin fra fre ger gre heb hin hun ind ita \
    jpn kor nld nor pol por ron rum rus spa swe tha tur ukr vie zho";

/// Names under which one language's text is kept by mistake.
const SPELT_OUT: &str = "arabic chinese czech danish deutsch dutch english espanol finnish francais \
    french german greek hebrew hindi hungarian indonesian italian italiano japanese korean norwegian \
    polish portuguese romanian russian spanish swedish thai turkish ukrainian vietnamese";

/// The part of a name that stands for a language: `de`, `errors.de`, `errors_pt_BR`.
pub(super) fn language_in(name: &str) -> Option<&str> {
    let mut endings = name.match_indices(['-', '_']).map(|(at, _)| &name[at + 1..]);
    let found = name.split('.').find(|part| is_language(part));
    let found = found.or_else(|| endings.find(|it| is_common(it) && is_language(it)))?;
    // In `de-auth`, the four letters are no script.
    let script = Tag::parse(found).map(|tag| tag.script).unwrap_or_default();
    let has_false_script = !script.is_none() && is_common(found) && !cldr::is_script(script);
    Some(if has_false_script && !is_pseudo(found) { code_of(found) } else { found })
}

/// Whether any caller would ask for it. None asks for `jp`, `deu` or `german`.
pub(super) fn is_asked_for(language: &str) -> bool {
    Tag::parse(language).is_some_and(|tag| {
        let (code, is_known) =
            (code_of(language), cldr::likely_script(&tag).is_some() || cldr::is_alias(&tag));
        is_pseudo(language) || (is_known && code.len() <= 3 && !is_among(LONG_CODES, code))
    })
}

fn is_language(name: &str) -> bool {
    let code = code_of(name);
    if is_pseudo(name) || is_among(SPELT_OUT, name) {
        return true;
    }
    let is_code = (2..=3).contains(&code.len()) && code.bytes().all(|it| it.is_ascii_alphabetic());
    let is_locale = Tag::parse(name)
        .is_some_and(|tag| code == name || !tag.region.is_none() || cldr::is_script(tag.script));
    // `de-errors` is German, and `my-errors` is not Burmese.
    is_code && !is_among(WORDS, code) && (is_locale || (is_common(name) && code != "my"))
}

fn is_common(name: &str) -> bool {
    let code = code_of(name);
    // An old code such as `in` would make `sign-in` a language.
    let is_current = |tag: &Tag<'_>| code == "no" || tag.language == Subtag::new(code.as_bytes());
    code.len() <= 3 && Tag::parse(code).is_some_and(|tag| is_current(&tag) && cldr::is_common(&tag))
}

fn is_pseudo(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    // ISO 639 keeps `qaa` to `qtz` for private use, such as Windows' `qps-ploc`.
    let is_private = matches!(code_of(&name).as_bytes(), [b'q', b'a'..=b't', b'a'..=b'z']);
    is_private
        || name.starts_with("x-")
        || name.contains("pseudo")
        || is_among(UNLISTED, code_of(&name))
}

fn code_of(name: &str) -> &str {
    name.split(['-', '_', ' ']).next().unwrap_or(name)
}

fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}
