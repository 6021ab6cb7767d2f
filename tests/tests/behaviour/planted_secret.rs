//! Holds the table in `docs/reference/privacy.md`: a secret in any private place never reaches the caller,
//! and each failure is logged once.

use axum::response::IntoResponse;
use bytes::Bytes;
use http::Request;
use proptest::prelude::*;
use proptest::sample::select;
use thisproblem::client::RemoteError;
use thisproblem::i18n::Table;
use thisproblem::pipeline::{Mapping, Reply};
use thisproblem::rules::On;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::counter::Counter;
use thisproblem_tests::errors::{OrderError, PaymentError, SECRET, Unwritable, report_of};
use thisproblem_tests::graphql::Failing;
use thisproblem_tests::grpc::text_of;
use thisproblem_tests::servers::{SERVERS, Server, collect};
use thisproblem_tests::{house_styles, log};

use crate::outside_adapters::{on_json_rpc, on_poem, rpc};

macro_rules! places {
    ($($place:ident,)*) => {
        /// Where the secret is. Those from `Url` on must not reach the log either.
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
        enum Place { $($place),* }

        const PLACES: &[Place] = &[$(Place::$place),*];
    };
}

places! {
    Undeclared,
    ServerError,
    DisplayBesideMessage,
    Source,
    HeldByDefault,
    Explained,
    Upstream,
    Serializer,
    Panic,
    PlainBody,
    UnlabelledBody,
    Url,
    Report,
    QuotedReport,
    QuotedInField,
    PlainReport,
    WrongMember,
}

#[derive(Debug, thiserror::Error, Problem)]
#[problem(status = 400)]
enum Defaults {
    #[error("{0}")]
    Held(std::io::Error),
    #[error("{0}")]
    #[problem(status = 422)]
    Quoting(validator::ValidationErrors),
}

/// The error, if the place is in one.
fn error_with(place: Place, text: &str) -> Option<AppError> {
    let io = || std::io::Error::other(text.to_owned());
    Some(match place {
        Place::Undeclared => OrderError::from(io()).into(),
        Place::ServerError => PaymentError::Gateway(text.into()).into(),
        Place::DisplayBesideMessage => {
            OrderError::Throttled { tenant: text.into(), seconds: 1 }.into()
        }
        Place::Source => Conflict::default().with_source(io()).into(),
        Place::HeldByDefault => Defaults::Held(io()).into(),
        Place::Explained => Err::<(), _>(io()).or_problem(OrderError::Shipped).unwrap_err(),
        Place::Upstream => RemoteError::from(ProblemDetails::new(401).with_detail(text)).into(),
        Place::Serializer => AppError::from(NotFound::default()).with_extension("n", Unwritable),
        Place::Url => {
            let url = reqwest::Url::parse_with_params(
                &format!("https://u:{SECRET}@a.example"),
                [("t", text)],
            );
            let failed =
                reqwest::Response::from(http::Response::builder().status(500).body("").unwrap());
            failed.error_for_status().unwrap_err().with_url(url.unwrap()).into()
        }
        Place::Report => report_of(text).into(),
        Place::QuotedReport => Defaults::Quoting(report_of(text)).into(),
        Place::QuotedInField => {
            ValidationErrors::from_iter([("name", report_of(text).to_string())]).into()
        }
        _ => return None,
    })
}

fn wrapped(error: AppError, wrapper: &u8, context: &str) -> AppError {
    match wrapper {
        0 => error.with_log_context(context).with_log_field("note", context),
        1 => anyhow::Error::new(error).context(context.to_owned()).into(),
        2 => eyre::Report::new(error).wrap_err(context.to_owned()).into(),
        3 => Box::<dyn std::error::Error + Send + Sync>::from(Box::new(error)).into(),
        4 => AppError::internal(error),
        _ => ProblemDetails::from(&error).into(),
    }
}

fn styles() -> Vec<Pipeline> {
    // Writes all that a body can reach.
    let everything = Pipeline::new().body_with(|it| {
        let fields: Vec<_> = it.field_errors().collect();
        let texts = [it.code(), it.message(), it.message_key(), it.title(), it.type_uri()];
        Reply::text(format!(
            "{it:?} {texts:?} {fields:?} {:?} {:?}",
            it.extensions(),
            it.instance()
        ))
    });
    let broken = Pipeline::new().body_with(|_| Reply::json(Unwritable));
    let built_in = [Pipeline::new(), Pipeline::new().format(Format::Envelope)];
    built_in.into_iter().chain([everything, broken]).chain(house_styles::all()).collect()
}

fn rules() -> Vec<Pipeline> {
    let keys = ["OrderThrottled", "Gateway", "Held", "InternalServerError"];
    vec![
        Pipeline::new(),
        Pipeline::new().translator(Table::new().with("fr", keys.map(|key| (key, "Non.")))),
        Pipeline::new().default_language("vi").message_as_title(true).error_code_header(true),
        Pipeline::new().map(On::any(), Mapping::from(400)),
        Pipeline::new().map(On::any(), 503).edit(|body, _| body.rename("detail", "message")),
    ]
}

async fn send(
    server: Option<Server>,
    pipelines: [&Pipeline; 2],
    request: http::request::Builder,
    body: String,
    error: Option<AppError>,
) -> Answer {
    match (server, error) {
        (None, Some(error)) => {
            let pipeline = pipelines[0].clone().merge(pipelines[1].clone());
            Answer::of(pipeline.respond(&request.body(()).unwrap().into_parts().0, error))
        }
        (server, error) => {
            thisproblem_tests::servers::PLANTED.set(error);
            server.unwrap_or(Server::Axum).send_nested(pipelines, request, Bytes::from(body)).await
        }
    }
}

/// What gRPC and GraphQL callers are told.
async fn in_other_protocols(pipeline: &Pipeline, language: &str, error: &AppError) -> [String; 2] {
    let request = Request::post("/shop.Orders/Get").header("content-type", "application/grpc");
    let (head, ()) = request.header("accept-language", language).body(()).unwrap().into_parts();
    let status = tonic::Status::from_header_map(pipeline.respond(&head, error.clone()).headers());

    let error = error.clone();
    let schema = Failing::new(pipeline, move || error.clone());
    let answer = schema.ask(async_graphql::Request::new("{ fail }").data(head)).await;
    [text_of(&status.unwrap()), answer["errors"][0].to_string()]
}

/// An item, a page, what a job stores, and the page that is made of that.
fn outside_a_response(pipeline: &Pipeline, language: &str, error: &AppError) -> [String; 4] {
    let pipeline = pipeline.clone().html_pages(true);
    let request =
        Request::get("/").header("accept", "text/html").header("accept-language", language);
    let (head, ()) = request.body(()).unwrap().into_parts();
    let page = |error| format!("{:?}", pipeline.respond(&head, error));
    let stored = pipeline.job("job").store(error.clone());
    let (item, json) = (pipeline.reporter(&head).report(error.clone()), serde_json::json!(stored));
    [item.to_string(), page(error.clone()), json.to_string(), page(stored.into())]
}

/// What the callers of the examples for poem and JSON-RPC are told.
async fn through_outside_adapters(
    nest: [&Pipeline; 2],
    prefix: &str,
    error: &AppError,
) -> [Answer; 2] {
    thisproblem_tests::servers::PLANTED.set(Some(error.clone()));
    let of_poem = on_poem(nest, &format!("{prefix}/planted")).await;
    thisproblem_tests::servers::PLANTED.set(Some(error.clone()));
    [of_poem, on_json_rpc(nest, serde_json::json!([rpc("fine"), rpc("planted")])).await]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, ..thisproblem_tests::seeded() })]

    #[test]
    fn a_secret_never_reaches_the_caller_and_each_failure_is_logged_once(
        place in select(PLACES),
        before in select(&["", "[db] ", "{", "<b> ", "\"}] ", "\n"][..]),
        repeats in select(&[1_usize, 700][..]),
        wrappers in prop::collection::vec(0..6_u8, 0..3),
        style in select(styles()),
        rules in select(rules()),
        language in select(&["en", "vi", "fr", "*"][..]),
        server in prop::option::of(select(&SERVERS[..])),
        prefix in select(&["", "/inner"][..]),
    ) {
        let text = format!("{before}{}", SECRET.repeat(repeats));
        let may_be_logged = place < Place::Url;
        let context = if may_be_logged { &text } else { "context" };
        log::take();
        let error = error_with(place, &text).map(|error| wrappers.iter().fold(error, |it, how| wrapped(it, how, context)));
        log::take();

        let echo = |status, label: &str| Request::post(format!("{prefix}/echo?t={SECRET}")).header("x-status", status).header("x-set", label);
        let (request, body) = match place {
            Place::PlainBody => (echo(500, "content-type: text/plain"), text),
            Place::UnlabelledBody => (echo(503, "x-a: b"), text),
            Place::PlainReport => (echo(400, "content-type: text/plain"), report_of(&text).to_string()),
            Place::WrongMember => {
                let body = serde_json::json!({"newPassword": [&text], "pets": [{"age": &text, "sort": &text}]});
                (Request::post(format!("{prefix}/json")).header("content-type", "application/json"), body.to_string())
            }
            Place::Panic => (Request::get(format!("{prefix}/fail/late-panic")), String::new()),
            _ => (Request::get(format!("{prefix}/fail/planted?t={SECRET}")), String::new()),
        };
        let request = request.header("accept-language", language).header("authorization", SECRET);
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        let answer = runtime.block_on(send(server, [&style, &rules], request, body, error.clone()));
        prop_assert!(answer.status >= 400 && !answer.mentions(SECRET), "{:.600}", answer.text);

        let mut event = log::only();
        prop_assert_eq!(&event["status"], answer.status.to_string());
        // The broken style's own complaint holds the secret.
        event.fields.retain(|_, text| !text.contains("body could not be written"));
        prop_assert!(may_be_logged || !format!("{event:?}").contains(SECRET), "{:?}", event);

        if let Some(error) = error {
            for told in outside_a_response(&style.clone().merge(rules.clone()), language, &error) {
                prop_assert!(!told.contains(SECRET), "{told:.600}");
            }
            let mut events = log::take();
            prop_assert_eq!(events.iter().filter(|it| it["fault"].is_empty()).count(), 3);
            events.iter_mut().for_each(|it| it.fields.retain(|_, text| !text.contains("body could not be written")));
            prop_assert!(may_be_logged || !format!("{events:?}").contains(SECRET), "{:?}", events);

            let counter = Counter::default();
            let counted = counter.pipeline().merge(style.clone());
            for told in runtime.block_on(through_outside_adapters([&counted, &rules], prefix, &error)) {
                prop_assert!(!told.mentions(SECRET), "{:.600}", told.text);
            }
            let mut events = log::take();
            prop_assert_eq!((events.len(), counter.take().len()), (2, 2));
            events[0].fields.retain(|_, text| !text.contains("body could not be written"));
            prop_assert!(may_be_logged || !format!("{events:?}").contains(SECRET), "{:?}", events);

            for told in runtime.block_on(in_other_protocols(&style.merge(rules), language, &error)) {
                prop_assert!(!told.contains(SECRET), "{told:.600}");
            }
            let events = log::take();
            prop_assert_eq!(events.len(), 2);
            prop_assert!(may_be_logged || !format!("{events:?}").contains(SECRET), "{:?}", events);
            prop_assert!(!text_of(&error.clone().into()).contains(SECRET));
            log::take();

            let answer = runtime.block_on(collect(error.into_response()));
            prop_assert!(!answer.mentions(SECRET));
            let events = log::take().len();
            prop_assert!(events == 1 || (events == 0 && answer.status < 500));
        }
    }
}
