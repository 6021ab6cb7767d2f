//! An adapter for poem, on the public API alone: `cargo run --example poem`.

use poem::web::Path;
use poem::{
    Endpoint, EndpointExt, IntoResponse, Middleware, PathPattern, Request, Response, Route,
};
use thisproblem::http::Request as HttpRequest;
use thisproblem::{AppError, OptionExt, Pipeline};

/// The error of a handler. Only thisproblem or poem could give `AppError` poem's traits.
pub struct Fail(AppError);

impl<E: Into<AppError>> From<E> for Fail {
    #[track_caller]
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl From<Fail> for poem::Error {
    fn from(Fail(error): Fail) -> Self {
        // Not the error's text, which poem would send if no pipeline were there.
        let mut carrier = Self::from_status(error.status());
        carrier.set_data(error);
        carrier
    }
}

/// The pipeline as a middleware: for an application, a nested route or one endpoint.
pub struct Problems(pub Pipeline);

impl<E: Endpoint> Middleware<E> for Problems {
    type Output = WithProblems<E>;

    fn transform(&self, inner: E) -> Self::Output {
        WithProblems { pipeline: self.0.clone(), inner }
    }
}

pub struct WithProblems<E> {
    pipeline: Pipeline,
    inner: E,
}

impl<E: Endpoint> Endpoint for WithProblems<E> {
    type Output = Response;

    async fn call(&self, mut request: Request) -> poem::Result<Response> {
        let mut call = with_head(&mut request, |head| self.pipeline.begin(head));
        let route = request.data::<PathPattern>().cloned();
        route.iter().for_each(|PathPattern(route)| call.set_route(route));

        let work = async { self.inner.call(request).await.map(IntoResponse::into_response) };
        let outcome = call.run(work).await.and_then(|outcome| {
            // poem's router names the route only on the way out.
            let route = outcome.as_ref().map_or_else(poem::Error::data, Response::data);
            route.iter().for_each(|PathPattern(route)| call.set_route(route));
            outcome.or_else(|error| match error.data::<AppError>() {
                Some(own) => Err(own.clone()),
                None => Ok(error.into_response()),
            })
        });
        Ok(call.finish(outcome.map(Into::into)).into())
    }
}

/// Lends poem's request as an `http::Request`. `begin` leaves a mark in its extensions.
fn with_head<T>(request: &mut Request, lend: impl FnOnce(&mut HttpRequest<()>) -> T) -> T {
    let mut head = HttpRequest::new(());
    *head.method_mut() = request.method().clone();
    // A nested route has lost its prefix. A request that no server made has no original.
    let is_served = request.original_uri() != "/";
    *head.uri_mut() = if is_served { request.original_uri() } else { request.uri() }.clone();
    let swap = |head: &mut HttpRequest<()>, request: &mut Request| {
        std::mem::swap(head.headers_mut(), request.headers_mut());
        std::mem::swap(head.extensions_mut(), request.extensions_mut());
    };
    swap(&mut head, request);
    let lent = lend(&mut head);
    swap(&mut head, request);
    lent
}

#[poem::handler]
fn show(Path(id): Path<usize>) -> Result<&'static str, Fail> {
    Ok(["tea", "coffee"].get(id).copied().or_not_found("Order", id)?)
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt().init();
    let app = Route::new().at("/orders/:id", poem::get(show)).with(Problems(Pipeline::new()));
    for path in ["/orders/1", "/orders/7", "/orders/seven", "/nowhere"] {
        let response = app.get_response(Request::builder().uri_str(path).finish()).await;
        println!("{path}: {} {}", response.status(), response.into_body().into_string().await?);
    }
    Ok(())
}
