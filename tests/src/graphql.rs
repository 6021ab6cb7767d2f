//! A GraphQL schema whose fields fail as a test asks.

use std::sync::Arc;

use async_graphql::{
    EmptyMutation, Error, Interface, Object, Request, Result, Schema, Subscription,
};
use futures_util::stream::{self, Stream, StreamExt};
use serde_json::Value;
use thisproblem::Pipeline;

#[derive(Clone)]
pub struct Root(Arc<dyn Fn() -> Error + Send + Sync>);

#[Object]
impl Root {
    async fn fine(&self, #[graphql(default)] number: u32) -> u32 {
        number
    }

    async fn fail(&self) -> Result<u32> {
        tokio::task::yield_now().await;
        Err(self.0())
    }

    async fn hang(&self) -> u32 {
        std::future::pending().await
    }

    async fn node(&self) -> Node {
        Node::Root(self.clone())
    }

    async fn list(&self) -> Vec<Root> {
        vec![self.clone(); 2]
    }
}

#[derive(Interface)]
#[graphql(field(name = "fail", ty = "u32"))]
enum Node {
    Root(Root),
}

pub struct Events(Root);

#[Subscription]
impl Events {
    async fn refused(&self) -> Result<impl Stream<Item = u32>> {
        Err::<stream::Empty<_>, _>(self.0.0())
    }

    /// The second item fails.
    async fn numbers(&self) -> impl Stream<Item = Result<u32>> {
        stream::iter(1..4).map(|number| if number == 2 { Err(self.0.0()) } else { Ok(number) })
    }

    async fn roots(&self) -> impl Stream<Item = Root> {
        stream::repeat(self.0.clone()).take(2)
    }
}

pub struct Failing(pub Schema<Root, EmptyMutation, Events>);

impl Failing {
    pub fn new<E: Into<Error>>(
        pipeline: &Pipeline,
        fail: impl Fn() -> E + Send + Sync + 'static,
    ) -> Self {
        let root = Root(Arc::new(move || fail().into()));
        Self(
            Schema::build(root.clone(), EmptyMutation, Events(root))
                .extension(pipeline.clone())
                .finish(),
        )
    }

    pub async fn ask(&self, request: impl Into<Request>) -> Value {
        serde_json::to_value(self.0.execute(request).await).unwrap()
    }

    pub async fn subscribe(&self, request: impl Into<Request>) -> Vec<Value> {
        self.0.execute_stream(request).map(|it| serde_json::to_value(it).unwrap()).collect().await
    }
}
