use serde_json::json;
use thisproblem::i18n::{Args, Fluent, Table, Translator};
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::scratch::{Scratch, utf16};

fn ask(pipeline: &Pipeline, languages: &str, error: impl Into<AppError>) -> Answer {
    Answer::with_headers(pipeline, &[("accept-language", languages)], error)
}

#[test]
fn the_language_follows_accept_language() {
    let table = ["fr", "pt-BR", "zh-Hans"]
        .into_iter()
        .fold(Table::new(), |it, tag| it.with(tag, [("Forbidden", tag)]));
    let pipeline = Pipeline::new().translator(table);
    for (header, language) in [
        ("vi", "vi"),
        ("VI-vn", "vi"),
        ("fr;q=0.5, vi;q=0.8", "vi"),
        ("fr ; Q=1.000,, vi", "fr"),
        ("de, fr;q=0.1", "fr"),
        ("en, vi;q=0.9", "en"),
        ("en-GB, vi;q=0.9", "en"),
        ("fr-CA, en;q=0.9, fr;q=0.8", "fr"),
        ("pt", "pt-BR"),
        ("pt-PT", "pt-BR"),
        ("zh-Hant, vi;q=0.5", "vi"),
        ("*", "en"),
        ("en;q=0, *", "fr"),
        ("*, en;q=0.5", "fr"),
        ("vi-VN, vi;q=0", "en"),
        ("vi;q=0", "en"),
        ("de", "en"),
        ("", "en"),
        ("vi;q=2", "en"),
        ("vi;q=NaN", "en"),
        ("vi, !", "vi"),
    ] {
        let answer = ask(&pipeline, header, Forbidden::default());
        assert_eq!(
            [answer.header("content-language"), answer.header("vary")],
            [language, "Accept-Language"],
            "{header}"
        );
    }
    let two_lines = [("accept-language", "de"), ("accept-language", "vi")];
    assert_eq!(
        Answer::with_headers(&pipeline, &two_lines, Forbidden::default())
            .header("content-language"),
        "vi"
    );
    assert_eq!(ask(&Pipeline::new(), "vi", Forbidden::default()).header("content-language"), "");
}

#[test]
fn titles_messages_and_field_errors_are_translated() {
    let ftl = "OrderMissing = Không có đơn { $id }.\nOrderCouponExpired = Hết hạn.\nDeclined = Bị từ chối.\n    .title = Thẻ\nForbidden = Cấm.";
    let pipeline = Pipeline::new().translator(Fluent::new().with_text("vi", ftl).unwrap());
    let texts = |error: AppError| {
        ["title", "detail"].map(|name| ask(&pipeline, "vi", error.clone()).member(name))
    };
    assert_eq!(
        texts(OrderError::Missing { id: 1234 }.into()),
        ["Không tìm thấy", "Không có đơn 1234."]
    );
    assert_eq!(
        texts(OrderError::Missing { id: u64::MAX }.into())[1],
        "Không có đơn 18446744073709551615."
    );
    assert_eq!(texts(PaymentError::Declined.into()), ["Thẻ", "Bị từ chối."]);
    assert_eq!(texts(NotFound::new("Order", 1).into())[1], "Không tìm thấy Order '1'.");
    assert_eq!(texts(NotFound::default().into())[1], "Không tìm thấy tài nguyên.");
    assert_eq!(texts(Forbidden::default().into())[1], "Cấm.");
    assert_eq!(
        ask(&pipeline, "vi", OrderError::CouponExpired).json()["errors"],
        json!({"coupon": ["Hết hạn."]})
    );
}

#[test]
fn a_custom_message_is_never_replaced_by_a_general_one() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Mine.")]
    #[problem(status = 423)]
    struct Locked;

    let pipeline = Pipeline::new()
        .server_error_message("Mine.")
        .translator(Table::new().with("vi", [("Conflict", "Chung.")]));
    for error in [
        AppError::from(Conflict::new("Mine.")),
        Forbidden::new("Mine.").into(),
        Locked.into(),
        storage().into(),
    ] {
        let answer = ask(&pipeline, "vi", error);
        assert_eq!([answer.member("detail"), answer.header("content-language")], ["Mine.", "en"]);
    }
}

#[test]
fn a_gap_falls_back_to_the_next_language_and_never_to_private_text() {
    let fluent = Fluent::new()
        .with_text("fr", "OrderMissing = { $nope }\nOrderThrottled = { $tenant }\nGateway = Clé")
        .unwrap();
    let pipeline = Pipeline::new()
        .translator(fluent.with_text("vi", "OrderMissing = Không.\nOrderShipped = Rồi.").unwrap());
    let detail = |languages, error: OrderError| ask(&pipeline, languages, error).member("detail");
    assert_eq!(detail("fr, vi;q=0.5", OrderError::Missing { id: 1 }), "Không.");
    assert_eq!(detail("fr", OrderError::Missing { id: 1 }), "Order 1 does not exist.");
    assert_eq!(detail("en, vi;q=0.5", OrderError::Shipped), "This order has already shipped.");
    assert_eq!(detail("fr", throttled()), "Try again in 30 seconds.");
    assert_eq!(
        detail("fr, vi;q=0.5", PaymentError::Gateway(SECRET.into()).into()),
        "Một dịch vụ liên quan đã gặp lỗi."
    );
}

#[test]
fn isolation_marks_come_only_when_asked_for() {
    let fluent = || Fluent::new().with_text("ar", "A-b = <{ $x }>").unwrap();
    let args = Args::new().with("x", "y");
    assert_eq!(fluent().translate("ar", "A:b", &args).unwrap(), "<y>");
    assert_eq!(
        fluent().with_bidi_isolation(true).translate("ar", "A:b", &args).unwrap(),
        "<\u{2068}y\u{2069}>"
    );
}

#[test]
fn files_load_the_same_however_they_were_saved() {
    const FTL: &str = "A =\n    Một\n    Hai\nB = Ba\n";
    for saved in [
        FTL.to_owned(),
        format!("\u{feff}{FTL}"),
        FTL.replace('\n', "\r\n"),
        FTL.replace('\n', "\r"),
    ] {
        let folder = Scratch::default();
        folder.write("vi.ftl", &saved);
        folder.write("pt_br/deep/errors.ftl", &saved);
        folder.write("._vi.ftl", [0, 5, 22]);
        folder.write("README.md", "Not a translation.");
        let fluent = Fluent::new().with_folder(folder.path()).unwrap();
        assert_eq!(fluent.languages(), ["pt-BR", "vi"]);
        assert_eq!(fluent.translate("vi", "A", &Args::new()).unwrap(), "Một\nHai");
    }
}

#[test]
fn a_bad_file_is_reported_with_its_name_and_line() {
    let cases: [(&str, Vec<u8>, &str); 6] = [
        ("vi.ftl", "A = Một\r\n\r\nB Hai\r\n".into(), "vi.ftl:3: "),
        ("vi.ftl", "A = 1\nB = 2\nA = 3\n".into(), "vi.ftl:3: `A` is defined twice"),
        ("vi.ftl", utf16("\u{feff}A = 1"), "vi.ftl: it is UTF-16LE"),
        ("fr.ftl", b"A = 1\nB = \xe9".into(), "fr.ftl: it is not UTF-8 at line 2"),
        ("my errors.ftl", "A = 1".into(), "is no language tag"),
        ("vi.txt", "A = 1".into(), "holds no `.ftl` file"),
    ];
    for (name, bytes, expected) in cases {
        let folder = Scratch::default();
        folder.write(name, bytes);
        let error = Fluent::new().with_folder(folder.path()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_mappers_message_is_translated_only_under_its_own_key() {
    let table = Table::new().with("fr", [("OrderMissing", "Pas de {id}."), ("Masked", "Rien.")]);
    let mapping = pipeline::Mapping::new().with_message("Nothing.");
    for (mapping, detail) in
        [(mapping.clone(), "Nothing."), (mapping.with_message_key("Masked"), "Rien.")]
    {
        let pipeline = Pipeline::new().translator(table.clone()).map(kind!(NotFound), mapping);
        assert_eq!(ask(&pipeline, "fr", OrderError::Missing { id: 7 }).member("detail"), detail);
    }
}

#[test]
fn a_wildcard_does_not_lead_past_the_default_language() {
    let table =
        Table::new().with("en", [("Other", "Other.")]).with("fr", [("OrderShipped", "Parti.")]);
    let pipeline = Pipeline::new().translator(table);
    for header in ["*", "en-US, en;q=0.9, *;q=0.1"] {
        assert_eq!(ask(&pipeline, header, OrderError::Shipped).header("content-language"), "en");
    }
    assert_eq!(ask(&pipeline, "en;q=0, *", OrderError::Shipped).member("detail"), "Parti.");
}
