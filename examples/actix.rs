//! One enum on actix-web: `cargo run --example actix`. It listens on `SHOP_ADDR`.

use actix_web::{App, HttpServer, web};
use thisproblem::{Pipeline, Problem};

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
enum OrderError {
    #[error("Sign in to see this order.")]
    #[problem(status = 401)]
    SignedOut,

    #[error("This order is someone else's.")]
    #[problem(status = 403)]
    NotYours,

    #[error("This order has already shipped.")]
    #[problem(status = 409)]
    Shipped,

    #[error("Order {0} does not exist.")]
    #[problem(status = 404)]
    Missing(u64),

    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

async fn show(id: web::Path<u64>) -> Result<&'static str, OrderError> {
    match *id {
        1 => Ok("Two teas.\n"),
        2 => Err(OrderError::SignedOut),
        3 => Err(OrderError::NotYours),
        4 => Err(OrderError::Shipped),
        5 => Err(std::io::Error::other("the disk is full").into()),
        id => Err(OrderError::Missing(id)),
    }
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    tracing_subscriber::fmt().init();
    let address = std::env::var("SHOP_ADDR").unwrap_or_else(|_| "127.0.0.1:3000".to_owned());

    let pipeline = Pipeline::new();
    let server = HttpServer::new(move || {
        // Actix answers 404 to a path that does not parse, unless told otherwise.
        let paths = web::PathConfig::default().error_handler(|error, _| error.into());
        App::new()
            .app_data(paths)
            .route("/orders/{id}", web::get().to(show))
            .wrap(pipeline.middleware())
    })
    .bind(address)?;

    for address in server.addrs() {
        for (status, id) in
            [(400, "x"), (401, "2"), (403, "3"), (404, "42"), (409, "4"), (500, "5")]
        {
            println!("curl -i http://{address}/orders/{id}  # {status}");
        }
    }
    server.run().await
}
