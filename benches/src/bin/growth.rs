//! How time and peak memory grow when an input is ten times larger. Linear growth is 10.

use std::error::Error;
use std::hint::black_box;

use peak_alloc::PeakAlloc;
use thisproblem::recovery::Recovery;
use thisproblem::rules::On;
use thisproblem::{AppError, Conflict, Pipeline, ProblemDetails, ValidationErrors, http};
use thisproblem_benches::interleaved_for;
use tracing_subscriber::layer::{Context, SubscriberExt};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

type Work = Box<dyn FnMut()>;

#[derive(Debug, thiserror::Error)]
#[error("step {0}")]
struct Step(usize, #[source] Option<Box<dyn Error + Send + Sync>>);

/// Listens, so that every field of the log event is made.
struct Listener;

impl<S: tracing::Subscriber> tracing_subscriber::Layer<S> for Listener {
    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        black_box(format!("{event:?}"));
    }
}

fn sending(pipeline: Pipeline, error: impl Fn() -> AppError + 'static) -> Work {
    let (request, ()) = http::Request::new(()).into_parts();
    Box::new(move || drop(black_box(pipeline.respond(&request, error()))))
}

fn fields(count: usize) -> ValidationErrors {
    (0..count).map(|index| (format!("lines[{index}].qty"), "Too low.")).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Listener))?;
    report("field errors", 1000, |count| sending(Pipeline::new(), move || fields(count).into()));
    report("field errors read", 1000, |count| {
        let json = serde_json::to_string(&ProblemDetails::from(&fields(count))).unwrap_or_default();
        Box::new(move || {
            black_box(
                serde_json::from_str::<ProblemDetails>(&json).map(|it| it.validation_errors()).ok(),
            );
        })
    });
    report("message bytes", 10_000, |count| {
        sending(Pipeline::new(), move || Conflict::new("a\"".repeat(count / 2)).into())
    });
    report("pipeline rules", 100, |count| {
        let declining = (0..count).fold(Pipeline::new(), |it, _| it.catch(On::any(), |_, _| None));
        sending(declining, || Conflict::default().into())
    });
    report("recovery rules", 100, |count| {
        let add = |it: Recovery, _| it.handle_sync(On::any(), |(): &(), _| None::<()>);
        let recovery = (0..count).fold(Recovery::new(), add);
        Box::new(move || {
            drop(recovery.call_sync((), |()| Err::<(), _>(Conflict::default().into())))
        })
    });
    report("chain depth", 100, |count| {
        let chain =
            move || (1..count).fold(Step(0, None), |it, index| Step(index, Some(it.into())));
        sending(Pipeline::new(), move || AppError::internal(chain()))
    });
    report("nested AppErrors", 30, |count| {
        let root = || AppError::from(Conflict::default());
        sending(Pipeline::new(), move || (0..count).fold(root(), |it, _| AppError::internal(it)))
    });
    Ok(())
}

fn report(name: &str, size: usize, make: fn(usize) -> Work) {
    let [mut small, mut large] = [make(size), make(size * 10)];
    let time = interleaved_for(101, &mut [&mut small, &mut large])[1].ratio;
    let [small, large] = [small, large].map(|mut work| {
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        work();
        (HEAP.peak_usage() - before) as f64
    });
    println!(
        "{name:<18} {size:>6} to {:<7} time x{time:<5.1} memory x{:.1}",
        size * 10,
        large / small
    );
}
