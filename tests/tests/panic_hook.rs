//! A binary of its own, with one test: a panic hook belongs to the whole process.

use std::panic;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::body::Body;
use axum::routing::get;
use thisproblem::Pipeline;
use thisproblem_tests::log;
use thisproblem_tests::servers::{SERVERS, collect};
use tower::ServiceExt;

static CALLS: AtomicUsize = AtomicUsize::new(0);

const LINE: u32 = line!() + 2;
fn deep_inside() -> &'static str {
    panic!("on purpose")
}

fn set_own_hook() {
    panic::set_hook(Box::new(|panic| {
        CALLS.fetch_add(1, Ordering::Relaxed);
        eprintln!("{panic}");
    }));
}

async fn send(pipeline: &Pipeline, path: &str) -> (serde_json::Value, log::Event) {
    let resumed = async || -> &str {
        _ = panic::catch_unwind(deep_inside);
        panic::resume_unwind(Box::new("from another task"))
    };
    let app = axum::Router::new().route("/", get(async || deep_inside()));
    let app = app.route("/resumed", get(resumed)).layer(pipeline.layer());
    let calls = CALLS.load(Ordering::Relaxed);
    log::take();
    let request = http::Request::get(path).body(Body::empty()).unwrap();
    let answer = collect(app.oneshot(request).await.unwrap()).await;
    assert_eq!(CALLS.load(Ordering::Relaxed), calls + 1, "the application's hook runs once");
    (answer.json(), log::only())
}

#[tokio::test]
async fn a_panic_is_located_only_when_asked_and_the_applications_hook_stays() {
    // A hook of no size would have no address of its own to compare.
    let size = 1_u8;
    let own = Box::new(move |_: &panic::PanicHookInfo<'_>| _ = std::hint::black_box(size));
    let address = std::ptr::from_ref(&*own).addr();
    panic::set_hook(own);
    let unasked = Pipeline::new().debug(false).locate_panics(false);
    SERVERS[0].get(&unasked, "/fail/panic").await;
    assert_eq!(std::ptr::from_ref(&*panic::take_hook()).addr(), address);

    let place = format!("{}:{LINE}:5", file!());
    for is_debug in [false, true] {
        // The second time, this takes the place of the library's.
        set_own_hook();
        assert_eq!(&send(&unasked, "/").await.1["location"], "");

        let asked = || Pipeline::new().debug(is_debug).locate_panics(!is_debug);
        let (pipeline, _second) = (asked(), asked());
        let (body, event) = send(&pipeline, "/").await;
        assert_eq!(event["location"], place);
        assert_eq!(event["exception.type"], format!("panic@{place}"));
        let first_frame = event["backtrace"].split(',').next().unwrap();
        assert!(first_frame.contains("deep_inside"), "{event:?}");
        assert_eq!(body.to_string().contains(&place), is_debug, "{body}");

        assert_eq!(&send(&pipeline, "/resumed").await.1["location"], "");
        for server in SERVERS {
            for path in ["/fail/panic", "/fail/late-panic"] {
                server.get(&pipeline, path).await;
                assert!(log::only()["location"].contains("servers.rs"), "{server:?} {path}");
            }
        }
    }
    assert_eq!(&send(&unasked, "/").await.1["location"], "");
}
