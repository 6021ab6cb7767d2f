use thisproblem::catalog::{Catalog, Entry};
use thisproblem::i18n::{Fluent, Table};
use thisproblem::pipeline::Mapping;
use thisproblem::rules::On;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;

fn entry<'a>(catalog: &'a Catalog, code: &str) -> &'a Entry {
    catalog.entries().iter().find(|it| it.code() == code).unwrap()
}

#[test]
fn lists_every_kind_and_nothing_private() {
    let catalog = Catalog::new().with::<OrderError>().with::<PaymentError>();
    let codes: Vec<_> = catalog.entries().iter().map(Entry::code).collect();
    assert_eq!(
        codes,
        [
            "ORDER_COUPON_EXPIRED",
            "ORDER_INVALID",
            "DECLINED",
            "ORDER_MISSING",
            "Orders:Shipped",
            "ORDER_THROTTLED",
            "INTERNAL_SERVER_ERROR",
            "GATEWAY"
        ]
    );

    let missing = entry(&catalog, "ORDER_MISSING");
    assert_eq!(
        (missing.message(), missing.doc()),
        (Some("Order {id} does not exist."), "No order has this id.")
    );
    assert_eq!(missing.ancestors().collect::<Vec<_>>(), [kind!(NotFound), kind!(ClientError)]);
    assert_eq!(
        (missing.extensions(), entry(&catalog, "ORDER_THROTTLED").headers()),
        (&["orderId"][..], &["retry-after"][..])
    );

    for text in [catalog.to_json(), catalog.to_html(""), catalog.to_markdown("")] {
        assert!(
            ["Storage", "storage", "tenant", "gateway key"].iter().all(|it| !text.contains(it)),
            "{text}"
        );
    }
}

#[test]
fn says_what_is_known_only_at_run_time() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[expect(dead_code)]
    enum Open {
        #[error("{SECRET}")]
        Upstream(#[problem(status)] u16),
        #[error(transparent)]
        #[problem(transparent)]
        Other(AppError),
    }
    let pipeline = Pipeline::new()
        .map(On::problem::<Open>(), 400)
        .catch(kind!(Conflict), |_, _| None)
        .edit(|_, _| {});
    let catalog = Catalog::for_pipeline(&pipeline).with::<Open>();
    let upstream = entry(&catalog, "UPSTREAM");
    assert_eq!((upstream.status(), upstream.message()), (None, None));
    let unknowns = catalog.unknowns();
    assert_eq!(unknowns.len(), 4);
    assert!(
        unknowns[0].contains("`Open::Other`")
            && unknowns[1].contains("Open`")
            && unknowns[2].contains("CONFLICT")
    );

    let pinned =
        Catalog::for_pipeline(&Pipeline::new().map(On::code("UPSTREAM"), 500)).with::<Open>();
    assert_eq!(entry(&pinned, "UPSTREAM").status().unwrap(), 500);
}

#[test]
fn agrees_with_what_the_pipeline_sends() {
    let pipeline = Pipeline::new()
        .type_template("/e/{status}#{code}")
        .code_template("{prefix}:{name}")
        .server_error_message("Sorry.")
        .map(kind!(Validation), Mapping::from(422).with_title("Invalid"))
        .map(On::code("Orders:Shipped"), 503);
    let catalog = Catalog::for_pipeline(&pipeline).with::<OrderError>();
    for error in
        [OrderError::CouponExpired, OrderError::Shipped, storage(), PaymentError::Declined.into()]
    {
        let answer = Answer::through(&pipeline, error);
        let entry = entry(&catalog, &answer.member("errorCode"));
        assert_eq!(entry.status().unwrap(), answer.status);
        assert_eq!(
            [entry.type_uri(), entry.title(), entry.message().unwrap()],
            ["type", "title", "detail"].map(|it| answer.member(it))
        );
    }
}

#[test]
fn unrelated_kinds_with_one_code_are_reported() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("x")]
    #[expect(dead_code)]
    enum Loan {
        #[problem(status = 403)]
        Declined,
        #[problem(status = 404)]
        NotFound,
    }
    let catalog = Catalog::new().with::<Loan>().with::<PaymentError>().with::<NotFound>();
    let conflicts: Vec<_> = catalog.conflicts().iter().map(|(a, b)| [a.name(), b.name()]).collect();
    assert_eq!(conflicts, [["PaymentError::Declined", "Loan::Declined"]]);
}

#[test]
fn pages_keep_users_text_as_text() {
    /// <script>alert(1)</script> [link](x) *bold*
    ///
    /// # Heading
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("<b>")]
    #[problem(code = "A\"><i>")]
    struct Hostile;

    let catalog = Catalog::new().with::<Hostile>();
    let html = catalog.to_html("<u>");
    assert!(["<script", "<b>", "<i>", "<u>", "http"].iter().all(|it| !html.contains(it)), "{html}");
    assert!(html.contains(r#"<section id="A&quot;&gt;&lt;i&gt;">"#));
    let markdown = catalog.to_markdown("Errors");
    assert!(
        markdown.contains(
            "\\<script\\>alert(1)\\</script\\> \\[link\\](x) \\*bold\\*\n\n\\# Heading\n"
        ),
        "{markdown}"
    );
}

#[test]
fn the_translation_check_lists_gaps_and_unsupplied_arguments() {
    let catalog = Catalog::new().with::<PaymentError>().with::<Forbidden>();
    let fluent = Fluent::new()
        .with_text("vi", "Helper = { $card }\nDeclined = { Helper }\nFieldMin = { $minimum }")
        .unwrap()
        .with_text("fr", "Declined = { Nowhere }\nForbidden = Non.")
        .unwrap()
        .with_text("en", "Success = OK.")
        .unwrap();
    assert_eq!(
        catalog.check_translations(&fluent).unwrap_err().findings(),
        [
            "fr: `BadGateway` is missing.",
            "fr: `Declined` cannot be formatted.",
            "vi: `Declined` uses `card`, which the error does not supply.",
            "vi: `FieldMin` uses `minimum`, which the error does not supply.",
        ]
    );
    catalog.check_translations(&Table::new().with("vi", [("Declined", "Bị từ chối.")])).unwrap();
}

#[test]
fn framework_errors_cover_the_extractors_and_a_missing_route() {
    let catalog = Catalog::new().with_framework_errors();
    assert!(entry(&catalog, "VALIDATION_ERROR").has_field_errors());
    let french = Table::new().with("fr", [("Other", "Autre.")]);
    let gaps = catalog.check_translations(&french).unwrap_err().to_string();
    assert!(gaps.contains("`NotFoundGeneric` is missing"), "{gaps}");
}

#[test]
fn a_page_shows_a_field_as_the_pipeline_renames_it() {
    let pipeline = Pipeline::new().rename_fields(str::to_uppercase);
    assert!(
        Catalog::for_pipeline(&pipeline).with::<OrderError>().to_html("E").contains(">COUPON<")
    );
}

#[test]
fn a_hand_made_kind_is_listed() {
    static LOCKED: Kind = Kind::new(kind!(Conflict), "LOCKED", "InvoiceLocked").with_status(423);
    let catalog = Catalog::new().with_kind(&LOCKED);
    let locked = entry(&catalog, "LOCKED");
    assert_eq!((locked.status().map(u16::from), locked.message()), (Some(423), None));
}

#[test]
fn a_key_whose_message_a_mapper_replaced_needs_no_translation() {
    let french = Table::new().with("fr", [("Other", "Autre.")]);
    let lacks_key = |pipeline: Pipeline| {
        let gaps =
            Catalog::for_pipeline(&pipeline).with::<OrderError>().check_translations(&french);
        gaps.unwrap_err().to_string().contains("`OrderShipped` is missing")
    };
    let masked = Mapping::new().with_message("No.");
    assert!(lacks_key(Pipeline::new()));
    assert!(!lacks_key(Pipeline::new().map(kind!(OrderError::Shipped), masked)));
}

#[test]
fn the_manual_lists_the_frameworks_codes() {
    let rows = include_str!("../../../docs/catalog.md").lines();
    let rows = rows.filter_map(|row| row.strip_prefix("| ")?.split_once(" | `"));
    let listed = rows.map(|(status, rest)| (status.parse().ok(), rest.split('`').next().unwrap()));
    let catalog = Catalog::new().with_framework_errors();
    assert!(listed.eq(catalog.entries().iter().map(|it| (it.status(), it.code()))));
}
