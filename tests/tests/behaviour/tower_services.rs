use std::convert::Infallible;
use std::future::{Ready, pending};
use std::task::{Context, Poll};
use std::time::Duration;

use axum::body::Body;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use http::{Request, Response};
use http_body::Body as _;
use http_body_util::BodyExt;
use thisproblem::{AppError, Pipeline};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET};
use thisproblem_tests::log;
use thisproblem_tests::servers::{collect, serve};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tower::{BoxError, Layer, Service, ServiceBuilder, ServiceExt, service_fn};

async fn through<
    S: Service<Request<()>, Response = Response<Body>, Error: Into<BoxError> + 'static>,
>(
    inner: S,
) -> Answer {
    collect(Pipeline::new().layer().layer(inner).oneshot(Request::new(())).await.unwrap()).await
}

async fn failing(error: impl Into<BoxError> + 'static) -> u16 {
    let mut error = Some(error);
    through(service_fn(move |_| std::future::ready(Err(error.take().unwrap())))).await.status
}

#[tokio::test]
async fn an_inner_err_keeps_its_meaning() {
    assert_eq!(failing(OrderError::Shipped).await, 409);
    assert_eq!(failing(AppError::from(OrderError::Shipped)).await, 409);
    assert_eq!(failing(BoxError::from(OrderError::Shipped)).await, 409);
    assert_eq!(failing(anyhow::Error::new(OrderError::Shipped).context("x")).await, 409);
    assert_eq!(failing(eyre::Report::new(OrderError::Shipped)).await, 409);
    assert_eq!(failing(SECRET).await, 500);
}

#[tokio::test]
async fn a_missed_deadline_is_a_504() {
    let slow = service_fn(|_| pending::<Result<Response<Body>, Infallible>>());
    assert_eq!(
        through(ServiceBuilder::new().timeout(Duration::from_millis(1)).service(slow)).await.status,
        504
    );
}

#[tokio::test]
async fn a_service_that_fails_before_its_future_gives_a_500() {
    struct Broken {
        is_ready: bool,
    }
    impl Service<Request<()>> for Broken {
        type Response = Response<Body>;
        type Error = &'static str;
        type Future = Ready<Result<Self::Response, Self::Error>>;

        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
            Poll::Ready(if self.is_ready { Ok(()) } else { Err("not ready") })
        }

        fn call(&mut self, _: Request<()>) -> Self::Future {
            panic!("in call")
        }
    }
    for (is_ready, logged) in [(false, "not ready"), (true, "panicked: in call")] {
        log::take();
        assert_eq!(through(Broken { is_ready }).await.status, 500);
        assert_eq!(&log::only()["error"], logged);
    }
}

#[tokio::test]
async fn a_success_is_not_buffered_and_keeps_its_size_hint() {
    let send = async |body: fn() -> Body| {
        let inner = service_fn(async |_| Ok::<_, Infallible>(Response::new(body())));
        Pipeline::new().layer().layer(inner).oneshot(Request::new(())).await.unwrap().into_body()
    };
    let mut endless = send(|| {
        Body::from_stream(stream::iter([Ok::<_, Infallible>("first")]).chain(stream::pending()))
    })
    .await;
    assert_eq!(endless.frame().await.unwrap().unwrap().into_data().unwrap(), "first");
    assert_eq!(send(|| Body::from("four")).await.size_hint().exact(), Some(4));
    assert!(send(Body::empty).await.is_end_stream());
}

#[tokio::test]
async fn an_endless_or_broken_plain_error_still_ends() {
    let plain = |body: Body| {
        Response::builder().status(400).header("content-type", "text/plain").body(body)
    };
    let endless = || Body::from_stream(stream::repeat(Ok::<_, Infallible>(Bytes::from("ab"))));
    assert_eq!(
        through(service_fn(async |_| plain(endless()))).await.member("detail"),
        "ab".repeat(2048) + "…"
    );
    let broken = || Body::from_stream(stream::iter([Ok("Half"), Err("reset")]));
    assert_eq!(through(service_fn(async |_| plain(broken()))).await.member("detail"), "Half…");
}

#[tokio::test]
async fn cors_and_compression_go_outside_and_timeouts_inside() {
    use tower_http::{compression::CompressionLayer, cors::CorsLayer, timeout::TimeoutLayer};
    let app = axum::Router::new().route("/", axum::routing::get(pending::<()>)).layer(
        ServiceBuilder::new()
            .layer(CorsLayer::permissive())
            .layer(CompressionLayer::new())
            .layer(Pipeline::new().layer())
            .layer(TimeoutLayer::with_status_code(
                http::StatusCode::GATEWAY_TIMEOUT,
                Duration::from_millis(1),
            )),
    );
    let send = async |encoding| {
        let request = Request::get("/")
            .header("origin", "https://a.example")
            .header("accept-encoding", encoding);
        collect(app.clone().oneshot(request.body(Body::empty()).unwrap()).await.unwrap()).await
    };
    assert_eq!(send("identity").await.member("errorCode"), "GATEWAY_TIMEOUT");
    let zipped = send("gzip").await;
    assert_eq!(
        [zipped.header("content-encoding"), zipped.header("access-control-allow-origin")],
        ["gzip", "*"]
    );
}

#[tokio::test]
async fn an_upgrade_passes() {
    let upgrade = async || {
        (http::StatusCode::SWITCHING_PROTOCOLS, [("upgrade", "echo"), ("connection", "upgrade")])
    };
    let app =
        axum::Router::new().route("/", axum::routing::get(upgrade)).layer(Pipeline::new().layer());
    let mut socket =
        tokio::net::TcpStream::connect(&serve(app).await["http://".len()..]).await.unwrap();
    socket
        .write_all(b"GET / HTTP/1.1\r\nhost: a\r\nupgrade: echo\r\nconnection: upgrade\r\n\r\n")
        .await
        .unwrap();
    let mut head = String::new();
    tokio::time::timeout(Duration::from_secs(20), socket.read_to_string(&mut head))
        .await
        .unwrap()
        .unwrap();
    assert!(
        head.starts_with("HTTP/1.1 101")
            && head.contains("upgrade: echo")
            && !head.contains("x-request-id"),
        "{head}"
    );
}
