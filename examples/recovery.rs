//! Fallbacks for calls and streams, with no HTTP: `cargo run --example recovery`.

use std::sync::Arc;

use futures_util::{StreamExt, stream};
use thisproblem::recovery::{AnyRequest, Recovery};
use thisproblem::rules::On;
use thisproblem::{AppError, GatewayTimeout, Problem};

#[derive(Debug, thiserror::Error, Problem)]
#[error("the price service did not answer")]
#[problem(extends = GatewayTimeout)]
struct PricesTimedOut;

struct GetPrice {
    sku: &'static str,
}

struct ListProducts;

const PRODUCTS: [&str; 4] = ["tea", "coffee", "milk", "sugar"];

async fn live_price(_: &GetPrice) -> Result<u32, AppError> {
    Err(PricesTimedOut.into())
}

#[tokio::main]
async fn main() -> Result<(), AppError> {
    let prices = Recovery::new().handle(
        On::problem::<PricesTimedOut>(),
        async |query: Arc<GetPrice>, error| {
            let cached = (query.sku == "tea").then_some(4_u32);
            let verdict = if cached.is_some() { "answers from the cache" } else { "declines" };
            println!("  handler: {error}; it {verdict}");
            cached
        },
    );
    let products =
        Recovery::new().handle_stream(On::any(), async |_: Arc<ListProducts>, _, yielded| {
            println!("  handler: the stream broke after {yielded} items; the replica carries on");
            Some(stream::iter(PRODUCTS).skip(yielded).map(Ok))
        });
    let recovery = prices.merge(products).observe(On::any(), |request: &AnyRequest, error| {
        println!("  action: {} failed with {}", request.type_name(), error.code());
    });

    for sku in ["tea", "milk"] {
        println!("The price of {sku}");
        match recovery.call(GetPrice { sku }, live_price).await {
            Ok(price) => println!("  caller: {price}"),
            Err(error) => println!("  caller: the original error, \"{error}\""),
        }
    }

    println!("All products");
    let primary = stream::iter([Ok("tea"), Ok("coffee"), Err(std::io::Error::other("reset"))]);
    let mut listed = recovery.stream(ListProducts, async |_| Ok(primary)).await?;
    while let Some(product) = listed.next().await {
        println!("  caller: {}", product?);
    }
    Ok(())
}
