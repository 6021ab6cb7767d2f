use proptest::prelude::*;
use serde_json::{Value, json};
use thisproblem::catalog::Catalog;
use thisproblem::i18n::{Args, Table};
use thisproblem::*;
use thisproblem_tests::answer::Answer;
use thisproblem_tests::errors::{OrderError, PaymentError, SECRET};
use thisproblem_tests::scratch::Scratch;
use thisproblem_tests::{log, seeded};

fn text() -> impl Strategy<Value = String> {
    let awkward = prop::sample::select(
        &['"', '\\', '\r', '\n', '\0', '\u{1b}', '\u{2028}', '{', '}', 'ệ'][..],
    );
    prop::collection::vec(prop_oneof![any::<char>(), awkward], 0..24).prop_map(String::from_iter)
}

fn any_json() -> impl Strategy<Value = Value> {
    const NAMES: &[&str] = &[
        "type",
        "status",
        "statusCode",
        "success",
        "data",
        "details",
        "errors",
        "pointer",
        "detail",
        "timestamp",
        "x",
    ];
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        (0..700).prop_map(Value::from),
        text().prop_map(Value::from)
    ];
    let members = |inner| {
        prop::collection::vec((prop::sample::select(NAMES), inner), 0..6).prop_map(Value::from_iter)
    };
    members(
        leaf.prop_recursive(3, 24, 4, move |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
                members(inner)
            ]
            .boxed()
        })
        .boxed(),
    )
}

#[derive(Debug, thiserror::Error, Problem)]
enum Wrapper {
    #[error("{SECRET}: {0}")]
    #[problem(transparent)]
    Transparent(AppError),
    #[error(transparent)]
    Undeclared(AppError),
    #[error("{SECRET}: {0}")]
    #[problem(status = 409, message = "Public.")]
    Declared(#[source] AppError),
}

fn wrap(error: AppError, way: u8) -> AppError {
    match way {
        0 => Wrapper::Transparent(error).into(),
        1 => Wrapper::Undeclared(error).into(),
        2 => Wrapper::Declared(error).into(),
        3 => anyhow::Error::new(error).context(SECRET).into(),
        4 => eyre::Report::new(error).wrap_err(SECRET).into(),
        5 => Box::<dyn std::error::Error + Send + Sync>::from(error).into(),
        6 => AppError::internal(error),
        7 => error.with_log_context(SECRET),
        8 => ProblemDetails::from(&error).into(),
        9 => Conflict::default().with_source(error).into(),
        _ => std::io::Error::other(error).into(),
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_round_trips_and_both_writers_agree([code, key, message, field, name] in [(); 5].map(|()| text())) {
        let one_off = AppError::new(409, code.clone(), key.clone(), message.clone()).with_extension(format!("x{name}"), &name);
        let errors: ValidationErrors = [(&field, &message)].into_iter().collect();

        let sent = Answer::problem(one_off.clone());
        let read: ProblemDetails = serde_json::from_str(&sent.text).unwrap();
        prop_assert_eq!([read.code(), read.message_key(), read.detail()], [&code, &key, &message].map(|it| Some(it.as_str())));
        prop_assert_eq!(read.extension(&format!("x{name}")).unwrap(), Some(name));
        prop_assert_eq!(serde_json::to_string(&ProblemDetails::from(&one_off)).unwrap(), sent.text);

        for response in [Response::<()>::error(one_off), Response::error(errors.clone()), Response::empty().with_message(message)] {
            let sent = Answer::of(response.clone());
            prop_assert_eq!(&serde_json::to_string(&response).unwrap(), &sent.text);
            let read: Response = serde_json::from_str(&sent.text).unwrap();
            prop_assert_eq!((read.message(), read.code()), (response.message(), response.code()));
            prop_assert_eq!(read.validation_errors(), response.validation_errors());
        }
        let read: ProblemDetails = serde_json::from_str(&Answer::problem(errors.clone()).text).unwrap();
        prop_assert_eq!(read.validation_errors(), Some(errors));
    }

    #[test]
    fn private_text_never_leaves(root in 0..4_usize, ways in prop::collection::vec(0..11_u8, 0..6), status in 400..600_u16) {
        let roots: [AppError; 4] = [
            PaymentError::Gateway(SECRET.into()).into(),
            thisproblem_tests::errors::throttled().into(),
            Internal::new(SECRET).into(),
            serde_json::from_value::<ProblemDetails>(json!({"status": 404, "detail": SECRET})).unwrap().into(),
        ];
        let error = ways.into_iter().fold(roots[root].clone(), wrap);
        let pipeline = Pipeline::new().map(rules::On::any(), status).message_as_title(true).error_code_header(true).default_language("vi");
        for answer in [Answer::problem(error.clone()), Answer::envelope(error.clone()), Answer::through(&pipeline, error)] {
            prop_assert!(!answer.mentions(SECRET), "{answer:?}");
        }
    }

    #[test]
    fn users_text_forges_no_log_line(message in text()) {
        log::take();
        let error = AppError::new(400, message.clone(), "K", message.clone()).with_log_context(&message).with_extension("e", &message);
        Answer::through(&Pipeline::new(), error);
        prop_assert!(log::only().fields.values().all(|it| !it.contains(|c: char| c.is_control() || c == '\u{2028}')), "forged");
    }

    #[test]
    fn any_object_reads_and_relays_as_a_whole_body(json in any_json()) {
        let problem: ProblemDetails = serde_json::from_value(json.clone()).unwrap();
        prop_assert_eq!(&serde_json::from_value::<ProblemDetails>(serde_json::to_value(&problem).unwrap()).unwrap(), &problem);
        let relayed = Answer::problem(problem.relay());
        prop_assert_eq!(&relayed.json()["status"], relayed.status);
        if let Ok(response) = serde_json::from_value::<Response<Value>>(json) {
            let relayed = Answer::of(response.relay());
            prop_assert_eq!(&relayed.json()["statusCode"], relayed.status);
        }
    }

    #[test]
    fn any_headers_and_path_give_a_sound_answer(
        [trace, id, language] in [(); 3].map(|()| "[ -~ệ]{0,12}|[0-9a-f-]{50,58}|((vi|en|\\*)(-[a-z]{2})?(;q=[01.]{1,4})?,){1,3}"),
        path in "/[/a%2\"{}|\\\\^\\[ệ]{0,12}",
    ) {
        let request = http::Request::get(&path).header("traceparent", trace).header("x-request-id", id).header("accept-language", language);
        let Ok(request) = request.body(()) else { return Ok(()) };
        let pipeline = Pipeline::new().default_language("en");
        let answer = Answer::of(pipeline.respond(&request.into_parts().0, NotFound::default()));
        prop_assert_eq!(answer.member("traceId"), answer.header("x-request-id"));
        prop_assert!(["en", "vi"].contains(&answer.header("content-language").as_str()));
        let schema = jsonschema::options().should_validate_formats(true).build(&json!({"format": "uri-reference"})).unwrap();
        prop_assert!(schema.is_valid(&answer.json()["instance"]) && !answer.member("instance").starts_with("//"), "{answer:?}");
    }

    #[test]
    fn an_argument_is_never_read_as_a_template(value in text(), template in text()) {
        use thisproblem::i18n::Translator;
        let args = Args::new().with("a", &value);
        prop_assert_eq!(args.fill("<{a}>"), Some(format!("<{value}>")));
        let translated = Table::new().with("fr", [("K", &template)]).translate("fr", "K", &Args::new());
        prop_assert_eq!(translated.is_some(), !template.contains('{'));
    }

    #[test]
    fn a_cut_contract_is_an_error_and_stays_as_it_is(cut in any::<prop::sample::Index>()) {
        let (catalog, scratch) = (Catalog::new().with::<OrderError>(), Scratch::default());
        let json = catalog.to_json();
        let damaged = &json.as_bytes()[..cut.index(json.len() - 1)];
        let path = scratch.write("errors.json", damaged);
        prop_assert!(catalog.check_contract(&path).is_err() && catalog.update_contract(&path).is_err());
        prop_assert_eq!(std::fs::read(path).unwrap(), damaged);
    }
}
