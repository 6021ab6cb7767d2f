use http::Request;
use thisproblem::pipeline::Mapping;
use thisproblem::{Cancelled, NotFound, Pipeline, kind};
use thisproblem_tests::log;
use thisproblem_tests::servers::{SERVERS, Server};
use tracing::Level;

const ROUTING: [Server; 2] = [Server::Axum, Server::Actix];

#[tokio::test]
async fn the_event_has_the_routes_template() {
    for server in ROUTING {
        for (path, route) in [
            ("/fail/shipped", "/fail/{case}"),
            ("/fail/panic", "/fail/{case}"),
            ("/envelope/storage", "/envelope/{case}"),
            ("/inner/fail/late-panic", "/inner/fail/{case}"),
            ("/number/x", "/number/{n}"),
            ("/json", "/json"),
            ("/nowhere", ""),
            ("/inner/nowhere", ""),
        ] {
            log::take();
            server.get(&Pipeline::new(), path).await;
            let event = log::only();
            assert_eq!([&event["http.route"], &event["path"]], [route, path], "{server:?}");
        }
    }
    Server::Actix.get(&Pipeline::new(), "/fail/refused").await;
    assert_eq!(&log::only()["http.route"], "/fail/{case}");
}

#[tokio::test]
async fn around_a_router_only_a_pipeline_on_it_knows_the_route() {
    for (path, route) in [("/fail/shipped", ""), ("/inner/fail/shipped", "/inner/fail/{case}")] {
        log::take();
        Server::Tower.get(&Pipeline::new(), path).await;
        assert_eq!(&log::only()["http.route"], route);
    }
}

#[tokio::test]
async fn the_route_can_stand_for_the_path_and_where_there_is_none_nothing_does() {
    let hiding = Pipeline::new().log_route_as_path(true).route_as_instance(true);
    for server in ROUTING {
        log::take();
        let answer = server.get(&hiding, "/fail/panic").await;
        assert_eq!(answer.member("instance"), "/fail/%7Bcase%7D");
        assert_eq!(&log::only()["path"], "/fail/{case}");

        let answer = server.get(&Pipeline::new().log_route_as_path(true), "/fail/shipped").await;
        assert_eq!(answer.member("instance"), "/fail/shipped");
        assert_eq!(&log::only()["path"], "/fail/{case}");
    }
    for server in SERVERS {
        assert!(!server.get(&hiding, "/nowhere/t0ken").await.mentions("t0ken"));
        assert!(!log::text().contains("t0ken"));

        let dropped = Request::get("/inner/fail/hang");
        server.abandon([&Pipeline::new(), &hiding], dropped).await;
        assert_eq!(&log::only()["path"], "/inner/fail/{case}", "{server:?}");
    }
}

#[tokio::test]
async fn a_mapper_sets_the_level_and_changes_nothing_else() {
    let at = |level| Mapping::new().with_log_level(level);
    let pipeline = Pipeline::new()
        .map_with(kind!(NotFound), |error, request| {
            request.route().is_none().then(|| error.clone().with_log_level(Level::DEBUG))
        })
        .map(kind!(Cancelled), at(Level::TRACE))
        .map(kind!(thisproblem::Internal), at(Level::INFO));
    for server in ROUTING {
        for (path, level) in [
            ("/wp-login.php", Level::DEBUG),
            ("/derived", Level::WARN),
            ("/fail/panic", Level::INFO),
        ] {
            let request = || Request::get(path).header("x-request-id", "r-1");
            let unmapped = server.send(&Pipeline::new(), request(), "").await;
            log::take();
            let answer = server.send(&pipeline, request(), "").await;
            assert_eq!((answer.headers, answer.text), (unmapped.headers, unmapped.text));
            assert_eq!(log::only().level, level, "{server:?} {path}");
        }
        // A handler's own status is laid over the mapper's answer.
        server.send(&pipeline, Request::get("/fail/storage").header("x-status", 503), "").await;
        assert_eq!(log::only().level, Level::INFO);

        server.abandon([&pipeline, &Pipeline::new()], Request::get("/fail/hang")).await;
        let event = log::only();
        assert_eq!((event.level, &event["status"]), (Level::TRACE, "499"));
    }
}
