//! A tonic server, and a client that prints its errors: `cargo run --example grpc`.
//! With `GRPC_ADDR=127.0.0.1:50051`, it only serves.

use futures_util::stream::{self, BoxStream, StreamExt};
use shop::rpc::orders_client::OrdersClient;
use shop::rpc::orders_server::{Orders, OrdersServer};
use thisproblem::i18n::Table;
use thisproblem::{Pipeline, Problem, ValidationErrors};
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Endpoint, Server};
use tonic::{Request, Response, Status};
use tonic_types::StatusExt;

#[derive(Debug, thiserror::Error, Problem)]
#[problem(prefix = "Order")]
enum OrderError {
    #[error("Order {id} does not exist.")]
    #[problem(status = 404)]
    Missing {
        #[problem(extension = "orderId", arg)]
        id: String,
    },

    #[error("This order was already placed.")]
    #[problem(status = 409, grpc = ALREADY_EXISTS)]
    Duplicate,

    #[error("the queue is full")]
    #[problem(status = 503, header("retry-after" = 30))]
    Busy,

    #[error("storage failed")]
    Storage(#[from] std::io::Error),
}

fn find(id: String) -> Result<String, OrderError> {
    match id.as_str() {
        "1" => Ok("tea".to_owned()),
        "2" => Err(std::io::Error::other("/var/db/orders is corrupt").into()),
        "3" => Err(OrderError::Busy),
        "4" => panic!("/var/db/orders is corrupt"),
        _ => Err(OrderError::Missing { id }),
    }
}

struct Shop;

#[tonic::async_trait]
impl Orders for Shop {
    async fn get(&self, id: Request<String>) -> Result<Response<String>, Status> {
        Ok(Response::new(find(id.into_inner())?))
    }

    /// Takes quantities, such as `2,1`.
    async fn place(&self, lines: Request<String>) -> Result<Response<String>, Status> {
        let wrong =
            lines.get_ref().split(',').enumerate().filter(|(_, it)| it.parse::<u8>().is_err());
        let errors = wrong.map(|(at, _)| (format!("lines[{at}].qty"), "Enter a number."));
        ValidationErrors::from_iter(errors).into_result()?;
        Err(OrderError::Duplicate.into())
    }

    type WatchStream = BoxStream<'static, Result<String, Status>>;

    /// Takes ids, such as `1,2`.
    async fn watch(&self, ids: Request<String>) -> Result<Response<Self::WatchStream>, Status> {
        let ids: Vec<_> = ids.get_ref().split(',').map(str::to_owned).collect();
        Ok(Response::new(stream::iter(ids).map(|id| Ok(find(id)?)).boxed()))
    }
}

fn show(outcome: Result<impl Sized, Status>) {
    if let Err(status) = outcome {
        println!("{:?}: {}", status.code(), status.message());
        status.get_error_details_vec().iter().for_each(|detail| println!("  {detail:?}"));
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    tracing_subscriber::fmt().without_time().with_writer(std::io::stderr).init();
    let vietnamese = Table::new().with("vi", [("OrderMissing", "Không có đơn hàng {id}.")]);
    let pipeline = Pipeline::new().grpc_domain("shop.example").translator(vietnamese);

    let asked = std::env::var("GRPC_ADDR").ok();
    let incoming = TcpIncoming::bind(asked.as_deref().unwrap_or("127.0.0.1:0").parse()?)?;
    let url = format!("http://{}", incoming.local_addr()?);
    let server = Server::builder().layer(pipeline.layer()).add_service(OrdersServer::new(Shop));
    let server = tokio::spawn(server.serve_with_incoming(incoming));
    println!("Serving on {url}");
    if asked.is_some() {
        return Ok(server.await??);
    }

    let mut client = OrdersClient::new(Endpoint::new(url)?.connect().await?);
    let mut missing = Request::new("42".to_owned());
    missing.metadata_mut().insert("accept-language", "vi".parse()?);
    show(client.get(missing).await);
    show(client.get("3".to_owned()).await);
    show(client.place("2,x".to_owned()).await);
    show(client.place("2,1".to_owned()).await);
    client.watch("1,2".to_owned()).await?.into_inner().map(show).count().await;
    Ok(())
}
