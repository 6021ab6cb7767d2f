//! Built twice: with the release, `write` stores files; with today's library, `open` reads them.

use std::error::Error;
use std::time::Duration;
use std::{env, fs, io};

use serde_json::Value;
use thisproblem::catalog::Catalog;
use thisproblem::{
    AppError, Format, NotFound, Pipeline, Problem, ProblemDetails, Response, TooManyRequests,
    Unauthorized, ValidationErrors, http, kind,
};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
enum OrderError {
    /// No order has this id.
    #[error("Order \"{id}\" does not exist.")]
    #[problem(extends = NotFound, title = "No Such Order")]
    Missing {
        #[problem(extension = "orderId")]
        id: u64,
    },
    #[error("That coupon has expired.")]
    #[problem(field = "coupon")]
    CouponExpired,
    #[error("The carrier refused.")]
    Refused(#[problem(status)] u16),
    #[error("storage failed")]
    Storage(#[from] io::Error),
}

fn errors() -> [AppError; 8] {
    let fields = [("lines[1].qty", "Too low."), ("prices.a.b", "Quá cao."), ("", "No.")];
    [
        OrderError::Missing { id: u64::MAX }.into(),
        OrderError::CouponExpired.into(),
        OrderError::Refused(451).into(),
        OrderError::from(io::Error::other("disk full")).into(),
        ValidationErrors::from_iter(fields).into(),
        NotFound::new("Order", 42).into(),
        Unauthorized::default().into(),
        TooManyRequests::default().with_retry_after(Duration::from_secs(3)).into(),
    ]
}

fn catalog(pipeline: &Pipeline) -> Catalog {
    Catalog::for_pipeline(pipeline).with::<OrderError>().with_framework_errors()
}

/// Each response as its status, its sorted headers and its body.
fn responses(pipeline: &Pipeline) -> Outcome<Vec<String>> {
    let request = http::Request::get("/orders/42").header("x-request-id", "r-1");
    let (request, ()) = request.header("accept-language", "vi").body(())?.into_parts();
    let with_pipeline = errors().map(|error| pipeline.respond(&request, error));
    let with_none = errors().map(|error| match catalog(pipeline).format() {
        Format::Envelope => Response::<()>::error(error).into(),
        _ => error.into(),
    });
    let text = |response: http::Response<_>| {
        let mut headers: Vec<_> = response.headers().iter().map(|it| format!("{it:?}")).collect();
        headers.sort();
        let (status, body) = (response.status(), Vec::from(response.into_body()));
        Ok(format!("{status} {headers:?}\n{}", String::from_utf8(body)?))
    };
    with_pipeline.into_iter().chain(with_none).map(text).collect()
}

fn write(name: &str, pipeline: &Pipeline) -> Outcome {
    // The second update retires a code.
    catalog(pipeline).with::<Unauthorized>().update_contract(format!("{name}.json"))?;
    catalog(pipeline).update_contract(format!("{name}.json"))?;
    for (number, response) in responses(pipeline)?.iter().enumerate() {
        fs::write(format!("{name}-{number}.txt"), response)?;
    }
    Ok(())
}

fn open(name: &str, pipeline: &Pipeline) -> Outcome {
    let contract = format!("{name}.json");
    catalog(pipeline).check_contract(&contract)?;
    assert!(Catalog::for_pipeline(pipeline).check_contract(&contract).is_err());
    catalog(pipeline).update_contract(&contract)?;
    let updated: Value = serde_json::from_slice(&fs::read(contract)?)?;
    assert_eq!(updated["retired"][0]["code"], "UNAUTHORIZED");

    for (number, today) in responses(pipeline)?.iter().enumerate() {
        let stored = fs::read_to_string(format!("{name}-{number}.txt"))?;
        assert_eq!(without_time(today), without_time(&stored));

        let (_, body) = stored.split_once('\n').ok_or("the file has no body")?;
        let (problem, written_back) = if body.starts_with(r#"{"success""#) {
            let envelope: Response<()> = serde_json::from_str(body)?;
            (envelope.problem().ok_or("it is no failure")?, serde_json::to_string(&envelope)?)
        } else {
            let problem: ProblemDetails = serde_json::from_str(body)?;
            (problem.clone(), problem.to_string())
        };
        assert_eq!(written_back, body);
        let error = &errors()[number % errors().len()];
        assert_eq!(problem.code(), Some(error.code()));
        assert_eq!(
            problem.validation_errors().map(|it| it.len()),
            error.validation_errors().map(|it| it.len())
        );
    }
    Ok(())
}

fn without_time(response: &str) -> String {
    match response.split_once(r#""timestamp":""#) {
        Some((before, after)) => [before, &after["2026-01-02T03:04:05Z".len()..]].concat(),
        None => response.to_owned(),
    }
}

fn main() -> Outcome {
    let step = if env::args().any(|it| it == "write") { write } else { open };
    let house_style = Pipeline::new()
        .map(kind!(thisproblem::Validation), 422)
        .type_template("/errors#{code}")
        .error_code_header(true)
        .default_language("en");
    step("problem", &Pipeline::new())?;
    step("envelope", &Pipeline::new().format(Format::Envelope))?;
    step("house-style", &house_style)
}
