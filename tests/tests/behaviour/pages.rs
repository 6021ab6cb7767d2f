//! Pages for browsers.

use http::Request;
use thisproblem::pipeline::Reply;
use thisproblem::{AppError, Pipeline, Unauthorized, ValidationErrors, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET};
use thisproblem_tests::servers::SERVERS;
use thisproblem_tests::{house_styles, log};

const BROWSER: &str = "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,*/*;q=0.8";
const HTML: &str = "text/html; charset=utf-8";

fn page(pipeline: &Pipeline, error: impl Into<AppError>) -> Answer {
    Answer::with_headers(pipeline, &[("accept", BROWSER), ("accept-language", "vi")], error)
}

#[test]
fn only_a_caller_that_prefers_html_gets_a_page_and_only_if_they_are_on() {
    let (on, off) = (house_styles::flat().html_pages(true), house_styles::flat());
    for (accept, is_page) in [
        (BROWSER, true),
        ("text/html", true),
        ("TEXT/HTML ; level=1, */*", true),
        ("application/json;q=0.9, text/html", true),
        ("*/*", false),
        ("", false),
        ("text/*", false),
        ("application/json, text/plain, */*", false),
        ("text/html, application/json", false),
        ("text/html;q=0.5, application/problem+json", false),
        ("text/html;q=0.5, */*", false),
        ("text/html;q=0", false),
        ("text/html;q=high", false),
    ] {
        let send = |it| {
            Answer::with_headers(
                it,
                &[("accept", accept), ("x-request-id", "r")],
                OrderError::Shipped,
            )
        };
        let (answer, before) = (send(&on), send(&off));
        assert_eq!(
            (answer.status, &*answer.header("vary"), &*before.header("vary")),
            (409, "Accept", "")
        );
        assert_eq!(
            (answer.header("content-type") == HTML, answer.text != before.text),
            (is_page, is_page),
            "{accept}"
        );
    }
}

#[tokio::test]
async fn each_failure_is_a_page_with_nothing_private_and_is_logged_once() {
    let pipeline = Pipeline::new().html_pages(true).default_language("en");
    for server in SERVERS {
        for (path, shown) in [
            ("/fail/storage", "Đã xảy ra lỗi không mong muốn."),
            ("/inner/fail/panic", "<title>500 Lỗi"),
            ("/envelope/shipped", "This order has already shipped."),
            ("/fail/invalid", "<code>lines[1].qty</code>"),
            ("/nowhere", "<html lang=\"vi\">"),
        ] {
            log::take();
            let request =
                Request::get(path).header("accept", BROWSER).header("accept-language", "vi");
            let answer = server.send(&pipeline, request, "").await;
            assert!(
                answer.text.contains(shown) && answer.text.contains(&log::only()["trace_id"]),
                "{answer:?}"
            );
            assert_eq!(
                [answer.header("content-type"), answer.header("vary")],
                [HTML, "Accept-Language, Accept"]
            );
            assert!(
                ![SECRET, "<script", "http:", "https:", "url(", "@import"]
                    .iter()
                    .any(|it| answer.mentions(it))
            );
        }
    }
}

#[test]
fn users_text_stays_text() {
    let markup = "<b onclick=\"x\">&'";
    let pipeline = Pipeline::new().html_pages(true).message_as_title(true);
    let errors = ValidationErrors::from_iter([(markup, markup)]);
    for (error, places) in [(AppError::new(400, markup, "Key", markup), 4), (errors.into(), 2)] {
        let text = page(&pipeline, error).text;
        assert_eq!(
            (
                text.matches("&lt;b onclick=&quot;x&quot;&gt;&amp;&#39;").count(),
                text.contains("<b ")
            ),
            (places, false)
        );
    }
}

#[test]
fn a_template_gets_the_failure_and_one_that_panics_loses_nothing() {
    let own = Pipeline::new()
        .default_language("en")
        .html_pages_with(|it| format!("{} {:?}", it.status().as_u16(), it.language()));
    assert_eq!(page(&own, Unauthorized::default()).text, r#"401 Some("vi")"#);
    let (request, ()) = Request::get("/").header("accept", BROWSER).body(()).unwrap().into_parts();
    assert!(own.reporter(&request).render(OrderError::Shipped).to_string().starts_with('{'));

    log::take();
    let answer =
        page(&Pipeline::new().html_pages_with(|_| panic!("{SECRET}")), OrderError::Shipped);
    assert_eq!((answer.status, &*answer.text), (500, "An unexpected error occurred."));
    assert!(log::only()["context"].contains(SECRET));
}

#[tokio::test]
async fn a_browsers_401_can_go_to_the_login_page_with_its_whole_address() {
    let pipeline = Pipeline::new().html_pages(true).catch(kind!(Unauthorized), |_, request| {
        let reply = Reply::empty().with_status(303).with_header("x-next", request.path_and_query());
        request.prefers_html().then_some(reply)
    });
    for server in SERVERS {
        let request =
            |accept| Request::get("/inner/fail/signed-out?tab=2&q=a%20b").header("accept", accept);
        log::take();
        let answer = server.send(&pipeline, request(BROWSER), "").await;
        assert_eq!(
            (answer.status, &*answer.header("x-next")),
            (303, "/inner/fail/signed-out?tab=2&q=a%20b")
        );
        assert!(!log::text().contains("tab=2"));
        assert_eq!(server.send(&pipeline, request("*/*"), "").await.json()["status"], 401);
    }
    for (target, next) in
        [("//evil.example/?a", "/.//evil.example/?a"), ("/\\evil.example", "/%5Cevil.example")]
    {
        let (request, ()) =
            Request::get(target).header("accept", BROWSER).body(()).unwrap().into_parts();
        assert_eq!(pipeline.respond(&request, Unauthorized::default()).headers()["x-next"], next);
    }
}
