//! Counts failures with the `metrics` crate: `cargo run --example metrics`.

use axum::body::Body;
use axum::routing::get;
use metrics_util::debugging::{DebugValue, DebuggingRecorder};
use thisproblem::http::Request;
use thisproblem::pipeline::Report;
use thisproblem::{NotFound, Pipeline};
use tower::ServiceExt;

fn count(report: &Report<'_>) {
    // A caller can make up methods and paths, and each would be a series of its own.
    let known = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
    let method = known.into_iter().find(|it| report.method() == it).unwrap_or("_OTHER");
    let labels = [
        ("method", method.to_owned()),
        ("route", report.route().unwrap_or("none").to_owned()),
        ("status", report.status().as_str().to_owned()),
        ("code", report.code().to_owned()),
        ("outcome", report.outcome().to_string()),
    ];
    metrics::counter!("http_failures_total", &labels).increment(1);
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A real service installs an exporter here.
    let recorder = DebuggingRecorder::new();
    let counters = recorder.snapshotter();
    recorder.install()?;

    let app = axum::Router::new()
        .route("/orders/{id}", get(async || Err::<(), _>(NotFound::default())))
        .layer(Pipeline::new().on_failure(count).layer());
    for (method, path) in
        [("GET", "/orders/1"), ("GET", "/orders/2"), ("GET", "/.env"), ("BREW", "/orders/3")]
    {
        let request = Request::builder().method(method).uri(path).body(Body::empty())?;
        app.clone().oneshot(request).await?;
    }

    for (key, _, _, value) in counters.snapshot().into_vec() {
        let labels: Vec<_> = key.key().labels().map(|label| label.value()).collect();
        if let DebugValue::Counter(count) = value {
            println!("{count} {}", labels.join(" "));
        }
    }
    Ok(())
}
