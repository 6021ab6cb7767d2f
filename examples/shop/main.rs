//! `cargo run --example shop`, with `SHOP_ADDR`, `SHOP_FORMAT` and `SHOP_DATABASE` if you like.

use std::env;
use std::net::SocketAddr;

use anyhow::{Context, bail};
use thisproblem::Format;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt().init();
    let setting = |name, default: &str| env::var(name).unwrap_or_else(|_| default.to_owned());
    let format = match setting("SHOP_FORMAT", "problem").as_str() {
        "problem" => Format::Problem,
        "envelope" => Format::Envelope,
        other => bail!("SHOP_FORMAT is `{other}`; expected `problem` or `envelope`"),
    };
    let app = shop::app(format, &setting("SHOP_DATABASE", shop::IN_MEMORY)).await?;
    let address = setting("SHOP_ADDR", "127.0.0.1:3000");
    let listener = tokio::net::TcpListener::bind(&address).await;
    let listener = listener.with_context(|| format!("cannot listen on `{address}` (SHOP_ADDR)"))?;

    print_things_to_try(listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}

fn print_things_to_try(address: SocketAddr) {
    let order =
        |name, qty| format!(r#"{{"reference":"{name}","lines":[{{"sku":"tea","qty":{qty}}}]}}"#);
    let json = |body: String| format!("-H 'content-type: application/json' -d '{body}'");
    let cancel = |token| format!("-X DELETE -H 'authorization: Bearer {token}'");
    println!("The shop is open. Its errors are explained at http://{address}/errors");
    println!("A browser gets a failure as a page: http://{address}/orders/42\n");
    for (status, path, options) in [
        (201, "orders", json(order("A-2", 2))),
        (400, "orders", json(order("A-2", 0))),
        (401, "orders/1", "-X DELETE".to_owned()),
        (403, "orders/1", cancel("customer")),
        (404, "orders/42", "-H 'accept-language: vi'".to_owned()),
        (409, "orders/1", cancel("staff")),
        (500, "sales", "-X GET".to_owned()),
        (200, "batches", json(format!("[{},{}]", order("A-3", 1), order("A-4", 0)))),
        (200, "events", "-G -d id=1 -d id=42".to_owned()),
        (202, "reports", "-X POST".to_owned()),
        (500, "reports/1", "-X GET".to_owned()),
    ] {
        println!("curl -i http://{address}/{path} {options}  # {status}");
    }
}
