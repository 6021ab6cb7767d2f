//! The pipeline as an extension of an async-graphql schema.

use std::any::TypeId;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use async_graphql::extensions::{
    Extension, ExtensionContext, ExtensionFactory, NextParseQuery, NextPrepareRequest, NextRequest,
    NextResolve, NextSubscribe, ResolveInfo,
};
use async_graphql::parser::types::{ExecutableDocument, Field, OperationType, Selection};
use async_graphql::{
    Data, PathSegment, QueryPathNode, QueryPathSegment, Request, Response, ServerError,
    ServerResult, Value, Variables,
};
use futures_util::stream::{BoxStream, StreamExt};
use http::request::Parts;
use http::uri::Uri;

use crate::error::Erased;
use crate::foreign::erased;
use crate::guard;
use crate::pipeline::Pipeline;
use crate::pipeline::open_call::OpenCall;
use crate::pipeline::panic::panicked;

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
        let (call, subscribed) = Default::default();
        Arc::new(Operation { pipeline: self.clone(), call, subscribed })
    }
}

/// Its clones share what it learns, since a subscription's stream outlives the borrow of it.
#[derive(Clone)]
struct Operation {
    pipeline: Pipeline,
    call: Arc<OnceLock<OpenCall>>,
    /// The root field of a subscription, whose stream runs outside any resolver.
    subscribed: Arc<OnceLock<Field>>,
}

#[async_trait::async_trait]
impl Extension for Operation {
    async fn request(&self, ctx: &ExtensionContext<'_>, next: NextRequest<'_>) -> Response {
        self.finish(guard::contain_async(next.run(ctx)).await)
    }

    fn subscribe<'s>(
        &self,
        ctx: &ExtensionContext<'_>,
        stream: BoxStream<'s, Response>,
        next: NextSubscribe<'_>,
    ) -> BoxStream<'s, Response> {
        let (this, stream) = (self.clone(), AssertUnwindSafe(next.run(ctx, stream)).catch_unwind());
        stream.map(move |item| this.finish(item.map_err(|it| guard::panic_text(&*it)))).boxed()
    }

    async fn prepare_request(
        &self,
        ctx: &ExtensionContext<'_>,
        request: Request,
        next: NextPrepareRequest<'_>,
    ) -> ServerResult<Request> {
        self.call([&request.data, ctx.session_data]);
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
        let (node, pos) = (info.path_node, info.field.response_key().pos);
        let resolved = guard::contain_async(next.run(ctx, info)).await;
        let panic = |why| Err(ServerError { locations: vec![pos], ..of_panic(why) });
        // At once, since the request may be dropped before its other fields are done.
        resolved.unwrap_or_else(panic).map_err(|mut error| {
            self.answer(&mut error, Some(node));
            error
        })
    }
}

impl Operation {
    fn call<const N: usize>(&self, data: [&Data; N]) -> &OpenCall {
        fn find<'a, T: 'static>(data: &[&'a Data]) -> Option<&'a T> {
            data.iter().find_map(|data| data.get(&TypeId::of::<T>())?.downcast_ref())
        }
        self.call.get_or_init(|| match find::<Parts>(&data) {
            Some(parts) => OpenCall::of_graphql(&self.pipeline, parts),
            None => {
                let (mut parts, ()) = http::Request::new(()).into_parts();
                // An authority alone has no path, so none is logged.
                parts.uri = Uri::from_static("unknown");
                parts.headers = find(&data).cloned().unwrap_or_default();
                OpenCall::of_graphql(&self.pipeline, &parts)
            }
        })
    }

    fn finish(&self, outcome: Result<Response, String>) -> Response {
        let mut response = outcome.unwrap_or_else(|why| {
            let root = self.subscribed.get().map(Field::response_key).into_iter();
            let (locations, path) =
                root.map(|key| (key.pos, PathSegment::Field(key.node.to_string()))).unzip();
            Response::from_errors(vec![ServerError { locations, path, ..of_panic(why) }])
        });
        response.errors.iter_mut().for_each(|error| self.answer(error, None));
        response
    }

    fn answer(&self, error: &mut ServerError, node: Option<&QueryPathNode<'_>>) {
        // An error with no source, or with a literal for one, was written for the caller.
        let Some(value) = error.source.take_if(|source| !source.is::<&'static str>()) else {
            return;
        };
        let cause = erased::convert(Erased { value, text: std::mem::take(&mut error.message) });
        // The fields of an interface or of a dynamic schema give none.
        if error.path.is_empty() {
            error.path = node.map(path_of).unwrap_or_default();
        }
        let segments = error.path.iter().map(|segment| match segment {
            PathSegment::Field(name) => name.clone(),
            PathSegment::Index(index) => index.to_string(),
        });
        let call = self.call([]).at_field(segments.reduce(|path, next| format!("{path}.{next}")));
        let (mut head, ()) = http::Response::new(()).into_parts();
        // What a resolver added to a private error may well be made from its text.
        if let Some(added) = error.extensions.take().filter(|_| cause.is_user_friendly()) {
            head.extensions.insert(added);
        }
        call.answer(cause, &mut head);
        let told = head.extensions.remove().unwrap_or_else(|| ServerError::new("", None));
        (error.message, error.extensions) = (told.message, told.extensions);
    }
}

fn of_panic(why: String) -> ServerError {
    ServerError { source: Some(Arc::new(panicked(why))), ..ServerError::new("panicked", None) }
}

fn path_of(node: &QueryPathNode<'_>) -> Vec<PathSegment> {
    let mut path = node.parent.map(path_of).unwrap_or_default();
    path.push(match node.segment {
        QueryPathSegment::Name(name) => PathSegment::Field(name.to_owned()),
        QueryPathSegment::Index(index) => PathSegment::Index(index),
    });
    path
}
