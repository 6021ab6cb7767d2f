use std::collections::HashMap;

use serde_json::json;
use thisproblem::client::ResponseExt;
use thisproblem::extract::Json;
use thisproblem::i18n::Table;
use thisproblem::validation::{FieldError, FieldPath};
use thisproblem::{AppError, Format, Pipeline, Problem, ValidationErrors};
use thisproblem_tests::answer::Answer;
use thisproblem_tests::house_styles;
use thisproblem_tests::servers::{client, serve};

const LIMIT: usize = 1 << 20;
const NOTE: &str = "There are more errors than can be listed.";

fn under_one_key(key: &str, messages: usize) -> ValidationErrors {
    let error = FieldError::new("No.").with_key("No");
    (0..messages).map(|index| (FieldPath::new().with(key).with(index), error.clone())).collect()
}

#[test]
fn field_errors_keep_a_body_of_any_style_under_1_mib() {
    for piece in ["k", "~", "ệ", "\u{1}"] {
        let errors = under_one_key(&piece.repeat(2000), 600);
        let styles =
            house_styles::all().into_iter().chain([Pipeline::new().format(Format::Envelope)]);
        let mut answers: Vec<_> = styles.map(|it| Answer::through(&it, errors.clone())).collect();
        // This one sends only the first.
        answers.remove(3);
        answers.extend([Answer::problem(errors.clone()), Answer::envelope(errors)]);
        for answer in answers {
            assert!(answer.text.len() < LIMIT, "{}", answer.text.len());
            let lists_them = answer.text.contains("No.");
            assert_eq!(answer.text.contains(NOTE), lists_them, "{:.200}", answer.text);
        }
    }
}

#[test]
fn the_last_message_counts_what_is_left_out_and_is_translated() {
    let long = "Non. ".repeat(400);
    let french =
        Table::new().with("fr", [("No", &*long), ("FieldErrorsDropped", "Et {count} autres.")]);
    let pipeline = Pipeline::new().translator(french);
    let answer =
        Answer::with_headers(&pipeline, &[("accept-language", "fr")], under_one_key("a", 10_500));
    let errors = answer.json()["errors"].take();
    let listed = errors.as_object().unwrap().len() - 1;
    assert!(answer.text.len() < LIMIT && listed > 400);
    assert_eq!(errors[""], json!([format!("Et {} autres.", 10_500 - listed)]));
}

#[test]
fn one_huge_field_leaves_the_others_listed() {
    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Not valid: {0}")]
    struct Quoting(#[problem(errors)] ValidationErrors);

    let errors = [("k".repeat(2 * LIMIT), "No."), ("name".to_owned(), "Enter a name.")];
    let answer = Answer::problem(Quoting(errors.into_iter().collect()));
    assert!(answer.text.len() < 1000);
    assert_eq!(answer.json()["errors"], json!({"name": ["Enter a name."], "": [NOTE]}));
}

#[test]
fn nothing_is_left_out_where_that_gains_nothing() {
    let large = AppError::from(under_one_key("a", 3)).with_extension("large", "a".repeat(LIMIT));
    let one_field = ValidationErrors::from_iter(vec![("k".repeat(2000), "No."); 600]);
    for (error, messages) in [(large, 3), (one_field.into(), 600)] {
        assert_eq!(Answer::through(&Pipeline::new(), error).text.matches("No.").count(), messages);
    }
}

#[tokio::test]
async fn our_client_reads_the_answer_to_a_small_request_with_a_long_key() {
    let by_hand = async |Json(lists): Json<HashMap<String, Vec<u8>>>| {
        lists.iter().map(|(key, list)| under_one_key(key, list.len())).next().unwrap()
    };
    let app = axum::Router::new().fallback(by_hand).layer(Pipeline::new().layer());
    let url = serve(app).await;
    for number in [1, -1] {
        let request = client().post(&url).json(&json!({"k".repeat(2000): vec![number; 2000]}));
        let error = request.send().await.unwrap().or_remote_error().await.unwrap_err();
        assert_eq!(error.validation_errors().unwrap().get(""), [NOTE]);
    }
}

/// Its `Display` repeats the key for each number, so its text is the square of the request.
#[test]
fn a_report_that_is_quoted_is_never_written_out_whole() {
    #[derive(garde::Validate)]
    struct Number(#[garde(range(min = 1))] u8);

    #[derive(Debug, thiserror::Error, Problem)]
    #[error("Not valid: {0}")]
    enum Quoting {
        #[problem(status = 422)]
        Shown(garde::Report),
        #[problem(transparent)]
        Logged(garde::Report),
    }

    let lists = HashMap::from([("k".repeat(2000), Vec::from_iter((0..2000).map(|_| Number(0))))]);
    for quoting in [Quoting::Shown, Quoting::Logged] {
        let error = AppError::from(quoting(garde::Validate::validate(&lists).unwrap_err()));
        let text = format!("{error:#}");
        assert!(text.len() < 2 * LIMIT, "{}", text.len());
        let answer = Answer::through(&Pipeline::new(), error);
        assert!(answer.text.len() < LIMIT, "{}", answer.text.len());
    }
}
