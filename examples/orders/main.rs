//! One crate of errors for a server, a gateway and a typed client: `cargo run --example orders`.
//!
//! With `ORDERS_ADDR` set, the gateway listens there and goes on serving.

mod client;
mod gateway;
mod server;

use thisproblem::AppError;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<(), AppError> {
    tracing_subscriber::fmt().with_writer(std::io::stderr).init();
    let chosen = std::env::var("ORDERS_ADDR").ok();
    let http = reqwest::Client::builder().no_proxy().build()?;

    let server = serve("127.0.0.1:0", server::app()).await?;
    let gateway = gateway::app(http.clone(), server);
    let gateway = serve(chosen.as_deref().unwrap_or("127.0.0.1:0"), gateway).await?;
    if chosen.is_some() {
        println!("The gateway is at {gateway}");
        return std::future::pending().await;
    }
    for order in client::ORDERS {
        println!("{order}: {}", client::order(&http, &gateway, order).await?);
    }
    Ok(())
}

async fn serve(address: &str, app: axum::Router) -> std::io::Result<String> {
    let listener = TcpListener::bind(address).await?;
    let url = format!("http://{}", listener.local_addr()?);
    tokio::spawn(async { axum::serve(listener, app).await });
    Ok(url)
}
