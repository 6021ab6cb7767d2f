//! The handlers of thirty request types, which `request-types` builds with either `Json`.

#![expect(dead_code, reason = "the types are only parsed")]

#[cfg(not(ours))]
use axum::Json;
use axum::Router;
use axum::routing::post;
use serde::Deserialize;
#[cfg(ours)]
use thisproblem::extract::Json;

macro_rules! requests {
    ($($name:ident)*) => {
        $(mod $name {
            use super::*;

            #[derive(Deserialize)]
            #[serde(rename_all = "camelCase")]
            struct Request {
                id: u64,
                name: String,
                email_address: Option<String>,
                is_gift: bool,
                tags: Vec<String>,
                speed: Speed,
                lines: Vec<Line>,
            }

            #[derive(Deserialize)]
            struct Line {
                sku: String,
                qty: u32,
                price: f64,
            }

            #[derive(Deserialize)]
            enum Speed {
                Standard,
                Express,
            }

            pub(super) fn add(router: Router) -> Router {
                let handler = async |Json(request): Json<Request>| request.name;
                router.route(concat!("/", stringify!($name)), post(handler))
            }
        })*

        pub fn app() -> Router {
            [$($name::add),*].into_iter().fold(Router::new(), |router, add| add(router))
        }
    };
}

requests! {
    a0 a1 a2 a3 a4 a5 a6 a7 a8 a9
    b0 b1 b2 b3 b4 b5 b6 b7 b8 b9
    c0 c1 c2 c3 c4 c5 c6 c7 c8 c9
}
