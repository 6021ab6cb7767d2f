use std::sync::{Arc, Mutex};

use serde_json::json;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::validation::FieldError;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::log;

#[test]
fn mappers_select_by_type_kind_or_code_and_the_first_answer_wins() {
    let pipeline = Pipeline::new()
        .map_with(On::any(), |_, _| None)
        .map(kind!(Validation), 422)
        .map(kind!(OrderError::CouponExpired), 410)
        .map(
            On::code("Orders:Shipped"),
            Mapping::from(423).with_code("LOCKED").with_message("Locked."),
        )
        .map(On::foreign::<std::io::Error>(), 503)
        .map(On::problem::<PaymentError>(), 409);
    let sent = |error: OrderError| {
        let answer = Answer::through(&pipeline, error);
        assert_eq!(answer.json()["status"], answer.status);
        format!("{} {} {}", answer.status, answer.member("errorCode"), answer.member("detail"))
    };
    assert_eq!(
        sent(OrderError::CouponExpired),
        "422 ORDER_COUPON_EXPIRED That coupon has expired."
    );
    assert_eq!(sent(OrderError::Shipped), "423 LOCKED Locked.");
    assert_eq!(
        sent(storage()),
        "503 SERVICE_UNAVAILABLE The service is unavailable. Try again later."
    );
    assert_eq!(
        sent(PaymentError::Gateway(SECRET.into()).into()),
        "409 GATEWAY The request conflicts with the current state."
    );
    assert_eq!(sent(OrderError::Missing { id: 1 }), "404 ORDER_MISSING Order 1 does not exist.");
}

#[test]
fn a_replaced_error_leaves_no_trace_but_in_the_log() {
    let pipeline =
        Pipeline::new().map_with(kind!(Unauthorized), |_, _| Some(NotFound::default().into()));
    log::take();
    let answer = Answer::through(
        &pipeline,
        AppError::from(Unauthorized::new(SECRET)).with_extension("who", SECRET),
    );
    assert_eq!(
        (answer.status, answer.header("www-authenticate").as_str(), answer.mentions(SECRET)),
        (404, "", false)
    );
    let event = log::only();
    assert_eq!(
        [&event["status"], &event["error"], &event["error_type"]],
        ["404", SECRET, "thisproblem::Unauthorized"]
    );
}

#[test]
fn a_catcher_replaces_status_and_body_and_merges_headers() {
    let acted = Arc::new(Mutex::new(0));
    let count = acted.clone();
    let pipeline = Pipeline::new()
        .observe(On::any(), move |_, _| *count.lock().unwrap() += 1)
        .catch(On::any(), |_, _| Some(Reply::text("Last.")))
        .catch(On::problem::<OrderError>(), |error, request| {
            let OrderError::Throttled { seconds, .. } = error else { return None };
            let body =
                json!([seconds, request.method().as_str(), request.path(), request.trace_id()]);
            Some(Reply::json(body).with_status(200).with_header("x-a", "b"))
        });
    log::take();
    let answer = Answer::with_headers(&pipeline, &[("x-request-id", "r1")], throttled());
    assert_eq!((answer.status, answer.json()), (200, json!([30, "GET", "/here", "r1"])));
    assert_eq!(
        ["content-type", "retry-after", "x-a"].map(|it| answer.header(it)),
        ["application/json", "30", "b"]
    );
    assert_eq!(&log::only()["code"], "ORDER_THROTTLED");

    let answer = Answer::through(&pipeline, OrderError::Shipped);
    assert_eq!(
        (answer.status, answer.text.as_str(), answer.header("cache-control").as_str()),
        (500, "Last.", "no-store")
    );
    assert_eq!(*acted.lock().unwrap(), 0);
}

#[test]
fn actions_see_the_mapped_error_once_even_if_merged_twice() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let record = seen.clone();
    let module = Pipeline::new()
        .observe(kind!(Conflict), move |error, _| record.lock().unwrap().push(error.status()));
    let pipeline = Pipeline::new().map(On::any(), 423).merge(module.clone()).merge(module);
    assert_eq!(Answer::through(&pipeline, OrderError::Shipped).status, 423);
    assert_eq!(*seen.lock().unwrap(), [423]);
}

#[test]
fn the_last_edit_renames_adds_and_drops() {
    let pipeline = Pipeline::new().edit(|body, _| {
        body.rename("errorCode", "code");
        body.set("ok", false);
        for name in ["type", "title", "detail", "instance", "messageKey", "traceId"] {
            body.remove(name);
        }
    });
    assert_eq!(
        Answer::through(&pipeline, OrderError::Shipped).text,
        r#"{"status":409,"code":"Orders:Shipped","ok":false}"#
    );
}

#[test]
fn a_rule_that_fails_is_logged_and_skipped() {
    let pipeline = Pipeline::new()
        .map_with(On::any(), |_, _| panic!("mapper"))
        .catch(On::any(), |_, _| panic!("catcher"))
        .catch(On::any(), |_, _| Some(Reply::json(Unwritable)))
        .catch(On::any(), |_, _| Some(Reply::text("").with_status(100)))
        .observe(On::any(), |_, _| panic!("action"))
        .trace_id(|_| Some("not sane".to_owned()))
        .edit(|body, _| {
            body.remove("detail");
            panic!("edit")
        });
    log::take();
    assert_eq!(
        Answer::through(&pipeline, OrderError::Shipped).member("detail"),
        "This order has already shipped."
    );
    let events = log::take();
    assert_eq!(
        (events.len(), events.iter().filter(|it| !it["fault"].is_empty()).count()),
        (8, 7),
        "{events:#?}"
    );
}

#[test]
fn the_event_has_the_whole_story() {
    log::take();
    let error = AppError::from(storage()).with_log_context("saving").with_extension("n", 1);
    Answer::through(&Pipeline::new(), error);
    let event = log::only();
    assert_eq!(
        [&event["error_type"], &event["error"]],
        ["thisproblem_tests::errors::OrderError", "storage failed"]
    );
    assert_eq!(
        [&event["context"], &event["causes"], &event["extensions"]],
        [r#"["saving"]"#, r#"["hunter2"]"#, r#"{"n":1}"#]
    );
    assert!(event["location"].starts_with(file!()));
}

#[test]
fn the_trace_id_comes_from_the_best_source() {
    const ID: &str = "4bf92f3577b34da6a3ce929d0e0e4736";
    let parent = format!("00-{ID}-00f067aa0ba902b7-01");
    let id = |headers: &[(&str, &str)]| {
        Answer::with_headers(&Pipeline::new(), headers, storage()).member("traceId")
    };
    assert_eq!(id(&[("x-request-id", "r1"), ("traceparent", &parent)]), ID);
    assert_eq!(id(&[("x-request-id", "r1"), ("traceparent", &parent.to_uppercase())]), "r1");
    assert_eq!(
        id(&[("x-request-id", "r1"), ("traceparent", &parent), ("traceparent", &parent)]),
        "r1"
    );
    for insane in ["", "a b", "\"", &"a".repeat(129)] {
        assert_eq!(id(&[("x-request-id", insane)]).len(), 32);
    }
    assert_ne!(id(&[]), id(&[]));
}

#[test]
fn instance_never_names_another_host() {
    for (path, instance) in [
        ("//evil.example/a", "/.//evil.example/a"),
        ("/\\evil", "/%5Cevil"),
        ("/a%zz%20", "/a%25zz%20"),
        ("http://evil.example/a?b", "/a"),
    ] {
        let request = http::Request::get(path).body(()).unwrap().into_parts().0;
        assert_eq!(
            Answer::of(Pipeline::new().respond(&request, storage())).member("instance"),
            instance
        );
    }
}

#[test]
fn settings_change_the_type_the_generic_text_and_the_code_header() {
    let pipeline = Pipeline::new()
        .type_template("/e/{code}")
        .server_error_message("Sorry.")
        .error_code_header(true);
    let answer = Answer::through(&pipeline, storage());
    assert_eq!(
        [answer.member("detail"), answer.header("x-error-code")],
        ["Sorry.", "INTERNAL_SERVER_ERROR"]
    );
    assert_eq!(
        Answer::through(&pipeline, AppError::new(400, "a b/#", "K", "M")).member("type"),
        "/e/a%20b%2F%23"
    );
    assert_eq!(
        Answer::through(&pipeline, PaymentError::Declined).member("type"),
        "urn:pay:declined"
    );

    log::take();
    assert_eq!(
        Answer::through(&Pipeline::new().type_template("/{cod}"), storage()).member("type"),
        "about:blank"
    );
    assert!(log::text().contains("can hold only"));
}

#[test]
fn house_style_with_status_types_and_a_validation_title() {
    let pipeline = Pipeline::new()
        .type_template("https://errors.example/{status}")
        .map(kind!(Validation), Mapping::new().with_title("Validation Failed"));
    assert_eq!(
        Answer::through(&pipeline, NotFound::default()).member("type"),
        "https://errors.example/404"
    );
    let answer = Answer::through(&pipeline, OrderError::CouponExpired);
    assert_eq!((answer.status, answer.member("title").as_str()), (400, "Validation Failed"));
}

#[test]
fn house_style_with_422_namespaced_codes_and_keys() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[problem(prefix = "Invoices")]
    enum InvoiceError {
        #[error("The amount must be positive.")]
        #[problem(field = "amount")]
        InvalidAmount,
    }
    let pipeline = Pipeline::new()
        .map(kind!(Validation), 422)
        .message_as_title(true)
        .code_template("{prefix}:{name}")
        .field_errors_as_keys(true);
    let answer = Answer::through(&pipeline, InvoiceError::InvalidAmount);
    assert_eq!(
        (answer.status, answer.member("title").as_str()),
        (422, "The amount must be positive.")
    );
    assert_eq!(answer.member("errorCode"), "Invoices:InvalidAmount");
    assert_eq!(answer.json()["errors"], json!({"amount": ["InvoicesInvalidAmount"]}));
    assert!(
        serde_json::from_str::<ProblemDetails>(&answer.text)
            .unwrap()
            .is(kind!(InvoiceError::InvalidAmount))
    );

    let errors: ValidationErrors =
        [("a", FieldError::new("No.").with_key("Key")), ("a", "Keyless.".into())]
            .into_iter()
            .collect();
    assert_eq!(
        Answer::through(&pipeline, errors).json()["errors"],
        json!({"a": ["Key", "Keyless."]})
    );
    assert_eq!(Answer::through(&pipeline, storage()).member("title"), "Internal Server Error");
}

#[test]
fn a_4xx_mapped_to_a_5xx_loses_its_field_errors() {
    let answer = Answer::through(&Pipeline::new().map(On::any(), 500), OrderError::CouponExpired);
    assert_eq!((answer.status, answer.json().get("errors")), (500, None));
}

#[test]
fn a_problem_made_from_an_error_keeps_its_kind() {
    let pipeline = Pipeline::new().map(kind!(Validation), 422);
    assert_eq!(
        Answer::through(&pipeline, ProblemDetails::from(&OrderError::CouponExpired)).status,
        422
    );
}

#[tokio::test]
async fn a_mapper_keeps_an_errors_cookie_beside_the_handlers() {
    use ::tower::ServiceExt;
    let with_cookie =
        |cookie| AppError::from(Unauthorized::default()).with_header("set-cookie", cookie);
    for (pipeline, cookies) in [
        (Pipeline::new().map(On::any(), 403), "old=1, csrf=1"),
        (
            Pipeline::new().map_with(On::any(), move |_, _| Some(with_cookie("new=1"))),
            "csrf=1, new=1",
        ),
    ] {
        let added = axum::response::AppendHeaders([("set-cookie", "csrf=1")]);
        let app = axum::Router::new().fallback(async move || (added, with_cookie("old=1")));
        let request = http::Request::new(axum::body::Body::empty());
        let response = app.layer(pipeline.layer()).oneshot(request).await.unwrap();
        assert_eq!(
            thisproblem_tests::servers::collect(response).await.header("set-cookie"),
            cookies
        );
    }
}

#[test]
fn the_log_names_a_hidden_4xx_and_the_fields_that_failed() {
    log::take();
    Answer::through(&Pipeline::new(), AppError::internal(OrderError::Shipped));
    assert_eq!(&log::only()["hides"], "409 Orders:Shipped");
    Answer::through(&Pipeline::new(), Validation::new(ValidationErrors::from_iter([("a", "No.")])));
    let event = log::only();
    assert_eq!([&event["hides"], &event["field_errors"]], ["", "a: No."]);
}
