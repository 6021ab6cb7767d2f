//! One table of cases for axum, a plain tower service and actix.

use std::time::Duration;

use http::Request;
use thisproblem::pipeline::Reply;
use thisproblem::rules::On;
use thisproblem::{Conflict, Format, Pipeline, kind};
use thisproblem_tests::errors::{OrderError, SECRET};
use thisproblem_tests::log;
use thisproblem_tests::servers::{SERVERS, Server};
use tracing::Level;

/// Runs the body for each server, with an empty log.
macro_rules! on_each_server {
    ($(async fn $name:ident($server:ident) $body:block)*) => {$(
        #[tokio::test]
        async fn $name() {
            for $server in SERVERS {
                println!("{:?}", $server);
                log::take();
                $body
            }
        }
    )*};
}

fn echo(status: &str, content_type: Option<&str>) -> http::request::Builder {
    let request = Request::post("/echo").header("x-status", status);
    content_type
        .into_iter()
        .fold(request, |it, value| it.header("x-set", format!("content-type: {value}")))
}

on_each_server! {
    async fn every_failure_is_uniform_and_logged_once(server) {
        for (path, status, code, level) in [
            ("/derived", 404, "ORDER_MISSING", Level::WARN),
            ("/fail/other-task", 409, "Orders:Shipped", Level::WARN),
            ("/fail/storage", 500, "INTERNAL_SERVER_ERROR", Level::ERROR),
            ("/fail/panic", 500, "INTERNAL_SERVER_ERROR", Level::ERROR),
            ("/fail/late-panic", 500, "INTERNAL_SERVER_ERROR", Level::ERROR),
            ("/no-route", 404, "NOT_FOUND", Level::WARN),
            ("/echo", 405, "METHOD_NOT_ALLOWED", Level::WARN),
        ] {
            for path in [path.to_owned(), format!("/inner{path}")] {
                let request = Request::get(format!("{path}?token={SECRET}")).header("accept", "image/png");
                let answer = server.send(&Pipeline::new(), request, "").await;
                assert_eq!((answer.status, &answer.json()["status"]), (status, &status.into()), "{path}");
                assert_eq!([answer.member("errorCode"), answer.member("instance")], [code, &path]);
                assert_eq!(answer.header("content-type"), "application/problem+json");
                assert_eq!(answer.header("cache-control"), if status == 500 { "no-store" } else { "" });
                assert!(!answer.mentions(SECRET));

                let event = log::only();
                assert_eq!((event.level, &event["code"], &event["method"], &event["path"]), (level, code, "GET", &*path));
                assert_eq!([answer.member("traceId"), answer.header("x-request-id")], [&event["trace_id"]; 2]);
                assert_eq!(format!("{event:?}").contains(SECRET), status == 500);
            }
        }
    }

    async fn a_success_passes_untouched(server) {
        let answer = server.get(&Pipeline::new().default_language("vi"), "/inner/text").await;
        assert_eq!((answer.status, answer.text.as_str()), (200, "Some text."));
        assert!(answer.headers.keys().all(|name| name == "content-type" || name == "content-length"));
        assert!(log::take().is_empty());
    }

    async fn our_json_is_a_response_that_fails_cleanly(server) {
        let answer = server.get(&Pipeline::new(), "/list").await;
        assert_eq!([answer.header("content-type"), answer.text], ["application/json", "[1]"]);
        let request = Request::get("/unwritable-json").header("x-status", "201");
        let answer = server.send(&Pipeline::new(), request, "").await;
        assert_eq!((answer.status, answer.member("detail").as_str()), (500, "An unexpected error occurred."));
        assert!(log::only()["error"].contains("failed to serialize"));
    }

    async fn an_envelope_stays_one_and_the_rest_take_the_format(server) {
        let answer = server.get(&Pipeline::new(), "/envelope/shipped").await;
        assert_eq!((&answer.json()["statusCode"], answer.member("traceId").len()), (&409.into(), 32));
        let answer = server.get(&Pipeline::new().format(Format::Envelope), "/no-route").await;
        assert_eq!((&answer.json()["success"], answer.json().get("instance")), (&false.into(), None));
        assert_eq!(answer.header("content-type"), "application/json");
    }

    async fn the_frameworks_failures_keep_their_status_and_explanation(server) {
        let post = |content_type| Request::post("/own-json").header("content-type", content_type);
        let malformed = server.send(&Pipeline::new(), post("application/json"), "{").await;
        assert_eq!((malformed.status, malformed.member("detail").contains("EOF")), (400, true));
        let large = server.send(&Pipeline::new(), post("application/json"), vec![b' '; 3 << 20]).await;
        assert_eq!((large.status, large.member("title").as_str()), (413, "Content Too Large"));
        let mistyped = server.send(&Pipeline::new(), post("text/xml"), "{}").await;
        assert_eq!(mistyped.json()["status"], 415);
        assert!(server.get(&Pipeline::new(), "/number/x").await.member("detail").contains("u8"));
        assert_eq!(server.get(&Pipeline::new(), "/echo").await.header("allow"), "POST");
    }

    async fn plain_text_is_cut_for_a_4xx_and_only_logged_for_a_5xx(server) {
        let long = server.send(&Pipeline::new(), echo("400", Some("Text/Plain; charset=utf-8")), "ệ".repeat(5000)).await;
        assert_eq!(long.member("detail"), "ệ".repeat(4096 / 3) + "…");
        for content_type in [Some("text/plain"), None] {
            log::take();
            let answer = server.send(&Pipeline::new(), echo("503", content_type), SECRET).await;
            assert_eq!((answer.member("errorCode").as_str(), answer.mentions(SECRET)), ("SERVICE_UNAVAILABLE", false));
            assert_eq!(&log::only()["error"], SECRET);
        }
    }

    async fn someone_elses_body_passes_and_a_route_can_opt_out(server) {
        for (content_type, body) in [(Some("application/json"), "{}"), (Some("text/html"), "<p>"), (Some("application/grpc"), ""), (None, "{}")] {
            let answer = server.send(&Pipeline::new(), echo("500", content_type), body).await;
            assert_eq!((answer.text.as_str(), answer.header("x-request-id").as_str()), (body, ""));
        }
        assert_eq!(server.get(&Pipeline::new(), "/untouched").await.text, "Moved away.");
        let pipelines = [&Pipeline::new(), &Pipeline::new().rewrite_plain_errors(false)];
        let request = Request::get("/inner/text").header("x-status", "404");
        assert_eq!(server.send_nested(pipelines, request, "").await.text, "Some text.");
        assert!(log::take().is_empty());
    }

    async fn the_bodys_status_is_the_wires(server) {
        for (path, asked, member, sent) in [
            ("/fail/shipped", "410", "status", 410),
            ("/fail/shipped", "200", "status", 200),
            ("/fail/storage", "400", "status", 400),
            ("/envelope/shipped", "410", "statusCode", 410),
            ("/envelope/ok", "404", "statusCode", 404),
            ("/unwritable", "201", "statusCode", 500),
        ] {
            let answer = server.send(&Pipeline::new(), Request::get(path).header("x-status", asked), "").await;
            assert_eq!((answer.status, &answer.json()[member], answer.mentions(SECRET)), (sent, &sent.into(), false));
            assert_eq!(log::only()["status"], sent.to_string());
        }
    }

    async fn headers_survive_unless_they_describe_the_old_body(server) {
        let set = ["set-cookie: a=1", "set-cookie: b=2", "access-control-allow-origin: *", "etag: \"x\"", "content-encoding: gzip", "cache-control: max-age=1"];
        for (path, status) in [("/fail/throttled", "429"), ("/text", "500")] {
            let request = set.iter().fold(Request::get(path).header("x-status", status), |it, line| it.header("x-set", *line));
            let answer = server.send(&Pipeline::new(), request, "").await;
            let names = ["set-cookie", "access-control-allow-origin", "etag", "content-encoding", "cache-control"];
            assert_eq!(names.map(|name| answer.header(name)), ["a=1, b=2", "*", "", "", "max-age=1"]);
            assert_eq!(answer.header("retry-after"), if status == "429" { "30" } else { "" });
            assert!(["".to_owned(), answer.text.len().to_string()].contains(&answer.header("content-length")));
        }
    }

    async fn head_agrees_with_get(server) {
        let get = server.get(&Pipeline::new(), "/fail/shipped").await;
        let head = server.send(&Pipeline::new(), Request::head("/fail/shipped"), "").await;
        assert_eq!((head.status, head.text.as_str(), head.header("content-type")), (409, "", get.header("content-type")));
        assert_eq!(head.header("content-length"), get.text.len().to_string());
    }

    async fn the_inner_pipeline_goes_first_and_the_outer_fills_in(server) {
        let says = |text: &'static str| Pipeline::new().catch(On::any(), move |_, _| Some(Reply::text(text)));
        let typed = Pipeline::new().catch(On::problem::<OrderError>(), |_, _| Some(Reply::text("outer")));
        let send = async |pipelines| server.send_nested(pipelines, Request::get("/inner/fail/shipped"), "").await;
        let (inner, declining) = (says("inner"), Pipeline::new().catch(On::any(), |_, _| None));
        assert_eq!(send([&typed, &inner]).await.text, "inner");
        assert_eq!(send([&typed, &declining]).await.text, "outer");

        let outer = Pipeline::new().error_code_header(true).map(kind!(Conflict), 400);
        let inner = Pipeline::new().format(Format::Envelope).map(kind!(Conflict), 423);
        log::take();
        let answer = send([&outer, &inner]).await;
        assert_eq!((&answer.json()["statusCode"], answer.header("x-error-code").as_str()), (&423.into(), "Orders:Shipped"));
        assert_eq!(&log::only()["status"], "423");
    }

    async fn a_dropped_request_is_logged_once_as_499(server) {
        let pipeline = Pipeline::new();
        let answer = tokio::time::timeout(Duration::from_millis(20), server.get(&pipeline, "/inner/fail/hang"));
        assert!(answer.await.is_err());
        let event = log::only();
        assert_eq!((event.level, &event["status"], &event["path"]), (Level::INFO, "499", "/inner/fail/hang"));
    }

    async fn the_default_success_message_is_translated(server) {
        let translating = Pipeline::new().default_language("en");
        let plain = Pipeline::new();
        for pipelines in [[&translating, &plain], [&plain, &translating]] {
            let request = Request::get("/inner/envelope/ok").header("accept-language", "vi").header("x-set", "vary: origin");
            let answer = server.send_nested(pipelines, request, "").await;
            assert_eq!([answer.member("message"), answer.member("data")], ["Thành công.", "fine"]);
            assert_eq!([answer.header("content-language"), answer.header("vary")], ["vi", "origin, Accept-Language"]);
            assert!(["".to_owned(), answer.text.len().to_string()].contains(&answer.header("content-length")));
        }
        assert_eq!(server.get(&plain, "/envelope/ok").await.header("vary"), "");
        assert!(log::take().is_empty());
    }

    async fn hooks_see_the_request(server) {
        let pipeline = Pipeline::new()
            .trace_id(|request| Some(request.headers.get("x-span")?.to_str().ok()?.to_owned()))
            .language(|request| request.uri.query()?.strip_prefix("lang=").map(str::to_owned));
        let answer = server.send(&pipeline, Request::get("/no-route?lang=vi").header("x-span", "s-1"), "").await;
        assert_eq!([answer.member("traceId"), answer.member("title")], ["s-1", "Không tìm thấy"]);
    }
}

#[tokio::test]
async fn an_err_of_an_actix_middleware_is_taken_in() {
    for path in ["/fail/refused", "/inner/fail/refused"] {
        log::take();
        let answer = Server::Actix.get(&Pipeline::new().format(Format::Envelope), path).await;
        assert_eq!((answer.status, answer.member("errorCode").as_str()), (409, "Orders:Shipped"));
        assert_eq!(log::only()["trace_id"], answer.member("traceId"));
    }
}

#[tokio::test]
async fn actix_keeps_the_status_of_an_io_error_and_its_text_goes_to_the_log() {
    for path in ["/file", "/inner/file", "/refused-file", "/inner/refused-file"] {
        log::take();
        let answer = Server::Actix.get(&Pipeline::new(), path).await;
        assert_eq!(
            (answer.status, answer.member("detail").as_str()),
            (404, "The resource was not found.")
        );
        assert!(log::only()["context"].contains(SECRET), "{path}");
    }
}
