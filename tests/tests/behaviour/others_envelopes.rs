use thisproblem::Response;
use thisproblem_tests::errors::invalid;

#[test]
fn an_envelope_has_its_status_however_it_is_written() {
    for (members, status) in [
        (r#""statusCode":409,"status":"fail""#, 409),
        (r#""status":"fail","statusCode":409"#, 409),
        (r#""statusCode":409,"status":200"#, 409),
        (r#""statusCode":"409""#, 409),
        (r#""statusCode":"409 CONFLICT""#, 409),
        (r#""StatusCode":"NotFound""#, 404),
        (r#""success":false,"status":409,"statusCode":"E17""#, 409),
        (r#""statusCode":999"#, 502),
    ] {
        let json = format!(r#"{{{members},"message":"No."}}"#);
        let envelope: Response = serde_json::from_str(&json).unwrap();
        assert_eq!((envelope.status().as_u16(), &*envelope.message()), (status, "No."), "{json}");
        assert!(!envelope.is_success());
    }
    let success: Response = serde_json::from_str(r#"{"statusCode":"201"}"#).unwrap();
    assert_eq!((success.is_success(), success.status().as_u16()), (true, 201));
}

#[test]
fn an_empty_member_of_an_envelope_hides_no_field_errors() {
    const ERRORS: &str = r#"{"qty":["Low"]}"#;
    for empty in ["{}", "[]", "null"] {
        for (full, other) in [("errors", "data"), ("data", "errors")] {
            let members = [format!(r#""{full}":{ERRORS}"#), format!(r#""{other}":{empty}"#)];
            for [first, second] in [[0, 1], [1, 0]].map(|order| order.map(|it| &members[it])) {
                let json = format!(r#"{{"success":false,{first},{second}}}"#);
                let envelope: Response = serde_json::from_str(&json).unwrap();
                assert_eq!(envelope.validation_errors(), Some(invalid("qty", "Low")), "{json}");
            }
        }
    }
}
