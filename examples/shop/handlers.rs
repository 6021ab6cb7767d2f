use axum::extract::{FromRequestParts, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::IntoResponse;
use serde::Serialize;
use thisproblem::extract::{Json, Path, Validator};
use thisproblem::openapi::AnyOf;
use thisproblem::{AppError, Conflict, Format, Pipeline, Response};

use crate::errors::{AccessError, CancelError, OrderMissing, PlaceError};
use crate::model::{NewOrder, Order, Role};
use crate::service::Orders;
use crate::store::Store;

pub(crate) type Answer = Result<axum::response::Response, AppError>;

#[derive(Clone)]
pub(crate) struct Shop {
    pub(crate) orders: Orders,
    pub(crate) store: Store,
    pub(crate) format: Format,
    /// For jobs.
    pub(crate) pipeline: Pipeline,
}

impl Shop {
    /// A real service has one format, and returns `Json<T>` or `Response<T>` directly.
    pub(crate) fn answer(&self, status: StatusCode, data: impl Serialize) -> Answer {
        Ok(match self.format {
            Format::Envelope => Response::ok(data).with_status(status).into_response(),
            _ => (status, Json(data)).into_response(),
        })
    }
}

impl FromRequestParts<Shop> for Role {
    type Rejection = AccessError;

    async fn from_request_parts(parts: &mut Parts, _: &Shop) -> Result<Self, AccessError> {
        match parts.headers.get("authorization").map(|value| value.as_bytes()) {
            Some(b"Bearer staff") => Ok(Self::Staff),
            Some(b"Bearer customer") => Ok(Self::Customer),
            _ => Err(AccessError::SignedOut),
        }
    }
}

#[utoipa::path(post, path = "/orders", request_body = NewOrder, responses(
    (status = 201, description = "The order", body = Order),
    AnyOf<(PlaceError, Conflict)>,
))]
pub(crate) async fn place(
    State(shop): State<Shop>,
    Validator(Json(new)): Validator<Json<NewOrder>>,
) -> Answer {
    shop.answer(StatusCode::CREATED, shop.orders.place(new).await?)
}

#[utoipa::path(get, path = "/orders/{id}", params(("id" = i64, Path)), responses(
    (status = 200, description = "The order", body = Order),
    OrderMissing,
))]
pub(crate) async fn show(State(shop): State<Shop>, Path(id): Path<i64>) -> Answer {
    shop.answer(StatusCode::OK, shop.orders.find(id).await?)
}

#[utoipa::path(delete, path = "/orders/{id}", params(("id" = i64, Path)), responses(
    (status = 204, description = "The order is cancelled"),
    CancelError,
))]
pub(crate) async fn cancel(
    State(shop): State<Shop>,
    Path(id): Path<i64>,
    role: Role,
) -> Result<StatusCode, AppError> {
    shop.orders.cancel(id, role).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[utoipa::path(get, path = "/sales", responses(
    (status = 200, description = "All sales, in cents", body = i64, content_type = "application/json"),
))]
pub(crate) async fn sales(State(shop): State<Shop>) -> Answer {
    shop.answer(StatusCode::OK, shop.orders.sales().await?)
}
