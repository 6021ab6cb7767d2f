//! Puts the check around a test's application. Only a failure's body is read, so streams go on.
//!
//! Like the catalog, it is `#[inline]`. Otherwise every service would compile a second router.

use crate::catalog::ResponseCheck;

impl ResponseCheck {
    /// Checks every response of a finished router, with its pipeline.
    ///
    /// # Panics
    ///
    /// The router panics on a response that is not in the document, which fails the test.
    #[cfg(feature = "axum")]
    #[inline]
    pub fn wrap(self, router: axum::Router) -> axum::Router {
        use axum::extract::Request;
        use axum::middleware::{Next, from_fn};

        let watch = move |request: Request, next: Next| {
            let (check, method, uri) =
                (self.clone(), request.method().clone(), request.uri().clone());
            async move {
                let (head, mut body) = next.run(request).await.into_parts();
                let mut bytes = bytes::Bytes::new();
                if head.status.as_u16() >= 400 {
                    bytes = axum::body::to_bytes(body, usize::MAX).await.unwrap_or_default();
                    body = bytes.clone().into();
                }
                let seen = http::Response::from_parts(head, bytes);
                check.assert(&method, uri.path(), &seen);
                seen.map(|_| body)
            }
        };
        axum::Router::new().fallback_service(router).layer(from_fn(watch))
    }

    /// The check as the outermost middleware of an actix-web application.
    ///
    /// # Panics
    ///
    /// It panics on a response that is not in the document, which fails the test.
    #[cfg(feature = "actix")]
    pub fn middleware<S, B>(
        self,
    ) -> impl actix_web::dev::Transform<
        S,
        actix_web::dev::ServiceRequest,
        Response = actix_web::dev::ServiceResponse,
        Error = actix_web::Error,
        InitError = (),
    >
    where
        S: actix_web::dev::Service<
                actix_web::dev::ServiceRequest,
                Response = actix_web::dev::ServiceResponse<B>,
                Error = actix_web::Error,
            > + 'static,
        B: actix_web::body::MessageBody + 'static,
    {
        use actix_web::HttpResponse;
        use actix_web::body::{BoxBody, to_bytes};
        use actix_web::dev::{ServiceRequest, ServiceResponse};
        use actix_web::middleware::{Next, from_fn};

        from_fn(move |request: ServiceRequest, next: Next<B>| {
            let check = self.clone();
            async move {
                let method = request.method().as_str().parse().unwrap_or_default();
                let path = request.path().to_owned();
                let checked = async |response: HttpResponse| {
                    let (head, mut body) = response.into_parts();
                    let mut seen = http::Response::new(bytes::Bytes::new());
                    if head.status().as_u16() >= 400 {
                        *seen.body_mut() = to_bytes(body).await.unwrap_or_default();
                        body = BoxBody::new(seen.body().clone());
                    }
                    *seen.status_mut() = head.status().as_u16().try_into().unwrap_or_default();
                    let content_type =
                        head.headers().get("content-type").map(|it| it.as_bytes().try_into());
                    seen.headers_mut().extend(
                        content_type
                            .and_then(Result::ok)
                            .map(|it| (http::header::CONTENT_TYPE, it)),
                    );
                    check.assert(&method, &path, &seen);
                    head.set_body(body)
                };
                match next.call(request).await {
                    Ok(response) => {
                        let (request, response) = response.map_into_boxed_body().into_parts();
                        Ok(ServiceResponse::new(request, checked(response).await))
                    }
                    // The answer to a panic or to a middleware's failure travels so.
                    Err(error) => {
                        checked(error.error_response()).await;
                        Err(error)
                    }
                }
            }
        })
    }

    #[inline]
    fn assert(&self, method: &http::Method, path: &str, response: &http::Response<bytes::Bytes>) {
        if let Err(gap) = self.check(method, path, response) {
            panic!("{gap}");
        }
    }
}
