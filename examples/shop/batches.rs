//! Routes whose answer holds many outcomes, of which any may be a failure.

use std::convert::Infallible;

use axum::extract::State;
use axum::response::sse::{Event, Sse};
use futures_util::{Stream, StreamExt, stream};
use serde::{Deserialize, Serialize};
use thisproblem::extract::{Json, Query};
use thisproblem::pipeline::Reply;
use thisproblem::{AppError, Reporter};
use validator::Validate;

use crate::handlers::Shop;
use crate::model::{NewOrder, Order};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Placed {
    Order(Order),
    Error(Reply),
}

pub(crate) async fn place_all(
    State(shop): State<Shop>,
    reporter: Reporter,
    Json(batch): Json<Vec<NewOrder>>,
) -> Json<Vec<Placed>> {
    let place = async |new: NewOrder| -> Result<Order, AppError> {
        new.validate()?;
        shop.orders.place(new).await
    };
    let mut outcomes = Vec::new();
    for new in batch {
        outcomes.push(match place(new).await {
            Ok(order) => Placed::Order(order),
            Err(error) => Placed::Error(reporter.report(error)),
        });
    }
    Json(outcomes)
}

#[derive(Deserialize)]
pub(crate) struct Wanted {
    id: Vec<i64>,
}

/// One server-sent event for each order that is asked for.
pub(crate) async fn follow(
    State(shop): State<Shop>,
    reporter: Reporter,
    Query(wanted): Query<Wanted>,
) -> Sse<impl Stream<Item = Result<Event, Infallible>>> {
    let found = stream::iter(wanted.id).then(move |id| {
        let orders = shop.orders.clone();
        async move { Ok::<_, AppError>(serde_json::to_string(&orders.find(id).await?)?) }
    });
    Sse::new(found.map(move |order| match order {
        Ok(json) => Ok(Event::default().event("order").data(json)),
        Err(error) => {
            Ok(Event::default().event("failure").data(reporter.report(error).to_string()))
        }
    }))
}
