use thisproblem::i18n::Table;
use thisproblem::{Forbidden, Pipeline};
use thisproblem_tests::answer::Answer;

fn chosen(pipeline: Pipeline, translations: &str, header: &str) -> String {
    let add = |table: Table, tag| table.with(tag, [("Forbidden", tag)]);
    let pipeline = pipeline.translator(translations.split(' ').fold(Table::new(), add));
    Answer::with_headers(&pipeline, &[("accept-language", header)], Forbidden::default())
        .header("content-language")
}

#[test]
fn cldr_says_which_region_is_nearest() {
    for (translations, header, language) in [
        ("es es-419 es-ES", "es-MX", "es-419"),
        ("es-ES es-MX", "es-AR", "es-MX"),
        ("es-AR es-ES", "es-GQ", "es-ES"),
        ("pt-BR pt-PT", "pt-AO", "pt-PT"),
        ("pt-AO pt-BR", "pt", "pt-BR"),
        ("de-AT de-DE", "de-LU", "de-DE"),
        ("fr fr-FR", "fr-CA", "fr"),
        ("zh-Hant zh-HK zh-TW", "zh-MO", "zh-HK"),
        ("zh-HK zh-TW", "zh-Hant", "zh-TW"),
        ("ca ca-valencia", "ca-ES", "ca"),
        // A language that only CLDR has the script of.
        ("tig", "tig-Ethi", "tig"),
        ("tig", "tig-Latn", "en"),
    ] {
        assert_eq!(chosen(Pipeline::new(), translations, header), language, "{header}");
    }
}

#[test]
fn the_default_language_is_the_first_of_its_regions() {
    assert_eq!(chosen(Pipeline::new().default_language("pt-PT"), "pt-BR pt-PT", "pt"), "pt-PT");
}
