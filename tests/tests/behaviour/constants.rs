#![deny(warnings, clippy::pedantic, unused_qualifications, trivial_casts)]

use serde_json::json;
use thisproblem::{AppError, Kind, Pipeline, Problem, ProblemDetails, kind};
use thisproblem_tests::answer::Answer;

const REALM: &str = r#"Token realm="shop""#;

#[derive(Debug, thiserror::Error, Problem)]
#[error("Sign in.")]
#[problem(status = 401, header("WWW-Authenticate" = REALM), extension("area" = "auth", "retryable" = false))]
struct SignIn;

#[derive(Debug, thiserror::Error, Problem)]
#[error("x")]
#[problem(extends = SignIn, extension("area" = "tokens"))]
enum Token {
    Unknown,
    #[problem(header("www-authenticate" = "Basic", "retry-after" = 5))]
    #[problem(extension("retryable" = true), extension("limits" = json!({"least": -1.5}), "area" = ()))]
    Paused,
    Expired {
        #[problem(extension)]
        retryable: Option<bool>,
        #[problem(header = "www-authenticate")]
        challenge: Option<&'static str>,
    },
    #[problem(internal)]
    Broken,
}

/// The extensions and the challenge.
fn seen(error: impl Into<AppError>) -> String {
    let error = error.into();
    let (plain, piped) = (Answer::problem(error.clone()), Answer::through(&Pipeline::new(), error));
    assert_eq!(plain.json()["retryable"], piped.json()["retryable"]);
    assert_eq!(plain.header("www-authenticate"), piped.header("www-authenticate"));
    let after_key =
        plain.text.split_once(r#""messageKey":""#).unwrap().1.split_once('"').unwrap().1;
    format!("{} {}", after_key.trim_matches([',', '}']), plain.header("www-authenticate"))
}

#[test]
fn they_are_inherited_and_the_nearest_wins() {
    assert_eq!(seen(SignIn), format!(r#""area":"auth","retryable":false {REALM}"#));
    assert_eq!(seen(Token::Unknown), format!(r#""area":"tokens","retryable":false {REALM}"#));
    assert_eq!(seen(Token::Paused), r#""retryable":true,"limits":{"least":-1.5 Basic"#);
    assert_eq!(Answer::problem(Token::Paused).header("retry-after"), "5");
    assert_eq!(seen(Token::Broken), " ");
}

#[test]
fn a_value_of_the_error_itself_wins() {
    assert_eq!(seen(Token::Expired { retryable: None, challenge: None }), seen(Token::Unknown));
    let expected = r#""retryable":true,"area":"tokens" Key"#;
    assert_eq!(seen(Token::Expired { retryable: Some(true), challenge: Some("Key") }), expected);
    let noted = AppError::from(Token::Unknown).with_extension("retryable", true);
    assert_eq!(seen(noted.with_header("www-authenticate", "Key")), expected);
}

#[test]
fn they_take_every_road_once() {
    #[derive(Debug, thiserror::Error)]
    #[error("x")]
    struct ByHand;

    impl Problem for ByHand {
        fn kind(&self) -> &'static Kind {
            static CHILD: Kind = Kind::new(kind!(SignIn), "CHILD", "Child");
            &CHILD
        }
    }

    assert!(
        std::panic::catch_unwind({
            let kind = ByHand.kind();
            move || kind.code()
        })
        .is_ok(),
        "a kind stays unwind-safe"
    );

    let roads: [AppError; 4] = [
        ByHand.into(),
        anyhow::Error::new(SignIn).into(),
        Box::new(SignIn).into(),
        ProblemDetails::from(&SignIn).into(),
    ];
    assert_eq!(roads.map(seen), [(); 4].map(|()| seen(SignIn)));
    assert_eq!(
        Answer::envelope(SignIn).json()["details"],
        json!({"area": "auth", "retryable": false})
    );
}
