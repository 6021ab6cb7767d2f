//! Reads the shop's failures with `reqwest`: `cargo run --example client`.

use shop::errors::OrderMissing;
use thisproblem::client::ResponseExt;
use thisproblem::{AppError, Format, kind};

#[tokio::main]
async fn main() -> Result<(), AppError> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let orders = format!("http://{}/orders", listener.local_addr()?);
    let app = shop::app(Format::Problem, shop::IN_MEMORY).await?;
    tokio::spawn(async { axum::serve(listener, app).await });

    let client = reqwest::Client::builder().no_proxy().build()?;
    let empty_order = r#"{"reference":"A-2","lines":[]}"#;
    for request in [
        client.get(format!("{orders}/42")),
        client.post(&orders).header("content-type", "application/json").body(empty_order),
    ] {
        if let Err(error) = request.send().await?.or_remote_error().await {
            println!("{error}");
            println!("  is OrderMissing: {}", error.is(kind!(OrderMissing)));
            println!("  field errors: {}", error.validation_errors().unwrap_or_default());
            println!("  passed on with `?`: {}", AppError::from(error).status());
        }
    }
    Ok(())
}
