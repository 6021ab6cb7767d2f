//! Holds with and without async-graphql's feature `custom-error-conversion`. CI runs it both ways.
#![cfg(feature = "async-graphql")]

use async_graphql::{EmptyMutation, Error, ErrorExtensions, Object, Result, Schema, Subscription};
use futures_util::stream::{self, Stream, StreamExt};
use thisproblem::{AppError, NotFound, Pipeline};

fn text<T>() -> Result<T> {
    Err("hunter2".to_owned().into())
}

struct Query;

#[Object]
impl Query {
    async fn text(&self) -> Result<u8> {
        text()
    }

    async fn nullable(&self) -> Option<Result<u8>> {
        Some(text())
    }

    async fn meant(&self, _number: u8) -> Result<u8> {
        Err(Error::new("No.").extend_with(|_, it| it.set("code", "NO")))
    }

    async fn ours(&self) -> Result<u8> {
        Err(Error::new_with_source(AppError::from(NotFound::default())))
    }
}

struct Events;

#[Subscription]
impl Events {
    async fn numbers(&self) -> impl Stream<Item = Result<u8>> {
        stream::iter([text()])
    }
}

#[tokio::test]
async fn the_text_of_a_string_is_private_and_what_was_meant_is_sent() {
    let schema = Schema::build(Query, EmptyMutation, Events).extension(Pipeline::new()).finish();
    for (query, opening) in [
        ("{ text }", "An unexpected error occurred."),
        ("{ alias: nullable }", "An unexpected error occurred."),
        ("{ meant(number: 1) }", "No."),
        ("{ ours }", "The resource was not found."),
        ("{ meant(number: 256) }", "Failed to parse"),
        ("{ nothing }", "Unknown field"),
    ] {
        let errors = schema.execute(query).await.errors;
        assert!(errors[0].message.starts_with(opening), "{query}: {errors:?}");
    }
    let event = schema.execute_stream("subscription { numbers }").next().await.unwrap();
    assert_eq!(event.errors[0].message, "An unexpected error occurred.");
}
