//! Failures whose bodies the pipeline did not write: unlabelled, empty, late or for gRPC.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_util::{FutureExt, Stream, StreamExt, stream};
use http::Request;
use thisproblem::{Pipeline, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{SECRET, report_of};
use thisproblem_tests::servers::SERVERS;
use thisproblem_tests::{house_styles, log};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tower::{Layer, ServiceExt};

fn echo(status: &str, headers: &[&str]) -> http::request::Builder {
    let request = Request::post("/echo").header("x-status", status);
    headers.iter().fold(request, |it, line| it.header("x-set", *line))
}

#[tokio::test]
async fn a_5xx_with_no_label_passes_only_in_a_known_format() {
    let hidden = [
        format!("[cache] auth failed for {SECRET}").into_bytes(),
        format!("{{ user: {SECRET} }}").into(),
        format!("<{SECRET}> refused").into(),
        format!("[1] {SECRET}").into(),
        SECRET.repeat(1000).into(),
        format!("[\"{}", SECRET.repeat(20_000)).into(),
        [SECRET.as_bytes(), b" caf\xe9 "].concat(),
    ];
    let passed = ["[]", " {\"a\":1}\n", "<!DOCTYPE html><p>", "<?xml version=\"1.0\"?><a/>"];
    let large = format!("[\"{}\"]", "a".repeat(10_000));
    for server in SERVERS {
        for body in &hidden {
            log::take();
            let answer = server.send(&Pipeline::new(), echo("500", &[]), body).await;
            assert_eq!(answer.member("detail"), "An unexpected error occurred.");
            assert!(log::only()["error"].contains(SECRET));
        }
        for body in passed.into_iter().chain([&*large]) {
            assert_eq!(server.send(&Pipeline::new(), echo("500", &[]), body).await.text, body);
        }
    }
}

#[tokio::test]
async fn a_5xx_that_is_labelled_as_any_bytes_passes_only_if_it_is_no_plain_text() {
    let request = |status| echo(status, &["content-type: Application/Octet-Stream"]);
    for server in SERVERS {
        for body in [format!("\x1b[31mauth failed\x1b[0m:\r\n\0{SECRET}"), SECRET.repeat(9000)] {
            log::take();
            let answer = server.send(&Pipeline::new(), request("502"), &body).await;
            assert_eq!((answer.status, answer.mentions(SECRET)), (502, false));
            assert!(log::only()["error"].contains(SECRET));
        }
        for (status, body) in [("502", "\x08\x0e\x12\x04down"), ("502", "[1]"), ("409", "taken")] {
            assert_eq!(server.send(&Pipeline::new(), request(status), body).await.text, body);
        }
    }
}

#[tokio::test]
async fn any_bytes_are_binary_by_their_first_four_characters() {
    let request = || echo("502", &["content-type: application/octet-stream"]);
    for server in SERVERS {
        let image = server.send(&Pipeline::new(), request(), b"\x89PNG").await;
        assert_eq!(image.text, "\u{fffd}PNG");
        let text = server.send(&Pipeline::new(), request(), format!("🔥🔥🔥🔥\0{SECRET}")).await;
        assert_eq!((text.status, text.mentions(SECRET)), (502, false));
    }
}

#[tokio::test]
async fn a_long_4xx_with_no_label_passes_whole_unless_it_quotes_a_rejected_value() {
    for server in SERVERS {
        let long = "ệ".repeat(5000);
        assert_eq!(server.send(&Pipeline::new(), echo("400", &[]), &long).await.text, long);
        let report = report_of(&SECRET.repeat(1000)).to_string();
        let answer = server.send(&Pipeline::new(), echo("400", &[]), report).await;
        assert!(answer.member("detail").ends_with("validation failed"), "{answer:?}");
    }
}

#[tokio::test]
async fn an_empty_failure_is_taken_in_whatever_its_label() {
    for server in SERVERS {
        for label in ["content-type: application/json", "content-type: text/html"] {
            log::take();
            let answer = server.send(&Pipeline::new(), echo("500", &[label]), "").await;
            assert_eq!(answer.header("content-type"), "application/problem+json");
            assert_eq!(log::only()["trace_id"], answer.member("traceId"));
        }
    }
}

#[tokio::test]
async fn the_answer_to_head_keeps_someone_elses_head() {
    let route = axum::routing::get(async || (http::StatusCode::GONE, axum::Json([1])));
    let service = Pipeline::new().layer().layer(axum::Router::new().route("/", route));
    let response = service.oneshot(Request::head("/").body(String::new()).unwrap()).await.unwrap();
    let headers = ["content-type", "content-length"].map(|name| &response.headers()[name]);
    assert_eq!(headers, ["application/json", "3"]);
}

#[tokio::test]
async fn a_failure_of_a_grpc_request_has_no_body_and_is_logged() {
    for (server, pipeline) in
        SERVERS.into_iter().zip([Pipeline::new(), house_styles::flat(), Pipeline::new()])
    {
        for (path, status, code) in [
            ("/no-route", 404, "12"),
            ("/inner/fail/signed-out", 401, "16"),
            ("/fail/panic", 500, "13"),
        ] {
            for content_type in ["application/grpc", "Application/GRPC-web+proto"] {
                log::take();
                let request = Request::get(path).header("content-type", content_type);
                let answer = server.send(&pipeline, request, "").await;
                assert_eq!(
                    (answer.status, &*answer.text, &*answer.header("grpc-status")),
                    (status, "", code)
                );
                assert_eq!(log::only()["status"], status.to_string());
            }
        }
    }
}

#[tokio::test]
async fn what_describes_a_body_goes_when_the_body_changes() {
    let set = ["content-language: de", "etag: \"1\"", "content-digest: sha-256=:a:"];
    let translating = Pipeline::new().default_language("en");
    for server in SERVERS {
        let send = async |pipeline, path, language| {
            let request = Request::get(path).header("accept-language", language);
            let request = set.iter().fold(request, |it, line| it.header("x-set", *line));
            let answer = server.send(pipeline, request, "").await;
            ["content-language", "etag", "content-digest"].map(|name| answer.header(name))
        };
        let plain = Pipeline::new();
        assert_eq!(send(&plain, "/derived", "vi").await, ["", "", ""]);
        assert_eq!(send(&translating, "/envelope/ok", "vi").await, ["vi", "", ""]);
        assert_eq!(send(&translating, "/envelope/ok", "en").await, ["en", "\"1\"", "sha-256=:a:"]);
    }
}

type Chunks = Pin<Box<dyn Stream<Item = Bytes>>>;

/// A response whose head has come without waiting, and whose body comes as the test sends it.
struct Proxied {
    upstream: UnboundedSender<&'static str>,
    head: http::Response<()>,
    body: Chunks,
}

impl Proxied {
    async fn on_both(
        pipeline: &Pipeline,
        status: u16,
        label: &'static str,
        first: &'static str,
    ) -> [Self; 2] {
        let [(to_tower, for_tower), (to_actix, for_actix)] = [(); 2].map(|()| {
            let (sender, mut receiver) = unbounded_channel::<&str>();
            sender.send(first).unwrap();
            let chunks = stream::poll_fn(move |cx| receiver.poll_recv(cx));
            (
                sender,
                std::cell::Cell::new(Some(chunks.map(|it| Ok::<_, Infallible>(Bytes::from(it))))),
            )
        });

        let inner = tower::service_fn(|_| {
            let body = axum::body::Body::from_stream(for_tower.take().unwrap());
            std::future::ready(
                http::Response::builder().status(status).header("content-type", label).body(body),
            )
        });
        let answer = pipeline.layer().layer(inner).oneshot(Request::new(())).now_or_never();
        let (head, body) = answer.expect("the head was held back").unwrap().into_parts();
        let tower = Self {
            upstream: to_tower,
            head: http::Response::from_parts(head, ()),
            body: Box::pin(axum::body::Body::new(body).into_data_stream().map(Result::unwrap)),
        };

        use actix_web::body::MessageBody;
        use actix_web::{App, HttpResponse, test, web};
        let for_actix = std::rc::Rc::new(for_actix);
        let handler = web::to(move || {
            let mut response = HttpResponse::build(status.try_into().unwrap());
            let response = response.streaming(for_actix.take().unwrap());
            let (mut response, body) = response.into_parts();
            response.headers_mut().insert("content-type".parse().unwrap(), label.parse().unwrap());
            std::future::ready(response.set_body(body))
        });
        let app =
            test::init_service(App::new().default_service(handler).wrap(pipeline.middleware()))
                .await;
        let answer = test::call_service(&app, test::TestRequest::get().to_request()).now_or_never();
        let (head, body) = answer.expect("the head was held back").into_parts().1.into_parts();
        let start = http::Response::builder().status(head.status().as_u16());
        let head =
            head.headers().iter().fold(start, |it, (k, v)| it.header(k.as_str(), v.as_bytes()));
        let mut body = body.boxed();
        let next = move |cx: &mut Context<'_>| -> Poll<_> { Pin::new(&mut body).poll_next(cx) };
        let body = Box::pin(stream::poll_fn(next).map(Result::unwrap));
        [tower, Self { upstream: to_actix, head: head.body(()).unwrap(), body }]
    }

    /// Ends the upstream's body with `rest`, or with `None` leaves it stalled.
    fn answer(self, rest: Option<&'static str>) -> Answer {
        let Self { upstream, head, body } = self;
        let _stalled = match rest {
            Some(rest) => { upstream }.send(rest).ok().and(None),
            None => Some(upstream),
        };
        let chunks = body.collect::<Vec<_>>().now_or_never().expect("the body has not ended");
        Answer::of(head.map(|()| Bytes::from(chunks.concat())))
    }
}

#[tokio::test]
async fn a_stalled_5xx_is_answered_whole_at_once() {
    for label in ["text/plain", ""] {
        log::take();
        for proxied in Proxied::on_both(&Pipeline::new(), 502, label, SECRET).await {
            let answer = proxied.answer(None);
            assert_eq!(
                (&*answer.member("errorCode"), answer.mentions(SECRET)),
                ("BAD_GATEWAY", false)
            );
        }
        let logged: Vec<_> = log::take().iter().map(|event| event["error"].to_owned()).collect();
        assert_eq!(logged, ["hunter2…"; 2]);
    }
}

#[tokio::test]
async fn a_4xx_keeps_text_that_comes_after_its_head() {
    let mapping =
        house_styles::flat().map(kind!(thisproblem::Conflict), 423).default_language("vi");
    let catching = Pipeline::new().catch(thisproblem::rules::On::any(), |error, _| {
        Some(
            thisproblem::pipeline::Reply::json(
                serde_json::json!({"message": error.public_message()}),
            )
            .with_status(400),
        )
    });
    for (pipeline, status, member) in
        [(Pipeline::new(), 409, "detail"), (mapping, 423, "message"), (catching, 400, "message")]
    {
        for (first, rest) in [("", "Too late."), ("Too ", "late.")] {
            log::take();
            let both = Proxied::on_both(&pipeline, 409, "text/plain", first).await;
            assert_eq!(log::take().len(), 2);
            for mut proxied in both {
                assert!(proxied.body.next().now_or_never().is_none());
                let answer = proxied.answer(Some(rest));
                assert_eq!((answer.status, &*answer.member(member)), (status, "Too late."));
                assert!(
                    member == "message"
                        || answer.member("traceId") == answer.header("x-request-id")
                );
            }
            assert!(log::take().is_empty());
        }
    }
    let hiding = Pipeline::new().map(kind!(thisproblem::Conflict), 500);
    for proxied in Proxied::on_both(&hiding, 409, "text/plain", SECRET).await {
        assert!(!proxied.answer(None).mentions(SECRET));
    }
}

#[tokio::test]
async fn someone_elses_stream_passes_whole_and_unlogged() {
    for (status, label, first) in
        [(500, "application/json", ""), (500, "text/html", "<p>"), (404, "", "{"), (404, "", "")]
    {
        log::take();
        for proxied in Proxied::on_both(&Pipeline::new(), status, label, first).await {
            assert_eq!(proxied.answer(Some("…")).text, format!("{first}…"));
        }
        assert!(log::take().is_empty());
    }
}

#[tokio::test]
async fn endless_empty_chunks_end_too() {
    let inner = tower::service_fn(async |_| {
        let body = axum::body::Body::from_stream(stream::repeat(Ok::<_, Infallible>("")));
        http::Response::builder().status(400).header("content-type", "text/plain").body(body)
    });
    let response = Pipeline::new().layer().layer(inner).oneshot(Request::new(())).await.unwrap();
    assert_eq!(
        thisproblem_tests::servers::collect(response).await.member("errorCode"),
        "BAD_REQUEST"
    );
}

#[tokio::test]
async fn a_body_that_passes_after_a_look_keeps_its_length_and_trailers() {
    use http_body::Body;
    use http_body_util::{BodyExt, Full};
    for text in ["{}".to_owned(), "a".repeat(5000)] {
        let inner = tower::service_fn(async |_| {
            let trailers = http::HeaderMap::from_iter([(http::header::ETAG, 1.into())]);
            let body =
                Full::new(Bytes::from(text.clone())).with_trailers(async { Some(Ok(trailers)) });
            http::Response::builder().status(400).body(body)
        });
        let body = Pipeline::new()
            .layer()
            .layer(inner)
            .oneshot(Request::new(()))
            .await
            .unwrap()
            .into_body();
        assert_eq!(body.size_hint().exact(), Some(text.len() as u64));
        let body = body.collect().await.unwrap();
        assert_eq!(body.trailers().unwrap()["etag"], "1");
        assert_eq!(body.to_bytes(), text);
    }
}

#[tokio::test]
async fn an_own_body_that_fails_on_late_text_is_logged() {
    let pipeline = Pipeline::new().body_with(|failure| {
        assert_ne!(failure.message(), "Too late.", "on purpose");
        thisproblem::pipeline::Reply::text(failure.message())
    });
    for proxied in Proxied::on_both(&pipeline, 409, "text/plain", "Too ").await {
        log::take();
        assert_eq!(proxied.answer(Some("late.")).text, "Too…");
        assert!(log::only()["fault"].contains("on purpose"));
    }
}

/// A proxy copies its upstream's `Content-Length`, for which actix turns chunks off.
#[actix_web::test]
async fn on_actix_a_late_body_ends_for_the_client_where_the_old_one_had_a_length() {
    use actix_web::{App, HttpResponse, HttpServer, web};
    let proxy = async || {
        let late = stream::once(tokio::task::yield_now());
        let mut response = HttpResponse::Conflict();
        response.content_type("text/plain").insert_header(("content-length", 9));
        response.streaming(late.map(|()| Ok::<_, Infallible>(Bytes::from("Too late."))))
    };
    let app = move || App::new().default_service(web::to(proxy)).wrap(Pipeline::new().middleware());
    let server = HttpServer::new(app).workers(1).disable_signals();
    let server = server.keep_alive(std::time::Duration::from_secs(60)).bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", server.addrs()[0]);
    actix_web::rt::spawn(server.run());

    let response = thisproblem_tests::servers::client().get(url).send().await.unwrap();
    assert_eq!(response.json::<serde_json::Value>().await.unwrap()["detail"], "Too late.");
}

#[tokio::test]
async fn text_in_a_5xx_is_no_binary_for_being_encoded() {
    use std::io::Write;
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    gzip.write_all(SECRET.as_bytes()).unwrap();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let like_binary = [b"\x0b\x03\x80", SECRET.as_bytes()].concat();
    for server in SERVERS {
        for (header, body) in [
            ("content-encoding: br", like_binary.clone()),
            ("transfer-encoding: deflate, chunked", like_binary.clone()),
            ("x-says: nothing", gzip.get_ref().clone()),
            ("x-says: nothing", utf16(SECRET)),
            ("x-says: nothing", utf16("\u{feff}lỗi")),
        ] {
            log::take();
            let request = echo("500", &["content-type: application/octet-stream", header]);
            let answer = server.send(&Pipeline::new(), request, body).await;
            assert_eq!(answer.member("detail"), "An unexpected error occurred.", "{header}");
            assert_eq!((&log::only()["status"], &*answer.header("content-encoding")), ("500", ""));
        }
        let request =
            echo("500", &["content-type: application/octet-stream", "content-encoding: identity"]);
        assert!(server.send(&Pipeline::new(), request, &like_binary).await.mentions(SECRET));
    }
}
