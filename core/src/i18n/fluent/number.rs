//! `NUMBER()`, by CLDR's formats. fluent-bundle's own knows no language and takes no text.

use std::ops::RangeInclusive;

use fixed_decimal::{Decimal, SignDisplay, SignedRoundingMode, UnsignedRoundingMode};
use fluent_bundle::types::{FluentNumber, FluentNumberOptions};
use fluent_bundle::{FluentArgs, FluentValue};
use icu_decimal::DecimalFormatter;
use icu_decimal::options::GroupingStrategy;
use icu_locale::LanguageIdentifier;

use super::Bundle;

/// Stands in a text for a number that could not be written. fluent-bundle lets a function report
/// no error.
pub(super) const FAILED: &str = "\u{ffff}";

pub(super) const NAME: &str = "NUMBER";
/// Ends the name of the calls that write text. One function could not serve both uses: a selector
/// needs a plain number, which is then written as a bare `{ $id }` is.
pub(super) const IN_TEXT: &str = "__IN_TEXT";

/// The powers of ten that a digit may have: those of an `f64`. `1e30000` is short, but its digits
/// are not.
const MAGNITUDES: RangeInclusive<i16> = -324..=308;

pub(super) fn add_functions(bundle: &mut Bundle, language: &str) {
    let language = language.parse().unwrap_or(LanguageIdentifier::UNKNOWN);
    // Both fail only for a name that is taken, and the bundle is new.
    let _ = bundle.add_function(NAME, |values, options| {
        operand(values, options).map_or(FluentValue::Error, FluentValue::Number)
    });
    let _ = bundle.add_function(&[NAME, IN_TEXT].concat(), move |values, options| {
        text(values, options, &language).map_or(FAILED.into(), FluentValue::from)
    });
}

fn text(
    values: &[FluentValue<'_>],
    options: &FluentArgs<'_>,
    language: &LanguageIdentifier,
) -> Option<String> {
    // ICU4X has no stable percent or currency format, and the digits alone would mislead.
    if word(options, "style").is_some_and(|style| style != "decimal") {
        return None;
    }
    let grouping = match word(options, "useGrouping") {
        Some("false") => GroupingStrategy::Never,
        Some("min2") => GroupingStrategy::Min2,
        _ => GroupingStrategy::Auto,
    };
    let formatter = DecimalFormatter::try_new(language.into(), grouping.into()).ok()?;
    Some(formatter.format(&digits(values, options)?).to_string())
}

/// The number as plural rules see it: with the digits that would be shown.
fn operand(values: &[FluentValue<'_>], options: &FluentArgs<'_>) -> Option<FluentNumber> {
    let number = digits(values, options)?;
    // The rules panic at more fraction digits than fit a `u64`.
    let fraction = usize::from(number.magnitude_range().start().unsigned_abs()).min(19);
    let options = FluentNumberOptions {
        r#type: word(options, "type").unwrap_or_default().into(),
        minimum_fraction_digits: Some(fraction).filter(|it| *it > 0),
        ..FluentNumberOptions::default()
    };
    // They go by the last digits, which an `f64` would round away.
    let (kept, lead) = match number.nonzero_magnitude_start() {
        ..15 => (number.to_string(), ""),
        _ => (number.absolute.with_max_position(14).to_string(), "1"),
    };
    Some(FluentNumber::new([lead, &kept].concat().parse().ok()?, options))
}

/// Rounded and padded as `Intl.NumberFormat` does it, except that nothing is rounded unasked.
fn digits(values: &[FluentValue<'_>], options: &FluentArgs<'_>) -> Option<Decimal> {
    let mut number = decimal(values.first()?)?;
    let count = |name: &str, least: i16| match options.iter().find(|(known, _)| *known == name) {
        None => Some(None),
        Some((_, count)) => decimal(count)?
            .to_string()
            .parse()
            .ok()
            .filter(|it| (least..=100).contains(it))
            .map(Some),
    };
    let significant =
        (count("minimumSignificantDigits", 1)?, count("maximumSignificantDigits", 1)?);
    let fraction = (count("minimumFractionDigits", 0)?, count("maximumFractionDigits", 0)?);
    let is_significant = significant != (None, None);
    let (least, most) = if is_significant { significant } else { fraction };
    let position = |number: &Decimal, count: i16| match is_significant {
        true => number.nonzero_magnitude_start() + 1 - count,
        false => -count,
    };
    if let Some(most) = most {
        let half_up = SignedRoundingMode::Unsigned(UnsignedRoundingMode::HalfExpand);
        number.round_with_mode(position(&number, most), half_up);
    }
    if least.or(most).is_some() {
        let end = least.map_or(0, |least| position(&number, least));
        number.trim_end();
        number.pad_end(end);
    }
    number.trim_start();
    number.pad_start(count("minimumIntegerDigits", 1)?.unwrap_or(1));
    Some(number.with_sign_display(SignDisplay::Negative))
}

/// Text is how decimal types serialize, and how a number too large for an `f64` gets here.
fn decimal(value: &FluentValue<'_>) -> Option<Decimal> {
    let text = match value {
        FluentValue::Number(number) => number.as_string().into_owned(),
        FluentValue::String(text) => text.trim().to_ascii_lowercase().replace("e+", "e"),
        _ => return None,
    };
    let exponent = text.split_once('e').map_or(Ok(0), |(_, exponent)| exponent.parse()).ok()?;
    if !MAGNITUDES.contains(&exponent) || text.len() > MAGNITUDES.len() {
        return None;
    }
    text.parse().ok().filter(|_| text.contains(|c: char| c.is_ascii_digit()))
}

fn word<'a>(options: &'a FluentArgs<'_>, name: &str) -> Option<&'a str> {
    options.iter().find_map(|(known, value)| match value {
        FluentValue::String(word) if known == name => Some(&**word),
        _ => None,
    })
}
