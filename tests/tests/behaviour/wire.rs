use std::fmt;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::json;
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::*;
use thisproblem_tests::log;

fn timeless(answer: &Answer) -> String {
    answer.text.replace(&answer.member("timestamp"), "T")
}

fn read<T: serde::de::DeserializeOwned>(json: &str) -> serde_json::Result<Response<T>> {
    serde_json::from_str(json)
}

#[test]
fn a_problem_has_these_bytes() {
    let answer = Answer::problem(NotFound::new("Order", 42));
    assert_eq!(
        (answer.status, answer.header("content-type").as_str()),
        (404, "application/problem+json")
    );
    assert_eq!(
        answer.text,
        r#"{"type":"about:blank","title":"Not Found","status":404,"detail":"Order '42' was not found.","errorCode":"NOT_FOUND","messageKey":"NotFound","resourceName":"Order","resourceKey":"42"}"#
    );
}

#[test]
fn envelopes_have_these_bytes() {
    let created = Answer::of(Response::created(json!({"id": 42})));
    assert_eq!(
        (created.status, created.header("content-type").as_str()),
        (201, "application/json")
    );
    assert_eq!(
        timeless(&created),
        r#"{"success":true,"messageKey":"Success","message":"Success.","statusCode":201,"timestamp":"T","data":{"id":42}}"#
    );
    assert_eq!(
        timeless(&Answer::of(Response::empty().with_message("Done."))),
        r#"{"success":true,"messageKey":"Success","message":"Done.","statusCode":200,"timestamp":"T"}"#
    );
    let errors: ValidationErrors =
        [("z", "One."), ("", "Two."), ("z", "Three.")].into_iter().collect();
    assert_eq!(
        timeless(&Answer::envelope(AppError::from(errors).with_extension("n", 1))),
        r#"{"success":false,"messageKey":"ValidationError","message":"The request is not valid.","statusCode":400,"errorCode":"VALIDATION_ERROR","timestamp":"T","data":{"z":["One.","Three."],"":["Two."]},"details":{"n":1}}"#
    );
}

#[test]
fn titles_are_those_of_rfc_9110() {
    for (status, title) in
        [(413, "Content Too Large"), (422, "Unprocessable Content"), (599, "Internal Server Error")]
    {
        assert_eq!(Answer::problem(AppError::new(status, "A", "A", "A.")).member("title"), title);
    }
}

#[test]
fn a_problem_built_by_hand_keeps_its_members() {
    let problem = ProblemDetails::new(403)
        .with_type_uri("urn:a#b")
        .with_instance("/mine")
        .with_extension("n", 1);
    let problem = problem.with_extension("status", 200).with_header("x-a", "b");
    let answer = Answer::of(problem.clone());
    assert_eq!(
        answer.text,
        r#"{"type":"urn:a#b","title":"Forbidden","status":403,"instance":"/mine","n":1}"#
    );
    assert_eq!((answer.status, answer.header("x-a").as_str()), (403, "b"));
    assert_eq!(Answer::through(&Pipeline::new(), problem).member("instance"), "/mine");
}

#[test]
fn what_cannot_be_written_is_logged_and_left_out() {
    struct Mute(bool);
    impl fmt::Display for Mute {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("half")?;
            if self.0 { panic!("no text") } else { Err(fmt::Error) }
        }
    }
    impl fmt::Debug for Mute {
        fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
            Ok(())
        }
    }

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("{0}")]
    #[problem(status = 409)]
    struct Faulty(
        Mute,
        #[problem(extension = "bad")] Unwritable,
        #[problem(header = "x-bad")] &'static str,
    );

    for panics in [false, true] {
        for send in [Answer::problem, Answer::envelope] {
            log::take();
            let answer = send(Faulty(Mute(panics), Unwritable, "a\r\nset-cookie: b"));
            assert!(answer.json().is_object() && answer.mentions("The request conflicts"));
            assert_eq!(
                (answer.status, answer.headers.len(), answer.mentions("half")),
                (409, 1, false)
            );
            let event = log::only();
            assert!(
                ["message", "`bad`", "`x-bad`"].iter().all(|it| event["faults"].contains(it)),
                "{event:?}"
            );
        }
    }
}

#[test]
fn data_that_fails_to_serialize_is_a_clean_500() {
    log::take();
    let answer = Answer::of(Response::ok(Unwritable));
    assert_eq!(
        (answer.status, &answer.json()["success"], answer.mentions(SECRET)),
        (500, &json!(false), false)
    );
    assert!(log::only()["error"].contains(SECRET));
}

#[test]
fn successes_round_trip() {
    fn again<T: serde::Serialize + serde::de::DeserializeOwned>(data: T) -> T {
        read(&serde_json::to_string(&Response::ok(data)).unwrap()).unwrap().into_result().unwrap()
    }
    again(());
    assert_eq!([again(None), again(Some(1))], [None, Some(1)]);
    assert_eq!(again(u128::MAX), u128::MAX);
    assert_eq!(again(json!({"a": 1, "data": null})), json!({"a": 1, "data": null}));
    let nested = Answer::of(Response::ok(json!({"a": 1, "data": null})));
    assert_eq!(nested.json()["data"], json!({"a": 1, "data": null}));
    assert!(
        read::<u8>(r#"{"success":true}"#).unwrap_err().to_string().contains("missing field `data`")
    );
    assert!(read::<u8>(r#"{"success":true,"statusCode":500,"data":1}"#).is_err());
    assert!(read::<u8>(r#"{"data":1}"#).is_err());
}

#[test]
fn a_failure_made_here_comes_back_as_itself() {
    let error = Response::<u8>::from(Err(OrderError::Shipped)).into_result().unwrap_err();
    assert!(matches!(error.downcast_ref(), Some(OrderError::Shipped)));
}

#[test]
fn a_failure_reads_in_any_order_and_is_passed_on_as_a_private_502() {
    let json = r#"{"data":{"a":["No."]},"details":{"n":1},"message":"hunter2","errorCode":"X","statusCode":401,"success":false}"#;
    let received = read::<u8>(json).unwrap();
    assert_eq!(
        (received.status().as_u16(), received.code(), &*received.message()),
        (401, Some("X"), SECRET)
    );
    assert_eq!(received.validation_errors(), Some(invalid("a", "No.")));
    assert_eq!(serde_json::to_string(&received).unwrap(), json);

    for answer in
        [Answer::of(received.clone()), Answer::problem(received.clone().into_result().unwrap_err())]
    {
        assert_eq!(
            (answer.status, answer.mentions(SECRET), answer.mentions("No.")),
            (502, false, false)
        );
    }
    let relayed = Answer::of(received.relay());
    assert_eq!((relayed.status, relayed.member("message").as_str()), (401, SECRET));
    assert_eq!(
        [&relayed.json()["data"], &relayed.json()["details"]],
        [&json!({"a": ["No."]}), &json!({"n": 1})]
    );
}

#[test]
fn envelopes_read_as_other_stacks_write_them() {
    for (timestamp, nanos) in [
        ("2026-01-02T03:04:05.1234567Z", 123_456_700),
        ("2026-01-02T10:04:05+07:00", 0),
        ("2026-01-01T23:34:05.5-03:30", 500_000_000),
        ("2026-01-02T03:04:05", 0),
    ] {
        let json = format!(
            r#"{{"Data":7,"Success":true,"Message":null,"ErrorCode":null,"StatusCode":200,"Timestamp":"{timestamp}"}}"#
        );
        let response = read::<u8>(&json).unwrap();
        assert_eq!(
            response.timestamp(),
            Some(UNIX_EPOCH + Duration::new(1_767_323_045, nanos)),
            "{timestamp}"
        );
        assert_eq!(response.data(), Some(&7));
    }
}

#[test]
fn a_member_of_the_wrong_type_counts_as_absent() {
    let json = r#"{"type":"urn:x#y","title":7,"status":"404","detail":null,"z":{"b":1,"a":null}}"#;
    let problem: ProblemDetails = serde_json::from_str(json).unwrap();
    assert_eq!((problem.title(), problem.status(), problem.detail()), (None, None, None));
    assert_eq!(
        serde_json::to_string(&problem).unwrap(),
        r#"{"type":"urn:x#y","z":{"b":1,"a":null}}"#
    );
    assert!(problem.extension::<u8>("z").is_err());
    assert_eq!(
        problem.extensions::<serde_json::Value>().unwrap(),
        json!({"z": {"a": null, "b": 1}})
    );
}

#[test]
fn field_errors_read_in_the_common_shapes() {
    for container in ["errors", "violations", "invalid-params", "issues"] {
        for field in [
            "field",
            "name",
            "param",
            "parameter",
            "header",
            "pointer",
            "path",
            "propertyPath",
            "location",
        ] {
            for text in ["message", "detail", "reason"] {
                let json = json!({container: [{field: "qty", text: "Low."}]});
                let problem: ProblemDetails = serde_json::from_value(json).unwrap();
                assert_eq!(problem.validation_errors(), Some(invalid("qty", "Low.")));
            }
        }
    }
    for errors in [
        json!({"a[1].b": "Low."}),
        json!([{"pointer": "#/a/1/b", "detail": "Low."}]),
        json!([{"path": ["a", 1, "b"], "message": "Low."}]),
    ] {
        let problem: ProblemDetails = serde_json::from_value(json!({"errors": errors})).unwrap();
        assert_eq!(problem.validation_errors(), Some(invalid("a[1].b", "Low.")));
    }
}

#[test]
fn a_declared_code_key_and_title_stay_text() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("No.")]
    #[problem(status = 400, code = "A\"\\", message_key = "B\n", title = "C\"")]
    struct Awkward;

    for answer in [Answer::problem(Awkward), Answer::envelope(Awkward)] {
        assert_eq!([answer.member("errorCode"), answer.member("messageKey")], ["A\"\\", "B\n"]);
    }
    assert_eq!(Answer::problem(Awkward).member("title"), "C\"");
}

#[test]
fn a_128_bit_number_is_exact_or_an_error() {
    let exact = read::<u128>(r#"{"success":true,"data":25000000000000000000}"#).unwrap();
    assert_eq!(exact.data(), Some(&25_000_000_000_000_000_000));
    assert!(read::<u128>(r#"{"data":25000000000000000000,"success":true}"#).is_err());
    assert!(ProblemDetails::new(400).with_extension("n", 1.5).extension::<i128>("n").is_err());
}

#[test]
fn an_extension_of_our_own_is_never_read_as_field_errors() {
    let error = AppError::from(Conflict::default()).with_extension("issues", ["A-1"]);
    assert_eq!(Response::<()>::error(error.clone()).validation_errors(), None);
    assert_eq!(Answer::problem(ProblemDetails::from(&error)).json().get("errors"), None);
}
