//! The pipeline as an actix-web middleware.
//!
//! ```
//! use actix_web::{App, web};
//! use thisproblem::{NotFound, Pipeline};
//!
//! let app = App::new()
//!     .route("/orders/42", web::get().to(async || NotFound::new("Order", 42)))
//!     .wrap(Pipeline::new().middleware());
//! ```

mod answered;
mod body;
mod call;
mod convert;
mod looks;
mod middleware;
mod reporter;
mod responders;

pub use self::middleware::{PipelineMiddleware, PipelineService};
