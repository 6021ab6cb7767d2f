//! Sizes, content types and encodings are as the framework has them.

use std::collections::BTreeMap;
use std::io::Write;

use actix_web::test::TestRequest;
use actix_web::web::{Data, FormConfig, JsonConfig, PayloadConfig};
use actix_web::{FromRequest, error};
use flate2::Compression;
use flate2::write::GzEncoder;
use thisproblem::extract::{Form, Json};
use thisproblem::{AppError, Conflict, Pipeline};
use thisproblem_tests::scratch::utf16;
use thisproblem_tests::servers::SERVERS;

const JSON: &str = "application/json";
const FORM: &str = "application/x-www-form-urlencoded";
type Fields = BTreeMap<String, String>;

fn post(content_type: &str) -> TestRequest {
    TestRequest::post().insert_header(("content-type", content_type))
}

fn json_of(length: usize) -> String {
    format!(r#"{{"a":"{}"}}"#, "x".repeat(length - 8))
}

fn form_of(length: usize) -> String {
    format!("a={}", "x".repeat(length - 2))
}

/// The same whether the length is declared or not.
async fn status<E: FromRequest<Error = AppError>>(
    request: impl Fn() -> TestRequest,
    body: impl Into<Vec<u8>>,
) -> u16 {
    let body = body.into();
    let (declared, mut payload) = request().set_payload(body.clone()).to_http_parts();
    let results = [
        E::from_request(&declared, &mut payload).await,
        E::from_request(&request().to_http_request(), &mut body.into()).await,
    ];
    let [declared, streamed] =
        results.map(|it| it.map_or_else(|error| error.status().as_u16(), |_| 200));
    assert_eq!(declared, streamed);
    declared
}

#[tokio::test]
async fn actix_follows_its_defaults_and_its_configs() {
    let (json, form) = (|| post(JSON), || post(FORM));
    for (length, expected) in [(300_000, 200), (2 << 20, 200), ((2 << 20) + 1, 413)] {
        assert_eq!(status::<Json<Fields>>(json, json_of(length)).await, expected);
    }
    assert_eq!(status::<Form<Fields>>(form, form_of(100_000)).await, 413);
    for limit in [100, 3 << 20] {
        for (length, expected) in [(limit, 200), (limit + 1, 413)] {
            let config = || JsonConfig::default().limit(limit);
            assert_eq!(
                status::<Json<Fields>>(|| json().app_data(config()), json_of(length)).await,
                expected
            );
            assert_eq!(
                status::<Json<Fields>>(|| json().app_data(Data::new(config())), json_of(length))
                    .await,
                expected
            );
            let form = || form().app_data(FormConfig::default().limit(limit));
            assert_eq!(status::<Form<Fields>>(form, form_of(length)).await, expected);
        }
    }
}

#[tokio::test]
async fn a_payload_config_still_decides() {
    let request =
        || post(JSON).app_data(PayloadConfig::new(200)).app_data(JsonConfig::default().limit(10));
    assert_eq!(status::<Json<Fields>>(request, json_of(200)).await, 200);
    assert_eq!(status::<Json<Fields>>(request, json_of(201)).await, 413);
}

#[tokio::test]
async fn a_json_config_chooses_content_types_and_handles_only_its_own_refusals() {
    let lenient =
        || post("text/plain").app_data(JsonConfig::default().content_type_required(false));
    assert_eq!(status::<Json<Fields>>(lenient, "{}").await, 200);
    assert_eq!(status::<Json<Fields>>(|| post("text/plain"), "{}").await, 415);
    assert_eq!(status::<Json<Fields>>(|| post("application/json; x"), "{}").await, 200);

    let config = || JsonConfig::default().limit(20);
    let ours = || {
        post(JSON)
            .app_data(config().error_handler(|_, _| AppError::from(Conflict::default()).into()))
    };
    let theirs = || post(JSON).app_data(config().error_handler(|why, _| error::ErrorGone(why)));
    assert_eq!(status::<Json<Fields>>(ours, json_of(21)).await, 409);
    assert_eq!(status::<Json<Fields>>(theirs, json_of(21)).await, 410);
    assert_eq!(status::<Json<Fields>>(theirs, "\u{feff}{}").await, 200);
    assert_eq!(status::<Json<Fields>>(theirs, r#"{"a":1}"#).await, 400);
}

#[tokio::test]
async fn a_compressed_body_is_limited_by_what_it_inflates_to() {
    let gzip = |text: String| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let json = || post(JSON).insert_header(("content-encoding", "gzip"));
    assert_eq!(status::<Json<Fields>>(json, gzip("\u{feff}{}".into())).await, 200);
    assert_eq!(status::<Json<Fields>>(json, gzip(json_of(300_000))).await, 200);
    assert_eq!(status::<Json<Fields>>(json, gzip(json_of(300_000) + "x")).await, 400);
    assert_eq!(status::<Json<Fields>>(json, gzip(json_of((2 << 20) + 1))).await, 413);
    let form = || {
        post(FORM)
            .insert_header(("content-encoding", "gzip"))
            .app_data(FormConfig::default().limit(300_000))
    };
    assert_eq!(status::<Form<Fields>>(form, gzip(form_of(300_000))).await, 200);
    assert_eq!(status::<Form<Fields>>(form, gzip(form_of(300_001))).await, 413);
}

#[tokio::test]
async fn ascii_is_taken_under_any_charset_and_other_bytes_are_not_misread() {
    let ascii = r#"{"newPassword":"\u00e9"}"#;
    for server in SERVERS {
        for (charset, body, expected, cause) in [
            ("ISO-8859-1", ascii.into(), 200, "fine"),
            ("\"windows-1252\"", ascii.into(), 200, "fine"),
            ("ISO-8859-1", b"{\"newPassword\":\"\xe9\"}".to_vec(), 415, "ISO-8859-1"),
            ("utf-16", utf16(ascii), 415, "UTF-16LE"),
        ] {
            let request = http::Request::post("/json")
                .header("content-type", format!("{JSON}; charset={charset}"));
            let answer = server.send(&Pipeline::new(), request, body).await;
            assert!(answer.status == expected && answer.mentions(cause), "{server:?} {answer:?}");
        }
    }
}
