//! What holds with any features. `cargo test -p thisproblem --test language_choice` runs it with none.

use thisproblem::i18n::Table;
use thisproblem::{Forbidden, Pipeline, http};

/// Each row has the translations, the header and the language of the answer.
fn assert_chosen(rows: &[(&str, &str, &str)]) {
    for (translations, header, expected) in rows {
        let add = |table: Table, tag| table.with(tag, [("Forbidden", tag)]);
        let pipeline = Pipeline::new().translator(translations.split(' ').fold(Table::new(), add));
        let request = http::Request::get("/").header("accept-language", *header).body(()).unwrap();
        let response = pipeline.respond(&request.into_parts().0, Forbidden::default());
        assert_eq!(response.headers()["content-language"], expected, "{translations}: {header}");
    }
}

#[test]
fn a_region_tells_the_script() {
    assert_chosen(&[
        ("zh-Hans zh-Hant", "zh-HK", "zh-Hant"),
        ("zh-Hans zh-Hant", "ZH-tw", "zh-Hant"),
        ("zh-Hans zh-Hant", "zh-SG", "zh-Hans"),
        ("zh-Hans zh-Hant", "zh-Hans-HK", "zh-Hans"),
        ("zh-Hans zh-Hant", "zh-CHT", "zh-Hant"),
        ("zh-Hans zh-Hant", "zh-cmn-Hant", "zh-Hant"),
        ("zh-CN zh-TW", "zh-MO,zh;q=0.8", "zh-TW"),
        ("zh-CN zh-TW", "zh-Hant", "zh-TW"),
        ("zh-HK zh-TW", "zh-Hant-TW", "zh-TW"),
        ("zh zh-Hant", "zh-TW", "zh-Hant"),
        ("zh-HK zh-SG", "zh", "zh-SG"),
        ("sr-Cyrl sr-Latn", "sr-ME", "sr-Latn"),
        ("sr sr-Latn", "sr-Latn-RS", "sr-Latn"),
        ("pa-Arab pa-Guru", "pa-IN", "pa-Guru"),
        ("uz-Arab uz-Cyrl uz-Latn", "uz-UZ", "uz-Latn"),
        ("de", "de-Latn-DE", "de"),
        ("ru-RU", "ru-Cyrl", "ru-RU"),
    ]);
}

#[test]
fn another_script_is_no_answer() {
    assert_chosen(&[
        ("zh-CN de", "zh-TW, de;q=0.5", "de"),
        ("zh de", "zh-HK, de;q=0.5", "de"),
        ("zh-TW de", "zh-CN,zh;q=0.9,de;q=0.8", "de"),
        ("sr", "sr-Latn", "en"),
        ("hi", "hi-Latn", "en"),
        ("bs", "bs-Cyrl-BA", "en"),
        ("zh-CN zh-TW", "zh-Hans;q=0, zh", "en"),
        // Unless the caller names only the language.
        ("zh-TW", "zh", "zh-TW"),
        ("sr-Latn", "sr, en;q=0.5", "sr-Latn"),
    ]);
}

#[test]
fn a_listed_region_keeps_its_own_weight() {
    assert_chosen(&[
        ("es-ES de", "es-MX, de;q=0.9, es-ES;q=0.1", "de"),
        ("es-ES de", "es, de;q=0.9, es-ES;q=0.1", "de"),
        ("es-ES es-AR de", "es-MX, de;q=0.9, es-AR;q=0.1", "es-ES"),
        ("zh-Hant-TW de", "zh-HK, de;q=0.9, zh-TW;q=0.1", "de"),
        ("es-ES", "es-MX, es-ES;q=0", "en"),
        ("es-ES", "es-MX, es-ES;q=0.1", "es-ES"),
        ("es-ES de", "es-MX, de;q=0.9", "es-ES"),
        ("es-ES de", "es-MX, de;q=0.9, es;q=0.1", "es-ES"),
        ("es de", "es-MX, de;q=0.9, es;q=0.1", "es"),
        ("de-DE fr", "de-DE-1996, fr;q=0.9, de-DE;q=0.1", "de-DE"),
    ]);
}

#[test]
fn only_what_cannot_be_read_is_skipped() {
    assert_chosen(&[
        ("de", "de-DE,de;q=0.9,en_US;q=0.5", "de"),
        ("de", "!, ;, -, ;q=1, e n, de", "de"),
        ("de fr", "fr;q=high, de;q=0.1", "de"),
        ("de fr", "fr;q=1.5, de;q=0.1", "de"),
        ("de fr", "fr;q=, de;q=0.1", "de"),
        ("de fr", "de_AT, fr;q=0.5", "de"),
        ("de fr", "fr;q=.2, de;q = 0.30000001", "de"),
        ("de fr", "de-DE,de;q=0,9,fr;q=0,8", "de"),
        ("de fr", "de;q=0,fr;q=0,5", "fr"),
        ("de", "de;q=0.0001", "de"),
        ("de", "de;q=0.0000", "en"),
    ]);
}

#[test]
fn sixty_four_ranges_are_read() {
    let after = |others| format!("{}de;q=0.6", "it;q=0.5,".repeat(others));
    for (others, language) in [(63, "de"), (64, "it")] {
        assert_chosen(&[("de it", &after(others), language)]);
    }
}

#[test]
fn an_old_code_is_the_same_language() {
    assert_chosen(&[
        ("he", "iw-IL", "he"),
        ("id", "in-ID", "id"),
        ("tl", "fil-PH", "tl"),
        ("nb nn", "no", "nb"),
        ("nb no", "no", "no"),
    ]);
}

#[test]
fn nynorsk_falls_back_to_norwegian() {
    assert_chosen(&[
        ("no de", "nn-NO, de;q=0.9", "no"),
        ("nb", "nn", "nb"),
        ("nb no", "nn", "no"),
        ("nn no", "nn-NO", "nn"),
        ("no de", "nn, de;q=0.9, no;q=0.5", "de"),
        ("no", "nn, nb;q=0", "en"),
        ("no", "nn;q=0", "en"),
        ("nn", "nb", "en"),
    ]);
}

#[test]
fn a_pseudo_locale_answers_only_those_who_name_it() {
    assert_chosen(&[
        ("ar-XB", "ar-XB", "ar-XB"),
        ("ar-XB", "ar-EG, ar", "en"),
        ("ar-XB de", "en;q=0, *", "de"),
        ("de-x-pseudo", "de", "en"),
    ]);
}

#[test]
fn an_answer_does_not_depend_on_those_before_it() {
    for round in 0..60 {
        let header = format!("de, fr;q=0.5, it;q=0.0{:02}", round % 3 * (round % 11));
        assert_chosen(&[("de", &header, "de"), ("fr", &header, "fr"), ("es", &header, "en")]);
    }
}
