use thisproblem::{AppError, Conflict, Pipeline, ValidationErrors};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::storage;
use thisproblem_tests::log;

#[test]
fn an_event_stays_under_64_kib_and_says_what_it_left_out() {
    for piece in ["a", "ệ", "\"", "\u{1}", "\u{300}", "\u{10ffff}"] {
        let long = piece.repeat(30_000);
        let mut error = AppError::from(ValidationErrors::from_iter([(&long, &long)]));
        for depth in 0..20 {
            error = Conflict::new(format!("{depth}{long}")).with_source(error).into();
        }
        let mut error = AppError::from(thisproblem::ProblemDetails::from(&error).with_code(&long));
        error = error.with_extension("long", &long);
        for _ in 0..20 {
            error = error.with_log_context(&long).with_header(format!("({long}"), 1);
        }
        let request = http::Request::builder().method(&*"M".repeat(70_000));
        let request = request.uri(format!("/{}", "\"".repeat(60_000))).body(()).unwrap();
        log::take();
        Pipeline::new().respond(&request.into_parts().0, error);

        let event = log::only();
        // As a subscriber that writes JSON would.
        assert!(serde_json::to_string(&event.fields).unwrap().len() < 50_000, "{piece}");
        for field in
            ["code", "error", "context", "causes", "extensions", "method", "path", "faults"]
        {
            assert!(event[field].contains("left out>"), "{piece} {field}");
        }
    }
}

#[test]
fn a_long_chain_keeps_its_root_and_a_fault_is_bounded_too() {
    let error = (0..500).fold(AppError::internal("the root"), |error, depth| {
        Conflict::new(format!("{depth:100}")).with_source(error).into()
    });
    log::take();
    Answer::through(&Pipeline::new(), error);
    assert!(log::only()["causes"].ends_with(r#" lines left out>", "the root"]"#));

    let _ = Pipeline::new().default_language("\n".repeat(100_000));
    assert!(log::only()["fault"].len() < 10_000);
}

#[test]
fn the_event_has_the_callers_id_beside_the_traces() {
    const TRACE: &str = "4bf92f3577b34da6a3ce929d0e0e4736";
    let parent = format!("00-{TRACE}-00f067aa0ba902b7-01");
    let both = [("x-request-id", "r-7"), ("traceparent", &parent)];
    for (pipeline, headers, logged, header) in [
        (Pipeline::new(), &both[..], [TRACE, "r-7"], TRACE),
        (Pipeline::new(), &both[..1], ["r-7", ""], "r-7"),
        (Pipeline::new().echo_request_id(true), &both[..], [TRACE, "r-7"], "r-7"),
        (Pipeline::new().trace_id(|_| Some("own".into())), &both[..1], ["own", "r-7"], "own"),
    ] {
        log::take();
        assert_eq!(
            Answer::with_headers(&pipeline, headers, storage()).header("x-request-id"),
            header
        );
        let event = log::only();
        assert_eq!([&event["trace_id"], &event["request_id"]], logged);
    }
}
