//! A job that runs after its request has been answered, and whose failure is kept in SQLite.

use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::IntoResponse;
use thisproblem::extract::Path;
use thisproblem::{AppError, OptionExt, StoredFailure};

use crate::handlers::{Answer, Shop};

pub(crate) async fn start(State(shop): State<Shop>) -> Result<impl IntoResponse, AppError> {
    let id = shop.store.begin_report().await?;
    tokio::spawn(async move {
        let job = shop.pipeline.job("sales-report");
        let sales = shop.orders.sales().await;
        let outcome = sales.map_err(|error| job.store(error.with_log_field("report_id", id)));
        if let Err(error) = shop.store.end_report(id, outcome).await {
            _ = job.store(error);
        }
    });
    Ok((StatusCode::ACCEPTED, [(LOCATION, format!("/reports/{id}"))]))
}

/// `None` while the job runs.
pub(crate) type Report = Option<Result<i64, StoredFailure>>;

pub(crate) async fn show(State(shop): State<Shop>, Path(id): Path<i64>) -> Answer {
    match shop.store.find_report(id).await?.or_not_found("Report", id)? {
        // A failure is sent with the id of the job's event, and is not logged again.
        Some(outcome) => shop.answer(StatusCode::OK, outcome?),
        None => Ok(StatusCode::ACCEPTED.into_response()),
    }
}
