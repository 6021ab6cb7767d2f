//! The pipeline as an extension of an async-graphql schema.

mod sourceless;
mod write;

use std::any::TypeId;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use async_graphql::extensions::{
    Extension, ExtensionContext, ExtensionFactory, NextParseQuery, NextPrepareRequest, NextRequest,
    NextResolve, NextSubscribe, ResolveInfo,
};
use async_graphql::parser::types::{ExecutableDocument, Field, OperationType, Selection};
use async_graphql::{
    Data, PathSegment, QueryPathNode, QueryPathSegment, Request, Response, ServerError,
    ServerResult, Value, Variables,
};
use futures_util::stream::{self, BoxStream, StreamExt};
use http::request::Parts;
use http::uri::Uri;

use self::sourceless::Sourceless;
use self::write::ErrorWriter;
use crate::adapter::catch_panic;
use crate::error::{AppError, Erased};
use crate::foreign::erased;
use crate::pipeline::{Pipeline, Reporter};

/// As an extension of a schema, it answers and logs the errors of resolvers. **Without it, `?` in a
/// resolver sends an error's private `Display` text to the caller.**
///
/// ```
/// use async_graphql::{EmptyMutation, EmptySubscription, Schema, SimpleObject};
///
/// #[derive(SimpleObject)]
/// struct Query {
///     version: u32,
/// }
///
/// let schema = Schema::build(Query { version: 1 }, EmptyMutation, EmptySubscription)
///     .extension(thisproblem::Pipeline::new())
///     .finish();
/// ```
///
/// Add it before other extensions. It reads the language and the trace id from the `http::request::Parts` or `http::HeaderMap` in
/// the data of the request or its session.
impl ExtensionFactory for Pipeline {
    fn create(&self) -> Arc<dyn Extension> {
        let (reporter, subscribed) = Default::default();
        let sourceless = Sourceless::if_needed();
        Arc::new(Operation { pipeline: self.clone(), reporter, subscribed, sourceless })
    }
}

/// Its clones share what it learns, since a subscription's stream outlives the borrow of it.
#[derive(Clone)]
struct Operation {
    pipeline: Pipeline,
    /// That of the response which is being made.
    reporter: Arc<Mutex<Option<Reporter>>>,
    /// The root field of a subscription, whose stream runs outside any resolver.
    subscribed: Arc<OnceLock<Field>>,
    sourceless: Option<Sourceless>,
}

#[async_trait::async_trait]
impl Extension for Operation {
    async fn request(&self, ctx: &ExtensionContext<'_>, next: NextRequest<'_>) -> Response {
        self.finish(catch_panic(next.run(ctx)).await)
    }

    fn subscribe<'s>(
        &self,
        ctx: &ExtensionContext<'_>,
        stream: BoxStream<'s, Response>,
        next: NextSubscribe<'_>,
    ) -> BoxStream<'s, Response> {
        self.sourceless.iter().for_each(Sourceless::note_subscription);
        // A stream that has panicked must not be polled again.
        let responses = stream::unfold(Some(next.run(ctx, stream)), async |stream| {
            let mut stream = stream?;
            let item = catch_panic(stream.next()).await.transpose()?;
            let rest = item.is_ok().then_some(stream);
            Some((item, rest))
        });
        let this = self.clone();
        responses.map(move |item| this.finish(item)).fuse().boxed()
    }

    async fn prepare_request(
        &self,
        ctx: &ExtensionContext<'_>,
        request: Request,
        next: NextPrepareRequest<'_>,
    ) -> ServerResult<Request> {
        self.reporter([&request.data, ctx.session_data]);
        next.run(ctx, request).await
    }

    async fn parse_query(
        &self,
        ctx: &ExtensionContext<'_>,
        query: &str,
        variables: &Variables,
        next: NextParseQuery<'_>,
    ) -> ServerResult<ExecutableDocument> {
        let document = next.run(ctx, query, variables).await?;
        if let [(_, only)] = Vec::from_iter(document.operations.iter())[..]
            && only.node.ty == OperationType::Subscription
            && let [root] = &only.node.selection_set.node.items[..]
            && let Selection::Field(field) = &root.node
        {
            self.subscribed.get_or_init(|| field.node.clone());
        }
        Ok(document)
    }

    async fn resolve(
        &self,
        ctx: &ExtensionContext<'_>,
        info: ResolveInfo<'_>,
        next: NextResolve<'_>,
    ) -> ServerResult<Option<Value>> {
        let (node, name, pos) = (info.path_node, info.name, info.field.response_key().pos);
        self.sourceless.iter().for_each(|it| it.note_field(pos));
        let resolved = catch_panic(next.run(ctx, info)).await;
        let panic = |panic| Err(ServerError { locations: vec![pos], ..of_panic(panic) });
        // At once, since the request may be dropped before its other fields are done.
        resolved.unwrap_or_else(panic).map_err(|mut error| {
            self.answer(&mut error, Some(node), Some(name));
            error
        })
    }
}

impl Operation {
    fn lock(&self) -> MutexGuard<'_, Option<Reporter>> {
        self.reporter.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn reporter<const N: usize>(&self, data: [&Data; N]) -> Reporter {
        fn find<'a, T: 'static>(data: &[&'a Data]) -> Option<&'a T> {
            data.iter().find_map(|data| data.get(&TypeId::of::<T>())?.downcast_ref())
        }
        let begin = || match find::<Parts>(&data) {
            Some(parts) => self.pipeline.reporter(parts),
            None => {
                let (mut parts, ()) = http::Request::new(()).into_parts();
                parts.uri = Uri::from_static("unknown");
                parts.headers = find(&data).cloned().unwrap_or_default();
                self.pipeline.reporter(&parts)
            }
        };
        self.lock().get_or_insert_with(|| begin().grouped()).clone()
    }

    fn finish(&self, outcome: Result<Response, AppError>) -> Response {
        let root = self.subscribed.get();
        let mut response = outcome.unwrap_or_else(|panic| {
            let keys = root.map(Field::response_key).into_iter();
            let (locations, path) =
                keys.map(|key| (key.pos, PathSegment::Field(key.node.to_string()))).unzip();
            Response::from_errors(vec![ServerError { locations, path, ..of_panic(panic) }])
        });
        let name = root.map(|field| field.name.node.as_str());
        response.errors.iter_mut().for_each(|error| self.answer(error, None, name));
        // Its events are logged as it is dropped. A subscription goes on with a new one.
        let _ended = self.lock().as_mut().map(|it| std::mem::replace(it, it.grouped()));
        response
    }

    fn answer(
        &self,
        error: &mut ServerError,
        node: Option<&QueryPathNode<'_>>,
        field: Option<&str>,
    ) {
        self.sourceless.iter().for_each(|it| it.give_source(error));
        // An error with no source, or with a literal for one, was written for the caller.
        let Some(value) = error.source.take_if(|source| !source.is::<&'static str>()) else {
            return;
        };
        let cause = erased::convert(Erased { value, text: std::mem::take(&mut error.message) });
        // The fields of an interface or of a dynamic schema give none.
        if error.path.is_empty() {
            error.path = node.map(path_of).unwrap_or_default();
        }
        let was_private = !cause.is_user_friendly();
        self.reporter([]).fail(cause, ErrorWriter { error, field, was_private });
    }
}

fn of_panic(panic: AppError) -> ServerError {
    ServerError { source: Some(Arc::new(panic)), ..ServerError::new("panicked", None) }
}

fn path_of(node: &QueryPathNode<'_>) -> Vec<PathSegment> {
    let mut path = node.parent.map(path_of).unwrap_or_default();
    path.push(match node.segment {
        QueryPathSegment::Name(name) => PathSegment::Field(name.to_owned()),
        QueryPathSegment::Index(index) => PathSegment::Index(index),
    });
    path
}
