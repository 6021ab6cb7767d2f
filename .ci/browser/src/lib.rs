//! What a front end does with the library.

#![cfg(target_family = "wasm")]

#[path = "../checkout/examples/orders/client.rs"]
mod client;
/// The example of `docs/browser.md`.
mod server_function;

use std::time::{Duration, UNIX_EPOCH};

use orders_errors::OrderError;
use server_fn::error::FromServerFnError;
use server_function::ApiError;
use thisproblem::client::{ResponseExt, error_for_response};
use thisproblem::{NotFound, Pipeline, Response, http};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub async fn run(gateway: &str, flood: &str, unix_time: f64) -> Result<String, JsError> {
    let http = reqwest::Client::new();
    let mut lines = Vec::new();
    for order in client::ORDERS {
        lines.push(format!("{order}: {}", client::order(&http, gateway, order).await?));
    }
    let flooded = http.get(flood).send().await?.or_remote_error().await.unwrap_err();
    lines.push(format!("flood: {} bytes kept", flooded.body().len()));

    let now = UNIX_EPOCH + Duration::from_secs_f64(unix_time);
    let stamped = Response::ok(1).timestamp().unwrap().duration_since(now - Duration::from_secs(1));
    lines.push(format!("envelope is of today: {}", stamped? < Duration::from_secs(86_400)));

    let headers = [("retry-after", "Fri, 01 Jan 2100 00:00:00 GMT")];
    let wait = error_for_response(503, headers, b"").unwrap_err().retry_after().unwrap();
    let until = (now + wait).duration_since(UNIX_EPOCH)?.as_secs_f64() / 86_400.0;
    lines.push(format!("wait ends on day {until:.0}"));

    let raised = ApiError::from(OrderError::OutOfStock { sku: "tea".into(), left: 2 });
    lines.push(format!("server function: {}", server_function::advice(ApiError::de(raised.ser()))));

    let request = http::Request::new(()).into_parts().0;
    let response = Pipeline::new().respond(&request, NotFound::default());
    lines.push(format!("trace id: {}", response.headers()["x-request-id"].to_str()?));
    Ok(lines.join("\n"))
}
