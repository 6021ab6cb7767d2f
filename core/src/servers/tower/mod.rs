//! The pipeline as a tower layer, for axum and any other service over `http`.
//!
//! ```
//! use axum::{Router, routing::get};
//! use thisproblem::{NotFound, Pipeline};
//!
//! let app: Router = Router::new()
//!     .route("/orders/42", get(async || NotFound::new("Order", 42)))
//!     .layer(Pipeline::new().layer());
//! ```

#[path = "../../adapter/body.rs"]
mod body;
mod future;
#[cfg_attr(not(feature = "tonic"), path = "no_grpc.rs")]
#[cfg_attr(feature = "tonic", path = "../../adapter/grpc/find.rs")]
mod grpc;
mod service;

pub use self::body::ResponseBody;
pub use self::future::ResponseFuture;
pub use self::service::{PipelineLayer, PipelineService};
