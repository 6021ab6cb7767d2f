use ::tower::ServiceExt;
use axum::response::IntoResponse;
use http::Request;
use serde_json::json;
use thisproblem::i18n::Table;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::servers::{SERVERS, collect};
use thisproblem_tests::{house_styles, log};

fn says(text: &'static str) -> Pipeline {
    Pipeline::new().body_with(move |_| Reply::text(text))
}

#[test]
fn it_is_told_the_mapped_and_translated_failure() {
    let vietnamese = [("OrderMissing", "Không có {id}."), ("FieldMin", "Ít nhất {min}.")];
    let pipeline = Pipeline::new()
        .map(kind!(NotFound), Mapping::from(410).with_code("GONE_AWAY"))
        .translator(Table::new().with("vi", vietnamese))
        .type_template("/e/{code}")
        .rename_fields(str::to_uppercase)
        .body_with(|it| {
            let fields = it.field_errors().map(|(path, error)| {
                json!([
                    path.to_string(),
                    path.to_pointer(),
                    error.key(),
                    error.message(),
                    error.args().get("min")
                ])
            });
            Reply::json(json!([
                [
                    it.status().as_str(),
                    it.code(),
                    it.message_key(),
                    it.message(),
                    it.title(),
                    it.type_uri()
                ],
                [it.method().as_str(), it.instance(), it.trace_id()],
                [it.extensions(), it.extension::<u8>("orderId"), it.extension::<u8>("other")],
                fields.take(1).collect::<Vec<_>>(),
            ]))
        });
    let headers = [("accept-language", "vi"), ("x-request-id", "r1")];
    let answer = Answer::with_headers(&pipeline, &headers, OrderError::Missing { id: 7 });
    let expected = json!([
        ["410", "GONE_AWAY", "OrderMissing", "Không có 7.", "Không còn tồn tại", "/e/GONE_AWAY"],
        ["GET", "/here", "r1"],
        [{"orderId": 7}, 7, null],
        [],
    ]);
    assert_eq!((answer.status, answer.json()), (410, expected));
    assert_eq!(
        [answer.header("content-language"), answer.header("vary")],
        ["vi", "Accept-Language"]
    );
    assert_eq!(
        Answer::with_headers(&pipeline, &headers, two_field_errors()).json()[3][0],
        json!(["LINES[1].QTY", "/LINES/1/QTY", "FieldMin", "Ít nhất 1.", 1])
    );
}

#[test]
fn it_may_be_of_any_media_type_status_or_built_in_shape() {
    let pipeline = Pipeline::new().body_with(|failure| match failure.status().as_u16() {
        404 => Reply::bytes("application/cbor", [0xa0]).with_status(200),
        _ => Reply::json(ProblemDetails::from(failure)),
    });
    log::take();
    let response = pipeline.respond(&Request::new(()).into_parts().0, NotFound::default());
    assert_eq!((response.status().as_u16(), &**response.body()), (200, &[0xa0][..]));
    assert_eq!(response.headers()["content-type"], "application/cbor");
    assert_eq!(&log::only()["status"], "200");
    let through = |it| Answer::with_headers(it, &[("x-request-id", "r1")], throttled()).text;
    assert_eq!(through(&pipeline), through(&Pipeline::new()));
}

#[tokio::test]
async fn it_nests_as_a_format_does() {
    let (problem, plain) = (Pipeline::new().format(Format::Problem), Pipeline::new());
    let (outer, inner) = (says("outer"), says("inner"));
    for server in SERVERS {
        let send =
            async |pipelines, path| server.send_nested(pipelines, Request::get(path), "").await;
        assert_eq!(send([&outer, &inner], "/inner/fail/panic").await.text, "inner");
        assert_eq!(send([&outer, &inner], "/fail/panic").await.text, "outer");
        assert_eq!(send([&outer, &plain], "/inner/derived").await.text, "outer");
        assert_eq!(send([&problem, &inner], "/inner/derived").await.text, "inner");
        assert_eq!(send([&outer, &problem], "/inner/derived").await.json()["status"], 404);
        assert_eq!(send([&outer, &plain], "/envelope/shipped").await.json()["statusCode"], 409);
    }
    assert_eq!(Answer::through(&outer.merge(inner), storage()).text, "inner");
}

#[test]
fn catchers_actions_and_edits_still_run() {
    let pipeline = house_styles::flat()
        .catch(kind!(Conflict), |_, _| Some(Reply::text("Caught.")))
        .observe(On::any(), |_, _| panic!("the action ran"))
        .edit(|body, _| drop(body.remove("link")));
    assert_eq!(Answer::through(&pipeline, OrderError::Shipped).text, "Caught.");
    log::take();
    assert_eq!(Answer::through(&pipeline, storage()).json().as_object().unwrap().len(), 3);
    assert!(log::text().contains("the action ran"));
}

#[tokio::test]
async fn one_that_fails_gives_a_plain_500_and_one_event() {
    let broken: [fn(&Failure<'_>) -> Reply; 2] =
        [|_| panic!("{SECRET}"), |_| Reply::json(Unwritable)];
    for (server, body) in SERVERS.into_iter().flat_map(|it| broken.map(|body| (it, body))) {
        for path in ["/fail/throttled", "/fail/signed-out", "/no-route"] {
            log::take();
            let answer = server.get(&Pipeline::new().body_with(body), path).await;
            assert_eq!((answer.status, &*answer.text), (500, "An unexpected error occurred."));
            let names = ["content-type", "retry-after", "www-authenticate"];
            assert_eq!(names.map(|it| answer.header(it)), ["text/plain; charset=utf-8", "", ""]);
            let event = log::only();
            assert_eq!((event.level, &event["status"]), (tracing::Level::ERROR, "500"));
            assert_eq!(event["trace_id"], answer.header("x-request-id"));
            assert!(
                event["context"].contains("could not be written")
                    && event["context"].contains(SECRET)
            );
        }
    }
}

#[derive(Clone)]
struct Tenant(&'static str);

fn names_the_tenant() -> Pipeline {
    Pipeline::new().body_with(|it| {
        Reply::json((it.request_extension().map(|Tenant(name)| name), it.request_header("Accept")))
    })
}

#[tokio::test]
async fn it_reads_what_a_layer_further_out_put_in_the_request() {
    use actix_web::dev::Service;
    use actix_web::{App, HttpMessage, test};
    const EXPECTED: &str = r#"["acme","text/csv"]"#;
    let pipeline =
        names_the_tenant().keep_request_extension::<Tenant>().keep_request_header("accept");
    let request = || Request::get("/").header("accept", "text/csv");

    let app = axum::Router::new().layer(pipeline.layer()).layer(axum::Extension(Tenant("acme")));
    let response = app.oneshot(request().body(String::new()).unwrap()).await.unwrap();
    assert_eq!(collect(response).await.text, EXPECTED);

    let app = App::new().wrap(pipeline.middleware()).wrap_fn(|request, inner| {
        request.extensions_mut().insert(Tenant("acme"));
        inner.call(request)
    });
    let sent = test::TestRequest::get().insert_header(("accept", "text/csv")).to_request();
    assert_eq!(test::call_and_read_body(&test::init_service(app).await, sent).await, EXPECTED);

    let (parts, ()) = request().extension(Tenant("acme")).body(()).unwrap().into_parts();
    assert_eq!(pipeline.respond(&parts, storage()).body(), EXPECTED);
    let catching = pipeline.catch(On::any(), |_, request| {
        Some(Reply::text([request.extension::<Tenant>()?.0, request.header("accept")?].join(" ")))
    });
    assert_eq!(catching.respond(&parts, storage()).body(), "acme text/csv");

    log::take();
    assert_eq!(names_the_tenant().respond(&parts, storage()).body(), "[null,null]");
    let logged = log::text();
    assert!(
        logged.contains("add `.keep_request_extension::<")
            && logged.contains("add `.keep_request_header(")
    );
}

#[test]
fn an_extension_of_another_type_is_logged() {
    let pipeline = Pipeline::new().body_with(|it| Reply::json(it.extension::<bool>("orderId")));
    log::take();
    assert_eq!(Answer::through(&pipeline, OrderError::Missing { id: 7 }).text, "null");
    assert!(log::text().contains("`orderId` is no `bool`"));
}

#[test]
fn an_edit_moves_members_without_changing_them() {
    const AWKWARD: &str = "\\\"},:[\n";
    let error = AppError::from(Conflict::new(AWKWARD))
        .with_extension(AWKWARD, json!({AWKWARD: [{}, AWKWARD]}))
        .with_extension("last", 1);
    let send = |pipeline| Answer::with_headers(&pipeline, &[("x-request-id", "r")], error.clone());
    assert_eq!(send(Pipeline::new().edit(|_, _| {})).text, send(Pipeline::new()).text);
    let edited = send(Pipeline::new().edit(|body, _| {
        body.rename(AWKWARD, "last");
        body.set("\"", u128::MAX);
        body.set("detail", None::<u8>);
    }));
    assert!(edited.text.ends_with(&format!(r#"]}},"\"":{}}}"#, u128::MAX)), "{edited:?}");
    assert_eq!(edited.json()["last"], json!({AWKWARD: [{}, AWKWARD]}));
    assert_eq!(edited.json().get("detail"), None);
}

#[tokio::test]
async fn a_body_is_written_once_and_also_for_whoever_reads_it_first() {
    use std::sync::atomic::{AtomicUsize, Ordering};
    static WRITTEN: AtomicUsize = AtomicUsize::new(0);

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Written {}.", WRITTEN.fetch_add(1, Ordering::Relaxed))]
    #[problem(status = 409, log = trace)]
    struct Counted;

    let unread = Counted.into_response();
    assert_eq!(WRITTEN.load(Ordering::Relaxed), 0);
    let length = http_body::Body::size_hint(unread.body()).exact();
    let answer = collect(unread).await;
    assert_eq!(
        (answer.member("detail").as_str(), length),
        ("Written 0.", Some(answer.text.len() as u64))
    );

    let app = axum::Router::new().fallback(async || Counted).layer(Pipeline::new().layer());
    let response = app.oneshot(Request::new(String::new())).await.unwrap();
    assert_eq!(collect(response).await.member("detail"), "Written 1.");
}

#[tokio::test]
async fn with_no_pipeline_a_fault_in_a_late_body_is_logged_once() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("No.")]
    struct Faulty(#[problem(status)] u16, #[problem(extension = "n")] Unwritable);

    for status in [409, 503] {
        log::take();
        assert_eq!(collect(Faulty(status, Unwritable).into_response()).await.status, status);
        assert!(log::only()["faults"].contains("extension `n` was left out"));
    }
}
