//! Reads `rename_all = "..."`.

use heck::{
    ToKebabCase, ToLowerCamelCase, ToShoutyKebabCase, ToShoutySnakeCase, ToSnakeCase,
    ToUpperCamelCase,
};
use syn::{Error, LitStr, Result};

use crate::mistakes::closest;

/// Writes the words of a name in one case.
pub(crate) type Casing = fn(&str) -> String;

/// The names are serde's. The words are not: `HTTPError` has two.
const CASINGS: [(&str, Casing); 8] = [
    ("lowercase", |words| words.to_snake_case().replace('_', "")),
    ("UPPERCASE", |words| words.to_shouty_snake_case().replace('_', "")),
    ("PascalCase", str::to_upper_camel_case),
    ("camelCase", str::to_lower_camel_case),
    ("snake_case", str::to_snake_case),
    ("SCREAMING_SNAKE_CASE", str::to_shouty_snake_case),
    ("kebab-case", str::to_kebab_case),
    ("SCREAMING-KEBAB-CASE", str::to_shouty_kebab_case),
];

pub(super) fn named(name: &LitStr) -> Result<Casing> {
    let (written, names) = (name.value(), CASINGS.map(|(name, _)| name));
    let casing = CASINGS.into_iter().find(|(known, _)| *known == written);
    casing.map(|(_, casing)| casing).ok_or_else(|| {
        let remedy = match closest(&written, names) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("expected one of `{}`", names.join("`, `")),
        };
        Error::new_spanned(name, format!("unknown case `{written}`; {remedy}"))
    })
}
