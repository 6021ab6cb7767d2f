use std::sync::Arc;

use thisproblem::catalog::Catalog;
use thisproblem::i18n::{Args, Fluent, FluentError, Table, Translator};
use thisproblem::{Forbidden, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::log;
use thisproblem_tests::scratch::Scratch;

fn load(files: &[(&str, &str)]) -> Result<Fluent, FluentError> {
    let folder = Scratch::default();
    for (name, ftl) in files {
        folder.write(name, ftl);
    }
    Fluent::new().with_folder(folder.path())
}

fn text(fluent: &Fluent, language: &str, key: &str) -> String {
    fluent.translate(language, key, &Args::new()).unwrap_or_default()
}

fn findings(translator: impl Translator) -> Vec<String> {
    let checked = Catalog::new().check_translations(&Arc::new(translator));
    checked.map_or_else(|error| error.findings().to_vec(), |()| Vec::new())
}

#[test]
fn a_shared_file_serves_every_language_and_its_own_entry_wins() {
    for shared in [
        "core.ftl",
        "app.ftl",
        "errors.ftl",
        "ui.ftl",
        "_brand.ftl",
        "my-errors.ftl",
        "my-shop.ftl",
        "api-errors.ftl",
        "sign-in.ftl",
        "shared_terms.v2.ftl",
        "common/terms.ftl",
        "lib/deep/all names.ftl",
    ] {
        let fluent = load(&[
            (shared, "-brand = Acme\nA = Shared\nB = { -brand }!"),
            ("de/main.ftl", "A = Von { -brand }"),
            ("fr.ftl", "-brand = Acmé"),
        ])
        .unwrap();
        assert_eq!(fluent.languages(), ["de", "fr"], "{shared}");
        let texts = ["de", "fr"].map(|it| [text(&fluent, it, "A"), text(&fluent, it, "B")]);
        assert_eq!(texts, [["Von Acme", "Acme!"], ["Shared", "Acmé!"]], "{shared}");
        assert_eq!(findings(fluent), [""; 0]);
    }
}

#[test]
fn the_order_of_loading_does_not_matter() {
    let before = Fluent::new().with_text("de", "A = Eigen").unwrap();
    let fluent = before.with_text("*", "A = Shared\nB = { NUMBER(1000) }").unwrap();
    let fluent = fluent.with_text("en", "A = Own").unwrap();
    let texts = ["de", "en"].map(|it| [text(&fluent, it, "A"), text(&fluent, it, "B")]);
    assert_eq!(texts, [["Eigen", "1.000"], ["Own", "1,000"]]);
}

#[test]
fn a_language_is_found_in_any_layout_and_serves_only_its_callers() {
    for (path, language) in [
        // fluent-templates and i18n-embed
        ("de-DE/main.ftl", "de-DE"),
        ("pt_br/my_crate.ftl", "pt-BR"),
        ("de/id.ftl", "de"),
        // Mozilla
        ("ja-JP-mac/browser/browser/menubar.ftl", "ja-JP-mac"),
        ("ca-valencia/toolkit/about.ftl", "ca-valencia"),
        ("browser/locales/es-419/app.ftl", "es-419"),
        ("kab/app.ftl", "kab"),
        ("son/app.ftl", "son"),
        ("my/app.ftl", "my"),
        // By part
        ("errors/de.ftl", "de"),
        ("errors.pt-BR.ftl", "pt-BR"),
        ("messages_zh_Hant.ftl", "zh-Hant"),
        ("de-auth.ftl", "de"),
        ("DE.FTL", "de"),
        // Pseudo-locales
        ("en-XA.ftl", "en-XA"),
        ("qps-ploc/app.ftl", "qps-Ploc"),
        ("en-x-pseudo/app.ftl", "en-x-pseudo"),
        ("pseudo.ftl", "pseudo"),
        ("xx.ftl", "xx"),
    ] {
        let fluent = Arc::new(load(&[(path, "Forbidden = Ours"), ("fr.ftl", "A = 1")]).unwrap());
        assert_eq!(text(&fluent, "fr", "Forbidden"), "", "{path}");
        assert_eq!(fluent.findings(), [""; 0]);
        let pipeline = Pipeline::new().translator(fluent);
        let answer =
            Answer::with_headers(&pipeline, &[("accept-language", language)], Forbidden::default());
        assert_eq!(
            [answer.member("detail"), answer.header("content-language")],
            ["Ours", language]
        );
    }
}

#[test]
fn the_check_names_a_file_that_no_caller_is_answered_from() {
    for (name, why) in [
        ("jp.ftl", "`jp` is the tag of no language"),
        ("deu/main.ftl", "`deu` is the tag of no language"),
        ("german.ftl", "`german` is the tag of no language"),
        ("errors/fr (1).ftl", "`fr (1)` is the tag of no language"),
        ("fr.ftl.txt", "ends in `.txt`"),
        ("backup/de.ftl", "other files replace all"),
        ("errors.ftl", "other files replace all"),
    ] {
        log::take();
        let fluent = load(&[("de.ftl", "A = Eigen"), ("de/empty.ftl", "# Soon."), (name, "A = 2")]);
        let fluent = fluent.unwrap();
        assert!(log::only()["finding"].contains(name));
        assert_eq!(text(&fluent, "de", "A"), "Eigen");
        let found = findings(fluent);
        assert!(found.len() == 1 && found[0].contains(name) && found[0].contains(why), "{found:?}");
    }
    let alone = findings(load(&[("errors.ftl", "A = 1")]).unwrap());
    assert!(alone[0].contains("errors.ftl") && alone[0].contains("named for no language"));
    let terms = findings(load(&[("sms.ftl", "-a = 1"), ("de.ftl", "A = 1")]).unwrap());
    assert!(terms[0].contains("sms.ftl") && terms[0].contains("only terms"));
    let untagged = findings(Table::new().with("pt_BR", [("A", "1")]));
    assert_eq!(untagged, ["pt_BR: it is no language tag such as `pt-BR`."]);
}

#[test]
fn two_shared_files_with_one_name_load_and_are_named() {
    let files = [("app.ftl", "A = 1"), ("errors.ftl", "A = 2\nB = 3"), ("de.ftl", "C = 4")];
    let fluent = load(&files).unwrap();
    assert_eq!([text(&fluent, "de", "A"), text(&fluent, "de", "B")], ["1", "3"]);
    let found = findings(fluent);
    assert!(found[0].contains("errors.ftl: `A` is not used") && found[0].contains("app.ftl"));
}

#[test]
fn what_would_be_misread_is_refused() {
    for (name, ftl, why) in [
        ("de - Copy.ftl", "B = 1", "`de - Copy` is no language tag"),
        ("portuguese/main.ftl", "B = 1", "`portuguese` is no language tag"),
        ("de/more.ftl", "B = 1\nA = 2", "is defined twice"),
        ("core.ftl", "-a = 1\n-a = 2", "core.ftl:2: `a` is defined twice"),
        ("fr.ftl", "A = 1\n\t.title = 2", "line 2 has '\\t'"),
        ("fr.ftl", "A =\n\tUn", "line 2 has '\\t'"),
        ("fr.ftl", "A\u{a0}= 1", "line 1 has '\\u{a0}'"),
    ] {
        let error = load(&[("de.ftl", "A = 1"), (name, ftl)]).unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
    }
}

#[test]
fn files_that_were_joined_on_windows_load() {
    let fluent = load(&[("de.ftl", "\u{feff}A = 1\r\n\u{feff}B = 2\u{1a}")]).unwrap();
    assert_eq!([text(&fluent, "de", "A"), text(&fluent, "de", "B")], ["1", "2"]);
}

#[test]
fn a_term_and_a_message_may_have_one_name() {
    let own = "shop = Laden\nA = { -shop }, { shop }, { -shop.gender ->\n *[m] { NUMBER(1000) } { -city(n: 1) }\n}";
    let files = [
        ("de.ftl", &*format!("-shop = Acme\n    .gender = m\n{own}")),
        ("de/more.ftl", "-city = Ulm { $n }"),
        ("core.ftl", "city = { -city(n: 2) }"),
    ];
    let fluent = load(&files).unwrap();
    let texts = ["A", "shop", "city"].map(|key| text(&fluent, "de", key));
    assert_eq!(texts, ["Acme, Laden, 1.000 Ulm 1", "Laden", "Ulm 2"]);
    assert_eq!(findings(fluent), [""; 0]);
}

#[test]
fn an_entry_that_is_repeated_unchanged_is_a_finding() {
    let ftl = "A = { -a }\n    .title = T\n-a = 1\n# Again.\nA={-a}\n  .title = T\n-a = 1";
    let fluent = load(&[("de/a.ftl", ftl), ("de/b.ftl", "-a = 1\nB = 2")]).unwrap();
    assert_eq!([text(&fluent, "de", "A"), text(&fluent, "de", "B")], ["1", "2"]);
    let found = findings(fluent);
    let expected =
        ["a.ftl:5: `A` is repeated.", "a.ftl:7: `a` is repeated.", "b.ftl: `a` is not used"];
    assert!(
        found.len() == 3 && found.iter().zip(expected).all(|(it, part)| it.contains(part)),
        "{found:?}"
    );

    let error = load(&[("de.ftl", "A = 1\n    .title = T\nA = 1\n    .title = U")]).unwrap_err();
    assert!(error.to_string().ends_with("de.ftl:3: `A` is defined twice"), "{error}");
}

#[test]
fn templates_hold_the_source_language_and_serve_no_other() {
    for source in ["templates/errors.ftl", "core/templates/errors.ftl", "Source/errors.ftl"] {
        let files = [
            (source, "Forbidden = Source"),
            ("af/errors.ftl", "A = 1"),
            ("templates/fr/a.ftl", "Forbidden = Non"),
        ];
        let fluent = Arc::new(load(&files).unwrap());
        let gaps = Catalog::new().with::<Forbidden>().check_translations(&fluent).unwrap_err();
        assert_eq!(gaps.findings(), ["af: `Forbidden` is missing."]);

        let german = load(&files).unwrap().with_source_language("de").unwrap();
        assert_eq!(german.languages(), ["af", "de", "fr"]);
        for (pipeline, language) in [
            (Pipeline::new().translator(fluent), "en"),
            (Pipeline::new().translator(german).default_language("de"), "de"),
        ] {
            let answer =
                Answer::with_headers(&pipeline, &[("accept-language", "af")], Forbidden::default());
            assert_eq!(
                [answer.member("detail"), answer.header("content-language")],
                ["Source", language]
            );
        }
    }
    let copied = load(&[("templates/app.ftl", "A = 1"), ("en/app.ftl", "A = 2")]).unwrap();
    assert_eq!((text(&copied, "en", "A"), findings(copied)), ("2".into(), Vec::new()));
}

#[test]
fn the_check_names_no_file_that_callers_are_answered_from() {
    let languages = "ach arb ber bh cak ckb cnr eo hyw ia ie ixl jbo kmr la lij meh mix nah nb-NO nn no \
        oc pes ppl prs quz sat scn sco sh skr swh szl tl tok trs tw yue zam zgh zsm";
    for language in languages.split(' ') {
        let fluent =
            Arc::new(load(&[(&format!("{language}/app.ftl"), "Forbidden = Ours")]).unwrap());
        assert_eq!(fluent.findings(), [""; 0]);
        let pipeline = Pipeline::new().translator(fluent);
        let answer =
            Answer::with_headers(&pipeline, &[("accept-language", language)], Forbidden::default());
        assert_eq!(answer.member("detail"), "Ours", "{language}");
    }
    let by_default = Catalog::for_pipeline(&Pipeline::new().default_language("jp"));
    by_default.check_translations(&load(&[("jp.ftl", "A = 1")]).unwrap()).unwrap();
}
