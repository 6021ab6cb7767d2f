//! A failure to read the request's body is the caller's, and that of an upstream's body is ours.

use std::convert::Infallible;
use std::error::Error;
use std::io;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::rejection::JsonRejection;
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::routing::post;
use bytes::Bytes;
use futures_util::{StreamExt, TryStreamExt, stream};
use http_body::Frame;
use http_body_util::{Limited, StreamBody};
use thisproblem::extract::{Json, Upload};
use thisproblem::{AppError, Pipeline, Problem, ResultExt};
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::{log, servers};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tower::ServiceExt;
use tower_http::limit::RequestBodyLimitLayer;

const MULTIPART: &str = "multipart/form-data; boundary=b";
const START: &str = "--b\r\ncontent-disposition: form-data; name=\"a\"\r\n\r\nsome";

#[derive(Debug, thiserror::Error, Problem)]
#[error("{SECRET}")]
#[problem(transparent)]
struct Holding<E>(E);

#[derive(Debug, thiserror::Error)]
#[error("{SECRET}")]
struct Unknown<E>(#[source] E);

async fn upload(mut form: Multipart) -> Result<(), AppError> {
    while let Some(field) = form.next_field().await? {
        field.bytes().await?;
    }
    Ok(())
}

fn request(body: Body) -> Request {
    Request::post("/").header("content-type", MULTIPART).body(body).unwrap()
}

fn broken() -> Body {
    Body::from_stream(stream::iter([Ok(START), Err(io::Error::other(SECRET))]))
}

/// Under as many wrappers as a few layers give it.
fn too_large() -> Body {
    let limited = |body, limit| Body::new(Limited::new(body, limit));
    limited(limited(limited(START.into(), 10), 100), 100)
}

fn over_axums_limit() -> Body {
    (START.to_owned() + &"x".repeat(3 << 20)).into()
}

/// Takes the expression anew for each road.
macro_rules! assert_on_every_road {
    ($status:expr, $error:expr) => {
        let roads: [AppError; 8] = [
            $error.into(),
            io::Error::other($error).into(),
            anyhow::Error::new(io::Error::other($error)).context(SECRET).into(),
            eyre::Report::new(Unknown($error)).into(),
            Box::<dyn Error + Send + Sync>::from(Unknown(io::Error::other($error))).into(),
            Holding($error).into(),
            Holding(io::Error::other($error)).into(),
            Holding(anyhow::Error::new(Unknown($error))).into(),
        ];
        for (road, error) in roads.into_iter().enumerate() {
            assert_eq!(error.status(), $status, "{road}: {error:?}");
            assert!(road == 0 || road == 5 || !error.public_message().contains(SECRET));
        }
        // Whoever has hidden it meant to.
        let hidden = Err::<(), _>($error).or_internal().unwrap_err();
        assert_eq!(AppError::from(io::Error::other(hidden)).status(), 500);
    };
}

#[tokio::test]
async fn it_is_the_callers_however_it_is_wrapped() {
    macro_rules! first_field {
        ($form:ty, $body:expr) => {{
            let mut form = <$form>::from_request(request($body), &()).await.unwrap();
            async { form.next_field().await?.unwrap().bytes().await }.await.unwrap_err()
        }};
    }
    for (status, body) in [(400, broken as fn() -> Body), (413, too_large), (413, over_axums_limit)]
    {
        let streamed = async || {
            let Ok::<_, Infallible>(Upload(body)) =
                Upload::from_request(request(body()), &()).await;
            to_bytes(body, usize::MAX).await.unwrap_err()
        };
        assert_on_every_road!(status, first_field!(Multipart, body()));
        assert_on_every_road!(status, first_field!(axum_extra::extract::Multipart, body()));
        assert_on_every_road!(status, Bytes::from_request(request(body()), &()).await.unwrap_err());
        assert_on_every_road!(status, streamed().await);
        assert_eq!(
            Json::<u8>::from_request(request(body()), &()).await.unwrap_err().status(),
            status
        );
    }
}

#[test]
fn so_it_is_on_actix() {
    use actix_web::error::PayloadError;
    assert_on_every_road!(413, PayloadError::Overflow);
    assert_on_every_road!(400, PayloadError::Incomplete(None));
    let error = actix_web::Error::from(io::Error::other(PayloadError::Overflow));
    assert_eq!(AppError::from(error).status(), 413);
}

#[tokio::test]
async fn a_body_over_any_limit_is_a_413() {
    let streamed =
        async |Upload(body): Upload| Ok::<_, AppError>(to_bytes(body, usize::MAX).await?);
    let json = async |body: Result<axum::Json<u8>, JsonRejection>| Ok::<_, AppError>(body?);
    for (handler, content_type) in
        [(post(upload), MULTIPART), (post(streamed), MULTIPART), (post(json), "application/json")]
    {
        let app = Router::new().route("/", handler);
        let layered = app.clone().layer(RequestBodyLimitLayer::new(100));
        for app in [
            app.clone().layer(DefaultBodyLimit::max(10)),
            app.layer(RequestBodyLimitLayer::new(10)),
            layered.layer(RequestBodyLimitLayer::new(10)),
        ] {
            // With no `Content-Length`, a layer cannot refuse it beforehand.
            let body = Body::from_stream(stream::iter([Ok::<_, Infallible>(START)]));
            let request = Request::post("/").header("content-type", content_type).body(body);
            let answer = app.layer(Pipeline::new().layer()).oneshot(request.unwrap()).await;
            assert_eq!(answer.unwrap().status(), 413);
        }
    }
}

#[tokio::test]
async fn a_caller_who_gives_up_halfway_is_not_logged_as_our_failure() {
    let url =
        servers::serve(Router::new().route("/", post(upload)).layer(Pipeline::new().layer())).await;
    log::take();
    let mut socket = TcpStream::connect(&url["http://".len()..]).await.unwrap();
    let head =
        format!("POST / HTTP/1.1\r\nhost: a\r\ncontent-type: {MULTIPART}\r\ncontent-length: 999");
    socket.write_all(format!("{head}\r\n\r\n{START}").as_bytes()).await.unwrap();
    socket.shutdown().await.unwrap();
    socket.read_to_end(&mut Vec::new()).await.unwrap();
    let event = log::only();
    assert!(matches!(&event["status"], "400" | "499"), "{event:?}");
}

#[tokio::test]
async fn the_same_failure_of_an_upstreams_body_is_ours() {
    assert_on_every_road!(500, to_bytes(broken(), usize::MAX).await.unwrap_err());
    assert_on_every_road!(500, to_bytes(too_large(), usize::MAX).await.unwrap_err());

    let upstream = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let call = servers::client().get(format!("http://{}", upstream.local_addr().unwrap())).send();
    let break_off = async {
        let (mut socket, _) = upstream.accept().await.unwrap();
        assert!(socket.read(&mut [0; 1024]).await.unwrap() > 0);
        socket.write_all(b"HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\nsome").await.unwrap();
    };
    let (response, ()) = tokio::join!(call, break_off);
    assert_eq!(AppError::from(response.unwrap().bytes().await.unwrap_err()).status(), 502);
}

#[tokio::test]
async fn an_upload_that_breaks_while_it_is_passed_on_is_still_the_callers() {
    let url = servers::serve(Router::new().route("/", post(async |_: Bytes| ()))).await;
    let Ok(Upload(body)) = Upload::from_request(request(broken()), &()).await;
    let frames = body.into_data_stream().map_ok(Frame::data).collect::<Vec<_>>().await;
    let body = reqwest::Body::wrap(StreamBody::new(stream::iter(frames)));
    let error = servers::client().post(url).body(body).send().await.unwrap_err();
    assert_eq!(AppError::from(error).status(), 400);
}
