use http::Request;
use thisproblem::{Pipeline, Unauthorized};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::storage;
use thisproblem_tests::log;
use thisproblem_tests::servers::SERVERS;

const TRACE: &str = "4bf92f3577b34da6a3ce929d0e0e4736";

#[tokio::test]
async fn each_can_be_changed_or_turned_off_also_by_an_inner_pipeline() {
    let translating = Pipeline::new().default_language("en");
    for server in SERVERS {
        for (name, path, stock) in [
            ("cache-control", "/inner/fail/panic", "no-store"),
            ("WWW-Authenticate", "/inner/fail/signed-out", "Bearer"),
            ("content-language", "/inner/derived", "en"),
            ("vary", "/inner/derived", "Accept-Language"),
            ("vary", "/inner/envelope/ok", "Accept-Language"),
        ] {
            let send =
                async |pipelines| server.send_nested(pipelines, Request::get(path), "").await;
            let changed = translating.clone().built_in_header(name, "other");
            let off = Pipeline::new().built_in_header(name, None);
            assert_eq!(send([&translating, &translating]).await.header(name), stock);
            assert_eq!(send([&changed, &translating]).await.header(name), "other");
            assert!(!send([&changed, &off]).await.headers.contains_key(name));
        }
    }
}

#[tokio::test]
async fn a_challenge_that_was_asked_for_stays() {
    for value in [None, Some("Token")] {
        let pipeline = Pipeline::new().built_in_header("www-authenticate", value);
        let declared = Unauthorized::default().with_challenge("Bearer");
        assert_eq!(Answer::through(&pipeline, declared).header("www-authenticate"), "Bearer");
        for server in SERVERS {
            for (path, challenge) in [("/text", "Bearer"), ("/fail/signed-out", "Basic")] {
                let request = Request::get(path).header("x-status", "401");
                let request = request.header("x-set", format!("www-authenticate: {challenge}"));
                let answer = server.send(&pipeline, request, "").await;
                assert_eq!(answer.header("www-authenticate"), challenge);
            }
        }
    }
}

#[tokio::test]
async fn the_request_id_has_any_name_and_can_echo_the_callers() {
    for server in SERVERS {
        let send = async |pipeline: &Pipeline, headers: &[(&str, &str)]| {
            let request =
                headers.iter().fold(Request::get("/inner/derived"), |it, (k, v)| it.header(*k, *v));
            let answer = server.send(pipeline, request, "").await;
            [answer.member("traceId"), answer.header("request-id"), answer.header("x-request-id")]
        };
        let parent = format!("00-{TRACE}-00f067aa0ba902b7-01");
        let all = [("x-request-id", "x"), ("request-id", "r"), ("traceparent", &parent)];
        let named = Pipeline::new().request_id_header("Request-Id");
        assert_eq!(send(&named, &all[..2]).await, ["r", "r", ""]);
        assert_eq!(send(&named, &all).await, [TRACE, TRACE, ""]);

        let echoing = named.echo_request_id(true);
        assert_eq!(send(&echoing, &all).await, [TRACE, "r", ""]);
        assert_eq!(send(&echoing, &[("request-id", "not sane"), all[2]]).await, [TRACE, TRACE, ""]);
        assert_eq!(send(&Pipeline::new().request_id_header(None), &all[..2]).await, ["x", "", ""]);
    }
}

#[tokio::test]
async fn beside_tower_https_layers_a_failure_echoes_what_a_success_does() {
    use tower::ServiceExt;
    use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
    let app = axum::Router::new()
        .route("/", axum::routing::get(async || "fine"))
        .layer(Pipeline::new().echo_request_id(true).layer())
        .layer(PropagateRequestIdLayer::x_request_id())
        .layer(SetRequestIdLayer::x_request_id(MakeRequestUuid));
    let id_of = async |request: http::request::Builder| {
        let request = request.header("traceparent", format!("00-{TRACE}-00f067aa0ba902b7-01"));
        let response = app.clone().oneshot(request.body(String::new()).unwrap()).await.unwrap();
        response.headers()["x-request-id"].to_str().unwrap().to_owned()
    };
    for path in ["/", "/nowhere"] {
        assert_eq!(id_of(Request::get(path).header("x-request-id", "r-7")).await, "r-7");
    }
    log::take();
    let made = id_of(Request::get("/nowhere")).await;
    let event = log::only();
    assert_eq!([&event["trace_id"], &event["request_id"]], [TRACE, &made]);
}

#[test]
fn a_setting_that_cannot_work_is_logged_and_changes_nothing() {
    log::take();
    let pipeline = Pipeline::new()
        .request_id_header("request id")
        .built_in_header("cache-control", "a\nb")
        .built_in_header("x-request-id", None)
        .keep_request_header("");
    assert_eq!(log::take().iter().filter(|it| it["fault"].contains("was ignored")).count(), 4);
    let answer = Answer::through(&pipeline, storage());
    assert_eq!(
        (answer.header("x-request-id").len(), &*answer.header("cache-control")),
        (32, "no-store")
    );
}
