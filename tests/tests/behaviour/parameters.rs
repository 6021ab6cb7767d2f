//! `Query`, `Path` and `Form` fail as a JSON body does, and take what the framework's own take.

use std::collections::BTreeMap;

use actix_web::{App, test as actix_test, web};
use axum::routing::any;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use thisproblem::Pipeline;
use thisproblem::extract::{Form, Garde, Json, Path, Query, Validator};
use thisproblem::pipeline::Reply;
use thisproblem_tests::errors::SECRET;
use thisproblem_tests::log;
use thisproblem_tests::reading::listed;
use thisproblem_tests::servers::collect;
use tower::ServiceExt;
use uuid::Uuid;

const FORM: &str = "application/x-www-form-urlencoded";
const ID: &str = "67e55044-10b1-426f-9247-bb680e5fe0c8";

#[derive(
    Debug, Deserialize, Serialize, validator::Validate, garde::Validate, utoipa::IntoParams,
)]
#[serde(rename_all = "camelCase")]
#[garde(allow_unvalidated)]
struct Search {
    #[param(value_type = String)]
    owner: Uuid,
    #[validate(range(min = 1))]
    #[garde(range(min = 1))]
    per_page: u8,
    #[param(value_type = Option<String>)]
    order: Option<Order>,
    text: Option<String>,
}

#[derive(Debug, Deserialize, Serialize)]
enum Order {
    Up,
    Down,
}

type Pairs = Vec<(String, u8)>;

/// The same routes on both frameworks, with our extractors and under `/own` with theirs.
macro_rules! routes {
    ($($path:literal: $extractor:ident<$value:ty>,)*; $($checked:literal: $whole:ty,)*) => {
        fn on_axum() -> axum::Router {
            axum::Router::new()
                $(.route($path, any(async |it: $extractor<$value>| format!("{:?}", *it)))
                .route(concat!("/own", $path), any(async |it: axum::extract::$extractor<$value>| format!("{:?}", *it))))*
                $(.route($checked, any(async |_: $whole| "fine")))*
        }

        fn on_actix(config: &mut web::ServiceConfig) {
            config
                $(.route($path, web::to(async |it: $extractor<$value>| format!("{:?}", it.into_inner())))
                .route(concat!("/own", $path), web::to(async |it: web::$extractor<$value>| format!("{:?}", it.into_inner()))))*
                $(.route($checked, web::to(async |_: $whole| "fine")))*;
        }
    };
}

routes! {
    "/query": Query<Search>,
    "/pairs": Query<Pairs>,
    "/map": Query<BTreeMap<String, u8>>,
    "/form": Form<Search>,
    "/one/{id}": Path<u8>,
    "/tuple/{owner}/{n}/{order}": Path<(Uuid, u8, Order)>,
    "/struct/{owner}/{perPage}": Path<Search>,
    "/misfit/{a}/{b}": Path<u8>,;
    "/json": Json<Search>,
    "/validator/query": Validator<Query<Search>>,
    "/validator/form": Validator<Form<Search>>,
    "/validator/{owner}/{perPage}": Validator<Path<Search>>,
    "/garde/query": Garde<Query<Search>>,
    "/garde/form": Garde<Form<Search>>,
    "/garde/{owner}/{perPage}": Garde<Path<Search>>,
}

/// The status and the body from axum, then from actix.
async fn send(
    pipeline: &Pipeline,
    uri: &str,
    content_type: &str,
    body: &[u8],
) -> [(u16, String); 2] {
    let request = http::Request::post(uri).header("content-type", content_type);
    let request = request.body(axum::body::Body::from(body.to_vec())).unwrap();
    let axum = collect(on_axum().layer(pipeline.layer()).oneshot(request).await.unwrap()).await;

    let app =
        actix_test::init_service(App::new().configure(on_actix).wrap(pipeline.middleware())).await;
    let request =
        actix_test::TestRequest::post().uri(uri).insert_header(("content-type", content_type));
    let actix =
        actix_test::call_service(&app, request.set_payload(body.to_vec()).to_request()).await;
    let status = actix.status().as_u16();
    [
        (axum.status, axum.text),
        (status, String::from_utf8(actix_test::read_body(actix).await.into()).unwrap()),
    ]
}

/// Sends the query string as the body too.
async fn assert_errors(pipeline: &Pipeline, uri: &str, expected: Value) {
    log::take();
    let body = uri.split_once('?').unwrap_or_default().1;
    for (status, text) in send(pipeline, uri, FORM, body.as_bytes()).await {
        let problem: Value = serde_json::from_str(&text).unwrap();
        assert_eq!((status, &problem["errors"]), (400, &expected), "{uri}");
    }
    assert!(!log::text().contains(SECRET));
}

#[tokio::test]
async fn every_field_fails_at_its_name_with_no_value() {
    let (plain, invalid, whole) =
        (Pipeline::new(), ["This value is not valid."], ["Must be a whole number."]);
    let (range, choices) = (["Must be between 0 and 255."], ["Must be one of: Up, Down."]);
    for path in ["/query", "/form"] {
        let expected = json!({"owner": invalid, "perPage": whole, "order": choices});
        assert_errors(
            &plain,
            &format!("{path}?owner={SECRET}&perPage={SECRET}&order={SECRET}&text=1"),
            expected,
        )
        .await;
        let expected = json!({"owner": ["This field is required."], "perPage": range, "text": ["This field is given more than once."]});
        assert_errors(&plain, &format!("{path}?perPage=300&text=a&text=b"), expected).await;
        let expected =
            json!({"owner": ["Trường này là bắt buộc."], "perPage": ["Phải là một số nguyên."]});
        assert_errors(
            &Pipeline::new().default_language("vi"),
            &format!("{path}?perPage="),
            expected,
        )
        .await;
    }
    for path in ["/pairs", "/map"] {
        assert_errors(
            &plain,
            &format!("{path}?a=x&b=1&c%20d=-1"),
            json!({"a": whole, "c d": range}),
        )
        .await;
    }
    assert_errors(&plain, "/one/x", json!({"id": whole})).await;
}

#[tokio::test]
async fn every_parameter_of_a_route_fails_at_its_name() {
    let (plain, invalid) = (Pipeline::new(), ["This value is not valid."]);
    let range = ["Must be between 0 and 255."];
    assert_errors(
        &plain,
        "/tuple/x/300/y",
        json!({"owner": invalid, "n": range, "order": ["Must be one of: Up, Down."]}),
    )
    .await;
    assert_errors(&plain, "/tuple/x/%31/Up", json!({"owner": invalid})).await;
    assert_errors(&plain, "/struct/x/-1", json!({"owner": invalid, "perPage": range})).await;
    for (status, text) in send(&plain, "/one/%FF", FORM, b"").await {
        assert!(status == 400 && text.contains(r#""errors":{"id":"#), "{text}");
    }
}

#[tokio::test]
async fn an_own_body_is_told_the_part_of_the_request() {
    let pipeline = Pipeline::new().default_language("vi").rename_fields(str::to_uppercase);
    let pipeline = pipeline.body_with(|failure| {
        let (_, error) = failure.field_errors().next().unwrap();
        assert!(format!("{error:?}").contains(&format!("{:?}", error.part().unwrap())));
        Reply::json(error.part())
    });
    let broken_rule = format!("owner={ID}&perPage=0");
    for (uri, content_type, body, part) in [
        ("/json", "application/json", "{}", "body"),
        ("/query", FORM, "", "query"),
        ("/form", FORM, "", "form"),
        ("/one/x", FORM, "", "path"),
        ("/one/%FF", FORM, "", "path"),
        (&format!("/validator/query?{broken_rule}"), FORM, "", "query"),
        ("/garde/form", FORM, &broken_rule, "form"),
        (&format!("/garde/{ID}/0"), FORM, "", "path"),
    ] {
        let expected = (400, json!(part).to_string());
        assert_eq!(
            send(&pipeline, uri, content_type, body.as_bytes()).await,
            [expected.clone(), expected]
        );
    }
    let get = http::Request::get("/form").body(axum::body::Body::empty()).unwrap();
    let answer = on_axum().layer(pipeline.layer()).oneshot(get).await.unwrap();
    assert_eq!(collect(answer).await.text, r#""query""#);
}

#[tokio::test]
async fn a_type_that_does_not_fit_its_route_is_a_private_500() {
    log::take();
    for (status, text) in send(&Pipeline::new(), "/misfit/1/2", FORM, b"").await {
        assert!(status == 500 && text.contains("An unexpected error occurred."), "{text}");
    }
    assert!(log::take().iter().map(|event| event["error"].contains("number of")).eq([true; 2]));
}

#[tokio::test]
async fn each_input_goes_under_each_validator() {
    for validator in ["validator", "garde"] {
        let uris = |n| {
            [
                format!("query?owner={ID}&perPage={n}"),
                format!("form?owner={ID}&perPage={n}"),
                format!("{ID}/{n}"),
            ]
        };
        for uri in uris(0) {
            assert_errors(
                &Pipeline::new(),
                &format!("/{validator}/{uri}"),
                json!({"perPage": ["Must be at least 1."]}),
            )
            .await;
        }
        for uri in uris(1) {
            let body = uri.split_once('?').unwrap_or_default().1.as_bytes();
            let answers = send(&Pipeline::new(), &format!("/{validator}/{uri}"), FORM, body).await;
            assert_eq!(answers.map(|(status, _)| status), [200; 2]);
        }
    }
}

#[tokio::test]
async fn what_the_framework_takes_has_the_same_value() {
    let fields = format!("owner={ID}&perPage=%2B7&order=Up&text=a+b%C3%A9%FF&other&&=");
    let latin = [format!("owner={ID}&perPage=1&text=").as_bytes(), b"\xe9"].concat();
    for (uri, content_type, body) in [
        (format!("/query?{fields}"), FORM, &b""[..]),
        ("/pairs?a=1&a=2".into(), FORM, b""),
        ("/map".into(), FORM, b""),
        ("/form".into(), FORM, fields.as_bytes()),
        ("/form".into(), &format!("{FORM}; charset=ISO-8859-1"), &latin),
        ("/one/%37".into(), FORM, b""),
        (format!("/tuple/{ID}/1/Down"), FORM, b""),
        (format!("/struct/{ID}/1"), FORM, b""),
    ] {
        let theirs = send(&Pipeline::new(), &format!("/own{uri}"), content_type, body).await;
        assert!(theirs.iter().all(|(status, _)| *status == 200), "{uri} {theirs:?}");
        assert_eq!(send(&Pipeline::new(), &uri, content_type, body).await, theirs);
    }
}

#[tokio::test]
async fn a_form_names_what_is_wrong_with_its_body() {
    let fields = format!("owner={ID}&perPage=1");
    for (content_type, body, expected, cause) in [
        (FORM, format!("\u{feff}{fields}").into_bytes(), 200, ID),
        (FORM, thisproblem_tests::scratch::utf16(&fields), 415, "UTF-16LE"),
        ("application/json", fields.into_bytes(), 415, FORM),
        (FORM, vec![b'a'; 3 << 20], 413, "CONTENT_TOO_LARGE"),
    ] {
        for (status, text) in send(&Pipeline::new(), "/form", content_type, &body).await {
            assert!(status == expected && text.contains(cause), "{text}");
        }
    }
}

#[tokio::test]
async fn on_axum_they_are_optional_and_a_form_is_a_query_and_a_response() {
    let optional =
        any(async |id: Option<Path<u8>>, body: Option<Json<u8>>| format!("{id:?} {body:?}"));
    let app = axum::Router::new()
        .route("/", optional.clone())
        .route("/n/{id}", optional)
        .route("/echo", any(async |form: Form<Pairs>| form));
    for (uri, expected) in
        [("/", "None None"), ("/n/1", "Some(Path(1)) None"), ("/echo?a=1&b=2", "a=1&b=2")]
    {
        let request = http::Request::get(uri).body(axum::body::Body::empty()).unwrap();
        assert_eq!(collect(app.clone().oneshot(request).await.unwrap()).await.text, expected);
    }
}

#[tokio::test]
async fn on_actix_an_enum_is_the_first_parameter_and_a_tail_is_a_list() {
    use actix_web::FromRequest;
    let request = actix_test::TestRequest::default().param("order", "x").param("tail", "1/2");
    let request = request.to_http_request();
    let expected = ["order: Must be one of: Up, Down."];
    assert_eq!(listed(Path::<Order>::extract(&request).await), expected);
    assert_eq!(listed(Path::<(Order, Vec<u8>)>::extract(&request).await), expected);
}

#[tokio::test]
async fn a_rule_of_a_lone_parameter_or_of_a_tuple_fails_at_its_name() {
    use actix_web::FromRequest;
    #[derive(Deserialize, garde::Validate)]
    struct Id(#[garde(range(min = 1))] u8);
    #[derive(Deserialize, garde::Validate)]
    struct Named {
        #[garde(dive)]
        team: Id,
        #[garde(required)]
        user: Option<u8>,
    }

    let first = || actix_test::TestRequest::default().param("team", "0");
    let (one, two) = (first().to_http_request(), first().param("user", "0").to_http_request());
    let expected = ["team: Must be at least 1.", "user: Must be at least 1."];
    assert_eq!(listed(Garde::<Path<(Id, Id)>>::extract(&two).await), expected);
    assert_eq!(listed(Garde::<Path<Id>>::extract(&one).await), expected[..1]);
    let named = listed(Garde::<Path<Named>>::extract(&one).await);
    assert_eq!(named, [expected[0], "user: This field is required."]);
}

#[tokio::test]
async fn on_actix_a_form_is_a_response() {
    use actix_web::Responder;
    let request = actix_test::TestRequest::default().to_http_request();
    let response = Form([("a b", 1)]).respond_to(&request);
    assert_eq!(response.headers().get("content-type").unwrap(), FORM);
    assert_eq!(actix_web::body::to_bytes(response.into_body()).await.unwrap(), "a+b=1");
    assert_eq!(Form(1).respond_to(&request).status(), 500);
}

#[test]
fn utoipa_sees_the_parameters_within_a_validator() {
    use utoipa::IntoParams;
    let parameters =
        Query::<Search>::into_params(|| Some(utoipa::openapi::path::ParameterIn::Query));
    assert!(parameters.iter().map(|it| &it.name).eq(["owner", "perPage", "order", "text"]));
}
