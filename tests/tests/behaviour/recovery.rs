use std::io;
use std::sync::{Arc, Mutex};

use futures_util::{StreamExt, stream};
use thisproblem::recovery::{AnyRequest, Recovery};
use thisproblem::rules::On;
use thisproblem::*;
use thisproblem_tests::log;

#[derive(Debug, thiserror::Error, Problem)]
#[error("family")]
#[problem(status = 409)]
struct Family;

#[derive(Debug, thiserror::Error, Problem)]
#[error("genus")]
#[problem(extends = Family)]
struct Genus;

#[derive(Debug, thiserror::Error, Problem)]
#[error("species")]
#[problem(extends = Genus)]
struct Species(#[source] io::Error);

#[derive(Debug, thiserror::Error, Problem)]
enum Outer {
    #[error(transparent)]
    #[problem(transparent)]
    Open(Species),
    #[error(transparent)]
    Closed(Species),
}

struct Query(u32);

#[derive(Clone, Default)]
struct Trail(Arc<Mutex<Vec<&'static str>>>);

impl Trail {
    /// A handler that declines, and an action.
    fn on<E: 'static>(&self, on: impl Into<On<E>>, name: &'static str) -> Recovery {
        let (on, handled, observed) = (on.into(), self.clone(), self.clone());
        let handler = async move |_: Arc<Query>, _| {
            handled.0.lock().unwrap().push(name);
            None::<u32>
        };
        Recovery::new()
            .handle(on.clone(), handler)
            .observe(on, move |_: &AnyRequest, _| observed.0.lock().unwrap().push(name))
    }

    fn take(&self) -> Vec<&'static str> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

fn species() -> Species {
    Species(io::Error::other("disk"))
}

async fn failing(recovery: &Recovery, error: impl Into<AppError>) -> Result<u32, AppError> {
    recovery.call(Query(7), async |_| Err(error.into())).await
}

#[tokio::test]
async fn handlers_then_actions_run_most_specific_first() {
    let trail = Trail::default();
    let recovery = [
        trail.on(On::any(), "any"),
        trail.on(kind!(Conflict), "conflict"),
        trail.on(kind!(Family), "family 1"),
        trail.on(kind!(Internal), "internal"),
        trail.on(On::problem::<Genus>(), "a type that is not there"),
        trail.on(kind!(Genus), "genus"),
        trail.on(kind!(Family), "family 2"),
        trail.on(On::foreign::<io::Error>(), "io type"),
        trail.on(kind!(Species), "species"),
        trail.on(On::problem::<Species>(), "species type"),
        trail.on(On::problem::<Outer>(), "outer type"),
    ];
    let recovery = recovery.into_iter().fold(Recovery::new(), Recovery::merge);
    let recovery = recovery.clone().merge(recovery);

    failing(&recovery, Outer::Open(species())).await.unwrap_err();
    let order = [
        "outer type",
        "species type",
        "io type",
        "species",
        "genus",
        "family 1",
        "family 2",
        "conflict",
        "any",
    ];
    assert_eq!(trail.take(), [order, order].concat());

    failing(&recovery, Outer::Closed(species())).await.unwrap_err();
    assert_eq!(trail.take(), ["outer type", "io type", "internal", "any"].repeat(2));
}

#[tokio::test]
async fn the_first_answer_is_the_success_and_nothing_else_runs() {
    let trail = Trail::default();
    let recovery = trail.on(On::any(), "later").handle(
        On::problem::<Species>(),
        async |query: Arc<Query>, error| {
            tokio::task::yield_now().await;
            Some(query.0 + error.0.to_string().len() as u32)
        },
    );
    let task = tokio::spawn(async move {
        recovery.call(Query(7), async |_| Err::<u32, _>(species().into())).await
    });
    assert_eq!(task.await.unwrap().unwrap(), 11);
    assert!(trail.take().is_empty());
}

#[tokio::test]
async fn a_handler_is_for_one_request_type_or_all_and_one_response_type() {
    let recovery = Recovery::new()
        .handle(On::any(), async |_: Arc<String>, _| Some(1_u32))
        .handle(On::any(), async |_: Arc<Query>, _| Some(2_u64))
        .handle(On::any(), async |any: Arc<AnyRequest>, _| Some(any.downcast_ref::<Query>()?.0));
    assert_eq!(failing(&recovery, Genus).await.unwrap(), 7);
}

#[tokio::test]
async fn panics_never_hide_the_original_error() {
    let recovery = Recovery::new()
        .handle_sync(On::any(), |_: &Query, _| -> Option<u32> { panic!("early") })
        .handle(On::any(), async |_: Arc<Query>, _| -> Option<u32> {
            tokio::task::yield_now().await;
            panic!("late")
        })
        .observe(On::any(), |_: &Query, _| panic!("action"));
    log::take();
    let original = AppError::from(species());
    let error = failing(&recovery, original.clone()).await.unwrap_err();
    assert!(std::ptr::eq(
        error.downcast_ref::<Species>().unwrap(),
        original.downcast_ref().unwrap()
    ));
    assert_eq!((error.location(), log::take().len()), (original.location(), 3));
}

#[test]
fn synchronous_code_recovers_and_an_async_handler_is_reported() {
    let recovery = Recovery::new()
        .handle(On::any(), async |_: Arc<Query>, _| Some(1_u32))
        .handle_sync(On::any(), |query: &Query, _| Some(query.0));
    log::take();
    assert_eq!(recovery.call_sync(Query(7), |_| Err::<u32, _>(Genus.into())).unwrap(), 7);
    assert!(log::only()["fault"].contains("use `handle_sync`"));
}

fn breaking_after(
    items: std::ops::Range<usize>,
) -> impl futures_util::Stream<Item = Result<usize, AppError>> {
    stream::iter(items).map(Ok).chain(stream::iter([Err(Genus.into()), Ok(99)]))
}

#[tokio::test]
async fn replacements_carry_on_and_come_to_an_end() {
    let trail = Trail::default();
    let replace = async |_: Arc<Query>, _, yielded| Some(breaking_after(yielded..yielded + 2));
    let recovery = trail
        .on(On::any(), "action")
        .handle_stream(On::any(), replace)
        .handle_stream(kind!(Family), replace);
    let task = tokio::spawn(async move {
        let stream = recovery.stream(Query(0), async |_| Ok(breaking_after(0..1))).await.unwrap();
        stream.map(|item| item.ok()).collect::<Vec<_>>().await
    });
    assert_eq!(task.await.unwrap(), [Some(0), Some(1), Some(2), Some(3), Some(4), None]);
    assert_eq!(trail.take(), ["action"]);
}

#[tokio::test]
async fn a_failure_while_making_a_stream_takes_the_same_rules() {
    let unmade = async |_: &Query| Err::<stream::Empty<Result<u8, Genus>>, _>(Genus.into());
    assert_eq!(Recovery::new().stream(Query(0), unmade).await.unwrap_err().code(), "GENUS");

    let recovery = Recovery::new()
        .handle_stream(On::any(), async |_: Arc<Query>, _, _| Some(stream::iter([Ok(5_u8)])));
    let items: Vec<_> =
        recovery.stream(Query(0), unmade).await.unwrap().map(Result::unwrap).collect().await;
    assert_eq!(items, [5]);
}
