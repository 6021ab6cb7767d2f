//! A framework's rejection means the same by `?`, in a carrier and in a transparent variant as when
//! the pipeline takes in its response.

use std::collections::HashMap;
use std::error::Error;

use actix_web::error::{JsonPayloadError, PayloadError, UrlencodedError};
use actix_web::{HttpResponse, ResponseError, test::TestRequest, web};
use axum::body::Body;
use axum::extract::{Extension, Form, FromRequest, Json, Multipart, Path, Query, WebSocketUpgrade};
use axum::response::{IntoResponse, Response};
use thisproblem::{AppError, Conflict, Pipeline, Problem, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::{log, servers};
use tower::{Layer, ServiceExt};

type Numbers = HashMap<String, u8>;

#[derive(Debug, thiserror::Error, Problem)]
#[error("{SECRET}")]
#[problem(transparent)]
struct Holding<E>(E);

fn summary(answer: &Answer) -> (u16, [String; 4]) {
    (answer.status, ["title", "detail", "errorCode", "messageKey"].map(|it| answer.member(it)))
}

async fn taken_in(response: Response) -> Answer {
    let mut response = Some(response);
    let service =
        tower::service_fn(move |_| std::future::ready(Ok::<_, AppError>(response.take().unwrap())));
    let answer = Pipeline::new().layer().layer(service).oneshot(http::Request::new(Body::empty()));
    servers::collect(answer.await.unwrap()).await
}

/// Takes the expression anew for each road.
macro_rules! assert_same_on_every_road {
    ($status:literal, $error:expr, $respond:expr) => {{
        let expected = summary(&taken_in($respond($error).await).await);
        assert_eq!(expected.0, $status);
        let roads: [AppError; 6] = [
            $error.into(),
            anyhow::Error::new($error).context(SECRET).into(),
            eyre::Report::new($error).wrap_err(SECRET).into(),
            Box::<dyn Error + Send + Sync>::from($error).into(),
            Holding($error).into(),
            Holding(anyhow::Error::new($error).context(SECRET)).into(),
        ];
        for error in roads {
            log::take();
            assert_eq!(summary(&Answer::through(&Pipeline::new(), error)), expected);
            assert!(format!("{:?}", log::only()).contains(&$error.to_string()[..12]));
        }
    }};
}

async fn extract<T: FromRequest<(), M>, M>(label: &str, body: &str) -> Result<T, T::Rejection> {
    let request = http::Request::post("/?n=x").header("content-type", label);
    T::from_request(request.body(Body::from(body.to_owned())).unwrap(), &()).await
}

async fn axums(rejection: impl IntoResponse) -> Response {
    rejection.into_response()
}

macro_rules! cases {
    ($($status:literal $extractor:ty, $label:expr, $body:expr;)*) => {$(
        assert_same_on_every_road!(
            $status, extract::<$extractor, _>($label, $body).await.err().unwrap(), axums
        );
    )*};
}

#[tokio::test]
async fn axums_rejections() {
    const JSON: &str = "application/json";
    const FORM: &str = "application/x-www-form-urlencoded";
    cases! {
        400 Json<Numbers>, JSON, "{";
        415 Json<Numbers>, FORM, "{}";
        422 Json<Numbers>, JSON, r#"{"n":"x"}"#;
        400 Query<Numbers>, JSON, "";
        422 Form<Numbers>, FORM, "n=x";
        413 bytes::Bytes, JSON, &"x".repeat(3 << 20);
        400 Multipart, JSON, "";
        405 WebSocketUpgrade, JSON, "";
        500 Path<u8>, JSON, "";
        500 Extension<u8>, JSON, "";
    }
}

#[tokio::test]
async fn axum_extras_rejections() {
    use axum_extra::extract as extra;
    use axum_extra::{TypedHeader, headers};

    const FORM: &str = "application/x-www-form-urlencoded";
    cases! {
        400 extra::Query<Numbers>, FORM, "";
        400 extra::OptionalQuery<Numbers>, FORM, "";
        413 extra::Form<Numbers>, FORM, &"x".repeat(3 << 20);
        415 extra::Form<Numbers>, "text/plain", "";
        422 extra::Form<Numbers>, FORM, "n=x";
        415 extra::JsonDeserializer<Numbers>, FORM, "{}";
        400 extra::Multipart, FORM, "";
        400 TypedHeader<headers::UserAgent>, FORM, "";
        400 TypedHeader<headers::ContentType>, SECRET, "";
    }

    let cut_off = async || {
        let (label, body) = ("multipart/form-data; boundary=b", "--b\r\n");
        extract::<extra::Multipart, _>(label, body).await.unwrap().next_field().await.unwrap_err()
    };
    assert_same_on_every_road!(400, cut_off().await, axums);
}

#[tokio::test]
async fn a_cut_off_upload_is_the_callers() {
    let cut_off = async || {
        let body = "--b\r\ncontent-disposition: form-data; name=\"a\"\r\n\r\nsome";
        let mut form: Multipart = extract("multipart/form-data; boundary=b", body).await.unwrap();
        form.next_field().await.unwrap().unwrap().bytes().await.unwrap_err()
    };
    assert_same_on_every_road!(400, cut_off().await, axums);
    assert!(AppError::from(cut_off().await).public_message().contains("incomplete data"));
}

#[tokio::test]
async fn an_explanation_is_cut_and_the_rejection_is_kept() {
    let body = format!(r#"{{"n":"{}"}}"#, "ệ".repeat(5000));
    let rejection = extract::<Json<Numbers>, _>("application/json", &body).await.unwrap_err();
    let error = AppError::from(rejection);
    assert!(error.public_message().len() < 4100 && error.public_message().ends_with("ệ…"));
    assert!(error.downcast_ref::<axum::extract::rejection::JsonRejection>().is_some());
    assert_eq!(error.location().unwrap().file(), file!());
}

async fn actixs(error: impl ResponseError) -> Response {
    let response = error.error_response();
    let status = http::StatusCode::from_u16(response.status().as_u16()).unwrap();
    let body = actix_web::body::to_bytes(response.into_body()).await.unwrap();
    (status, String::from_utf8(body.into()).unwrap()).into_response()
}

#[tokio::test]
async fn actixs_errors() {
    let bad_json = || serde_json::from_str::<u8>("x").unwrap_err();
    assert_same_on_every_road!(400, JsonPayloadError::Deserialize(bad_json()), actixs);
    assert_same_on_every_road!(500, JsonPayloadError::Serialize(bad_json()), actixs);
    assert_same_on_every_road!(413, PayloadError::Overflow, actixs);
    assert_same_on_every_road!(411, UrlencodedError::UnknownLength, actixs);
    assert_same_on_every_road!(400, web::Query::<Numbers>::from_query("n=x").unwrap_err(), actixs);
}

#[actix_web::test]
async fn actixs_own_error_type_keeps_its_status_and_only_plain_text() {
    use actix_web::error::{ErrorBadGateway, ErrorGone, InternalError};
    use actix_web::{Error, FromRequest};

    let shown = |make: fn() -> Error| {
        let (error, holding) = (AppError::from(make()), Holding(make()));
        let lent = thisproblem::ProblemDetails::from(&holding);
        assert_eq!(
            (holding.status(), lent.detail()),
            (error.status(), Some(&*error.public_message()))
        );
        format!("{} {}", error.status().as_u16(), error.public_message())
    };
    assert_eq!(shown(|| ErrorGone("Sold out.")), "410 Sold out.");
    assert_eq!(shown(|| ErrorBadGateway(SECRET)), "502 A service that this one depends on failed.");
    assert_eq!(shown(|| Conflict::new("Taken.").into()), "409 Taken.");
    assert_eq!(
        shown(|| std::io::Error::new(std::io::ErrorKind::NotFound, SECRET).into()),
        "404 The resource was not found."
    );
    assert_eq!(AppError::from(Error::from(Conflict::default())).kind(), kind!(Conflict));

    let json =
        HttpResponse::Unauthorized().insert_header(("www-authenticate", "Basic")).json(SECRET);
    log::take();
    let answer =
        Answer::through(&Pipeline::new(), Error::from(InternalError::from_response(SECRET, json)));
    assert_eq!((answer.status, answer.mentions(SECRET)), (401, false));
    assert_eq!((&*answer.header("www-authenticate"), &log::only()["error"]), ("Basic", SECRET));

    let request = TestRequest::post().to_http_request();
    let either = web::Either::<web::Json<u8>, web::Form<Numbers>>::extract(&request).await;
    assert_eq!(AppError::from(either.unwrap_err()).status(), 415);

    let cut_off = || actix_multipart::MultipartError::Incomplete;
    assert_eq!(AppError::from(cut_off()).public_message(), "Multipart stream is incomplete");
    assert_eq!(Holding(cut_off()).status(), 400);
}
