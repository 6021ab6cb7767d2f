//! A binary of its own: debug mode changes how the whole process raises errors.

use serde_json::json;
use thisproblem::pipeline::Reply;
use thisproblem::rules::On;
use thisproblem::{AppError, Format, Pipeline, ResultExt};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, SECRET, storage};

fn save() -> Result<(), AppError> {
    Err(storage())?
}

#[test]
fn shows_the_real_story_in_each_shape_of_body_and_only_while_it_is_on() {
    let has_backtrace = || AppError::from(OrderError::Shipped).backtrace().is_some();
    assert!(
        !has_backtrace() && !Answer::through(&Pipeline::new(), storage()).mentions("__DEBUG__")
    );

    let debug = Pipeline::new().debug(true);
    let send =
        |pipeline: Pipeline| Answer::through(&debug.clone().merge(pipeline), save().unwrap_err());
    let replying =
        |reply: Reply| send(Pipeline::new().catch(On::any(), move |_, _| Some(reply.clone())));

    let noted = save().with_log_field("user", "mai@").with_log_field("path", "mai@").unwrap_err();
    assert!(!Answer::through(&debug, noted).mentions("mai@"));

    let problem = send(Pipeline::new()).json();
    let section = &problem["__DEBUG__"];
    assert_eq!([&problem["detail"], &section["error"]], ["storage failed"; 2]);
    assert_eq!(section["causes"], json!([SECRET]));
    assert_eq!(section["type"], "thisproblem_tests::errors::OrderError::Storage");
    assert_eq!(section["causeTypes"], json!(["std::io::error::Error::Other"]));
    assert!(section["location"].as_str().unwrap().starts_with(file!()));
    assert!(section["stackTrace"][0].as_str().unwrap().contains("save"), "{section}");

    let types = |error: AppError| {
        let section = &Answer::through(&debug, error).json()["__DEBUG__"];
        json!([section["type"], section["causeTypes"]])
    };
    let unparsed = || "x".parse::<u8>();
    assert_eq!(
        types(unparsed().or_internal().unwrap_err()),
        json!(["core::num::error::ParseIntError", []])
    );
    assert_eq!(
        types(unparsed().or_problem(OrderError::Shipped).unwrap_err()),
        json!([
            "thisproblem_tests::errors::OrderError::Shipped",
            ["core::num::error::ParseIntError"]
        ])
    );
    assert_eq!(
        types(anyhow::Error::new(unparsed().unwrap_err()).context("a").context("b").into()),
        json!(["anyhow::Error", [null, "ParseIntError"]])
    );
    let with_url = OrderError::from(std::io::Error::other("at db://u:pw@a"));
    assert_eq!(types(with_url.into())[1], json!(["std::io::error::Error::Other"]));

    assert!(send(Pipeline::new().format(Format::Envelope)).json()["__DEBUG__"].is_object());
    assert_eq!(replying(Reply::json([1])).json()[1]["__DEBUG__"]["error"], "storage failed");
    assert!(
        replying(Reply::text("Oops."))
            .text
            .starts_with("Oops.\n\n__DEBUG__\nerror: storage failed\ncauses:\n  hunter2\n")
    );
    assert!(!send(Pipeline::new().debug(false)).mentions(SECRET));

    for style in thisproblem_tests::house_styles::all() {
        let answer = send(style);
        assert!(answer.mentions("__DEBUG__") && answer.mentions(SECRET), "{answer:?}");
        assert!(
            answer.text.starts_with("storage failed\n") || answer.json()["__DEBUG__"].is_object()
        );
    }
    for (reply, text) in [(Reply::empty(), ""), (Reply::bytes("text/xml", "<a/>"), "<a/>")] {
        assert_eq!(send(Pipeline::new().body_with(move |_| reply.clone())).text, text);
    }
    assert_eq!(replying(Reply::json(json!({}))).json()["__DEBUG__"]["error"], "storage failed");

    let with_url = AppError::internal("at db://u:pw@a").with_log_context("for http://b?t=pw");
    assert!(!Answer::through(&debug, with_url).text.contains("pw"));

    let page = debug
        .clone()
        .catch(On::any(), |_, _| Some(Reply::text("").with_header("content-type", "text/html")));
    assert!(
        Answer::through(&page, AppError::internal("<script>"))
            .text
            .contains("error: &lt;script&gt;")
    );

    let call = http::Request::post("/shop.Orders/Get").header("content-type", "application/grpc");
    let call = debug.respond(&call.body(()).unwrap().into_parts().0, save().unwrap_err());
    let status = tonic::Status::from_header_map(call.headers()).unwrap();
    let info = tonic_types::StatusExt::get_details_debug_info(&status).unwrap();
    assert_eq!(status.message(), "storage failed");
    assert!(info.detail.contains(SECRET) && info.stack_entries[0].contains("save"), "{info:?}");

    let schema = thisproblem_tests::graphql::Failing::new(&debug, storage);
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let error = runtime.block_on(schema.ask("{ fail }"))["errors"][0].take();
    assert_eq!(error["message"], "storage failed");
    assert_eq!(error["extensions"]["__DEBUG__"]["causes"], json!([SECRET]));

    assert!(has_backtrace());
    drop((debug, page, schema));
    assert!(!has_backtrace());
}
