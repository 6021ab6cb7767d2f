//! The pipeline as a tower layer, for axum and any other service over `http`.
//!
//! ```
//! use axum::{Router, routing::get};
//! use thisproblem::{NotFound, Pipeline};
//!
//! let app: Router = Router::new()
//!     .route("/orders/42", get(async || NotFound::new("Order", 42)))
//!     .layer(Pipeline::new());
//! ```

mod future;
mod service;

pub use self::future::ResponseFuture;
pub use self::service::{PipelineLayer, PipelineService};
pub use crate::adapter::ResponseBody;
