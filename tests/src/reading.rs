//! Runs an extractor by itself.

use axum::extract::FromRequest;
use futures_util::FutureExt;
use http::Request;
use serde::de::DeserializeOwned;
use thisproblem::AppError;
use thisproblem::extract::Json;

pub fn extract<E: FromRequest<(), Rejection = AppError>>(
    body: impl ToString,
) -> Result<E, AppError> {
    post("application/json", body.to_string().into())
}

pub fn form<E: FromRequest<(), Rejection = AppError>>(
    body: impl Into<Vec<u8>>,
) -> Result<E, AppError> {
    post("application/x-www-form-urlencoded", body.into())
}

fn post<E: FromRequest<(), Rejection = AppError>>(
    content_type: &str,
    body: Vec<u8>,
) -> Result<E, AppError> {
    let request = Request::post("/").header("content-type", content_type);
    E::from_request(request.body(body.into()).unwrap(), &()).now_or_never().unwrap()
}

/// Each field error as `path: message`, in the order of the answer.
#[track_caller]
pub fn listed<E>(result: Result<E, AppError>) -> Vec<String> {
    let Err(error) = result else { return Vec::new() };
    let errors = error.validation_errors().unwrap_or_else(|| panic!("{error:?}"));
    errors.field_errors().map(|(path, message)| format!("{path}: {message}")).collect()
}

#[track_caller]
pub fn mistakes<T: DeserializeOwned>(body: impl ToString) -> Vec<String> {
    listed(extract::<Json<T>>(body))
}

/// The sorted paths of [`mistakes`].
#[track_caller]
pub fn paths<T: DeserializeOwned>(body: impl ToString) -> Vec<String> {
    let path = |line: &String| line.split_once(": ").unwrap().0.to_owned();
    let mut paths: Vec<String> = mistakes::<T>(body).iter().map(path).collect();
    paths.sort();
    paths
}
