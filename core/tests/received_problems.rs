//! What holds with any features. `cargo test -p thisproblem --test received_problems` runs it with none.

use thisproblem::client::RemoteError;
use thisproblem::{ProblemDetails, Response};

#[test]
fn what_serde_reads_reaches_the_log() {
    let problem = |json| serde_json::from_str::<ProblemDetails>(json).unwrap();
    let envelope = |json| serde_json::from_str::<Response>(json).unwrap().problem().unwrap();
    for (read, line) in [
        (problem(r#"{"status":409,"errorCode":"TAKEN","detail":"In use."}"#), "409 TAKEN: In use."),
        (problem(r#"{"status":403,"title":"No credit"}"#), "403 Forbidden: No credit"),
        (
            problem(r#"{"status":400,"detail":[{"loc":["body","qty"],"msg":"Low"}]}"#),
            "400 Bad Request (qty: Low)",
        ),
        (problem(r#"{"status":400,"error":{"code":"low","message":"Low."}}"#), "400 low: Low."),
        (envelope(r#"{"statusCode":"400","message":["A","B"]}"#), "400 Bad Request: A; B"),
    ] {
        assert_eq!(
            RemoteError::from(read).to_string(),
            format!("the other server answered {line}")
        );
    }
}
