use serde_json::{Value, json};
use thisproblem::client::{RemoteError, error_for_response};
use thisproblem::validation::Segment;
use thisproblem::{NotFound, ProblemDetails, Response, kind};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{SECRET, invalid};

fn read(status: u16, body: &str) -> RemoteError {
    error_for_response(status, [("Content-Type", "application/json")], body.as_bytes()).unwrap_err()
}

/// A row is a status and a body, then its code, message and field errors. `""` stands for none.
#[track_caller]
fn assert_read(rows: &[(u16, &str, [&str; 3])]) {
    for (status, body, expected) in rows {
        let error = read(*status, body);
        let errors = error.validation_errors().map(|it| it.to_string()).unwrap_or_default();
        let found =
            [error.code().unwrap_or_default(), error.message().unwrap_or_default(), &errors];
        assert_eq!(found, *expected, "{body}");
        assert!(found.iter().all(|it| error.to_string().contains(it)), "{error}");
        assert_eq!((error.status().as_u16(), error.body()), (*status, body.as_bytes()));
    }
}

#[test]
#[rustfmt::skip]
fn fastapi() {
    assert_read(&[
        (422, r#"{"detail":[{"loc":["body","lines",0,"qty"],"msg":"Too low","type":"greater_than"}]}"#, ["", "", "lines[0].qty: Too low"]),
        (422, r#"{"detail":[{"loc":["query","page"],"msg":"A"},{"loc":["body","body"],"msg":"B"}]}"#, ["", "", "page: A; body: B"]),
        (422, r#"{"detail":[{"loc":["body"],"msg":"Field required"}]}"#, ["", "Field required", "Field required"]),
        (422, r#"{"detail":[{"type":"json_invalid","loc":["body",12],"msg":"Bad"}]}"#, ["", "Bad", "Bad"]),
        (404, r#"{"detail":"No such item"}"#, ["", "No such item", ""]),
        (409, r#"{"detail":{"code":"taken","message":"In use"}}"#, ["taken", "In use", ""]),
    ]);
}

#[test]
#[rustfmt::skip]
fn nestjs_and_express() {
    assert_read(&[
        (400, r#"{"statusCode":400,"message":["age must be positive","b"],"error":"Bad Request"}"#, ["", "age must be positive; b", "age must be positive; b"]),
        (403, r#"{"message":"Not yours","error":"Forbidden","statusCode":403}"#, ["", "Not yours", ""]),
        (400, r#"{"errors":[{"type":"field","msg":"Invalid value","path":"email","location":"body"}]}"#, ["", "", "email: Invalid value"]),
        (500, r#"{"error":{"name":"TypeError","message":"Broken","path":"/a"}}"#, ["", "Broken", ""]),
    ]);
}

#[test]
#[rustfmt::skip]
fn spring_boot() {
    assert_read(&[
        (404, r#"{"timestamp":"2026-01-02T03:04:05.000+00:00","status":404,"error":"Not Found","path":"/a"}"#, ["", "Not Found", ""]),
        (409, r#"{"status":409,"error":"Conflict","message":"No message available","path":"/a"}"#, ["", "Conflict", ""]),
        (400, r#"{"status":400,"error":"Bad Request","message":"Validation failed","errors":[{"codes":["Min.qty"],"arguments":[{"defaultMessage":"qty"}],"defaultMessage":"too low","objectName":"order","field":"lines[0].qty","code":"Min"}],"path":"/a"}"#, ["", "Validation failed", "lines[0].qty: too low"]),
        (400, r#"{"code":"INVALID","message":"No","fieldErrors":[{"property":"name","message":"blank"}]}"#, ["INVALID", "No", "name: blank"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn django_rest_framework() {
    assert_read(&[
        (401, r#"{"detail":"Expired","code":"token_not_valid","messages":[{"message":"x"}]}"#, ["token_not_valid", "Expired", ""]),
        (400, r#"{"email":["Required."],"non_field_errors":["No match."]}"#, ["", "No match.", "email: Required.; No match."]),
        (400, r#"{"message":["A"],"code":["B"],"title":["C"],"detail":["D"]}"#, ["", "", "message: A; code: B; title: C; detail: D"]),
        (400, r#"{"lines":[{},{"qty":["A"],"non_field_errors":["B"]}],"tags":{"2":["C"]}}"#, ["", "", "lines[1].qty: A; lines[1]: B; tags[2]: C"]),
        (400, r#"{"issues":["A"],"error":["B"],"author":{"name":["C"]}}"#, ["", "", "issues: A; error: B; author.name: C"]),
        (400, r#"{"violations":[{"text":["A"]}],"title":["B"]}"#, ["", "", "violations[0].text: A; title: B"]),
        (400, r#"{"errors":["A"],"warnings":["B"]}"#, ["", "A", "A"]),
        (400, r#"{"formErrors":[],"fieldErrors":{"name":["A"]}}"#, ["", "", "name: A"]),
        (400, r#"[{},{"qty":["Too low."]}]"#, ["", "", "[1].qty: Too low."]),
        (400, r#"["Not allowed."]"#, ["", "Not allowed.", "Not allowed."]),
    ]);
}

#[test]
#[rustfmt::skip]
fn rails_and_laravel() {
    assert_read(&[
        (422, r#"{"name":["can't be blank"]}"#, ["", "", "name: can't be blank"]),
        (422, r#"{"error":{"name":["can't be blank"]}}"#, ["", "", "name: can't be blank"]),
        (422, r#"{"errors":["Name can't be blank"]}"#, ["", "Name can't be blank", "Name can't be blank"]),
        (401, r#"{"error":"You need to sign in."}"#, ["", "You need to sign in.", ""]),
        (422, r#"{"message":"Invalid.","errors":{"lines.0.qty":["Too low."]}}"#, ["", "Invalid.", "lines.0.qty: Too low."]),
        (500, r#"{"message":"Boom","exception":"E","trace":[{"file":"a.php","line":1}]}"#, ["", "Boom", ""]),
    ]);
}

#[test]
#[rustfmt::skip]
fn oauth_and_large_apis() {
    assert_read(&[
        (400, r#"{"error":"invalid_grant","error_description":"Expired"}"#, ["invalid_grant", "Expired", ""]),
        (401, r#"{"error":"invalid_client"}"#, ["invalid_client", "", ""]),
        (400, r#"{"error":{"code":400,"message":"Bad","status":"INVALID_ARGUMENT","details":[{"reason":"R"},{"fieldViolations":[{"field":"a.b","description":"No"}]}]}}"#, ["INVALID_ARGUMENT", "Bad", "a.b: No"]),
        (422, r#"{"message":"Failed","errors":[{"resource":"Issue","field":"title","code":"missing_field"}]}"#, ["", "Failed", "title: missing_field"]),
        (400, r#"{"Message":"Invalid","ModelState":{"order.Qty":["Low"]}}"#, ["", "Invalid", "order.Qty: Low"]),
        (404, r#"{"errors":{"detail":"No such page"}}"#, ["", "No such page", "No such page"]),
        (400, r#"{"code":21211,"msg":"No such number"}"#, ["21211", "No such number", ""]),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_shapes_of_rust_services() {
    assert_read(&[
        (422, r#"{"errors":{"email":["is taken"]}}"#, ["", "", "email: is taken"]),
        (404, r#"{"errors":[{"detail":"No such crate"}]}"#, ["", "No such crate", "No such crate"]),
        (404, r#"{"message":"Gone","code":"index_not_found","type":"invalid_request","link":"https://docs.example/errors"}"#, ["index_not_found", "Gone", ""]),
        (400, r#"{"error":{"type":"invalid_request","code":"too_low","message":"Low","param":"lines.1.qty"}}"#, ["too_low", "Low", "lines[1].qty: Low"]),
        (404, r#"{"error":{"type":"invalid_request","code":null,"message":"Gone","param":null}}"#, ["invalid_request", "Gone", ""]),
        (422, r#"{"errors":[{"status":"422","code":"too_low","detail":"Low","source":{"pointer":"/lines/1/qty"}}]}"#, ["too_low", "Low", "lines[1].qty: Low"]),
        (400, r##"{"title":"Bad","errors":[{"detail":"Low","pointer":"#/lines/1/qty","code":"FieldMin"}]}"##, ["", "Bad", "lines[1].qty: Low"]),
    ]);
    assert!(read(404, r#"{"code":"NOT_FOUND"}"#).is(kind!(NotFound)));
}

#[test]
#[rustfmt::skip]
fn what_only_looks_like_field_errors_is_none() {
    assert_read(&[
        (403, r#"{"scopes":["read"]}"#, ["", "", ""]),
        (400, r#"{"message":"Pick one","allowed":["a","b"]}"#, ["", "Pick one", ""]),
        (400, r#"{"message":"No","details":[{"reason":"QUOTA"}]}"#, ["", "No", ""]),
        (400, r#"{"host":"db-1"}"#, ["", "", ""]),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_is_around_the_errors_is_no_field() {
    assert_read(&[
        (400, r#"{"message":{"name":["is taken"]}}"#, ["", "", "name: is taken"]),
        (422, r#"{"detail":{"name":["A"],"message":["B"]}}"#, ["", "", "name: A; message: B"]),
        (400, r#"{"fields":{"name":["A"]}}"#, ["", "", "name: A"]),
        (400, r#"{"detail":["A"]}"#, ["", "A", "A"]),
        (400, r#"{"data":["A"]}"#, ["", "", "data: A"]),
        (400, r#"{"message":{"text":["A"]},"title":["B"]}"#, ["", "", "message.text: A; title: B"]),
        (400, r#"{"errorMessages":["No such issue."]}"#, ["", "No such issue.", "No such issue."]),
        (404, r#"{"errorMessages":["No such issue."],"errors":{}}"#, ["", "No such issue.", "No such issue."]),
        (400, r#"{"errorMessages":["A"],"errors":{"summary":"B"}}"#, ["", "A", "summary: B; A"]),
        (400, r#"{"formErrors":["A"],"fieldErrors":{"name":["B"]}}"#, ["", "A", "name: B; A"]),
        (400, r#"{"error":{"formErrors":["A"],"fieldErrors":{"name":["B"]}}}"#, ["", "A", "A; name: B"]),
        (400, r#"{"nonFieldErrors":["A"],"maxErrors":["B"]}"#, ["", "A", "A; maxErrors: B"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_keys_of_a_tree_are_no_fields() {
    assert_read(&[
        (400, r#"{"_errors":["A"],"name":{"_errors":["B"]},"tags":{"_errors":[],"0":{"_errors":["C"]}}}"#, ["", "A", "A; name: B; tags[0]: C"]),
        (400, r#"{"title":{"_errors":["A"]}}"#, ["", "", "title: A"]),
        (400, r#"{"code":50035,"message":"No","errors":{"title":{"_errors":[{"code":"X","message":"A"}]}}}"#, ["50035", "No", "title: A"]),
        (400, r#"{"errors":[],"properties":{"tags":{"errors":[],"items":[null,{"errors":["A"]}]}}}"#, ["", "", "tags[1]: A"]),
        (400, r#"{"errors":{"errors":["A"],"children":{"title":{"errors":["B"]}}}}"#, ["", "A", "A; title: B"]),
        (400, r#"{"properties":{"color":["A"]},"items":[{"qty":["B"]}]}"#, ["", "", "properties.color: A; items[0].qty: B"]),
    ]);
    let relayed = read(400, r#"{"errors":{"title":{"_errors":["A"]}}}"#).relay();
    assert_eq!(relayed.validation_errors().as_deref(), Some(&invalid("title", "A")));
}

#[test]
#[rustfmt::skip]
fn the_parts_of_one_error_are_no_fields() {
    assert_read(&[
        (400, r#"{"errors":{"message":"A","status":400}}"#, ["", "A", "A"]),
        (400, r#"{"errors":{"field":"name","message":"A"}}"#, ["", "", "name: A"]),
        (400, r#"{"errors":{"message":"A","email":"B"}}"#, ["", "", "message: A; email: B"]),
        (400, r#"{"errors":[{"name":"ValidationError","message":"A"}]}"#, ["", "A", "A"]),
        (400, r#"{"errors":[{"message":"A","path":["order"],"extensions":{"code":"C"}}]}"#, ["C", "A", "A"]),
    ]);
}

#[test]
fn googles_json_gives_what_its_grpc_does() {
    let details = json!([
        {"@type": "type.googleapis.com/google.rpc.Help", "reason": "OTHER", "retryDelay": "9s"},
        {"@type": "type.googleapis.com/google.rpc.ErrorInfo", "reason": "RATE_LIMIT_EXCEEDED", "metadata": {"errorCode": "7"}},
        {"@type": "type.googleapis.com/google.rpc.RetryInfo", "retryDelay": "1.500s"},
        {"@type": "type.googleapis.com/google.rpc.BadRequest", "fieldViolations": [{"field": "a", "description": "No"}]},
    ]);
    for body in [
        json!({"error": {"code": 429, "message": "Wait.", "status": "RESOURCE_EXHAUSTED", "details": details}}),
        json!({"code": 8, "message": "Wait.", "details": details}),
    ] {
        assert_read(&[(429, &body.to_string(), ["RATE_LIMIT_EXCEEDED", "Wait.", "a: No"])]);
        let error = read(429, &body.to_string());
        assert_eq!(error.retry_after(), Some(std::time::Duration::from_millis(1500)));
        assert_eq!(Answer::problem(error.relay()).header("retry-after"), "2");
        let told = error_for_response(429, [("retry-after", "7")], body.to_string().as_bytes());
        assert_eq!(told.unwrap_err().retry_after().unwrap().as_secs(), 7);
    }
}

#[test]
fn a_key_with_a_dot_stays_one_segment() {
    let error = read(422, r#"{"detail":[{"loc":["body","prices","a.b"],"msg":"Low"}]}"#);
    let errors = error.validation_errors().unwrap();
    let (path, _) = errors.field_errors().next().unwrap();
    assert!(path.segments().eq([Segment::Key("prices"), Segment::Key("a.b")]));
}

#[test]
fn a_list_in_place_of_the_text_is_kept_by_serde_too() {
    let body = json!({"detail": [{"loc": ["body", "qty"], "msg": "Low"}]});
    let problem: ProblemDetails = serde_json::from_value(body).unwrap();
    assert_eq!(problem.validation_errors(), Some(invalid("qty", "Low")));

    let body = json!({"statusCode": 400, "message": ["Low"]});
    let envelope: Response = serde_json::from_value(body).unwrap();
    assert_eq!(envelope.validation_errors(), Some(invalid("", "Low")));
    assert!(envelope.into_result().unwrap_err().to_string().ends_with(": Low"));
}

#[test]
fn relay_shows_nothing_that_only_the_wider_reading_finds() {
    for body in [
        json!({"detail": [{"loc": ["body", "a"], "msg": SECRET, "input": SECRET}]}),
        json!({"detail": {"code": SECRET, "message": SECRET}}),
        json!({"statusCode": 400, "message": [SECRET]}),
        json!({"errors": [{"field": "a", "defaultMessage": SECRET}]}),
        json!({"errors": [{"field": "a", "code": SECRET}]}),
        json!({"errors": [{"loc": [SECRET], "message": "Shown."}]}),
        json!({"errors": [{"a": [SECRET]}]}),
        json!({"title": [SECRET]}),
        json!({"Errors": {"a": [SECRET]}, "data": {}, "success": false}),
        json!({"detail": SECRET, "message": {}, "success": false}),
        json!([SECRET]),
        json!(SECRET),
    ] {
        let error = read(400, &body.to_string());
        assert!(error.to_string().contains(SECRET), "{error}");
        let envelope = serde_json::from_value::<Response<Value>>(body.clone());
        let mut answers = vec![
            Answer::problem(error.problem().clone().relay()),
            Answer::problem(error.clone().relay()),
            Answer::problem(error),
        ];
        answers.extend(envelope.map(|it| Answer::of(it.relay())));
        assert!(answers.iter().all(|answer| !answer.mentions(SECRET)), "{body}");
    }
}

#[test]
#[rustfmt::skip]
fn envelopes() {
    assert_read(&[
        (400, r#"{"success":false,"message":"No.","errors":{"qty":["Low"]},"data":{}}"#, ["", "No.", "qty: Low"]),
        (422, r#"{"success":false,"message":"No.","detail":[{"loc":["qty"],"msg":"Low"}]}"#, ["", "No.", "qty: Low"]),
    ]);
}

#[test]
fn a_long_path_is_not_copied_for_each_message() {
    let long = "é".repeat(5000);
    let error = read(400, &json!({"errors": {&long: ["A"], "a": {&long: ["B"]}}}).to_string());
    let errors = error.validation_errors().unwrap();
    assert_eq!([errors.get(&long[..1024]), errors.get("a")], [["A"], ["B"]]);
}
