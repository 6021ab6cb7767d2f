//! A tonic server on loopback that fails as a test asks, and its client.

use std::sync::Arc;

use futures_util::stream::{self, BoxStream, StreamExt};
use shop::rpc::orders_client::OrdersClient;
use shop::rpc::orders_server::{Orders, OrdersServer};
use thisproblem::Pipeline;
use tonic::service::Routes;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Channel, Endpoint, Server};
use tonic::{Request, Response, Status};

/// `Get` fails at once, and `Watch` after one message. `Place` succeeds.
pub struct Failing(Arc<dyn Fn() -> Status + Send + Sync>);

pub fn failing<E: Into<Status>>(
    fail: impl Fn() -> E + Send + Sync + 'static,
) -> OrdersServer<Failing> {
    OrdersServer::new(Failing(Arc::new(move || fail().into())))
}

#[tonic::async_trait]
impl Orders for Failing {
    async fn get(&self, _: Request<String>) -> Result<Response<String>, Status> {
        Err(self.0())
    }

    async fn place(&self, order: Request<String>) -> Result<Response<String>, Status> {
        Ok(Response::new(order.into_inner()))
    }

    type WatchStream = BoxStream<'static, Result<String, Status>>;

    async fn watch(&self, _: Request<String>) -> Result<Response<Self::WatchStream>, Status> {
        let fail = self.0.clone();
        let failure = stream::once(async move {
            tokio::task::yield_now().await;
            Err(fail())
        });
        Ok(Response::new(stream::iter([Ok("first".to_owned())]).chain(failure).boxed()))
    }
}

pub struct Caller(pub OrdersClient<Channel>);

#[derive(Clone, Copy, Debug)]
pub enum Call {
    Unary,
    Stream,
}

pub const CALLS: [Call; 2] = [Call::Unary, Call::Stream];

impl Caller {
    /// Serves on tonic's own server, until the test's runtime ends.
    pub async fn of(service: OrdersServer<Failing>, pipeline: Option<&Pipeline>) -> Self {
        let incoming = TcpIncoming::bind("127.0.0.1:0".parse().unwrap()).unwrap();
        let incoming = incoming.with_nodelay(Some(true));
        let url = format!("http://{}", incoming.local_addr().unwrap());
        let routes = Routes::new(service);
        match pipeline.map(Pipeline::layer) {
            Some(layer) => {
                tokio::spawn(Server::builder().layer(layer).serve_with_incoming(routes, incoming))
            }
            None => tokio::spawn(Server::builder().serve_with_incoming(routes, incoming)),
        };
        Self::at(url).await
    }

    pub async fn at(url: String) -> Self {
        let endpoint = Endpoint::new(url).unwrap().timeout(std::time::Duration::from_secs(20));
        Self(OrdersClient::new(endpoint.connect().await.unwrap()))
    }

    pub async fn fail(&mut self, call: Call, metadata: &[(&'static str, &str)]) -> Status {
        let mut request = Request::new(String::new());
        for (name, value) in metadata {
            request.metadata_mut().insert(*name, value.parse().unwrap());
        }
        match call {
            Call::Unary => self.0.get(request).await.unwrap_err(),
            Call::Stream => {
                let mut stream = self.0.watch(request).await.unwrap().into_inner();
                assert_eq!(stream.message().await.unwrap().unwrap(), "first");
                stream.message().await.unwrap_err()
            }
        }
    }
}

/// All that a caller can read of a status.
pub fn text_of(status: &Status) -> String {
    let details = String::from_utf8_lossy(status.details());
    format!("{} {details} {:?}", status.message(), status.metadata())
}
