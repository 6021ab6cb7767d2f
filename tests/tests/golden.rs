//! Whole responses and events, in the order that they happen, as 0.1.1 gave them.
//!
//! `THISPROBLEM_UPDATE_GOLDEN=1` rewrites the files in `tests/golden`.

use std::convert::Infallible;
use std::fmt::Write;

use axum::body::Body;
use futures_util::{StreamExt, stream};
use http::Request;
use thisproblem::pipeline::Reply;
use thisproblem::{AppError, Format, Pipeline, Unauthorized, Validation, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET, storage, two_field_errors};
use thisproblem_tests::graphql::Failing;
use thisproblem_tests::grpc::failing;
use thisproblem_tests::servers::{SERVERS, Server, collect};
use thisproblem_tests::{house_styles, log};
use tonic::Status;
use tonic::service::Routes;
use tower::{Layer, ServiceExt};

/// Each hook leaves a line among the events.
fn hooks() -> Pipeline {
    let ran = |hook: &str| tracing::info!(target: "thisproblem", hook);
    Pipeline::new()
        .map_with(kind!(Validation), move |error, _| {
            ran("mapper");
            Some(error.clone().with_header("x-mapped", 1))
        })
        .catch(kind!(Unauthorized), move |_, _| {
            ran("catcher");
            Some(Reply::json(["Sign in."]).with_status(303).with_header("location", "/login"))
        })
        .edit(move |body, _| {
            ran("edit");
            body.rename("errorCode", "code");
        })
        .observe(thisproblem::rules::On::any(), move |_, _| ran("action"))
        .on_failure(move |it| ran(&format!("{} {} {}", it.status(), it.code(), it.outcome())))
        .default_language("en")
        .error_code_header(true)
}

fn styles() -> [(&'static str, Pipeline); 5] {
    [
        ("problem", Pipeline::new()),
        ("envelope", Pipeline::new().format(Format::Envelope)),
        ("error list", Pipeline::new().format(Format::ProblemWithErrorList)),
        ("own body", house_styles::flat()),
        ("hooks", hooks()),
    ]
}

fn request(method: &str, path: &str) -> http::request::Builder {
    let request = Request::builder().method(method).uri(path);
    request.header("x-request-id", "r-1").header("accept-language", "vi")
}

#[derive(Default)]
struct Record(String);

impl Record {
    fn add(&mut self, title: String, answer: Option<Answer>) {
        let answer = answer.map(|Answer { status, headers, text }| {
            let mut headers: Vec<_> = headers.iter().map(|(k, v)| format!("{k}: {v:?}")).collect();
            headers.sort();
            format!("{status} {}\n{text}", headers.join(" "))
        });
        self.add_text(title, answer.unwrap_or_default());
    }

    fn add_text(&mut self, title: String, answer: String) {
        writeln!(self.0, "# {title}\n{}", without_time(&answer)).unwrap();
        for mut event in log::take() {
            event.fields.remove("backtrace");
            // A line moves with each edit of its file.
            event.fields.entry("location").and_modify(|it| it.retain(|c| !c.is_ascii_digit()));
            for (name, text) in &mut event.fields {
                if let Some((start, _)) = text.split_once("@tests/").filter(|_| *name != "error") {
                    *text = format!("{start}@tests/");
                }
            }
            writeln!(self.0, "{} {:?}", event.level, event.fields).unwrap();
        }
        self.0.push('\n');
    }

    fn check(self, name: &str) {
        let path = format!("{}/golden/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("THISPROBLEM_UPDATE_GOLDEN").is_some() {
            std::fs::write(&path, &self.0).unwrap();
        }
        let golden = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        for (today, golden) in self.0.split("\n# ").zip(golden.split("\n# ")) {
            assert!(today == golden, "{path} has\n{golden}\nand today gives\n{today}");
        }
        assert_eq!(self.0.len(), golden.len());
    }
}

fn without_time(text: &str) -> String {
    match text.split_once(r#""timestamp":""#) {
        Some((start, rest)) => format!(r#"{start}"timestamp":"…{}"#, &rest[20..]),
        None => text.to_owned(),
    }
}

#[tokio::test]
async fn each_server() {
    for server in SERVERS {
        let mut record = Record::default();
        log::take();
        for (style, pipeline) in styles() {
            let plain = |status| request("POST", "/echo").header("x-status", status);
            let plain = |status| plain(status).header("x-set", "content-type: text/plain");
            for (case, request, body) in [
                ("a 4xx", request("GET", "/fail/throttled"), ""),
                ("field errors", request("GET", "/fail/invalid"), ""),
                ("a 401", request("GET", "/fail/signed-out"), ""),
                ("a 5xx", request("GET", "/fail/storage"), ""),
                ("a panic", request("GET", "/fail/late-panic"), ""),
                ("an envelope", request("GET", "/envelope/shipped"), ""),
                ("a success", request("GET", "/envelope/ok"), ""),
                ("a status", request("GET", "/fail/shipped").header("x-status", 410), ""),
                ("no route", request("GET", "/nowhere"), ""),
                ("a bare 400", plain(400), "Not so."),
                ("a bare 500", plain(500), SECRET),
                ("HEAD", request("HEAD", "/fail/shipped"), ""),
            ] {
                let answer = server.send(&pipeline, request, body).await;
                record.add(format!("{style}: {case}"), Some(answer));
            }
            server.abandon([&pipeline, &Pipeline::new()], request("GET", "/fail/hang")).await;
            record.add(format!("{style}: dropped"), None);
        }
        nested(server, &mut record).await;
        record.check(&format!("{server:?}").to_lowercase());
    }
}

async fn nested(server: Server, record: &mut Record) {
    let other = Pipeline::new().format(Format::Envelope).log_route_as_path(true);
    for (order, nest) in [("inner", [&other, &hooks()]), ("outer", [&hooks(), &other])] {
        let bare = request("POST", "/inner/echo").header("x-status", 500);
        for (case, request, body) in [
            ("field errors", request("GET", "/inner/fail/invalid"), ""),
            ("a 401", request("GET", "/inner/fail/signed-out"), ""),
            ("a panic", request("GET", "/inner/fail/panic"), ""),
            ("a status", request("GET", "/inner/fail/invalid").header("x-status", 410), ""),
            ("a success", request("GET", "/inner/envelope/ok"), ""),
            ("a wrong method", request("GET", "/inner/echo"), ""),
            ("a bare 500", bare, SECRET),
            ("HEAD", request("HEAD", "/inner/fail/shipped"), ""),
        ] {
            let answer = server.send_nested(nest, request, body).await;
            record.add(format!("hooks on the {order} pipeline: {case}"), Some(answer));
        }
        server.abandon(nest, request("GET", "/inner/fail/hang")).await;
        record.add(format!("hooks on the {order} pipeline: dropped"), None);
    }
}

#[tokio::test]
async fn a_late_body() {
    let mut record = Record::default();
    log::take();
    for (style, pipeline) in styles() {
        for status in [401, 409, 502] {
            let inner = tower::service_fn(async |_| {
                let rest = stream::once(tokio::task::yield_now()).map(|()| "late.");
                let text = stream::iter(["Too "]).chain(rest).map(Ok::<_, Infallible>);
                let response = http::Response::builder().header("content-type", "text/plain");
                response.status(status).body(Body::from_stream(text))
            });
            let sent = pipeline.layer().layer(inner).oneshot(request("GET", "/").body(()).unwrap());
            record.add(format!("{style}: {status}"), Some(collect(sent.await.unwrap()).await));
        }
    }
    record.check("late-body");
}

type Case = (&'static str, fn() -> AppError);

const ERRORS: [Case; 5] = [
    ("a 4xx", || OrderError::Missing { id: 7 }.into()),
    ("field errors", || two_field_errors().into()),
    ("a 401", || Unauthorized::default().into()),
    ("a 5xx", || storage().into()),
    ("a panic", || panic!("{SECRET}")),
];

#[tokio::test]
async fn grpc() {
    let mut record = Record::default();
    log::take();
    let plain = Pipeline::new;
    for (style, nest) in [("plain", vec![plain()]), ("nested", vec![hooks(), plain()])] {
        let services = ERRORS.map(|(case, fail)| (case, failing(fail)));
        let bare = ("a bare INTERNAL", failing(|| Status::internal(SECRET)));
        for (case, service) in services.into_iter().chain([bare]) {
            for method in ["Get", "Watch"] {
                let router = Routes::new(service.clone()).into_axum_router();
                let router = nest.iter().fold(router, |router, it| router.layer(it.layer()));
                let call = request("POST", &format!("/shop.Orders/{method}"))
                    .header("content-type", "application/grpc")
                    .header("te", "trailers");
                let response = router.oneshot(call.body(Body::from(vec![0; 5])).unwrap()).await;
                let (head, body) = response.unwrap().into_parts();
                let body = http_body_util::BodyExt::collect(body).await.unwrap();
                let ends = [Some(&head.headers), body.trailers()].map(|it| it.map(grpc_text));
                record.add_text(format!("{style}: {case} in {method}"), format!("{ends:?}"));
            }
        }
    }
    record.check("grpc");
}

/// The metadata of the details is a hash map, so their bytes have no fixed order.
fn grpc_text(headers: &http::HeaderMap) -> Vec<String> {
    let lines = headers.iter().filter(|(name, _)| *name != Status::GRPC_STATUS_DETAILS);
    let mut lines: Vec<_> = lines.map(|(k, v)| format!("{k}: {}", v.to_str().unwrap())).collect();
    lines.sort();
    let details = Status::from_header_map(headers)
        .map(|it| tonic_types::StatusExt::get_error_details_vec(&it));
    lines.extend(details.iter().flatten().map(|it| format!("{it:?}").replace('"', "'")));
    lines
}

#[tokio::test]
async fn graphql() {
    let mut record = Record::default();
    log::take();
    for (style, pipeline) in [("plain", Pipeline::new()), ("hooks", hooks())] {
        for (case, fail) in ERRORS {
            let (head, ()) = request("POST", "/graphql").body(()).unwrap().into_parts();
            let query = async_graphql::Request::new("{ fine fail }").data(head);
            let answer = Failing::new(&pipeline, fail).0.execute(query).await;
            record.add_text(format!("{style}: {case}"), serde_json::to_string(&answer).unwrap());
        }
    }
    record.check("graphql");
}
